// Sparse products, incomplete LU and vector loops. Vectors are f64; a matrix's values are f64 or f32.
import { addReal, real, setReal, total, word } from './shared/access';
import { fma } from './shared/fma';

const COMPENSATION: f32 = 0.1;

/** The x of two entries, given both their columns. */
function gather(x: usize, columns: u64): v128 {
  return v128.load64_lane(x + ((<usize>(columns >> 32)) << 3), v128.load64_zero(x + ((<usize>columns) << 3)), 1);
}

function twoEntries<T>(values: usize): v128 {
  return sizeof<T>() == 8 ? v128.load(values) : f64x2.promote_low_f32x4(v128.load64_zero(values));
}

/** Adds two entries, each times its column's x, to `sum`. */
function addPairTimes<T>(sum: v128, values: usize, columns: usize, x: usize): v128 {
  return fma(inline.always(twoEntries<T>(values)), gather(x, load<u64>(columns)), sum);
}

/** The sum over the entries from `first` up to `last` of each one times its column's x. */
function rowTimes<T>(first: usize, last: usize, column: usize, values: usize, x: usize): f64 {
  let at = column + (first << 2);
  let value = values + first * sizeof<T>();
  let low = f64x2.splat(0);
  let high = low;
  for (const end = at + (((last - first) & ~3) << 2); at != end; at += 16, value += 4 * sizeof<T>()) {
    low = inline.always(addPairTimes<T>(low, value, at, x));
    high = inline.always(addPairTimes<T>(high, value + 2 * sizeof<T>(), at + 8, x));
  }
  if ((last - first) & 2) low = inline.always(addPairTimes<T>(low, value, at, x));
  const odd =
    (last - first) & 1 ? <f64>load<T>(values + (last - 1) * sizeof<T>()) * real(x, word(column, last - 1)) : 0;
  return total(f64x2.add(low, high)) + odd;
}

function product<T>(rows: usize, rowStart: usize, column: usize, values: usize, factor: f64, x: usize, y: usize): void {
  for (let row: usize = 0; row < rows; row++, y += 8) {
    const first = word(rowStart, row),
      last = word(rowStart, row + 1);
    store<f64>(y, load<f64>(y) + factor * inline.always(rowTimes<T>(first, last, column, values, x)));
  }
}

/** y += factor × A x, for values of `bytes` each. */
export function multiply(
  rows: usize,
  rowStart: usize,
  column: usize,
  values: usize,
  bytes: usize,
  factor: f64,
  x: usize,
  y: usize,
): void {
  if (bytes == 8) product<f64>(rows, rowStart, column, values, factor, x, y);
  else product<f32>(rows, rowStart, column, values, factor, x, y);
}

/** y −= A x in the `count` rows of a list, for values in single precision. */
export function subtractRows(
  count: usize,
  rows: usize,
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  y: usize,
): void {
  for (let k: usize = 0; k < count; k++) {
    const row = word(rows, k);
    addReal(y, row, -inline.always(rowTimes<f32>(word(rowStart, row), word(rowStart, row + 1), column, values, x)));
  }
}

/** y += A x + B z, for two matrices in double precision with one pattern. `both` has x and z interleaved. */
export function multiplyTwo(
  rows: usize,
  rowStart: usize,
  column: usize,
  a: usize,
  b: usize,
  both: usize,
  y: usize,
): void {
  for (let row: usize = 0; row < rows; row++, y += 8) {
    let k = word(rowStart, row);
    const last = word(rowStart, row + 1);
    let even = f64x2.splat(0);
    let odd = even;
    for (; k + 2 <= last; k += 2) {
      const ofA = v128.load(a + (k << 3));
      const ofB = v128.load(b + (k << 3));
      const columns = column + (k << 2);
      const first = v128.load(both + (load<usize>(columns) << 4));
      const second = v128.load(both + (load<usize>(columns, 4) << 4));
      even = fma(v128.shuffle<f64>(ofA, ofB, 0, 2), first, even);
      odd = fma(v128.shuffle<f64>(ofA, ofB, 1, 3), second, odd);
    }
    if (k < last) {
      const entries = v128.load64_lane(b + (k << 3), v128.load64_zero(a + (k << 3)), 1);
      even = fma(entries, v128.load(both + (word(column, k) << 4)), even);
    }
    store<f64>(y, load<f64>(y) + total(f64x2.add(even, odd)));
  }
}

/** Writes the pairs of a x and b z, `stride` bytes apart. */
export function interleave(length: usize, a: f64, x: usize, b: f64, z: usize, both: usize, stride: usize): void {
  for (let at: usize = 0; at < length << 3; at += 8, both += stride) {
    store<f64>(both, a * load<f64>(x + at));
    store<f64>(both, b * load<f64>(z + at), 8);
  }
}

/** An entry in both lanes. */
function entryTwice<T>(value: usize): v128 {
  return sizeof<T>() == 8 ? v128.load64_splat(value) : f64x2.promote_low_f32x4(v128.load32_splat(value));
}

