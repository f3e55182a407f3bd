// Passes over a matrix in compressed rows, for its equilibration. Each adds to one value per row or column.
import { addReal, real, word } from '../shared/access';

export function addDiagonal(rows: usize, rowStart: usize, columns: usize, values: usize, sums: usize): void {
  for (let i: usize = 0; i < rows; i++) {
    const end = word(rowStart, i + 1);
    let k = word(rowStart, i);
    while (k < end && word(columns, k) < i) k++;
    if (k < end && word(columns, k) == i) addReal(sums, i, real(values, k));
  }
}

/** Counts, per row, the values above `limit` less those below it, once scaled on both sides. Zeros do not count. */
export function countOutweighing(
  rows: usize,
  rowStart: usize,
  columns: usize,
  values: usize,
  sums: usize,
  scale: usize,
  limit: f64,
): void {
  for (let i: usize = 0; i < rows; i++) {
    if (real(scale, i) == 0) continue;
    const bound = limit / real(scale, i);
    let count = 0;
    for (let k = word(rowStart, i), end = word(rowStart, i + 1); k < end; k++) {
      const magnitude = abs(real(values, k)) * real(scale, word(columns, k));
      count += 2 * i32(magnitude > bound) - i32(magnitude > 0);
    }
    addReal(sums, i, count);
  }
}

export function addColumnSquares(
  rows: usize,
  rowStart: usize,
  columns: usize,
  values: usize,
  sums: usize,
  rowScale: usize,
): void {
  for (let i: usize = 0; i < rows; i++) {
    const scale = real(rowScale, i);
    for (let k = word(rowStart, i), end = word(rowStart, i + 1); k < end; k++) {
      const value = real(values, k) * scale;
      addReal(sums, word(columns, k), value * value);
    }
  }
}

export function addRowSquares(
  rows: usize,
  rowStart: usize,
  columns: usize,
  values: usize,
  sums: usize,
  columnScale: usize,
): void {
  for (let i: usize = 0; i < rows; i++) {
    let sum: f64 = 0;
    for (let k = word(rowStart, i), end = word(rowStart, i + 1); k < end; k++) {
      const value = real(values, k) * real(columnScale, word(columns, k));
      sum += value * value;
    }
    addReal(sums, i, sum);
  }
}
