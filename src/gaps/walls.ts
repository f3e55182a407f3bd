import type { Cutter } from '../geometry/cut/cutter.js';
import { along, cornersOf, crossingOf, nearestOnFacet, normalOf, unit } from '../geometry/facets.js';
import type { Body } from '../geometry/motion/body.js';
import { dot, inSpace, minus, norm, type Vector } from '../geometry/vector.js';
import { FACES } from '../mesh/boundaries.js';
import type { Problem } from '../problem/problem.js';
import { range } from '../support/arrays.js';

/** Lengths below this share of the one at hand are rounding. */
const ROUNDING = 1e-7;
/** A wall whose normal has less than this part across a plane of symmetry only crosses that plane. */
const FACING = 0.5;

/** A point of a wall, and a unit direction across the wall there, to either side. */
export interface WallPoint {
  readonly point: Vector;
  readonly across: Vector;
  /** Of its facet. */
  readonly corners: readonly Vector[];
}

/** A stretch of a line that lies in the domain. Its ends are distances along the line. */
export interface Span {
  readonly from: number;
  readonly to: number;
  /** Whether both ends are on walls. */
  readonly isWalled: boolean;
  /** Whether one is on a plane of symmetry, so that this is half of a stretch. */
  readonly isHalf?: boolean;
  /** Whether its walls move differently, so that they may squeeze the fluid out. */
  readonly mayClose: boolean;
}

interface Crossing {
  readonly at: number;
  /** 1 where the line passes to the domain's side of a wall, −1 where it leaves it, and 0 at an end of the line. */
  readonly entry: number;
  readonly slips?: boolean;
  /** None on a face of the box. */
  readonly body?: Body;
}

/** Whether two walls move alike, or both rest. */
function moveAsOne(one?: Body, other?: Body): boolean {
  if (!one?.moves && !other?.moves) return true;
  return Boolean(one?.rigid && other?.rigid && one.motionKey === other.motionKey);
}

interface Face {
  readonly axis: number;
  readonly level: number;
  /** 1 if the box lies above it along the axis. */
  readonly inward: number;
  /** Whether the fluid slips along it, as along a plane of symmetry. */
  readonly slips?: boolean;
}

/** The walls at one time: the bodies' surfaces, and the faces of the box that are not open. */
export class Walls {
  private readonly faces: readonly Face[];

  constructor(
    private readonly problem: Pick<Problem, 'bodies' | 'grid' | 'physics'>,
    private readonly cutter: Cutter,
  ) {
    const { grid, physics } = problem;
    const open = physics.medium ? physics.gauges[0].anchors : [];
    this.faces = range(2 * grid.cells.length)
      .filter((face) => !open.includes(FACES[face]) && !grid.periodic?.[face >> 1])
      .map((face) => ({
        axis: face >> 1,
        level: grid.box[face % 2][face >> 1],
        inward: face % 2 ? -1 : 1,
        slips: physics.medium?.boundaries.get(FACES[face])?.slips,
      }));
  }

  /** Points that stand for the walls in a box: those nearest to the middles of its children. `reach` is that of a gap. */
  *samplesIn(low: readonly number[], high: readonly number[], reach: number): Generator<WallPoint> {
    const edges = minus(inSpace(high), inSpace(low));
    const radius = norm(edges) / 4;
    for (const tree of this.cutter.trees) {
      if (!tree.search(low, high, () => true)) continue;
      for (let child = 0; child < 2 ** low.length; child++) {
        const middle = inSpace(low).map((from, axis) => from + ((child >> axis) & 1 ? 0.75 : 0.25) * edges[axis]);
        const { facet, distance } = tree.nearest(middle, radius);
        if (facet < 0) continue;
        const corners = cornersOf(tree.surface, facet);
        const point = nearestOnFacet(corners, middle);
        // At an edge or a tip, the way to the middle is one of the wall's many normals.
        const across = unit(distance > ROUNDING * radius ? minus(middle, point) : normalOf(corners));
        yield { point, across, corners };
        for (const { axis, level, slips } of this.faces) {
          const isNear = Math.abs(point[axis] - level) < reach;
          if (isNear && (!slips || Math.abs(across[axis]) > FACING))
            yield { point, across: [0, 0, 0].with(axis, 1), corners };
        }
      }
    }
  }

  /** On the line through a point, and within reach of it: the nearest stretch of the domain that has walls at both ends. */
  gapNear(point: Vector, direction: Vector, reach: number): Span | undefined {
    return this.spans(point, direction, reach).find((span) => span.isWalled && this.isInDomain(point, direction, span));
  }

  /** The same for any stretch, on a line next to a known gap. One between walls is taken to be more of that gap. */
  spanNear(point: Vector, direction: Vector, reach: number): Span | undefined {
    return this.spans(point, direction, reach).find((span) => span.isWalled || this.isInDomain(point, direction, span));
  }

  /** Whether a point lies beyond a plane of symmetry. */
  isMirrored(point: Vector): boolean {
    return this.faces.some(({ axis, level, inward, slips }) => slips && inward * (point[axis] - level) < 0);
  }

  /** The stretches that lie on the domain's side of the walls at their ends. The nearest comes first. */
  private spans(point: Vector, direction: Vector, reach: number): Span[] {
    const ends: Crossing[] = [
      { at: -reach, entry: 0 },
      ...this.crossings(point, direction, reach),
      { at: reach, entry: 0 },
    ];
    const spans: Span[] = [];
    for (let k = 1; k < ends.length; k++) {
      const [first, last] = [ends[k - 1], ends[k]];
      if (first.entry < 0 || last.entry > 0 || last.at - first.at < ROUNDING * reach) continue;
      spans.push({
        from: first.at,
        to: last.at,
        isWalled: first.entry > 0 && last.entry < 0,
        isHalf: first.slips || last.slips,
        mayClose: !moveAsOne(first.body, last.body),
      });
    }
    const remoteness = ({ from, to }: Span): number => Math.max(0, from, -to);
    return spans.sort((a, b) => remoteness(a) - remoteness(b));
  }

  /** A wall may lie within another body, so the sides of those next to a point do not tell. */
  private isInDomain(origin: Vector, direction: Vector, { from, to }: Span): boolean {
    const point = along(origin, (from + to) / 2, direction);
    const inBox = this.faces.every(({ axis, level, inward }) => inward * (point[axis] - level) > 0);
    return inBox && this.cutter.classify(point, point) !== 'outside';
  }

  private crossings(point: Vector, direction: Vector, reach: number): Crossing[] {
    const found: Crossing[] = [];
    const [from, to] = [along(point, -reach, direction), along(point, reach, direction)];
    this.cutter.trees.forEach((tree, index) => {
      const body = this.problem.bodies[index];
      const side = body.domain === 'outside' ? 1 : -1;
      tree.searchAlong(from, to, (facet) => {
        const at = crossingOf(tree.surface, facet, point, direction);
        if (at === undefined) return;
        found.push({ at, entry: side * Math.sign(dot(direction, normalOf(cornersOf(tree.surface, facet)))), body });
      });
    });
    for (const { axis, level, inward, slips } of this.faces)
      found.push({ at: (level - point[axis]) / direction[axis], entry: inward * Math.sign(direction[axis]), slips });
    return found.filter(({ at }) => Math.abs(at) < reach).sort((a, b) => a.at - b.at);
  }
}
