import type { FreeBody, Pose, Six } from '../geometry/motion/free.js';
import { compose } from '../geometry/motion/rotation.js';
import { minus, plus, scale } from '../geometry/vector.js';
import { applied, type Dense, transposed } from '../numerics/dense.js';
import { slopeWeights } from '../numerics/lagrange.js';
import { nodeTimes, TimeBasis } from '../slab/time-basis.js';
import { range } from '../support/arrays.js';
import { Dynamics, type Origin, originAt } from './dynamics.js';

export type Entry = [index: number, weight: number];

const ONE_NODE = new TimeBasis(0);

/** The pose at a share of the way from one to another. */
export function poseBetween(from: Pose, to: Pose, share: number): Pose {
  if (share === 0 || share === 1) return share === 0 ? from : to;
  const turn = compose(scale(share, compose(to.turn, scale(-1, from.turn))), from.turn);
  return { ...to, shift: plus(from.shift, scale(share, minus(to.shift, from.shift))), turn };
}

/** The paths of all free bodies through one slab. Their speeds are one vector, which holds those of one body after another. */
export class Paths {
  readonly times: readonly number[];
  readonly step: number;
  readonly dynamics: readonly Dynamics[];
  readonly size: number;
  private readonly offsets: readonly number[];

  /**
   * By the backward difference through one or two earlier times, the latest first. As for the fluid, that is an implicit Euler
   * step from a sum of the earlier states.
   */
  static lookingBack(bodies: readonly FreeBody[], times: readonly number[], end: number): Paths {
    const [inverseStep, ...slopes] = slopeWeights([0, ...times.map((time) => time - end)], 0);
    const weights = slopes.map((slope) => -slope / inverseStep);
    const sumOf = (values: readonly Six[]): Six => applied(transposed(values), weights);
    const origins = bodies.map((body): Origin => {
      const earlier = times.map((time) => originAt(body, time));
      const { shift, turn } = poseBetween(earlier.at(-1)!.pose, earlier[0].pose, weights[0]);
      const velocity = sumOf(earlier.map(({ pose }) => pose.velocity));
      return { pose: { shift, turn, velocity }, momentum: sumOf(earlier.map(({ momentum }) => momentum)) };
    });
    return new Paths(bodies, ONE_NODE, end - 1 / inverseStep, end, origins);
  }

  constructor(
    readonly bodies: readonly FreeBody[],
    readonly basis: TimeBasis,
    readonly start: number,
    readonly end: number,
    private readonly origins?: readonly Origin[],
  ) {
    this.times = nodeTimes(basis, start, end);
    this.step = end - start;
    this.dynamics = bodies.map((body, k) => new Dynamics(body, basis, start, this.times, origins?.[k]));
    const offsets = [0];
    for (const { size } of this.dynamics) offsets.push(offsets.at(-1)! + size);
    this.offsets = offsets;
    this.size = offsets.at(-1)!;
  }

  /** For each speed, the weight of its time node. */
  get weights(): number[] {
    const { weights } = this.basis;
    return this.dynamics.flatMap(({ size }) =>
      weights.flatMap((weight) => range(size / weights.length).map(() => weight)),
    );
  }

  get looksBack(): boolean {
    return this.origins !== undefined;
  }

  originOf(body: FreeBody): Pose {
    return this.dynamics[this.bodies.indexOf(body)].before;
  }

  /** Into how many equal spans the stages of a contact part the slab. */
  get spanCount(): number {
    return Math.max(1, this.times.length - 1);
  }

  /** Something of each body, given its own speeds. */
  each<T>(speeds: readonly number[], of: (own: Dynamics, speeds: number[], index: number) => T): T[] {
    return this.dynamics.map((own, k) => of(own, speeds.slice(this.offsets[k], this.offsets[k + 1]), k));
  }

  /** Gives the bodies their poses at the time nodes. */
  place(speeds: readonly number[]): void {
    this.each(speeds, (own, ownSpeeds) =>
      own.poses(ownSpeeds).forEach((pose, node) => own.body.poses.set(this.times[node], pose)),
    );
  }

  /** The same if the mesh is cut for the poses that they have at the end. They keep those places for it. */
  correct(speeds: readonly number[]): void {
    this.each(speeds, (own, ownSpeeds) => {
      const [{ shift, turn, velocity }] = own.poses(ownSpeeds);
      own.body.poses.set(this.end, { ...own.body.poseAt(this.end), velocity, found: { shift, turn } });
    });
  }

  /** The parts of a load on a body at one time node, each with the place of the speed that it works with. */
  entriesOf(body: FreeBody, node: number, load: Six): Entry[] {
    const k = this.bodies.indexOf(body);
    const parts = this.dynamics[k].generalized([load]);
    return parts.map((weight, j) => [this.offsets[k] + node * parts.length + j, weight]);
  }

  /** The matrix that has a block for each body along its diagonal. */
  joined(blocks: readonly Dense[]): number[][] {
    const zeros = new Array<number>(this.size).fill(0);
    return blocks.flatMap((block, k) => block.map((row) => zeros.toSpliced(this.offsets[k], row.length, ...row)));
  }
}
