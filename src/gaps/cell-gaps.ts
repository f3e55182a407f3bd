// How coarse a cell is for the narrow gaps in it.
import { along, tangentsOf, unit } from '../geometry/facets.js';
import type { Dimension } from '../geometry/surface.js';
import { dot, minus, plus, scale, type Vector } from '../geometry/vector.js';
import { range } from '../support/arrays.js';
import { type CoarseGap, type Coarseness, type Narrows, Passage } from './passage.js';
import type { WallPoint, Walls } from './walls.js';

/** A pinch has opened within so many of its widths, on one side at least of each of so many lines through it. */
const PINCH = { reach: 3, directions: 8 };

/** The length of a cell along a unit direction. */
function lengthAlong(direction: Vector, edges: readonly number[]): number {
  let sum = 0;
  for (let axis = 0; axis < edges.length; axis++) sum += (direction[axis] / edges[axis]) ** 2;
  return 1 / Math.sqrt(sum);
}

/** The directions along a gap that are nearest to the axes. */
function axesAlong({ across }: Narrows, dimension: Dimension): Vector[] {
  if (dimension === 2) return [[-across[1], across[0], 0]];
  return range(3)
    .map((axis) => along([0, 0, 0].with(axis, 1), -across[axis], across))
    .filter((tangent) => dot(tangent, tangent) > 0.25)
    .map(unit);
}

function narrowsAt(walls: Walls, { point, across }: WallPoint, reach: number): Narrows | undefined {
  const span = walls.gapNear(point, across, reach);
  if (!span) return undefined;
  const width = span.to - span.from;
  return {
    middle: along(point, (span.from + span.to) / 2, across),
    across,
    width,
    fullWidth: span.isHalf ? 2 * width : width,
    mayClose: span.mayClose,
  };
}

/** Whether a gap in 3D is only a spot, as under a corner, which the flow goes round. A slit, a hole or a film is none. */
function isPinch(walls: Walls, gap: Narrows, { corners }: WallPoint): boolean {
  const [first, second] = tangentsOf(gap.across, 3);
  const angles = range(PINCH.directions).map((k) => (Math.PI * k) / PINCH.directions);
  const evenly = angles.map((angle) => plus(scale(Math.cos(angle), first), scale(Math.sin(angle), second)));
  // A knife's edge is too thin to be met by chance.
  const edges = corners.map((corner, k) => minus(corner, corners.at(k - 1)!));
  const alongEdges = edges.map((edge) => unit(along(edge, -dot(edge, gap.across), gap.across)));
  const tangents = [...alongEdges.filter((tangent) => tangent.every(Number.isFinite)), ...evenly];
  return !tangents.some((tangent) => new Passage(walls, gap, tangent).isFlanked(PINCH.reach * gap.fullWidth));
}

/** A way through a gap in a cell. */
interface Way {
  readonly sample: WallPoint;
  readonly gap: Narrows;
  readonly passage: Passage;
  /** The cell's length along it, and how many such cells fit across it. */
  readonly length: number;
  readonly cellsAcross: number;
}

/** The narrow gaps in one cell. */
export class CellGaps {
  private readonly ways: Way[] = [];
  private readonly dimension: Dimension;

  /** Only gaps count that are fewer cells wide than `widest`. */
  constructor(
    private readonly walls: Walls,
    [low, high]: readonly number[][],
    widest: number,
  ) {
    const edges = high.map((to, axis) => to - low[axis]);
    const reach = widest * Math.max(...edges);
    this.dimension = edges.length as Dimension;
    for (const sample of walls.samplesIn(low, high, reach)) {
      const gap = narrowsAt(walls, sample, reach);
      if (!gap) continue;
      for (const tangent of axesAlong(gap, this.dimension)) {
        const length = lengthAlong(tangent, edges);
        const cellsAcross = gap.fullWidth / Math.max(length, lengthAlong(gap.across, edges));
        this.ways.push({ sample, gap, passage: new Passage(walls, gap, tangent), length, cellsAcross });
      }
    }
  }

  /** A film that fewer cells fit across than `widest`, if there is one. */
  findFilm(widest: number): Narrows | undefined {
    return this.ways.find(({ passage, length, cellsAcross }) => cellsAcross < widest && passage.isFilm(length))?.gap;
  }

  /** One that the cell is too coarse for, if there is one. */
  findCoarse(limits: Coarseness): CoarseGap | undefined {
    for (const { sample, passage, length, cellsAcross } of this.ways) {
      if (cellsAcross >= limits.cellsAcross) continue;
      const coarse = passage.bent(length, cellsAcross, limits);
      if (coarse && !(this.dimension === 3 && this.isBypassed(coarse, sample))) return coarse;
    }
    return this.findFilm(limits.cellsAcrossFilm);
  }

  /** In 3D the flow goes round a pinch, and beside the groove in which two walls meet. */
  private isBypassed(gap: CoarseGap, sample: WallPoint): boolean {
    const isGroove = this.ways.some((way) => way.sample === sample && way.passage.isCorner(PINCH.reach * gap.width));
    return isGroove || (gap.mouth !== undefined && isPinch(this.walls, gap, sample));
  }
}
