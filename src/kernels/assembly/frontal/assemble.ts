import { addReal, real, setWord, word } from '../shared/access';
import { padded } from './padding';

/** Clears a front and notes in `place` where each of its entries lies in it. */
export function openFront(front: usize, size: usize, indices: usize, place: usize): void {
  const zero = f64x2.splat(0);
  // memory.fill is several times slower on a shared memory.
  for (let at = front, end = front + padded(size) * padded(size) * 8; at < end; at += 64) {
    v128.store(at, zero);
    v128.store(at, zero, 16);
    v128.store(at, zero, 32);
    v128.store(at, zero, 48);
  }
  for (let i: usize = 0; i < size; i++) setWord(place, word(indices, i), i);
}

/** Adds scaled values of the sparse matrix. `nonzeros` holds `count` pairs of a row and a position in `values`. */
export function addNonzeros(
  front: usize,
  size: usize,
  place: usize,
  nonzeros: usize,
  count: usize,
  columns: usize,
  values: usize,
  rowScale: usize,
  columnScale: usize,
): void {
  const height = padded(size);
  for (let at = nonzeros, end = nonzeros + 8 * count; at < end; at += 8) {
    const row = word(at, 0);
    const source = word(at, 1);
    const column = word(columns, source);
    const value = real(values, source) * real(rowScale, row) * real(columnScale, column);
    addReal(front, word(place, row) + height * word(place, column), value);
  }
}

/** Adds the Schur complement that a child front holds behind its pivots. `offsets` is room for `childSize` integers. */
export function addChild(
  front: usize,
  size: usize,
  place: usize,
  child: usize,
  childSize: usize,
  childPivots: usize,
  childIndices: usize,
  offsets: usize,
): void {
  const count = childSize - childPivots;
  const height = padded(size);
  const stride = padded(childSize) * 8;
  for (let i: usize = 0; i < count; i++) setWord(offsets, i, word(place, word(childIndices, childPivots + i)) * 8);
  let source = child + childPivots * (stride + 8);
  let j: usize = 0;
  for (; j + 4 <= count; j += 4, source += 4 * stride) {
    const first = front + height * word(offsets, j);
    const second = front + height * word(offsets, j + 1);
    const third = front + height * word(offsets, j + 2);
    const fourth = front + height * word(offsets, j + 3);
    for (let i: usize = 0; i < count; i++) {
      const row = word(offsets, i);
      const from = source + 8 * i;
      addReal(first + row, 0, load<f64>(from));
      addReal(second + row, 0, load<f64>(from + stride));
      addReal(third + row, 0, load<f64>(from + 2 * stride));
      addReal(fourth + row, 0, load<f64>(from + 3 * stride));
    }
  }
  for (; j < count; j++, source += stride) {
    const column = front + height * word(offsets, j);
    for (let i: usize = 0; i < count; i++) addReal(column + word(offsets, i), 0, real(source, i));
  }
}
