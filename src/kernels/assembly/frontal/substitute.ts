// The factors are kept in single precision, in the order in which a solve reads them, and a front is solved in it too.
// Pivots go in fours. Their columns of L, or rows of U, are 4 × 4 tiles from the diagonal to the end of the front, and a
// tile is stored by columns. The fours of L ascend and those of U descend.
import { addReal, real, setReal, word } from '../shared/access';
import { fmsSingles } from '../shared/fma';
import { padded, TILE } from './padding';

/** Smaller factors, and smaller shares of a front's largest value, count as zero. Their products would be subnormal, and slow. */
const NEGLIGIBLE: f32 = 1e-15;

function narrow(first: v128, second: v128): v128 {
  const four = v128.shuffle<f64>(f32x4.demote_f64x2_zero(first), f32x4.demote_f64x2_zero(second), 0, 2);
  return v128.andnot(four, f32x4.lt(f32x4.abs(four), f32x4.splat(NEGLIGIBLE)));
}

/** The four numbers at an address, times a factor. */
function narrowFour(address: usize, factor: f64): v128 {
  const pair = f64x2.splat(factor);
  return inline.always(narrow(f64x2.mul(pair, v128.load(address)), f64x2.mul(pair, v128.load(address, 16))));
}

/** All bits in the first so many lanes. */
function firstLanes(count: usize): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(<i32>count));
}

/**
 * Copies L and U out of an eliminated front. A tile on the diagonal keeps its strict triangle. In U each column of that is
 * divided by its pivot, and the inverse pivots take the place of the first, which is empty. The identity fills up the last
 * four pivots; its zeros are never written, so `lower` must start out as zeros.
 */
