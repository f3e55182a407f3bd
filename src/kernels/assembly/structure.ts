// Builds sparsity patterns, and multiplies sparse matrices for multigrid. Long loops go by stretches, in order.
import { setWord, word } from './shared/access';

/** Compressed rows. */
@unmanaged
class Rows {
  count: usize;
  start: usize;
  column: usize;
  values: usize;
}

/** For each column below `columns`, the rows that have it, in order. `values` gets each entry's place in `from`. */
export function transpose(from: Rows, columns: usize, to: Rows): void {
  const start = to.start,
    column = from.column,
    rowStart = from.start;
  for (let k: usize = 0, end = word(rowStart, from.count); k < end; k++) {
    setWord(start, word(column, k) + 2, word(start, word(column, k) + 2) + 1);
  }
  for (let j: usize = 0; j < columns; j++) setWord(start, j + 2, word(start, j + 2) + word(start, j + 1));
  for (let row: usize = 0; row < from.count; row++) {
    for (let k = word(rowStart, row), end = word(rowStart, row + 1); k < end; k++) {
      const at = word(start, word(column, k) + 1);
      setWord(start, word(column, k) + 1, at + 1);
      setWord(to.column, at, row);
      setWord(to.values, at, k);
    }
  }
}

/** The unknowns that cells couple, and the transpose of the trial side. */
@unmanaged
class Cells {
  test: Rows;
  trial: Rows;
  uses: Rows;
  slotStart: usize;
  /** Per cell and pair of its unknowns: the entry's place in its row, in 16 bits. */
  places: usize;
}

/**
 * Enters the columns into their rows in rising order, so the rows come out sorted and each entry's place is known on
 * the spot. `rows` has two numbers per row: its last column plus one, and its length.
 */
export function placeEntries(firstColumn: usize, endColumn: usize, list: usize, listLength: usize, rows: usize): void {
  for (let column = firstColumn; column < endColumn; column++) {
    for (let which: usize = 0; which < listLength; which++) {
      const cells = changetype<Cells>(word(list, which));
      const uses = cells.uses,
        testStart = cells.test.start,
        dofs = cells.test.column,
        trialStart = cells.trial.start;
      for (let use = word(uses.start, column), last = word(uses.start, column + 1); use < last; use++) {
        const cell = word(uses.column, use),
          first = word(trialStart, cell),
          stride = (word(trialStart, cell + 1) - first) << 1;
        let slot = cells.places + ((word(cells.slotStart, cell) + word(uses.values, use) - first) << 1);
        for (let at = word(testStart, cell), end = word(testStart, cell + 1); at < end; at++, slot += stride) {
          const row = rows + (word(dofs, at) << 3);
          const length = load<u32>(row, 4) + u32(load<usize>(row) <= column);
          store<usize>(row, column + 1);
          store<u32>(row, length, 4);
          store<u16>(slot, length - 1);
        }
      }
    }
  }
}

export function fillColumns(firstCell: usize, endCell: usize, cells: Cells, rowStart: usize, column: usize): void {
  const test = cells.test,
    trialStart = cells.trial.start,
    trialDofs = cells.trial.column;
  for (let cell = firstCell, slot = cells.places + (word(cells.slotStart, cell) << 1); cell < endCell; cell++) {
    const first = word(trialStart, cell),
      last = word(trialStart, cell + 1);
    for (let i = word(test.start, cell), end = word(test.start, cell + 1); i < end; i++) {
      const row = column + (word(rowStart, word(test.column, i)) << 2);
      for (let j = first; j < last; j++, slot += 2) setWord(row, load<u16>(slot), word(trialDofs, j));
    }
  }
}

/** The pattern of A B, with unsorted rows. Only counts it if `product.column` is 0. `seen` starts as zeros. */
export function multiplyPatterns(firstRow: usize, endRow: usize, a: Rows, b: Rows, product: Rows, seen: usize): void {
  const left = a.column,
    rightStart = b.start,
    right = b.column,
    to = product.column;
  for (let row = firstRow, count = word(product.start, row); row < endRow; setWord(product.start, ++row, count)) {
    for (let k = word(a.start, row), end = word(a.start, row + 1); k < end; k++) {
      for (let p = word(rightStart, word(left, k)), last = word(rightStart, word(left, k) + 1); p < last; p++) {
        const column = word(right, p);
        // Writing one past the count is harmless, and spares a branch that cannot be predicted.
        if (to) setWord(to, count, column);
        count += usize(word(seen, column) <= row);
        setWord(seen, column, row + 1);
      }
    }
  }
}

/** The values of A B on its pattern. `sum` is zero before and after. */
export function multiplyValues(firstRow: usize, endRow: usize, a: Rows, b: Rows, product: Rows, sum: usize): void {
  const left = a.column,
    factors = a.values,
    rightStart = b.start,
    right = b.column,
    weights = b.values;
  for (let row = firstRow; row < endRow; row++) {
    for (let k = word(a.start, row), end = word(a.start, row + 1); k < end; k++) {
      const factor = load<f64>(factors + (k << 3));
      for (let p = word(rightStart, word(left, k)), last = word(rightStart, word(left, k) + 1); p < last; p++) {
        const at = sum + (word(right, p) << 3);
        store<f64>(at, load<f64>(at) + factor * load<f64>(weights + (p << 3)));
      }
    }
    for (let k = word(product.start, row), end = word(product.start, row + 1); k < end; k++) {
      const at = sum + (word(product.column, k) << 3);
      store<f64>(product.values + (k << 3), load<f64>(at));
      store<f64>(at, 0);
    }
  }
}