function productOfPairs<T>(
  count: usize,
  rows: usize,
  rowStart: usize,
  column: usize,
  matrices: usize,
  pairs: usize,
  y: usize,
  z: usize,
): void {
  const a = word(matrices, 0),
    b = word(matrices, 1),
    c = word(matrices, 2),
    d = word(matrices, 3);
  for (let row: usize = 0, k = word(rowStart, 0); row < rows; row++) {
    let sum = f64x2.splat(0);
    for (const last = word(rowStart, row + 1); k < last; k++) {
      const x = pairs + 16 * count * word(column, k);
      const at = k * sizeof<T>();
      let terms = f64x2.mul(inline.always(entryTwice<T>(a + at)), v128.load(x));
      if (count > 1) terms = fma(inline.always(entryTwice<T>(b + at)), v128.load(x, 16), terms);
      if (count > 2) terms = fma(inline.always(entryTwice<T>(c + at)), v128.load(x, 32), terms);
      if (count > 3) terms = fma(inline.always(entryTwice<T>(d + at)), v128.load(x, 48), terms);
      sum = f64x2.add(sum, terms);
    }
    addReal(y, row, f64x2.extract_lane(sum, 0));
    addReal(z, row, f64x2.extract_lane(sum, 1));
  }
}

/** Each count gets a loop of its own. */
function productByCount<T>(
  count: usize,
  rows: usize,
  rowStart: usize,
  column: usize,
  matrices: usize,
  pairs: usize,
  y: usize,
  z: usize,
): void {
  if (count == 1) inline.always(productOfPairs<T>(1, rows, rowStart, column, matrices, pairs, y, z));
  else if (count == 2) inline.always(productOfPairs<T>(2, rows, rowStart, column, matrices, pairs, y, z));
  else if (count == 3) inline.always(productOfPairs<T>(3, rows, rowStart, column, matrices, pairs, y, z));
  else inline.always(productOfPairs<T>(4, rows, rowStart, column, matrices, pairs, y, z));
}

/**
 * (y, z) += the sum over up to four matrices with one pattern of each times its own pair of vectors. `matrices` lists the
 * addresses of their values. `pairs` has, for each column, a pair of numbers per matrix.
 */
export function multiplyPairs(
  count: usize,
  rows: usize,
  rowStart: usize,
  column: usize,
  matrices: usize,
  bytes: usize,
  pairs: usize,
  y: usize,
  z: usize,
): void {
  if (bytes == 8) productByCount<f64>(count, rows, rowStart, column, matrices, pairs, y, z);
  else productByCount<f32>(count, rows, rowStart, column, matrices, pairs, y, z);
}

/**
 * ILU(0) in place on f32 values, leaving the inverse pivots on the diagonal. A row whose diagonal is zero is left out.
 * Part of the dropped fill's magnitude goes to the pivot (Wittum's modification), without which the smoother diverges
 * on stretched cells. `work` has a zero per row.
 */
export function factorIncomplete(
  firstRow: usize,
  endRow: usize,
  rowStart: usize,
  column: usize,
  values: usize,
  diagonal: usize,
  work: usize,
): void {
  for (let row = firstRow; row < endRow; row++) {
    const first = word(rowStart, row),
      middle = word(diagonal, row),
      last = word(rowStart, row + 1);
    const original = load<f32>(values + (middle << 2));
    if (original == 0) {
      memory.fill(values + (first << 2), 0, (last - first) << 2);
      continue;
    }
    for (let k = first; k < last; k++) store<f32>(work + (word(column, k) << 2), load<f32>(values + (k << 2)));
    for (let k = first; k < middle; k++) {
      const earlier = word(column, k),
        pivotAt = word(diagonal, earlier);
      const factor = load<f32>(work + (earlier << 2)) * load<f32>(values + (pivotAt << 2));
      store<f32>(work + (earlier << 2), factor);
      if (factor == 0) continue;
      for (let j = (pivotAt + 1) << 2, end = word(rowStart, earlier + 1) << 2; j < end; j += 4) {
        const at = work + (load<usize>(column + j) << 2);
        store<f32>(at, load<f32>(at) - factor * load<f32>(values + j));
      }
    }
    for (let k = first; k < last; k++) {
      store<f32>(values + (k << 2), load<f32>(work + (word(column, k) << 2)));
      store<f32>(work + (word(column, k) << 2), 0);
    }
    let dropped: f32 = 0;
    for (let k = first; k < middle; k++) {
      const earlier = word(column, k);
      if (load<f32>(values + (k << 2)) == 0) continue;
      for (let j = (word(diagonal, earlier) + 1) << 2, end = word(rowStart, earlier + 1) << 2; j < end; j += 4) {
        const at = work + (load<usize>(column + j) << 2);
        dropped += abs(load<f32>(at));
        store<f32>(at, 0);
      }
    }
    const pivot = load<f32>(values + (middle << 2)) + COMPENSATION * dropped;
    store<f32>(values + (middle << 2), 1 / (pivot / original > 0.01 ? pivot : original));
  }
}

