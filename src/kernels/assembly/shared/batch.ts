// Loops over a batch of points. A row holds one value per point. Its length `bytes` is a multiple of 64, and each loop
// takes four SIMD vectors at a time, since the compiler neither unrolls well nor folds the address arithmetic.
import { fma } from './fma';

/** The most points in a batch with tables, and in any batch. kernels/emitter.ts has the same numbers. */
export const LANES: u32 = 24;
export const ROW_POINTS: u32 = 168;
/** From one of a program's rows to the next. */
export const REGISTER: usize = 8 * ROW_POINTS;

/** The length of a row of `count` points. */
export function rowBytes(count: usize): usize {
  return ((count + 7) >> 3) << 6;
}

export function store4(to: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(to, a);
  v128.store(to, b, 16);
  v128.store(to, c, 32);
  v128.store(to, d, 48);
}

export function fill(to: usize, value: f64, bytes: usize): void {
  const pair = f64x2.splat(value);
  for (const end = to + bytes; to < end; to += 64) inline.always(store4(to, pair, pair, pair, pair));
}

export function multiplyRows(to: usize, a: usize, b: usize, bytes: usize): void {
  for (const end = to + bytes; to < end; to += 64, a += 64, b += 64) {
    v128.store(to, f64x2.mul(v128.load(a), v128.load(b)));
    v128.store(to, f64x2.mul(v128.load(a, 16), v128.load(b, 16)), 16);
    v128.store(to, f64x2.mul(v128.load(a, 32), v128.load(b, 32)), 32);
    v128.store(to, f64x2.mul(v128.load(a, 48), v128.load(b, 48)), 48);
  }
}

/** to = the sum of `count` rows that lie `stride` apart, each times its factor. */
export function sumRows(to: usize, factors: usize, count: usize, from: usize, stride: usize, bytes: usize): void {
  const last = factors + 8 * count;
  for (const end = to + bytes; to < end; to += 64, from += 64) {
    let a = f64x2.splat(0),
      b = a,
      c = a,
      d = a;
    for (let at = factors, row = from; at < last; at += 8, row += stride) {
      const factor = v128.load64_splat(at);
      a = fma(factor, v128.load(row), a);
      b = fma(factor, v128.load(row, 16), b);
      c = fma(factor, v128.load(row, 32), c);
      d = fma(factor, v128.load(row, 48), d);
    }
    inline.always(store4(to, a, b, c, d));
  }
}

/** to = base + f0 × from[0] + f1 × from[1] + f2 × from[2], for three rows that lie `stride` apart. */
export function combine(
  to: usize,
  base: f64,
  f0: f64,
  f1: f64,
  f2: f64,
  from: usize,
  stride: usize,
  bytes: usize,
): void {
  const k = f64x2.splat(base),
    a = f64x2.splat(f0),
    b = f64x2.splat(f1),
    c = f64x2.splat(f2);
  for (const end = to + bytes; to < end; to += 64, from += 64) {
    const y = from + stride,
      z = y + stride;
    v128.store(to, fma(a, v128.load(from), fma(b, v128.load(y), fma(c, v128.load(z), k))));
    v128.store(to, fma(a, v128.load(from, 16), fma(b, v128.load(y, 16), fma(c, v128.load(z, 16), k))), 16);
    v128.store(to, fma(a, v128.load(from, 32), fma(b, v128.load(y, 32), fma(c, v128.load(z, 32), k))), 32);
    v128.store(to, fma(a, v128.load(from, 48), fma(b, v128.load(y, 48), fma(c, v128.load(z, 48), k))), 48);
  }
}

/** to[i] += the inner product of `values` with row i, for an even count of rows that lie `stride` apart. */
export function addDots(to: usize, values: usize, count: usize, rows: usize, stride: usize, bytes: usize): void {
  for (const last = to + 8 * count; to < last; to += 16, rows += 2 * stride) {
    let first = f64x2.splat(0),
      second = first;
    for (let at = values, row = rows; at < values + bytes; at += 64, row += 64) {
      const a = v128.load(at),
        b = v128.load(at, 16),
        c = v128.load(at, 32),
        d = v128.load(at, 48);
      first = f64x2.add(first, inline.always(dot4(a, b, c, d, row)));
      second = f64x2.add(second, inline.always(dot4(a, b, c, d, row + stride)));
    }
    addPair(to, sums(first, second));
  }
}

function dot4(a: v128, b: v128, c: v128, d: v128, row: usize): v128 {
  return f64x2.add(
    fma(a, v128.load(row), f64x2.mul(b, v128.load(row, 16))),
    fma(c, v128.load(row, 32), f64x2.mul(d, v128.load(row, 48))),
  );
}

export function isZero(row: usize, bytes: usize): bool {
  for (const end = row + bytes; row < end; row += 64) {
    const bits = v128.or(v128.or(v128.load(row), v128.load(row, 16)), v128.or(v128.load(row, 32), v128.load(row, 48)));
    // The shift drops the sign, which a zero may have.
    if (v128.any_true(i64x2.shl(bits, 1))) return false;
  }
  return true;
}

/** to += factor × from, for any multiple of 16 bytes. */
export function addScaled(to: usize, factor: f64, from: usize, bytes: usize): void {
  const pair = f64x2.splat(factor);
  for (const end = to + bytes; to < end; to += 16, from += 16)
    v128.store(to, fma(pair, v128.load(from), v128.load(to)));
}

/** The sums of the lanes of `a` and of `b`, as a pair. */
export function sums(a: v128, b: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
}

export function addPair(address: usize, value: v128): void {
  v128.store(address, f64x2.add(v128.load(address), value));
}
