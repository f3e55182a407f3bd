import type { Facing } from '../../gaps/facing.js';
import { FreeBody, type Six } from '../../geometry/motion/free.js';
import { dot, scale, type Vector } from '../../geometry/vector.js';
import { type Dense, dot as product, transposed } from '../../numerics/dense.js';
import { lagrange } from '../../numerics/lagrange.js';
import type { TimeBasis } from '../../slab/time-basis.js';
import { memoized } from '../../support/memo.js';
import type { Entry, Paths } from '../paths.js';
import type { Pair } from './pairs.js';
import { type Scene, unshifted } from './scene.js';

/** A blow at one time of a slab, and the speed that it answers for. Both are given by their shares of the time nodes. */
interface Stage {
  /** The blow of a steady force of 1, in a slab of length 1. */
  readonly weight: number;
  readonly ofLoad: readonly number[];
  readonly ofSpeed: readonly number[];
}

/**
 * As in RATTLE (Andersen 1983), forces act as blows at even times from the start of a slab to its end, one for each time
 * node. Each answers for the mean speed up to the next, and the last for the final speed. Forces of one sign at the nodes
 * themselves could not stop a body at once: they would overshoot, and gain energy.
 */
const stagesOf = memoized(({ nodes, weights }: TimeBasis): Stage[] => {
  const times = nodes.length === 1 ? [1] : nodes.map((_, k) => k / (nodes.length - 1));
  const meanOver = (from: number, to: number, points: readonly number[]): number[] =>
    transposed(nodes.map((node) => lagrange(points, from + node * (to - from)))).map((values) =>
      product(weights, values),
    );
  return meanOver(0, 1, times).map((weight, k) => ({
    weight,
    ofLoad: lagrange(nodes, times[k]).map((value, node) => (weight * value) / weights[node]),
    ofSpeed: meanOver(times[k], times[k + 1] ?? 1, nodes),
  }));
});

/** A direction at a point between a pair: the speed along it of one relative to the other, and the force that works with that. */
export class Link {
  /** On each free body of the pair, per unit force. */
  readonly loads: [FreeBody, Six][];

  constructor(
    private readonly scene: Scene,
    private readonly pair: Pair,
    private readonly facing: Facing,
    private readonly direction: Vector,
    point = facing.point,
  ) {
    this.loads = [pair.own, pair.other].flatMap((side, k): [FreeBody, Six][] => {
      const { body } = side;
      if (!(body instanceof FreeBody)) return [];
      return [[body, body.loadAt(scene.poseOf(body), unshifted(side, point), scale(k ? -1 : 1, direction))]];
    });
  }

  /** How well the bodies' freedoms can move along it: about 1 if they can, and 0 if they only move across it. */
  leverageIn(paths: Paths): number {
    return Math.hypot(...this.entriesAt(paths, 0).map(([, weight]) => weight));
  }

  wallSpeed(time: number): number {
    return dot(this.direction, this.scene.wallVelocity(this.pair.other, this.facing, time));
  }

  /** The part of the speed, or of its rate, that comes from the free bodies. */
  along(velocityOf: (body: FreeBody) => Six): number {
    return this.loads.reduce((sum, [body, load]) => sum + product(load, velocityOf(body)), 0);
  }

  /** At a time for which the bodies have poses. */
  speedAt(time: number): number {
    return this.along((body) => body.poseAt(time).velocity) - this.wallSpeed(time);
  }

  /** Its speed at a time node, as weights of the bodies' speeds. */
  entriesAt(paths: Paths, node: number): Entry[] {
    return this.loads.flatMap(([body, load]) => paths.entriesOf(body, node, load));
  }

  /** One for each stage of a slab. */
  rows(paths: Paths): Row[] {
    const byNode = paths.times.map((_, node) => this.entriesAt(paths, node));
    const wallSpeeds = paths.times.map((time) => this.wallSpeed(time));
    return stagesOf(paths.basis).map(({ weight, ofLoad, ofSpeed }) => {
      const terms = byNode.flatMap((entries, node) =>
        entries.map(([index, part]) => ({ index, share: ofSpeed[node] * part, load: ofLoad[node] * part })),
      );
      return new Row(this, weight, terms, product(ofSpeed, wallSpeeds));
    });
  }
}

/** One of the bodies' speeds: its share in a row's speed, and the load on it per force of the row. */
interface Term {
  readonly index: number;
  readonly share: number;
  readonly load: number;
}

/** A link at one stage of a slab, in terms of the bodies' speeds. */
export class Row {
  force = 0;
  private compliance: Dense = [];
  private known?: { response: Float64Array; mobility: number };

  constructor(
    readonly link: Link,
    /** Of its force in the mean over the slab. */
    readonly weight: number,
    private readonly terms: readonly Term[],
    private readonly wallSpeed: number,
  ) {}

  speed(speeds: ArrayLike<number>): number {
    return this.product(speeds) - this.wallSpeed;
  }

  /** Takes the change of all speeds per load, and applies the force that it has. */
  begin(compliance: Dense, speeds: Float64Array): void {
    const { force } = this;
    this.compliance = compliance;
    this.known = undefined;
    this.force = 0;
    this.setForce(force, speeds);
  }

  /** The change of its speed per force. */
  get mobility(): number {
    return this.respond().mobility;
  }

  setForce(force: number, speeds: Float64Array): void {
    const change = force - this.force;
    if (change === 0) return;
    const { response } = this.respond();
    for (let i = 0; i < speeds.length; i++) speeds[i] += change * response[i];
    this.force = force;
  }

  /** Most rows never bear a force, so this waits until one does. */
  private respond(): { response: Float64Array; mobility: number } {
    if (this.known) return this.known;
    const response = new Float64Array(this.compliance.length);
    for (const { index, load } of this.terms)
      for (let i = 0; i < response.length; i++) response[i] += load * this.compliance[i][index];
    return (this.known = { response, mobility: this.product(response) });
  }

  /** The part of its speed that comes from the free bodies. */
  product(values: ArrayLike<number>): number {
    let sum = 0;
    for (const { index, share } of this.terms) sum += share * values[index];
    return sum;
  }
}

/** The sum of some rows' loads on each body, as a mean over the slab. */
export function meanLoads(rows: readonly Row[]): Map<FreeBody, Six> {
  const sums = new Map<FreeBody, Six>();
  for (const { link, weight, force } of rows) {
    if (force === 0) continue;
    for (const [body, load] of link.loads)
      sums.set(
        body,
        load.map((part, k) => weight * force * part + (sums.get(body)?.[k] ?? 0)),
      );
  }
  return sums;
}
