import { range } from './arrays.js';

/** Irrational strides, one per axis, whose multiples fill the unit cube evenly and meet no simple fraction. */
const STRIDES = [Math.SQRT2, Math.sqrt(3), Math.sqrt(5)];

/** The point of that number in a sequence that fills the unit cube. */
export const spreadPoint = (index: number): number[] => STRIDES.map((stride) => ((index + 1) * stride) % 1);

/** All indices below `count`, or else one from each of `most` equal stretches, with no period to their places. */
export function sampleIndices(count: number, most: number): number[] {
  return count <= most ? range(count) : range(most).map((k) => Math.floor(((k + spreadPoint(k)[0]) * count) / most));
}

/** The ends of all steps, or else of `most` that are evenly spaced and include the last. */
export function sampleTimes({ end, steps }: { end: number; steps: number }, most: number): number[] {
  const count = Math.min(steps, most);
  return range(count).map((k) => end * (Math.round(((k + 1) * steps) / count) / steps));
}
