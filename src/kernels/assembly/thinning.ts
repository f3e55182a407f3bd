// Carathéodory's construction: drops points of a rule and reweighs the others, so that its moments stay the same.
// A point is three coordinates and a weight, then on a boundary three numbers of its normal.
import { real, setReal } from './shared/access';

/** Per coordinate: the center and the inverse half width of the points, so that the monomials are of order 1. */
const frame = memory.data(7 * 16);

function fitFrame(points: usize, count: usize, width: usize): void {
  let longest: f64 = 0;
  for (let k: usize = 0; k < width; k++) {
    let low = Infinity,
      high = -Infinity;
    for (let q: usize = 0; q < count; q++) {
      low = min(low, real(points, q * width + k));
      high = max(high, real(points, q * width + k));
    }
    if (k > 3) longest = max(longest, max(-low, high));
    setReal(frame, 2 * k, k > 3 ? 0 : (low + high) / 2);
    setReal(frame, 2 * k + 1, high > low ? 2 / (high - low) : 0);
  }
  for (let k: usize = 4; k < width; k++) setReal(frame, 2 * k + 1, 1 / longest);
}

const scaled = memory.data(7 * 8);

/** Adds a point's weighted features to `sum`. Each feature is an earlier one times a number of the point. */
function addFeatures(sum: usize, values: usize, point: usize, width: usize, recipe: usize, features: usize): void {
  for (let k: usize = 0; k < width; k++)
    setReal(scaled, k, (real(point, k) - real(frame, 2 * k)) * real(frame, 2 * k + 1));
  setReal(values, 0, real(point, 3));
  setReal(sum, 0, real(sum, 0) + real(point, 3));
  for (let m: usize = 1; m < features; m++, recipe += 8) {
    const value = real(values, load<u32>(recipe)) * real(scaled, load<u32>(recipe, 4));
    setReal(values, m, value);
    setReal(sum, m, real(sum, m) + value);
  }
}

/** Makes `column` of the tableau a unit vector, from the byte `from` of each row on. */
function pivot(tableau: usize, rows: usize, stride: usize, row: usize, column: usize, from: usize): void {
  const source = tableau + row * stride;
  const inverse = f64x2.splat(1 / real(source, column));
  for (let j = from; j < stride; j += 16) v128.store(source + j, f64x2.mul(v128.load(source + j), inverse));
  for (let target = tableau; target < tableau + rows * stride; target += stride) {
    const factor = real(target, column);
    if (target == source || factor == 0) continue;
    const pair = f64x2.splat(factor);
    for (let to = target + from, at = source + from; to < target + stride; to += 64, at += 64) {
      v128.store(to, f64x2.sub(v128.load(to), f64x2.mul(pair, v128.load(at))));
      v128.store(to, f64x2.sub(v128.load(to, 16), f64x2.mul(pair, v128.load(at, 16))), 16);
      v128.store(to, f64x2.sub(v128.load(to, 32), f64x2.mul(pair, v128.load(at, 32))), 32);
      v128.store(to, f64x2.sub(v128.load(to, 48), f64x2.mul(pair, v128.load(at, 48))), 48);
    }
  }
}

/** Finds factors ≥ 0 for the columns, at most one per row not zero, that keep the sum of each row. */
function reweigh(
  tableau: usize,
  rows: usize,
  groups: usize,
  stride: usize,
  factors: usize,
  basic: usize,
  total: f64,
): void {
  for (let j: usize = 0; j < groups; j++) setReal(factors, j, -1);
  let rank: usize = 0;
  while (rank < rows) {
    const row = tableau + rank * stride;
    let column: usize = 0,
      largest: f64 = 0;
    for (let j: usize = 0; j < groups; j++) {
      if (real(factors, j) < 0 && abs(real(row, j)) > largest) largest = abs(real(row, (column = j)));
    }
    if (largest <= 1e-16 * total) {
      memory.copy(row, tableau + --rows * stride, stride);
      continue;
    }
    pivot(tableau, rows, stride, rank, column, 0);
    setReal(factors, column, 1);
    store<usize>(basic + 4 * rank++, column);
  }
  // Each other column is lowered until it or a basic one reaches zero.
  for (let j: usize = 0; j < groups; j++) {
    if (real(factors, j) >= 0) continue;
    let step: f64 = 1,
      leaving = rank;
    for (let i: usize = 0; i < rank; i++) {
      const slope = -real(tableau + i * stride, j),
        factor = real(factors, load<usize>(basic + 4 * i));
      if (slope * step <= factor) continue;
      step = factor / slope;
      leaving = i;
    }
    for (let i: usize = 0; i < rank; i++) {
      const column = load<usize>(basic + 4 * i);
      setReal(factors, column, i == leaving ? 0 : max(0, real(factors, column) + step * real(tableau + i * stride, j)));
    }
    setReal(factors, j, 1 - step);
    if (leaving == rank) continue;
    store<usize>(basic + 4 * leaving, j);
    pivot(tableau, rank, stride, leaving, j, 8 * (j & ~7));
  }
}

/**
 * Thins the rule in place until it has at most `enough` points, and gives their count. Each round pools the points
 * into about twice as many groups as there are features, and drops half the groups. A round that would spoil a moment is
 * not taken. `work` has room for 4 (features + 2)² numbers.
 */
export function thin(
  points: usize,
  count: usize,
  width: usize,
  recipe: usize,
  features: usize,
  enough: usize,
  work: usize,
): usize {
  const groups = (features * 2) & ~7,
    stride = groups * 8;
  const sums = work,
    tableau = sums + features * stride,
    factors = tableau + features * stride;
  const values = factors + stride,
    basic = values + stride;
  fitFrame(points, count, width);
  while (count > enough) {
    memory.fill(sums, 0, features * stride);
    for (let q: usize = 0; q < count; q++)
      addFeatures(sums + 8 * features * (q % groups), values, points + 8 * q * width, width, recipe, features);
    let total: f64 = 0;
    for (let j: usize = 0; j < groups; j++) {
      total += real(sums, j * features);
      for (let m: usize = 0; m < features; m++) setReal(tableau + m * stride, j, real(sums, j * features + m));
    }
    reweigh(tableau, features, groups, stride, factors, basic, total);
    for (let m: usize = 0; m < features; m++) {
      let change: f64 = 0;
      for (let j: usize = 0; j < groups; j++) change += (real(factors, j) - 1) * real(sums, j * features + m);
      if (!(abs(change) <= 1e-13 * total)) return count;
    }
    let kept: usize = 0;
    for (let q: usize = 0; q < count; q++) {
      const factor = real(factors, q % groups);
      if (factor == 0) continue;
      for (let k: usize = 0; k < width; k++)
        setReal(points, kept * width + k, real(points, q * width + k) * (k == 3 ? factor : 1));
      kept++;
    }
    count = kept;
  }
  return count;
}
