import type { FreeBody, Pose, Six } from '../geometry/motion/free.js';
import { compose } from '../geometry/motion/rotation.js';
import { minus, plus, scale } from '../geometry/vector.js';
import type { Dense } from '../numerics/dense.js';
import { nodeTimes, type TimeBasis } from '../slab/time-basis.js';
import { Dynamics } from './dynamics.js';

export type Entry = [index: number, weight: number];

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

  constructor(
    readonly bodies: readonly FreeBody[],
    readonly basis: TimeBasis,
    readonly start: number,
    readonly end: number,
  ) {
    this.times = nodeTimes(basis, start, end);
    this.step = end - start;
    this.dynamics = bodies.map((body) => new Dynamics(body, basis, start, this.times));
    const offsets = [0];
    for (const { size } of this.dynamics) offsets.push(offsets.at(-1)! + size);
    this.offsets = offsets;
    this.size = offsets.at(-1)!;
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
