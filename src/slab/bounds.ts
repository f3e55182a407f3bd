import type { Bounded } from '../physics/bounded.js';
import type { Problem } from '../problem/problem.js';
import { CellPoints } from '../space/cell-points.js';
import { type Interval, Limiter } from '../space/limiter.js';
import { configurationOf } from '../space/region.js';
import { range } from '../support/arrays.js';
import { formatPoint, rounded } from '../support/wording.js';
import { Content, total } from './content.js';
import { EMPTY, hull, initialRange, rangeAfter } from './data-range.js';
import type { Slab, Solution, Valued } from './solution.js';
import { timeBasisOf } from './time-basis.js';

/** As shares of the range of its data: how far a field may leave it untouched, and how far with no warning. */
const SLACK = 0.005;
const TOLERATED = 0.01;
/** Likewise: by how much limiting may change its mean. */
const MOST_LOST = 1e-9;
/** In tolerances of the solver, times the field's size: what it may be off by however narrow its range is. */
const NOISE = 1e3;
/** A new cut that changes the volume by more than this share has found a wall that the old mesh did not know. */
const SAME_VOLUME = 1e-2;
const MOST_SWEEPS = 100;

/** By a field's name: the range of its data so far. A checkpoint keeps it. */
export type Ranges = Record<string, Interval>;

const componentOf = ({ field }: Bounded): string => field.components[0];

/** A temperature has one range in the fluid and in the bodies that conduct. */
const nameOf = ({ field }: Bounded): string => field.continues ?? field.name;

function limiterOn({ assembler }: Solution, component: string): Limiter {
  const space = assembler.spaceOf(component);
  return new Limiter(space, CellPoints.of(assembler.regionOf(component), space.nodes));
}

function widenedBy(solution: Solution, bounded: Bounded, { value }: Valued, interval: Interval): Promise<Interval> {
  const component = componentOf(bounded);
  return limiterOn(solution, component).widened(solution.assembler.part(value, component), interval);
}

/** A field's unknowns, and by chamber its integral and the volume. */
interface Stock {
  readonly content: Content;
  readonly vector: Float64Array;
  readonly amounts: number[];
  readonly volumes: number[];
}

async function stockOf({ assembler, state }: Solution, bounded: Bounded): Promise<Stock> {
  const content = await Content.of(assembler, componentOf(bounded), state);
  const vector = assembler.part(state.value, componentOf(bounded));
  return { content, vector, amounts: await content.of(vector), volumes: await content.volumes() };
}

function middleOf({ assembler, state }: Solution, component: string, cell: number): number[] {
  const { dimension, cellVertices, positions } = configurationOf(state.configuration, assembler.regionOf(component));
  const vertices = cellVertices.subarray(cell * (dimension + 1), (cell + 1) * (dimension + 1));
  return range(dimension).map(
    (axis) => vertices.reduce((sum, vertex) => sum + positions[3 * vertex + axis], 0) / vertices.length,
  );
}

/** Keeps temperatures and scalars within the range of their data, and the integrals of scalars in balance. */
export class Bounds {
  ranges: Ranges = {};
  /** Earlier solutions are not limited. While a layer is far thinner than a cell, that would smear it for good. */
  limitsFrom = 0;
  private readonly bounded: readonly Bounded[];

  constructor(private readonly problem: Problem) {
    this.bounded = problem.physics.bounded ?? [];
  }

  /** Takes the first solution or that of a slab, and gives the one to go on with, which takes over its memory. */
  async keep(solved: Solution): Promise<Solution> {
    if (this.bounded.length === 0) return solved;
    if (this.problem.steady || Object.keys(this.ranges).length === 0) await this.begin(solved);
    if (solved.slab) await this.widen(solved, solved.slab);
    if (solved.slab && !this.problem.steady && !solved.epoch.looksBack) await this.balance(solved, solved.slab);
    if (solved.time < this.limitsFrom) return solved;
    const kept = solved.copied();
    for (const bounded of this.bounded) await this.limit(kept, bounded);
    return kept;
  }

  /** Carries a solution to a new cut with `transfer`, and keeps the scalars' means where the old mesh's walls were a little off. */
  async across(old: Solution, transfer: () => Promise<Solution>): Promise<Solution> {
    const balanced = this.bounded.filter((bounded) => bounded.balance && nameOf(bounded) in this.ranges);
    const before: Stock[] = [];
    for (const bounded of balanced) before.push(await stockOf(old, bounded));
    const carried = await transfer();
    for (const [k, bounded] of balanced.entries()) await this.keepMean(before[k], carried, bounded);
    return carried;
  }

  /** `keep` for a slab that is cut at its end. It has no mesh at its start to draw a balance on, but what nothing adds to is kept. */
  async keepSince(old: Solution, solved: Solution): Promise<Solution> {
    for (const bounded of this.bounded)
      if (bounded.balance?.gain.length === 0) await this.keepMean(await stockOf(old, bounded), solved, bounded);
    return this.keep(solved);
  }

