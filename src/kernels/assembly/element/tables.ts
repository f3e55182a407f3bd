// The values and derivatives of a basis at a batch of points. A table has a row per basis function.
import { real, word } from '../shared/access';
import { combine, fill, LANES, multiplyRows, REGISTER, sumRows } from '../shared/batch';

@unmanaged
export class Basis {
  size: usize;
  /** The size rounded up to even; the spare row is zero. */
  rows: usize;
  /** Per monomial after the constant: an earlier monomial and the axis that multiplies it. */
  monomials: usize;
  /** The reference tables as rows of coefficients of the first so many monomials. */
  termStart: usize;
  termCoefficient: usize;
  /** How many of the reference tables are wanted, and room for them. */
  wanted: usize;
  reference: usize;
}

/** A reference table or, with a count, the sum of that many from it on, times outputs of the program. */
@unmanaged
export class Table {
  basis: Basis;
  first: usize;
  count: usize;
  factors: usize;
  values: usize;
  /** The batch for which the sum was last taken. */
  batch: u32;
}

const POWER: usize = 8 * LANES;
const powers = memory.data(20 * 8 * LANES, 64);
let batch: u32 = 0;

/** Fills the reference tables, which all cells with the same points share. */
export function tabulate(basis: Basis, points: usize, bytes: usize): void {
  fill(powers, 1, bytes);
  for (let m: usize = 1; m < basis.size; m++) {
    const lower = powers + POWER * word(basis.monomials, 2 * m - 2);
    const axis = points + REGISTER * word(basis.monomials, 2 * m - 1);
    multiplyRows(powers + POWER * m, lower, axis, bytes);
  }
  for (let row: usize = 0; row < basis.rows * basis.wanted; row++) {
    const first = word(basis.termStart, row);
    const count = word(basis.termStart, row + 1) - first;
    sumRows(basis.reference + row * bytes, basis.termCoefficient + 8 * first, count, powers, POWER, bytes);
  }
}

/** Tells that the program has run on another batch. */
export function forgetTables(): void {
  batch = max(batch + 1, 1);
}

/** The address of a table's rows. A sum is taken when it is first wanted, which in most cells is never. */
export function rowsOf(table: Table, bytes: usize): usize {
  const size = table.basis.rows * bytes;
  const from = table.basis.reference + table.first * size;
  if (table.count == 0) return from;
  if (table.batch == batch) return table.values;
  table.batch = batch;
  const factors = table.factors;
  if (table.count == 3)
    combine(table.values, 0, real(factors, 0), real(factors, 1), real(factors, 2), from, size, size);
  else sumRows(table.values, factors, table.count, from, size, size);
  return table.values;
}