export function storeFactors(front: usize, size: usize, pivots: usize, lower: usize, upper: usize): void {
  const height = padded(size);
  const stride = height * 8;
  for (let j: usize = 0; j < pivots; j += TILE) {
    const columns = min(TILE, pivots - j);
    for (let i = j; i < height; i += TILE, lower += 64) {
      for (let c: usize = 0, at = front + j * stride + 8 * i; c < columns; c++, at += stride)
        v128.store(lower + 16 * c, v128.andnot(inline.always(narrowFour(at, 1)), firstLanes(i == j ? c + 1 : 0)));
    }
  }
  for (let next = padded(pivots); next > 0; next -= TILE) {
    const i = next - TILE;
    const rows = min(TILE, pivots - i);
    for (let c: usize = 0; c < TILE; c++) {
      const column = front + (i + c) * stride + 8 * i;
      const inverse = c < rows ? 1 / real(column, c) : 1;
      if (c > 0) v128.store(upper + 16 * c, v128.and(narrowFour(column, inverse), firstLanes(min(c, rows))));
      store<f32>(upper + 4 * c, <f32>inverse);
    }
    upper += 64;
    for (let j = next; j < height; j++, upper += 16)
      v128.store(upper, v128.and(inline.always(narrowFour(front + j * stride + 8 * i, 1)), firstLanes(rows)));
  }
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

/** Applies the part of L⁻¹ of `count` fronts to a vector. `work` has room for the largest padded size in doubles. */
export function forward(fronts: usize, count: usize, vector: usize, work: usize): void {
  for (let k: usize = 0; k < count; k++) {
    const front = changetype<Front>(fronts + k * offsetof<Front>());
    const size = front.size;
    const pivots = front.pivots;
    const indices = front.indices;
    const unit = gather(work, vector, front.rows, pivots);
    if (unit == 0) continue;
    for (let at = work + 4 * padded(pivots); at < work + 4 * size; at += 16) v128.store(at, f32x4.splat(0));
    solveLower(front.lower, size, pivots, work);
    scatter(work, unit, vector, indices, pivots);
    for (let i = pivots; i < size; i++) addReal(vector, word(indices, i), unit * <f64>load<f32>(work + 4 * i));
  }
}

/** The same of U⁻¹, from the last front to the first. */
export function backward(fronts: usize, count: usize, vector: usize, work: usize): void {
  for (let k = count; k-- > 0;) {
    const front = changetype<Front>(fronts + k * offsetof<Front>());
    const unit = gather(work, vector, front.indices, front.size);
    if (unit == 0) continue;
    solveUpper(front.upper, front.size, front.pivots, work);
    scatter(work, unit, vector, front.indices, front.pivots);
  }
}

function solveLower(lower: usize, size: usize, pivots: usize, work: usize): void {
  const end = work + 4 * size;
  for (let four = work; four < work + 4 * pivots; four += 16) {
    let y = v128.load(four);
    const y0 = v128.shuffle<f32>(y, y, 0, 0, 0, 0);
    y = fmsSingles(v128.load(lower), y0, y);
    const y1 = v128.shuffle<f32>(y, y, 1, 1, 1, 1);
    y = fmsSingles(v128.load(lower, 16), y1, y);
    const y2 = v128.shuffle<f32>(y, y, 2, 2, 2, 2);
    y = fmsSingles(v128.load(lower, 32), y2, y);
    const y3 = v128.shuffle<f32>(y, y, 3, 3, 3, 3);
    v128.store(four, y);
    lower += 64;
    for (let at = four + 16; at < end; at += 16, lower += 64) {
      const half = fmsSingles(v128.load(lower, 16), y1, fmsSingles(v128.load(lower), y0, v128.load(at)));
      v128.store(at, fmsSingles(v128.load(lower, 48), y3, fmsSingles(v128.load(lower, 32), y2, half)));
    }
  }
}

function solveUpper(upper: usize, size: usize, pivots: usize, work: usize): void {
  const end = work + 4 * size;
  for (let four = work + 4 * padded(pivots) - 16; four >= work; four -= 16) {
    const diagonal = upper;
    upper += 64;
    let sum0 = v128.load(four);
    let sum1 = f32x4.splat(0);
    let sum2 = sum1;
    let sum3 = sum1;
    for (let at = four + 16; at < end; at += 16, upper += 64) {
      const x = v128.load(at);
      sum0 = fmsSingles(v128.load(upper), v128.shuffle<f32>(x, x, 0, 0, 0, 0), sum0);
      sum1 = fmsSingles(v128.load(upper, 16), v128.shuffle<f32>(x, x, 1, 1, 1, 1), sum1);
      sum2 = fmsSingles(v128.load(upper, 32), v128.shuffle<f32>(x, x, 2, 2, 2, 2), sum2);
      sum3 = fmsSingles(v128.load(upper, 48), v128.shuffle<f32>(x, x, 3, 3, 3, 3), sum3);
    }
    let z = f32x4.add(f32x4.add(sum0, sum1), f32x4.add(sum2, sum3));
    z = fmsSingles(v128.load(diagonal, 48), v128.shuffle<f32>(z, z, 3, 3, 3, 3), z);
    z = fmsSingles(v128.load(diagonal, 32), v128.shuffle<f32>(z, z, 2, 2, 2, 2), z);
    z = fmsSingles(v128.load(diagonal, 16), v128.shuffle<f32>(z, z, 1, 1, 1, 1), z);
    v128.store(four, f32x4.mul(z, v128.load(diagonal)));
  }
}

/**
 * Fills `work` with some entries of a vector, padded with zeros. Single precision has little range, so they are taken in
 * units of about the largest, which is returned.
 */
function gather(work: usize, vector: usize, indices: usize, count: usize): f64 {
  const end = work + 8 * padded(count);
  let to = work;
  let sizes = f64x2.splat(0);
  // Two entries go in one store, since a load of a pair must wait for two.
  for (const last = indices + 4 * (count & ~1); indices < last; indices += 8, to += 16) {
    const first = v128.load64_zero(vector + 8 * load<usize>(indices));
    const pair = v128.load64_lane(vector + 8 * load<usize>(indices, 4), first, 1);
    sizes = f64x2.add(sizes, f64x2.abs(pair));
    v128.store(to, pair);
  }
  if (count & 1) {
    const single = v128.load64_zero(vector + 8 * load<usize>(indices));
    sizes = f64x2.add(sizes, f64x2.abs(single));
    v128.store(to, single);
    to += 16;
  }
  if (to < end) v128.store(to, f64x2.splat(0));
  const unit = f64x2.extract_lane(sizes, 0) + f64x2.extract_lane(sizes, 1);
  if (unit < f64.MIN_NORMAL_VALUE) return 0;
  const factor = 1 / unit;
  for (let from = work; from < end; from += 32, work += 16) v128.store(work, inline.always(narrowFour(from, factor)));
  return unit;
}

function scatter(work: usize, unit: f64, vector: usize, indices: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++) setReal(vector, word(indices, i), unit * <f64>load<f32>(work + 4 * i));
}
