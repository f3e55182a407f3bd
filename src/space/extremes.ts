import type { Rule } from '../kernels/element.js';
import type { Expr } from '../symbolic/expression.js';
import type { Assembler, State } from './assembler.js';

/** Where the first of some expressions is least and where it is greatest, as the values of all of them there. */
export interface Extremes {
  readonly least: readonly number[];
  readonly greatest: readonly number[];
}

/** NaN counts as both the least and the greatest. */
const isBelow = (a: number, b: number): boolean => a < b || (Number.isNaN(a) && !Number.isNaN(b));

const joined = (a: Extremes, b: Extremes): Extremes => ({
  least: isBelow(b.least[0], a.least[0]) ? b.least : a.least,
  greatest: isBelow(-b.greatest[0], -a.greatest[0]) ? b.greatest : a.greatest,
});

function extremesAmong(samples: readonly Float64Array[]): Extremes {
  const [values] = samples;
  let [least, greatest] = [0, 0];
  for (let point = 1; point < values.length; point++) {
    if (isBelow(values[point], values[least])) least = point;
    if (isBelow(-values[point], -values[greatest])) greatest = point;
  }
  return { least: samples.map((sample) => sample[least]), greatest: samples.map((sample) => sample[greatest]) };
}

/** Over the points of a rule in some states, on all ranks. With no point, the least is ∞ and the greatest −∞. */
export function findExtremes(
  assembler: Assembler,
  exprs: readonly Expr[],
  rule: Rule,
  states: readonly State[],
  region?: string,
): Promise<Extremes> {
  let own: Extremes = { least: [Infinity], greatest: [-Infinity] };
  if (rule.ranges.length > 0)
    for (const state of states) own = joined(own, extremesAmong(assembler.sample(exprs, rule, state, region)));
  return assembler.layout.comm.reduce(own, joined);
}
