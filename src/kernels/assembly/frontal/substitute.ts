// The factors are kept in single precision, in the order in which a solve reads them; its arithmetic is double.
// Pivots go in fours. Their columns of L, or rows of U, are 4 × 4 tiles from the diagonal to the end of the front, and
// a tile has the four values of one pivot together. The fours of L ascend and those of U descend.
import { real, setReal, total, word } from '../shared/access';
import { fma, fms } from '../shared/fma';
import { padded, TILE } from './padding';

function narrow(first: v128, second: v128): v128 {
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(first), f32x4.demote_f64x2_zero(second), 0, 2);
}

function single(tile: usize, pivot: usize, i: usize): f64 {
  return load<f32>(tile + 16 * pivot + 4 * i);
}

/**
 * Copies L and U out of an eliminated front, with the diagonal of U inverted. The identity fills up the last four
 * pivots; its zeros are never written, so `lower` and `upper` must start out as zeros.
 */
export function storeFactors(front: usize, size: usize, pivots: usize, lower: usize, upper: usize): void {
  const height = padded(size);
  const stride = height * 8;
  for (let j: usize = 0; j < pivots; j += TILE) {
    const columns = min(TILE, pivots - j);
    for (let i = j; i < height; i += TILE, lower += 64) {
      for (let c: usize = 0, at = front + j * stride + 8 * i; c < columns; c++, at += stride)
        v128.store(lower + 16 * c, narrow(v128.load(at), v128.load(at, 16)));
    }
  }
  for (let next = padded(pivots); next > 0; next -= TILE) {
    const i = next - TILE;
    const rows = min(TILE, pivots - i);
    const diagonal = upper;
    for (let j = i; j < height; j += TILE, upper += 64) {
      for (let r: usize = 0, at = front + j * stride + 8 * i; r < rows; r++, at += 8)
        v128.store(upper + 16 * r, narrow(alongRow(at, stride), alongRow(at + 2 * stride, stride)));
    }
    for (let r: usize = 0; r < TILE; r++)
      store<f32>(diagonal + 20 * r, r < rows ? <f32>(1 / real(front + (i + r) * stride, i + r)) : 1);
  }
}

function alongRow(address: usize, stride: usize): v128 {
  return v128.load_lane<f64>(address + stride, v128.load64_zero(address), 1);
}

/** Where a front's factors and indices lie. `rows` are its indices as pivoting left them. */
@unmanaged
class Front {
  size: usize;
  pivots: usize;
  lower: usize;
  upper: usize;
  rows: usize;
  indices: usize;
}

/** Applies the part of L⁻¹ of `count` fronts to `width` interleaved vectors. `work` has the largest padded size. */
export function forward(fronts: usize, count: usize, vectors: usize, width: usize, work: usize): void {
  for (let k: usize = 0; k < count; k++) {
    const front = changetype<Front>(fronts + k * offsetof<Front>());
    for (let vector = vectors; vector < vectors + 8 * width; vector += 8) {
      gather(work, vector, width, front.rows, front.size);
      solveLower(front.lower, front.size, front.pivots, work);
      scatter(work, vector, width, front.indices, front.size);
    }
  }
}

/** The same of U⁻¹, from the last front to the first. */
export function backward(fronts: usize, count: usize, vectors: usize, width: usize, work: usize): void {
  for (let k = count; k-- > 0;) {
    const front = changetype<Front>(fronts + k * offsetof<Front>());
    for (let vector = vectors; vector < vectors + 8 * width; vector += 8) {
      gather(work, vector, width, front.indices, front.size);
      solveUpper(front.upper, front.size, front.pivots, work);
      scatter(work, vector, width, front.indices, front.pivots);
    }
  }
}

