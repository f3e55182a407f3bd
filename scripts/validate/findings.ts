import { markdownTable } from '../lib/markdown.js';

/** One line of a table: a measured figure, and what is asked of it. */
export interface Finding {
  readonly quantity: string;
  readonly measured: string;
  readonly required: string;
  readonly met: boolean;
  /** Which of a validation's runs it comes from, and the size of that run. */
  readonly setting?: string;
  readonly unknowns?: number;
}

/** Marks some findings as those of one run. */
export const findings = (
  setting: string,
  { unknowns }: { readonly unknowns: number },
  ...found: Finding[]
): Finding[] => found.map((finding) => ({ setting, unknowns, ...finding }));

export const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

const figure = (value: number): string =>
  Number.isInteger(value) ? `${value}` : Math.abs(value) < 1e-3 ? value.toExponential(1) : value.toPrecision(3);

/** The tolerance is a share of the reference. */
export const near = (quantity: string, value: number, reference: number, tolerance: number): Finding => ({
  quantity,
  measured: `${value.toPrecision(6)} (${percent(value / reference - 1)})`,
  required: `${Number(reference.toPrecision(6))} ± ${percent(tolerance)}`,
  met: Math.abs(value / reference - 1) <= tolerance,
});

export const atMost = (quantity: string, value: number, limit: number, show = figure): Finding => ({
  quantity,
  measured: show(value),
  required: `≤ ${show(limit)}`,
  met: value <= limit,
});

export const atLeast = (quantity: string, value: number, limit: number): Finding => ({
  quantity,
  measured: figure(value),
  required: `≥ ${figure(limit)}`,
  met: value >= limit,
});

/** Errors on levels that each halve a length. The order is that of the last halving. */
export function converging(quantity: string, errors: readonly number[], least: number): Finding {
  const order = Math.log2(errors.at(-2)! / errors.at(-1)!);
  return {
    quantity,
    measured: `${errors.map((error) => error.toExponential(1)).join(', ')}: order ${order.toFixed(1)}`,
    required: `order ${least} or more`,
    met: order >= least,
  };
}

export function tableOf(found: readonly Finding[]): string {
  const hasRuns = found.some(({ setting }) => setting !== undefined);
  const rows = found.map(({ setting, unknowns, quantity, measured, required, met }, k) => {
    const run = setting === found[k - 1]?.setting ? ['', ''] : [setting ?? '', unknowns?.toLocaleString('en') ?? ''];
    return [...(hasRuns ? run : []), quantity, met ? measured : `${measured} **missed**`, required];
  });
  return markdownTable([...(hasRuns ? ['run', 'unknowns'] : []), 'quantity', 'measured', 'required'], rows);
}
