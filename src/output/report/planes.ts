// Where a report cuts the box.
import type { Case } from '../../case/case.js';
import { cross, minus, pointAt } from '../../geometry/vector.js';
import { range } from '../../support/arrays.js';
import { AXES } from '../../symbolic/expression.js';
import type { Film, Slice } from './model.js';
import { boundsOfAll } from './solids.js';
import type { Thinned } from './thinning.js';

export type Plane = NonNullable<Case['output']['slices']>[number];

const BINS = 101;
/** A section counts as one of the longest if it has this share of their length. */
const NEARLY = 0.8;
const MOST_ASPECT = 20;
/** By the axis across a plane. The one plane in 2D is across z. */
const AXES_OF_PLANE: Slice['axes'][] = [
  [1, 2, 0],
  [0, 2, 1],
  [0, 1, 2],
];

/** The length of a surface's section in each of some layers across an axis, times their thickness. */
function sectionsOf({ vertices, triangles }: Thinned, axis: number, low: number, high: number): number[] {
  const lengths = new Array<number>(BINS).fill(0);
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(vertices, triangles[at + k]));
    const upright = Math.hypot(...cross(minus(b, a), minus(c, a)).with(axis, 0)) / 2;
    const [from, middle, to] = [a, b, c]
      .map((corner) => (BINS * (corner[axis] - low)) / (high - low))
      .sort((p, q) => p - q);
    const shareBelow = (level: number): number => {
      if (level <= from || level >= to) return Number(level > from);
      if (level < middle) return (level - from) ** 2 / ((middle - from) * (to - from));
      return 1 - (to - level) ** 2 / ((to - middle) * (to - from));
    };
    for (let bin = Math.max(0, Math.floor(from)); bin < Math.min(BINS, to); bin++)
      lengths[bin] += upright * (shareBelow(bin + 1) - shareBelow(bin));
  }
  return lengths;
}

/** A number with few digits, within a distance of a value. */
function roundedWithin(value: number, distance: number): number {
  const unit = 10 ** Math.floor(Math.log10(distance));
  return Math.abs(value) <= distance ? 0 : Number((unit * Math.round(value / unit)).toPrecision(12));
}

/** Where a plane meets most of a part over time, and meets it at the end. So it takes a rotor's blades, not its shaft. */
function placeThrough(part: readonly Thinned[], axis: number, low: number, high: number): number {
  const sections = part.map((surface) => sectionsOf(surface, axis, low, high));
  const scores = sections.at(-1)!.map((last, bin) => last && sections.reduce((sum, lengths) => sum + lengths[bin], 0));
  const best = Math.max(...scores);
  const isLong = (bin: number): boolean => scores[bin] >= NEARLY * best;
  const middle = (BINS - 1) / 2;
  let first = isLong(middle) ? middle : scores.indexOf(best);
  let last = first;
  while (isLong(first - 1)) first--;
  while (isLong(last + 1)) last++;
  const layer = (high - low) / BINS;
  const thickness = layer * (last + 1 - first);
  return roundedWithin(low + layer * first + thickness / 2, thickness / 4);
}

/** Those of the case, or else one across each axis: through a part that is given at some times, or through the middle. */
export function planesOf({ dimension, output }: Case, box: Film['box'], part: readonly Thinned[] = []): Plane[] {
  if (dimension === 2) return [{ axis: 2, at: 0 }];
  if (output.slices) return [...output.slices];
  const bounds = boundsOfAll(part);
  return range(3)
    .reverse()
    .map((axis) => {
      const [low, high] = [Math.max(box[0][axis], bounds.low[axis]), Math.min(box[1][axis], bounds.high[axis])];
      return { axis, at: low < high ? placeThrough(part, axis, low, high) : (box[0][axis] + box[1][axis]) / 2 };
    });
}

export function sliceOf({ axis, at }: Plane, [low, high]: Film['box'], samples: number): Slice {
  const axes = AXES_OF_PLANE[axis];
  const sides = low.map((from, k) => high[k] - from);
  const aspect = Math.max(1 / MOST_ASPECT, Math.min(MOST_ASPECT, sides[axes[0]] / sides[axes[1]]));
  const [width, height] = [aspect, 1 / aspect].map((ratio) => Math.round(Math.sqrt(samples * ratio)));
  const name = low.length === 2 ? '' : AXES[axis] + Number(((at - low[axis]) / sides[axis]).toFixed(3));
  return { name, axes, at, width, height };
}
