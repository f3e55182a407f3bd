// A box whose axes may wrap around. A body then stands for all of its images, which are whole periods apart.
import { range } from '../support/arrays.js';
import { type Bounds, boundsOf, type Surface } from './surface.js';

export interface PeriodicBox {
  readonly box: readonly [readonly number[], readonly number[]];
  /** Per axis. By default none wraps. */
  readonly periodic?: readonly boolean[];
}

/** A vertex this near to a face, as a share of the face's distance from zero or of the period, lies in it. */
const IN_FACE = 1e-12;

/** Per axis: the box's length if the axis wraps, and otherwise 0. */
export const periodsOf = ({ box: [low, high], periodic }: PeriodicBox): number[] =>
  low.map((from, axis) => (periodic?.[axis] ? high[axis] - from : 0));

export const isPeriodic = ({ periodic }: PeriodicBox): boolean => periodic?.includes(true) ?? false;

/** The image of a coordinate that is nearest to another. */
export const nearestImage = (value: number, to: number, period: number): number =>
  period > 0 ? value - period * Math.round((value - to) / period) : value;

export const nearestImageOf = (point: readonly number[], to: readonly number[], periods: readonly number[]): number[] =>
  point.map((value, axis) => nearestImage(value, to[axis], periods[axis] ?? 0));

export const middleOf = ({ low, high }: Bounds): number[] => low.map((from, axis) => (from + high[axis]) / 2);

/** Every way to take one of each axis's values. */
export const combinations = <T>(choices: readonly (readonly T[])[]): T[][] =>
  choices.reduce<T[][]>((chosen, values) => chosen.flatMap((first) => values.map((value) => [...first, value])), [[]]);

/** The multiples of a period by which one interval can be shifted to meet another. With no period, it stays. */
export function shiftsToMeet([from, to]: readonly number[], [low, high]: readonly number[], period: number): number[] {
  if (period === 0) return [0];
  const [first, last] = [Math.ceil((low - to) / period), Math.floor((high - from) / period)];
  return range(Math.max(0, last - first + 1)).map((k) => (first + k) * period);
}

/** The shifts that make some bounds meet others. */
export const shiftsOnto = (moved: Bounds, fixed: Bounds, periods: readonly number[]): number[][] =>
  combinations(
    periods.map((period, axis) =>
      shiftsToMeet([moved.low[axis], moved.high[axis]], [fixed.low[axis], fixed.high[axis]], period),
    ),
  );

const toleranceOf = ({ box: [low, high] }: PeriodicBox, axis: number): number =>
  IN_FACE * Math.max(high[axis] - low[axis], Math.abs(low[axis]), Math.abs(high[axis]));

/**
 * Per axis, the shifts of the images that come within `margin` of the box. Where a surface reaches out through both faces, as
 * a pipe does, it is taken to repeat by itself.
 */
function imageShifts(surface: Surface, space: PeriodicBox, margin: number): number[][] {
  const bounds = boundsOf(surface);
  return periodsOf(space).map((period, axis) => {
    const [from, to, low, high] = [bounds.low, bounds.high, ...space.box].map((point) => point[axis]);
    const tolerance = toleranceOf(space, axis);
    const central = nearestImage(0, (low + high - from - to) / 2, period);
    if (from + central < low - tolerance && to + central > high + tolerance) return [central];
    return shiftsToMeet([from, to], [low - margin - tolerance, high + margin + tolerance], period);
  });
}

/** One surface of all those images, each with the facets in their order. */
export function withImages(surface: Surface, space: PeriodicBox, margin: number): Surface {
  if (!isPeriodic(space)) return surface;
  const { dimension } = surface;
  const shifts = combinations(imageShifts(surface, space, margin));
  const vertices = new Float64Array(shifts.length * surface.vertices.length);
  const facets = new Int32Array(shifts.length * surface.facets.length);
  for (const [image, shift] of shifts.entries()) {
    const first = image * surface.vertices.length;
    vertices.set(
      surface.vertices.map((value, at) => value + shift[at % dimension]),
      first,
    );
    facets.set(
      surface.facets.map((vertex) => vertex + first / dimension),
      image * surface.facets.length,
    );
  }
  // What lies in one face must lie in the other too, though a shift rounds.
  for (const axis of range(dimension).filter((k) => space.periodic?.[k])) {
    const tolerance = toleranceOf(space, axis);
    for (const { [axis]: face } of space.box) {
      for (let at = axis; at < vertices.length; at += dimension)
        if (Math.abs(vertices[at] - face) <= tolerance) vertices[at] = face;
    }
  }
  return { dimension, vertices, facets, overlaps: surface.overlaps || shifts.length > 1 };
}