function solveLower(lower: usize, size: usize, pivots: usize, work: usize): void {
  const end = work + 8 * size;
  for (let four = work; four < work + 8 * pivots; four += 32) {
    const y0 = real(four, 0);
    const y1 = real(four, 1) - single(lower, 0, 1) * y0;
    const y2 = real(four, 2) - single(lower, 0, 2) * y0 - single(lower, 1, 2) * y1;
    const y3 = real(four, 3) - single(lower, 0, 3) * y0 - single(lower, 1, 3) * y1 - single(lower, 2, 3) * y2;
    setReal(four, 1, y1);
    setReal(four, 2, y2);
    setReal(four, 3, y3);
    lower += 64;
    const s0 = f64x2.splat(y0);
    const s1 = f64x2.splat(y1);
    const s2 = f64x2.splat(y2);
    const s3 = f64x2.splat(y3);
    for (let at = four + 32; at < end; at += 32, lower += 64) {
      let top = fms(widened(v128.load64_zero(lower)), s0, v128.load(at));
      let bottom = fms(widened(v128.load64_zero(lower, 8)), s0, v128.load(at, 16));
      top = fms(widened(v128.load64_zero(lower, 16)), s1, top);
      bottom = fms(widened(v128.load64_zero(lower, 24)), s1, bottom);
      top = fms(widened(v128.load64_zero(lower, 32)), s2, top);
      bottom = fms(widened(v128.load64_zero(lower, 40)), s2, bottom);
      v128.store(at, fms(widened(v128.load64_zero(lower, 48)), s3, top));
      v128.store(at, fms(widened(v128.load64_zero(lower, 56)), s3, bottom), 16);
    }
  }
}

function solveUpper(upper: usize, size: usize, pivots: usize, work: usize): void {
  const end = work + 8 * size;
  for (let four = work + 8 * padded(pivots) - 32; four >= work; four -= 32) {
    const tile = upper;
    upper += 64;
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let at = four + 32; at < end; at += 32, upper += 64) {
      const left = v128.load(at);
      const right = v128.load(at, 16);
      sum0 = f64x2.add(sum0, combine(v128.load64_zero(upper), v128.load64_zero(upper, 8), left, right));
      sum1 = f64x2.add(sum1, combine(v128.load64_zero(upper, 16), v128.load64_zero(upper, 24), left, right));
      sum2 = f64x2.add(sum2, combine(v128.load64_zero(upper, 32), v128.load64_zero(upper, 40), left, right));
      sum3 = f64x2.add(sum3, combine(v128.load64_zero(upper, 48), v128.load64_zero(upper, 56), left, right));
    }
    const x3 = (real(four, 3) - total(sum3)) * single(tile, 3, 3);
    const x2 = (real(four, 2) - total(sum2) - single(tile, 2, 3) * x3) * single(tile, 2, 2);
    const x1 = (real(four, 1) - total(sum1) - single(tile, 1, 3) * x3 - single(tile, 1, 2) * x2) * single(tile, 1, 1);
    const rest = total(sum0) + single(tile, 0, 3) * x3 + single(tile, 0, 2) * x2 + single(tile, 0, 1) * x1;
    v128.store(four, f64x2((real(four, 0) - rest) * single(tile, 0, 0), x1));
    v128.store(four, f64x2(x2, x3), 16);
  }
}

function widened(pair: v128): v128 {
  return f64x2.promote_low_f32x4(pair);
}

/** The sum of two pairs in single precision, weighted by `a` and `b`. */
function combine(first: v128, second: v128, a: v128, b: v128): v128 {
  return fma(widened(first), a, f64x2.mul(widened(second), b));
}

/** Two entries go in one store, since a load of a pair must wait for two. The padding is zero. */
function gather(work: usize, vector: usize, width: usize, indices: usize, count: usize): void {
  const stride = 8 * width;
  const end = work + 8 * padded(count);
  for (const last = indices + 4 * (count & ~1); indices < last; indices += 8, work += 16) {
    const first = v128.load64_zero(vector + stride * load<usize>(indices));
    v128.store(work, v128.load64_lane(vector + stride * load<usize>(indices, 4), first, 1));
  }
  if (count & 1) {
    v128.store(work, v128.load64_zero(vector + stride * load<usize>(indices)));
    work += 16;
  }
  if (work < end) v128.store(work, f64x2.splat(0));
}

function scatter(work: usize, vector: usize, width: usize, indices: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++) setReal(vector, width * word(indices, i), real(work, i));
}
