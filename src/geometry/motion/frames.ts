import { slopeWeights } from '../../numerics/lagrange.js';
import { range } from '../../support/arrays.js';
import type { Deformation } from './deforming.js';

export interface FrameTimes {
  /** Increasing. */
  readonly times: readonly number[];
  /** After this time the series repeats. */
  readonly period?: number;
}

/** A frame's velocity is that of the polynomial through it and this many on each side. */
const REACH = 2;

/** Joins frames of vertices by cubics, with a continuous velocity and an error of fourth order in their spacing. */
export function throughFrames(
  frames: readonly Float64Array[],
  dimension: number,
  { times, period }: FrameTimes,
): Deformation {
  const count = times.length;
  const wrapped = (k: number): number => ((k % count) + count) % count;
  const timeOf = (k: number): number => times[wrapped(k)] + Math.floor(k / count) * (period ?? 0);

  /** Pairs of a frame and its weight. */
  const slopeAt = (k: number, factor: number): [number, number][] => {
    const width = Math.min(2 * REACH + 1, period ? Infinity : count);
    const first = period ? k - REACH : Math.max(0, Math.min(k - REACH, count - width));
    const nodes = range(width).map((j) => timeOf(first + j));
    return slopeWeights(nodes, k - first).map((weight, j) => [first + j, factor * weight]);
  };

  const interpolate = (time: number, isRate: boolean): Float64Array => {
    const at = period ? time - period * Math.floor((time - times[0]) / period) : time;
    const k = Math.max(
      0,
      Math.min(
        times.findLastIndex((known) => known <= at),
        period ? count : count - 2,
      ),
    );
    const span = timeOf(k + 1) - timeOf(k);
    const s = (at - timeOf(k)) / span;
    const [toNext, ofStart, ofEnd] = isRate
      ? [(6 * s * (1 - s)) / span, (1 - s) * (1 - 3 * s), s * (3 * s - 2)]
      : [s * s * (3 - 2 * s), span * s * (1 - s) ** 2, span * s * s * (s - 1)];
    // Summing differences keeps a coordinate exact where the frames agree on it.
    const base = frames[k];
    const result = isRate ? new Float64Array(base.length) : base.slice();
    for (const [frame, weight] of [[k + 1, toNext], ...slopeAt(k, ofStart), ...slopeAt(k + 1, ofEnd)])
      frames[wrapped(frame)].forEach((value, i) => (result[i] += weight * (value - base[i])));
    return result;
  };

  return {
    movesAlong: range(dimension).map((axis) =>
      frames.some((frame) => frame.some((value, at) => at % dimension === axis && value !== frames[0][at])),
    ),
    positionsAt: (time) => interpolate(time, false),
    velocitiesAt: (time) => interpolate(time, true),
  };
}
