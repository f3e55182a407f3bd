// How coarse a cell is for the narrow gaps in it. docs/gaps.md gives the reasons.
import type { Dimension } from '../geometry/surface.js';
import { dot, type Vector } from '../geometry/vector.js';
import { range } from '../support/arrays.js';
import { along, inSpace, unit } from './facets.js';
import type { Span, WallPoint, Walls } from './walls.js';

/** By dimension: a gap is narrow while fewer cells than this fit across it. */
const NARROW = { 2: 3, 3: 1.5 };
/** A bend below this is rounding. */
const STRAIGHT = 1e-6;
/** A gap has ended where it is this many times as wide. */
const OPENED = 2;
/** In cells. The mouth of a gap that is longer adds about a hundredth to its resistance, however it is resolved. */
const LONG = 32;
/** A gap that is shut within one cell is looked at over half of that, and so on, this many times. */
const CLOSER_LOOKS = 2;

/** A point midway between two walls that are near each other. */
interface Narrows {
  readonly middle: Vector;
  readonly across: Vector;
  readonly width: number;
}

const widthOf = ({ from, to }: Span): number => to - from;

/** The length of a cell along a unit direction. */
const lengthAlong = (direction: Vector, edges: readonly number[]): number =>
  1 / Math.hypot(...edges.map((edge, axis) => direction[axis] / edge));

/** The directions along a gap that are nearest to the axes. */
function tangentsOf({ across }: Narrows, dimension: number): Vector[] {
  if (dimension === 2) return [[-across[1], across[0], 0]];
  return range(3)
    .map((axis) => along([0, 0, 0].with(axis, 1), -across[axis], across))
    .filter((tangent) => dot(tangent, tangent) > 0.25)
    .map(unit);
}

function narrowsAt(walls: Walls, { point, across }: WallPoint, reach: number): Narrows | undefined {
  const span = walls.spanNear(point, across, reach, true);
  return span && { middle: along(point, (span.from + span.to) / 2, across), across, width: widthOf(span) };
}

const spanAt = (walls: Walls, gap: Narrows, tangent: Vector, distance: number): Span | undefined =>
  walls.spanNear(along(gap.middle, distance, tangent), gap.across, Math.abs(distance) + OPENED * gap.width);

/** Whether a gap, followed in steps of a signed length, opens again before it is shut or has become long. */
function opensAgain(walls: Walls, gap: Narrows, tangent: Vector, step: number): boolean {
  for (let steps = 1; steps <= LONG; steps *= 2) {
    const span = spanAt(walls, gap, tangent, steps * step);
    if (!span) return false;
    if (widthOf(span) > OPENED * gap.width) return true;
  }
  return false;
}

/** The second difference of the walls over some length along a gap, relative to its mean width there. */
function bendAlong(walls: Walls, gap: Narrows, tangent: Vector, length: number): number {
  for (let look = 0, step = length; look <= CLOSER_LOOKS && step > gap.width / 4; look++, step /= 2) {
    const [behind, ahead] = [-step, step].map((distance) => spanAt(walls, gap, tangent, distance));
    if (!behind || !ahead) continue;
    const [opensBehind, opensAhead] = [behind, ahead].map((span) => widthOf(span) > OPENED * gap.width);
    // The mouth of a dead end, or of a long gap, matters little.
    if (opensBehind !== opensAhead && !opensAgain(walls, gap, tangent, opensBehind ? step : -step)) return 0;
    const lower = behind.from + ahead.from + gap.width;
    const upper = behind.to + ahead.to - gap.width;
    const meanWidth = (widthOf(behind) + gap.width + widthOf(ahead)) / 3;
    return Math.max(Math.abs(lower), Math.abs(upper)) / meanWidth;
  }
  return 0;
}

/** The narrow gaps in a cell. */
export interface Bend {
  /**
   * The most that their walls bend over the cell's length, relative to their distance. For a wall of radius R and a gap
   * g it is h² / (g R), up to 3. It is 0 where there is no gap.
   */
  bend: number;
  /** Of the narrowest that bends: its place, its width, and that in cells. */
  where: Vector;
  width: number;
  cellsAcross: number;
}

export function bendIn(walls: Walls, low: number[], high: number[]): Bend {
  const edges = high.map((to, axis) => to - low[axis]);
  const found: Bend = { bend: 0, where: inSpace(low), width: Infinity, cellsAcross: Infinity };
  const narrow = NARROW[low.length as Dimension];
  for (const sample of walls.samplesIn(low, high)) {
    const gap = narrowsAt(walls, sample, narrow * Math.max(...edges));
    if (!gap) continue;
    for (const tangent of tangentsOf(gap, low.length)) {
      const length = lengthAlong(tangent, edges);
      const cellsAcross = gap.width / Math.max(length, lengthAlong(gap.across, edges));
      const bend = cellsAcross < narrow ? bendAlong(walls, gap, tangent, length) : 0;
      if (bend < STRAIGHT) continue;
      found.bend = Math.max(found.bend, bend);
      if (cellsAcross < found.cellsAcross) Object.assign(found, { where: gap.middle, width: gap.width, cellsAcross });
    }
  }
  return found;
}
