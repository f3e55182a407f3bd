/*
 * The side of a vertex in about twice the precision of a double. Parts that touch, or are turned, leave planes a few
 * roundings apart. Doubles cannot part those, and integers cost ten times as much as this.
 */
import type { Homogeneous } from './exact.js';

/** Four homogeneous coordinates, each as a double and what that leaves over. */
export type Precise = number[];

/** Dekker's factor, which splits a double into halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/**
 * Bounds the error of a determinant of planes, relative to the sum of their offsets. With normals below 2, each offset
 * is multiplied by terms that sum to less than 48, in fewer than 64 operations that each err by 2^-104.
 */
const ERROR = 2 ** -92;
/** Covers what underflow has lost. */
const TINY = 1e-280;

/** A plane, scaled so that the largest component of its normal lies below 2. It is NaN if doubles cannot hold it. */
export function precisePlane(plane: Homogeneous): Precise {
  const heads = plane.map(Number);
  if (!heads.every(Number.isFinite)) return new Array<number>(8).fill(NaN);
  const scale = 2 ** -Math.ceil(Math.log2(Math.max(Math.abs(heads[0]), Math.abs(heads[1]), Math.abs(heads[2]))));
  const precise: Precise = [];
  heads.forEach((head, i) => precise.push(scale * head, scale * Number(plane[i] - BigInt(head))));
  return precise;
}

/** Adds `sign` × entry `i` of `a` × entry `j` of `b` to entry `at` of `sum`. */
function addProduct(sum: Precise, at: number, sign: number, a: Precise, i: number, b: Precise, j: number): void {
  const x = sign * a[2 * i];
  const y = b[2 * j];
  const xHigh = SPLITTER * x - (SPLITTER * x - x);
  const yHigh = SPLITTER * y - (SPLITTER * y - y);
  const xLow = x - xHigh;
  const yLow = y - yHigh;
  const product = x * y;
  const productError = xHigh * yHigh - product + xHigh * yLow + xLow * yHigh + xLow * yLow;
  const tails = x * b[2 * j + 1] + sign * a[2 * i + 1] * y;
  // Knuth's sum of two doubles, with its exact error.
  const head = sum[2 * at] + product;
  const taken = head - sum[2 * at];
  const sumError = sum[2 * at] - (head - taken) + (product - taken);
  const tail = sum[2 * at + 1] + sumError + productError + tails;
  sum[2 * at] = head + tail;
  sum[2 * at + 1] = tail - (sum[2 * at] - head);
}

/** The pairs of columns of two planes, in the order xy, xz, xw, yz, yw, zw. */
const FIRST = [0, 0, 0, 1, 1, 2];
const SECOND = [1, 2, 3, 2, 3, 3];
/** Per coordinate of the point, its three terms: a sign, a coefficient of the third plane, and a minor. As in `meet`. */
// prettier-ignore
const TERMS = [
  1, 2, 4,  -1, 1, 5,  -1, 3, 3,
  1, 0, 5,  -1, 2, 2,   1, 3, 1,
  1, 1, 2,  -1, 0, 4,  -1, 3, 0,
  1, 0, 3,  -1, 1, 1,   1, 2, 0,
];
const minors = new Array<number>(12).fill(0.5);
const value = [0.5, 0.5];

/** The point that three planes share, and after it the sum of their offsets. Its w may have either sign. */
export function preciseMeet(p: Precise, q: Precise, r: Precise): Precise {
  minors.fill(0);
  for (let pair = 0; pair < 6; pair++) {
    addProduct(minors, pair, 1, p, FIRST[pair], q, SECOND[pair]);
    addProduct(minors, pair, -1, p, SECOND[pair], q, FIRST[pair]);
  }
  const point = [0, 0, 0, 0, 0, 0, 0, 0, Math.abs(p[6]) + Math.abs(q[6]) + Math.abs(r[6]) + TINY];
  for (let term = 0; term < 12; term++)
    addProduct(point, Math.floor(term / 3), TERMS[3 * term], r, TERMS[3 * term + 1], minors, TERMS[3 * term + 2]);
  return point;
}

/** The side of a plane on which a point lies, if this precision leaves no doubt about it, or else 0. */
export function preciseSide(plane: Precise, point: Precise): number {
  value[0] = value[1] = 0;
  for (let i = 0; i < 4; i++) addProduct(value, 0, 1, plane, i, point, i);
  const error = ERROR * (point[8] + Math.abs(plane[6])) + TINY;
  const w = point[6];
  return Math.abs(value[0]) > error && Math.abs(w) > ERROR ? Math.sign(value[0]) * Math.sign(w) : 0;
}
