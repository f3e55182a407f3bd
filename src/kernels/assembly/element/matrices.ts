// Element matrices, from the tables of the bases and the coefficients that a program has computed.
import { addPair, isZero, LANES, rowBytes, store4, sumRows, sums } from '../shared/batch';
import { fma } from '../shared/fma';
import { Basis, rowsOf, Table } from './tables';
import { ElementMap } from './vectors';

/** The product of two tables and a row of the program. Terms with one outer table follow each other. */
@unmanaged
class Term {
  outer: Table;
  inner: Table;
  coefficient: usize;
  /** 1 if a whole cell takes it from the tensors instead. */
  constant: usize;
}

/** The coupling of one test field with one trial field. It starts with the map of each. */
@unmanaged
export class Block extends ElementMap {
  trialDofStart: usize;
  trialDofs: usize;
  trialFirstRow: usize;
  trialRowStart: usize;
  trialColumn: usize;
  trialWeight: usize;
  matrixRowStart: usize;
  /** Per cell, and then per pair of its unknowns: the entry's place in its row, in 16 bits. */
  slotStart: usize;
  slots: usize;
  values: usize;
  /** The size of one of the values. */
  bytes: usize;
  testBasis: Basis;
  trialBasis: Basis;
  /** The element matrix, zero between cells. */
  element: usize;
  count: usize;
  terms: usize;
  /** 1 if the terms' outer tables are those of the trial functions. */
  byTrial: usize;
  /** Integrals over the reference cell, as element matrices, and the outputs of the program that multiply them. */
  tensorCount: usize;
  tensors: usize;
  factors: usize;
}

const weighted = memory.data(20 * 8 * LANES, 64);

/** element += left × rightᵀ. Two rows of `left` stay in registers while those of `right` go by. */
function contract(element: usize, left: usize, rows: usize, right: usize, columns: usize, bytes: usize): void {
  const stride = 8 * columns;
  for (const last = left + rows * bytes; left < last; left += 2 * bytes, element += 2 * stride) {
    for (let q: usize = 0; q < bytes; q += 64) {
      const upper = left + q,
        lower = upper + bytes;
      const a0 = v128.load(upper),
        a1 = v128.load(upper, 16),
        a2 = v128.load(upper, 32),
        a3 = v128.load(upper, 48);
      const b0 = v128.load(lower),
        b1 = v128.load(lower, 16),
        b2 = v128.load(lower, 32),
        b3 = v128.load(lower, 48);
      for (let to = element, column = right + q; to < element + stride; to += 16, column += 2 * bytes) {
        const c0 = v128.load(column),
          c1 = v128.load(column, 16),
          c2 = v128.load(column, 32),
          c3 = v128.load(column, 48);
        const upperLeft = inline.always(dotOf(a0, a1, a2, a3, c0, c1, c2, c3));
        const lowerLeft = inline.always(dotOf(b0, b1, b2, b3, c0, c1, c2, c3));
        const next = column + bytes;
        const d0 = v128.load(next),
          d1 = v128.load(next, 16),
          d2 = v128.load(next, 32),
          d3 = v128.load(next, 48);
        addPair(to, sums(upperLeft, inline.always(dotOf(a0, a1, a2, a3, d0, d1, d2, d3))));
        addPair(to + stride, sums(lowerLeft, inline.always(dotOf(b0, b1, b2, b3, d0, d1, d2, d3))));
      }
    }
  }
}

function dotOf(a0: v128, a1: v128, a2: v128, a3: v128, b0: v128, b1: v128, b2: v128, b3: v128): v128 {
  return fma(a0, b0, fma(a1, b1, fma(a2, b2, f64x2.mul(a3, b3))));
}

/** weighted (+)= coefficient × each row of a table. */
function weigh(coefficient: usize, table: usize, rows: usize, bytes: usize, keep: bool): void {
  for (let q: usize = 0; q < bytes; q += 64) {
    const at = coefficient + q;
    const a = v128.load(at),
      b = v128.load(at, 16),
      c = v128.load(at, 32),
      d = v128.load(at, 48);
    for (let row = table + q, to = weighted + q, end = to + bytes * rows; to < end; row += bytes, to += bytes) {
      const w = v128.load(row),
        x = v128.load(row, 16),
        y = v128.load(row, 32),
        z = v128.load(row, 48);
      if (keep) {
        v128.store(to, fma(a, w, v128.load(to)));
        v128.store(to, fma(b, x, v128.load(to, 16)), 16);
        v128.store(to, fma(c, y, v128.load(to, 32)), 32);
        v128.store(to, fma(d, z, v128.load(to, 48)), 48);
      } else inline.always(store4(to, f64x2.mul(a, w), f64x2.mul(b, x), f64x2.mul(c, y), f64x2.mul(d, z)));
    }
  }
}

/** Adds a batch of points to the element matrix, without the constant terms if the cell is whole. Terms that vanish on the batch cost nothing. */
export function integrateBlock(block: Block, bytes: usize, whole: bool): void {
  let pending = false;
  for (let at = block.terms, end = at + 16 * block.count; at < end; at += 16) {
    const term = changetype<Term>(at);
    if (!(whole && term.constant) && !isZero(term.coefficient, bytes)) {
      weigh(term.coefficient, rowsOf(term.inner, bytes), term.inner.basis.rows, bytes, pending);
      pending = true;
    }
    if (!pending || (at + 16 < end && changetype<Term>(at + 16).outer == term.outer)) continue;
    const outer = rowsOf(term.outer, bytes);
    const test = block.byTrial ? weighted : outer;
    contract(block.element, test, block.testBasis.rows, block.byTrial ? outer : weighted, block.trialBasis.rows, bytes);
    pending = false;
  }
}

/** Starts a whole cell's element matrix with its constant terms, which need no quadrature. */
export function integrateConstants(block: Block): void {
  const bytes = rowBytes(block.testBasis.rows * block.trialBasis.rows);
  if (block.tensorCount) sumRows(block.element, block.factors, block.tensorCount, block.tensors, bytes, bytes);
}