  private async keepMean(before: Stock, solution: Solution, bounded: Bounded): Promise<void> {
    const { content, vector, amounts, volumes } = await stockOf(solution, bounded);
    const [volume, oldVolume] = [total(volumes), total(before.volumes)];
    if (Math.abs(volume / oldVolume - 1) > SAME_VOLUME) return;
    const shift = total(before.amounts) / oldVolume - total(amounts) / volume;
    const due = amounts.map((amount, chamber) => amount + shift * volumes[chamber]);
    await content.restore(vector, due, this.ranges[nameOf(bounded)]);
  }

  private async begin(solved: Solution): Promise<void> {
    const { assembler, state, slab } = solved;
    this.ranges = Object.fromEntries(this.bounded.map((bounded) => [nameOf(bounded), EMPTY]));
    for (const bounded of this.problem.steady ? [] : this.bounded) {
      // A checkpoint of the first format has no ranges, so a run that resumes one begins with a slab.
      const own = await (slab
        ? widenedBy(solved, bounded, slab.before, EMPTY)
        : initialRange(assembler, bounded, state));
      this.ranges[nameOf(bounded)] = hull(this.ranges[nameOf(bounded)], own);
    }
  }

  private async widen(solved: Solution, { nodes, step }: Slab): Promise<void> {
    const span = { nodes, step: this.problem.steady ? Infinity : step };
    for (const bounded of this.bounded) {
      const widened = (interval: Interval): Promise<Interval> => widenedBy(solved, bounded, solved.state, interval);
      const name = nameOf(bounded);
      this.ranges[name] = await rangeAfter(solved.assembler, bounded, span, this.ranges[name], widened);
    }
  }

  /** The velocity is free of divergence only in the mean, and so makes and takes a little of what it carries. */
  private async balance({ assembler, state }: Solution, slab: Slab): Promise<void> {
    const accounts: { bounded: Bounded; content: Content; due: number[] }[] = [];
    for (const bounded of this.bounded) {
      if (!bounded.balance) continue;
      const content = await Content.of(assembler, componentOf(bounded), state);
      accounts.push({
        bounded,
        content,
        due: await content.dueAfter(slab, timeBasisOf(this.problem), bounded.balance),
      });
    }
    // Only now, since a source may depend on the others.
    for (const { bounded, content, due } of accounts)
      await content.restore(assembler.part(state.value, componentOf(bounded)), due, this.ranges[nameOf(bounded)]);
  }

  /** Brings a field back into its range, with the integral that it has. Where both cannot be had, the integral stays. */
  private async limit(solution: Solution, bounded: Bounded): Promise<void> {
    const { assembler, state } = solution;
    const component = componentOf(bounded);
    const vector = assembler.part(state.value, component);
    const interval = this.ranges[nameOf(bounded)];
    const limiter = limiterOn(solution, component);
    const slack = this.shareOf(interval, SLACK);
    const asSolved = vector.slice();
    if (!(await limiter.sweep(vector, interval, slack))) return;

    const content = await Content.of(assembler, component, state);
    const due = await content.of(asSolved);
    const isRestoredIn = async (room: Interval): Promise<boolean> =>
      (await content.restore(vector, due, room)) <= this.shareOf(interval, MOST_LOST);
    for (let sweep = 1; sweep < MOST_SWEEPS; sweep++) {
      const hasIntegral = await isRestoredIn(interval);
      if (!(await limiter.sweep(vector, interval, slack)) && hasIntegral) return;
    }
    // A layer may hold less than the mesh can show. The rest of the field, at an end of the range, then gives way a little.
    const withSlack = { low: interval.low - slack, high: interval.high + slack };
    if (!(await isRestoredIn(interval)) && !(await isRestoredIn(withSlack))) vector.set(asSolved);
    await this.warnBeyond(solution, bounded, limiter.furthest(vector, interval), interval);
  }

  private shareOf({ low, high }: Interval, share: number): number {
    const noise = NOISE * this.problem.method.tolerance * Math.max(Math.abs(low), Math.abs(high));
    return Math.max(share * (high - low), noise);
  }

  private async warnBeyond(
    solution: Solution,
    bounded: Bounded,
    own: ReturnType<Limiter['furthest']>,
    { low, high }: Interval,
  ): Promise<void> {
    const { comm, warnings, steady } = this.problem;
    const placed = { ...own, place: own.cell < 0 ? [] : middleOf(solution, componentOf(bounded), own.cell) };
    const { excess, value, place } = await comm.reduce(placed, (a, b) => (b.excess > a.excess ? b : a));
    if (excess <= this.shareOf({ low, high }, TOLERATED)) return;
    const when = steady ? '' : ` at t = ${rounded(solution.time, 6)}`;
    warnings.add({
      code: 'bounds',
      message:
        `${nameOf(bounded)} is ${rounded(value, 5)} near ${formatPoint(place)}${when}, outside the range of its data, ` +
        `${rounded(low, 5)} to ${rounded(high, 5)}. Refine the mesh there${steady ? '' : ', or take shorter steps'}.`,
    });
  }
}
