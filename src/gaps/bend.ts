// How coarse a cell is for the narrow gaps in it. docs/gaps.md gives the reasons.
import { along, tangentsOf, unit } from '../geometry/facets.js';
import type { Dimension } from '../geometry/surface.js';
import { dot, minus, plus, scale, type Vector } from '../geometry/vector.js';
import { range } from '../support/arrays.js';
import type { Span, WallPoint, Walls } from './walls.js';

/** A gap has ended where it is this many times as wide. */
const OPENED = 2;
/** In cells. A cell at a mouth may resist as much as several in the gap, which is less than a hundredth of one that is longer. */
const LONG = 512;
/** A gap that is shut within one cell is looked at over half of that, and so on, this many times. */
const CLOSER_LOOKS = 2;

/** A film goes on for so many of its widths to either side. */
export const FILM_REACH = 4;
/** A pinch has opened within so many of its widths, on one side at least of each of so many lines through it. */
const PINCH = { reach: 3, directions: 8 };

/** A point midway between two walls that are near each other. */
interface Narrows {
  readonly middle: Vector;
  readonly across: Vector;
  readonly width: number;
  /** With its mirror image, if a plane of symmetry bounds it. */
  readonly fullWidth: number;
  readonly mayClose: boolean;
}

/** A gap that a cell is too coarse for. */
export interface CoarseGap extends Narrows {
  /** Where it opens, if it does within the length of the cell. That may be in the next cell, whose own samples miss it. */
  readonly mouth?: Vector;
}

/** When a cell is too coarse for a gap. */
export interface Coarseness {
  /** Fewer cells than this fit across the gap, or across its mouth. */
  readonly cellsAcross: number;
  readonly cellsAcrossMouth: number;
  /** Over the cell's length, the walls bend by more than this share of the gap. For a wall of radius R that is h² / (g R). */
  readonly bend: number;
  /** The same where less than half a cell fits across. A force there is a small difference of large pressures. */
  readonly thinBend?: number;
  /** A film is coarse in any case if fewer cells than this fit across it. */
  readonly cellsAcrossFilm: number;
  /** If given, only a gap counts that goes on for this many of its widths to either side before it opens. */
  readonly leastReach?: number;
}

const widthOf = ({ from, to }: Span): number => to - from;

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
  const width = widthOf(span);
  return {
    middle: along(point, (span.from + span.to) / 2, across),
    across,
    width,
    fullWidth: span.isHalf ? 2 * width : width,
    mayClose: span.mayClose,
  };
}

/** A gap, followed along one direction. */
class Passage {
  constructor(
    private readonly walls: Walls,
    private readonly gap: Narrows,
    private readonly tangent: Vector,
  ) {}

  /** The gap, if its walls bend too much over a length. `cellsAcross` is what that length leaves it. */
  bent(length: number, cellsAcross: number, limits: Coarseness): CoarseGap | undefined {
    const { width } = this.gap;
    if (limits.leastReach && !this.goesOnFor(limits.leastReach * width)) return undefined;
    for (let look = 0, step = length; look <= CLOSER_LOOKS && step > width / 4; look++, step /= 2) {
      const [behind, ahead] = [this.spanAt(-step), this.spanAt(step)];
      if (!behind || !ahead) continue;
      const secondDifference = Math.max(
        Math.abs(behind.from + ahead.from + width),
        Math.abs(behind.to + ahead.to - width),
      );
      const meanWidth = (widthOf(behind) + width + widthOf(ahead)) / 3;
      const bend = cellsAcross < 0.5 ? (limits.thinBend ?? limits.bend) : limits.bend;
      if (secondDifference <= bend * meanWidth) return undefined;

      const inward = widthOf(ahead) < widthOf(behind) ? step : -step;
      const isMouth = Math.max(widthOf(behind), widthOf(ahead)) > OPENED * width;
      // The mouth of a long gap, or of one that no fluid passes, matters little.
      if (isMouth && (cellsAcross >= limits.cellsAcrossMouth || !this.isPassed(inward))) return undefined;
      // No fluid passes where walls meet, and finer cells would only come closer to a singularity.
      if (this.narrowsUntilShut(inward)) return undefined;
      return isMouth ? { ...this.gap, mouth: this.mouthWithin(-inward) } : this.gap;
    }
    return undefined;
  }

  /** Whether its walls are about parallel, and do not meet. `length` is that of a cell. */
  isFilm(length: number): boolean {
    return (
      this.goesOnFor(FILM_REACH * this.gap.width) && ![length, -length].some((step) => this.narrowsUntilShut(step))
    );
  }

  /** Whether it is shut at a distance to one side, and has opened at that distance to the other. */
  isCorner(distance: number): boolean {
    const spans = [this.spanAt(-distance), this.spanAt(distance)];
    return spans.includes(undefined) && spans.some((span) => span && widthOf(span) > OPENED * this.gap.width);
  }

  /** Whether it is narrow or shut at a distance to both sides. */
  isFlanked(distance: number): boolean {
    const spans = [this.spanAt(-distance), this.spanAt(distance)];
    return spans.every((span) => !span || widthOf(span) <= OPENED * this.gap.width);
  }

  private spanAt(distance: number): Span | undefined {
    const { middle, across, width } = this.gap;
    return this.walls.spanNear(along(middle, distance, this.tangent), across, Math.abs(distance) + OPENED * width);
  }

  /** The place where it opens, to within its width, given a signed length beyond that. */
  private mouthWithin(length: number): Vector {
    const { middle, width } = this.gap;
    let [narrow, open] = [0, length];
    while (Math.abs(open - narrow) > width) {
      const halfway = (narrow + open) / 2;
      const span = this.spanAt(halfway);
      if (span && widthOf(span) <= OPENED * width) narrow = halfway;
      else open = halfway;
    }
    return along(middle, (narrow + open) / 2, this.tangent);
  }

  private goesOnFor(distance: number): boolean {
    const spans = [this.spanAt(-distance), this.spanAt(distance)];
    return spans.every((span) => span && widthOf(span) <= OPENED * this.gap.width);
  }

  /** Whether it opens again, or is a dead end that may be squeezed, before it has become long. The steps have a signed length. */
  private isPassed(step: number): boolean {
    for (let steps = 1; steps <= LONG; steps *= 2) {
      const span = this.spanAt(steps * step);
      // Beyond a plane of symmetry lies the image of the mouth.
      if (!span) return this.gap.mayClose || this.walls.isMirrored(along(this.gap.middle, steps * step, this.tangent));
      if (widthOf(span) > OPENED * this.gap.width) return true;
    }
    return false;
  }

  private narrowsUntilShut(step: number): boolean {
    for (let steps = 1, { width } = this.gap; steps <= LONG; steps += Math.ceil(steps / 4)) {
      const span = this.spanAt(steps * step);
      if (!span) return true;
      if (widthOf(span) >= width) return false;
      width = widthOf(span);
    }
    return false;
  }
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
