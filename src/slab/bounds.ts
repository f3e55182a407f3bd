import type { Bounded } from '../physics/bounded.js';
import type { Problem } from '../problem/problem.js';
import { CellPoints } from '../space/cell-points.js';
import { type Interval, Limiter } from '../space/limiter.js';
import { range } from '../support/arrays.js';
import { formatPoint, rounded } from '../support/wording.js';
import { Content } from './content.js';
import { EMPTY, initialRange, rangeAfter } from './data-range.js';
import type { Slab, Solution } from './solution.js';
import { timeBasisOf } from './time-basis.js';

/** As shares of the range of its data: how far a field may leave it untouched, and how far with no warning. */
const SLACK = 0.005;
const TOLERATED = 0.01;
/** In tolerances of the solver, times the field's size: what it may be off by however narrow its range is. */
const NOISE = 1e3;
const MOST_SWEEPS = 100;

/** By component: the range of its data so far. A checkpoint keeps it. */
export type Ranges = Record<string, Interval>;

const componentOf = ({ field }: Bounded): string => field.components[0];

function limiterOn({ assembler }: Solution, component: string): Limiter {
  const space = assembler.spaceOf(component);
  return new Limiter(space, CellPoints.of(assembler.discretization, space.nodes));
}

function middleOf({ state }: Solution, cell: number): number[] {
  const { dimension, cellVertices, positions } = state.configuration;
  const vertices = cellVertices.subarray(cell * (dimension + 1), (cell + 1) * (dimension + 1));
  return range(dimension).map(
    (axis) => vertices.reduce((sum, vertex) => sum + positions[3 * vertex + axis], 0) / vertices.length,
  );
}

/** Keeps temperatures and scalars within the range of their data, and the integrals of scalars in balance. */
export class Bounds {
  ranges: Ranges = {};
  private readonly bounded: readonly Bounded[];

  constructor(private readonly problem: Problem) {
    const { bounded = [], fields } = problem.physics;
    // A field that goes on in another region has data there too.
    this.bounded = bounded.filter(({ field }) => !fields.some(({ continues }) => continues === field.name));
  }

  /** Takes the first solution or that of a slab, and gives the one to go on with, which takes over its memory. */
  async keep(solved: Solution): Promise<Solution> {
    if (this.bounded.length === 0) return solved;
    for (const bounded of this.bounded) this.ranges[componentOf(bounded)] = await this.rangeAt(solved, bounded);
    if (solved.slab && !this.problem.steady) await this.balance(solved, solved.slab);
    const kept = solved.copied();
    for (const bounded of this.bounded) await this.limit(kept, bounded);
    return kept;
  }

  private async rangeAt(solved: Solution, bounded: Bounded): Promise<Interval> {
    const { assembler, state, slab } = solved;
    if (!slab) return initialRange(assembler, bounded, state);
    const component = componentOf(bounded);
    const limiter = limiterOn(solved, component);
    const widened = (interval: Interval): Promise<Interval> =>
      limiter.widened(assembler.part(state.value, component), interval);
    if (this.problem.steady) return rangeAfter(assembler, bounded, { ...slab, step: Infinity }, EMPTY, widened);
    // A checkpoint of the first format has no ranges.
    const last = this.ranges[component] ?? (await limiter.widened(assembler.part(slab.before.value, component), EMPTY));
    return rangeAfter(assembler, bounded, slab, last, widened);
  }

  /** The velocity is free of divergence only in the mean, and so makes and takes a little of what it carries. */
  private async balance({ assembler, state }: Solution, slab: Slab): Promise<void> {
    const accounts: { component: string; content: Content; due: number[] }[] = [];
    for (const bounded of this.bounded) {
      if (!bounded.balance) continue;
      const component = componentOf(bounded);
      const content = await Content.of(assembler, component, state);
      accounts.push({ component, content, due: await content.dueAfter(slab, timeBasisOf(this.problem), bounded.balance) });
    }
    // Only now, since a source may depend on the others.
    for (const { component, content, due } of accounts)
      await content.restore(assembler.part(state.value, component), due, this.ranges[component]);
  }

  /** Brings a field back into its range, with the integral that it has. */
  private async limit(solution: Solution, bounded: Bounded): Promise<void> {
    const { assembler, state } = solution;
    const component = componentOf(bounded);
    const vector = assembler.part(state.value, component);
    const interval = this.ranges[component];
    const limiter = limiterOn(solution, component);
    const slack = this.shareOf(interval, SLACK);
    const asSolved = vector.slice();
    if (!(await limiter.sweep(vector, interval, slack))) return;

    const content = await Content.of(assembler, component, state);
    const due = await content.of(asSolved);
    for (let sweep = 1; sweep < MOST_SWEEPS; sweep++) {
      await content.restore(vector, due, interval);
      if (!(await limiter.sweep(vector, interval, slack))) return;
    }
    await content.restore(vector, due, interval);
    await this.warnBeyond(solution, bounded.field.name, limiter.furthest(vector, interval), interval);
  }

  private shareOf({ low, high }: Interval, share: number): number {
    const noise = NOISE * this.problem.method.tolerance * Math.max(Math.abs(low), Math.abs(high));
    return Math.max(share * (high - low), noise);
  }

  private async warnBeyond(
    solution: Solution,
    name: string,
    own: ReturnType<Limiter['furthest']>,
    { low, high }: Interval,
  ): Promise<void> {
    const { comm, warnings, steady } = this.problem;
    const placed = { ...own, place: own.cell < 0 ? [] : middleOf(solution, own.cell) };
    const { excess, value, place } = await comm.reduce(placed, (a, b) => (b.excess > a.excess ? b : a));
    if (excess <= this.shareOf({ low, high }, TOLERATED)) return;
    const when = steady ? '' : ` at t = ${rounded(solution.time, 6)}`;
    warnings.add({
      code: 'bounds',
      message:
        `${name} is ${rounded(value, 5)} near ${formatPoint(place)}${when}, outside the range of its data, ` +
        `${rounded(low, 5)} to ${rounded(high, 5)}. Refine the mesh there${steady ? '' : ', or take shorter steps'}.`,
    });
  }
}
