// The range that the maximum principle leaves a field.
import { volumeOf } from '../forms/form.js';
import { valueOf } from '../forms/symbols.js';
import { Arena } from '../kernels/memory.js';
import type { Bounded, Datum } from '../physics/bounded.js';
import type { Assembler, State } from '../space/assembler.js';
import { latticeRule } from '../space/cell-points.js';
import { findExtremes } from '../space/extremes.js';
import type { Interval } from '../space/limiter.js';
import { memoized } from '../support/memo.js';
import { apply, type Expr, max, substitute, symbolsOf } from '../symbolic/expression.js';
import type { Slab } from './solution.js';

export const EMPTY: Interval = { low: Infinity, high: -Infinity };

/** Along a cell's edge, between the points at which a formula is sampled. */
const INTERVALS = 6;
/** A source may be stronger between the points and the times at which it is sampled. */
const SOURCE_MARGIN = 2;

export const hull = (a: Interval, b: Interval): Interval => ({
  low: Math.min(a.low, b.low),
  high: Math.max(a.high, b.high),
});

const alone = memoized((value: Expr): Expr[] => [value]);

/** A formula's range at the points where the equation uses it, or with `inCells` all over the cells that hold them. */
async function rangeOf(
  assembler: Assembler,
  { measure, value }: Datum,
  states: readonly State[],
  inCells = false,
): Promise<Interval> {
  const { quadrature, reference } = assembler.discretization;
  const rule = quadrature.get(measure)!;
  if (typeof value === 'number')
    return (await assembler.layout.comm.any(rule.ranges.length > 0)) ? { low: value, high: value } : EMPTY;
  using arena = new Arena();
  const points = inCells ? latticeRule(rule, reference.dimension, INTERVALS, arena) : rule;
  const { least, greatest } = await findExtremes(assembler, alone(value), points, states, measure.region);
  return { low: least[0], high: greatest[0] };
}

/** It errs on the wide side, since the extremes of a formula seldom lie on the points of a rule. */
async function rangeOfValues(assembler: Assembler, datum: Datum, states: readonly State[]): Promise<Interval> {
  const used = await rangeOf(assembler, datum, states);
  if (typeof datum.value === 'number') return used;
  const { low, high } = await rangeOf(assembler, datum, states, true);
  // Beyond the domain a formula need not be finite.
  return hull(used, { low: Number.isFinite(low) ? low : used.low, high: Number.isFinite(high) ? high : used.high });
}

export const initialRange = (assembler: Assembler, { field, initial }: Bounded, state: State): Promise<Interval> =>
  rangeOfValues(assembler, { measure: volumeOf(field.region), value: initial }, [state]);

/** The source where the field is at the symbols `low` and `high`, or beyond them. One serves both, if it does not matter. */
const sourceAtEnds = memoized(({ field, source }: Bounded): Datum[] => {
  const value = valueOf(field.components[0]);
  const ends = symbolsOf(source).has(value) ? [apply('min', value, 'low'), max(value, 'high')] : [value];
  return ends.map((end) => ({ measure: volumeOf(field.region), value: substitute(source, { [value]: end }) }));
});

/**
 * A range after one more slab. It takes in the values that the boundaries hold. Where a source or a flux pushes the field
 * outwards it follows the field, as far as they can have taken it: `widened` gives an interval that also holds the field.
 */
export async function rangeAfter(
  assembler: Assembler,
  bounded: Bounded,
  { nodes, step }: Pick<Slab, 'nodes' | 'step'>,
  last: Interval,
  widened: (interval: Interval) => Promise<Interval>,
): Promise<Interval> {
  let range = last;
  for (const datum of bounded.held) range = hull(range, await rangeOfValues(assembler, datum, nodes));
  if (range.low > range.high) return widened(range);

  let flux = EMPTY;
  for (const datum of bounded.fluxes) flux = hull(flux, await rangeOf(assembler, datum, nodes));
  const states = nodes.map((state) => ({ ...state, uniforms: { ...state.uniforms, ...range } }));
  const sources: Interval[] = [];
  for (const datum of sourceAtEnds(bounded)) sources.push(await rangeOf(assembler, datum, states));
  const [sink, source] = [-sources[0].low, sources.at(-1)!.high];

  const reach = (byFlux: number, bySource: number): number => {
    if (byFlux > 0 || Number.isNaN(bySource)) return Infinity;
    return bySource > 0 ? SOURCE_MARGIN * step * bySource : 0;
  };
  const [down, up] = [reach(-flux.low, sink), reach(flux.high, source)];
  if (down === 0 && up === 0) return range;
  const { low, high } = await widened(range);
  return { low: Math.max(low, range.low - down), high: Math.min(high, range.high + up) };
}