/** x = (L U)⁻¹ x, and zero in the rows that are left out. */
export function solveIncomplete(
  rows: usize,
  rowStart: usize,
  column: usize,
  values: usize,
  diagonal: usize,
  x: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const at = x + (row << 3),
      first = word(rowStart, row),
      middle = word(diagonal, row);
    if (load<f32>(values + (middle << 2)) == 0) store<f64>(at, 0);
    else store<f64>(at, load<f64>(at) - inline.always(rowTimes<f32>(first, middle, column, values, x)));
  }
  for (let row = rows; row-- > 0;) {
    const at = x + (row << 3),
      middle = word(diagonal, row),
      last = word(rowStart, row + 1);
    const inverse = load<f32>(values + (middle << 2));
    if (inverse == 0) continue;
    store<f64>(at, inverse * (load<f64>(at) - inline.always(rowTimes<f32>(middle + 1, last, column, values, x))));
  }
}

/** y = factor × x, rounded to f32. */
export function narrow(length: usize, factor: f64, x: usize, y: usize): void {
  for (let i: usize = 0; i < length; i++) store<f32>(y + (i << 2), <f32>(factor * load<f64>(x + (i << 3))));
}

/** y += factor × x, for x in f32. */
export function addWidened(length: usize, factor: f64, x: usize, y: usize): void {
  for (let i: usize = 0; i < length; i++) addReal(y, i, factor * <f64>load<f32>(x + (i << 2)));
}

/** Adds factor × each row of a matrix, whose values have `bytes` each, to y from that row's place on. */
export function addToRows(
  rows: usize,
  rowStart: usize,
  values: usize,
  bytes: usize,
  factor: f64,
  places: usize,
  y: usize,
): void {
  for (let row: usize = 0, k = word(rowStart, 0); row < rows; row++) {
    for (let to = word(places, row), end = word(rowStart, row + 1); k < end; k++, to++)
      addReal(y, to, factor * (bytes == 8 ? real(values, k) : <f64>load<f32>(values + (k << 2))));
  }
}

export function dot(length: usize, x: usize, y: usize): f64 {
  let low = f64x2.splat(0),
    high = low,
    at: usize = 0;
  for (; at + 32 <= length << 3; at += 32) {
    low = f64x2.add(low, f64x2.mul(v128.load(x + at), v128.load(y + at)));
    high = f64x2.add(high, f64x2.mul(v128.load(x + at, 16), v128.load(y + at, 16)));
  }
  let rest: f64 = 0;
  for (; at < length << 3; at += 8) rest += load<f64>(x + at) * load<f64>(y + at);
  return total(f64x2.add(low, high)) + rest;
}

/** y = a x. */
export function scale(length: usize, a: f64, x: usize, y: usize): void {
  const factor = f64x2.splat(a);
  for (const end = y + ((length & ~3) << 3); y < end; x += 32, y += 32) {
    v128.store(y, f64x2.mul(factor, v128.load(x)));
    v128.store(y, f64x2.mul(factor, v128.load(x, 16)), 16);
  }
  for (let i: usize = 0; i < (length & 3); i++) setReal(y, i, a * real(x, i));
}

/** y = a x + b z. It is never fused, so that copies of an entry on different machines stay equal. */
export function combine(length: usize, a: f64, x: usize, b: f64, z: usize, y: usize): void {
  const first = f64x2.splat(a),
    second = f64x2.splat(b);
  for (const end = y + ((length & ~3) << 3); y < end; x += 32, z += 32, y += 32) {
    v128.store(y, f64x2.add(f64x2.mul(first, v128.load(x)), f64x2.mul(second, v128.load(z))));
    v128.store(y, f64x2.add(f64x2.mul(first, v128.load(x, 16)), f64x2.mul(second, v128.load(z, 16))), 16);
  }
  for (let i: usize = 0; i < (length & 3); i++) setReal(y, i, a * real(x, i) + b * real(z, i));
}

/** z = x y, entry by entry. */
export function times(length: usize, x: usize, y: usize, z: usize): void {
  let at: usize = 0;
  for (; at + 16 <= length << 3; at += 16) v128.store(z + at, f64x2.mul(v128.load(x + at), v128.load(y + at)));
  if (length & 1) store<f64>(z + at, load<f64>(x + at) * load<f64>(y + at));
}

/** z = x / y, entry by entry. */
export function quotient(length: usize, x: usize, y: usize, z: usize): void {
  let at: usize = 0;
  for (; at + 16 <= length << 3; at += 16) v128.store(z + at, f64x2.div(v128.load(x + at), v128.load(y + at)));
  if (length & 1) store<f64>(z + at, load<f64>(x + at) / load<f64>(y + at));
}

export function clear(length: usize, x: usize): void {
  let at: usize = 0;
  for (; at + 16 <= length << 3; at += 16) v128.store(x + at, f64x2.splat(0));
  if (length & 1) store<f64>(x + at, 0);
}
