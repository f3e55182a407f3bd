import { InvalidArgumentError, Option } from 'commander';

export const countUpTo =
  (most = Infinity) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number ${most < Infinity ? `from 1 to ${most}` : 'of at least 1'}.`);
  };

export const setOption = (): Option =>
  new Option('--set <KEY=VALUE>', 'change a key of the case; may be repeated').argParser(
    (override, earlier: string[] = []) => [...earlier, override],
  );
