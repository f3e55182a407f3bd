import { InvalidArgumentError, Option } from 'commander';

export const countUpTo =
  (most = Infinity) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number ${most < Infinity ? `from 1 to ${most}` : 'of at least 1'}.`);
  };

/** One of several equal parts, counted from 1. */
export interface Share {
  readonly index: number;
  readonly count: number;
}

export function parseShare(text: string): Share {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give K/N with K from 1 to N, such as 2/8.');
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const setOption = (): Option =>
  new Option('--set <KEY=VALUE>', 'change a key of the case; may be repeated').argParser(collect);
