// Builds sparsity patterns, and multiplies sparse matrices for multigrid. Long loops go by stretches, in order.

function index(array: usize, i: usize): usize {
  return load<usize>(array + (i << 2));
}

function setIndex(array: usize, i: usize, value: usize): void {
  store<usize>(array + (i << 2), value);
}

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
  for (let k: usize = 0, end = index(rowStart, from.count); k < end; k++) {
    setIndex(start, index(column, k) + 2, index(start, index(column, k) + 2) + 1);
  }
  for (let j: usize = 0; j < columns; j++) setIndex(start, j + 2, index(start, j + 2) + index(start, j + 1));
  for (let row: usize = 0; row < from.count; row++) {
    for (let k = index(rowStart, row), end = index(rowStart, row + 1); k < end; k++) {
      const at = index(start, index(column, k) + 1);
      setIndex(start, index(column, k) + 1, at + 1);
      setIndex(to.column, at, row);
      setIndex(to.values, at, k);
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
      const cells = changetype<Cells>(index(list, which));
      const uses = cells.uses,
        testStart = cells.test.start,
        dofs = cells.test.column,
        trialStart = cells.trial.start;
      for (let use = index(uses.start, column), last = index(uses.start, column + 1); use < last; use++) {
        const cell = index(uses.column, use),
          first = index(trialStart, cell),
          stride = (index(trialStart, cell + 1) - first) << 1;
        let slot = cells.places + ((index(cells.slotStart, cell) + index(uses.values, use) - first) << 1);
        for (let at = index(testStart, cell), end = index(testStart, cell + 1); at < end; at++, slot += stride) {
          const row = rows + (index(dofs, at) << 3);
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
  for (let cell = firstCell, slot = cells.places + (index(cells.slotStart, cell) << 1); cell < endCell; cell++) {
    const first = index(trialStart, cell),
      last = index(trialStart, cell + 1);
    for (let i = index(test.start, cell), end = index(test.start, cell + 1); i < end; i++) {
      const row = column + (index(rowStart, index(test.column, i)) << 2);
      for (let j = first; j < last; j++, slot += 2) setIndex(row, load<u16>(slot), index(trialDofs, j));
    }
  }
}

/** The pattern of A B, with unsorted rows. Only counts it if `product.column` is 0. `seen` starts as zeros. */
export function multiplyPatterns(firstRow: usize, endRow: usize, a: Rows, b: Rows, product: Rows, seen: usize): void {
  const left = a.column,
    rightStart = b.start,
    right = b.column,
    to = product.column;
  for (let row = firstRow, count = index(product.start, row); row < endRow; setIndex(product.start, ++row, count)) {
    for (let k = index(a.start, row), end = index(a.start, row + 1); k < end; k++) {
      for (let p = index(rightStart, index(left, k)), last = index(rightStart, index(left, k) + 1); p < last; p++) {
        const column = index(right, p);
        // Writing one past the count is harmless, and spares a branch that cannot be predicted.
        if (to) setIndex(to, count, column);
        count += usize(index(seen, column) <= row);
        setIndex(seen, column, row + 1);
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
    for (let k = index(a.start, row), end = index(a.start, row + 1); k < end; k++) {
      const factor = load<f64>(factors + (k << 3));
      for (let p = index(rightStart, index(left, k)), last = index(rightStart, index(left, k) + 1); p < last; p++) {
        const at = sum + (index(right, p) << 3);
        store<f64>(at, load<f64>(at) + factor * load<f64>(weights + (p << 3)));
      }
    }
    for (let k = index(product.start, row), end = index(product.start, row + 1); k < end; k++) {
      const at = sum + (index(product.column, k) << 3);
      store<f64>(product.values + (k << 3), load<f64>(at));
      store<f64>(at, 0);
    }
  }
}
