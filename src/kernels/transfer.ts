import { memoized } from '../support/memo.js';
import { loadKernels } from './load.js';
import type { Arena, KernelFloat64, KernelInt32 } from './memory.js';

const kernel = memoized(() => loadKernels<{ transferCell(...addressesAndCounts: number[]): number }>('transfer'));

/** A donor starts with two simplices of four vertices with three coordinates; its coefficients follow. */
export const DONOR_FRAME = 12;
export const DONOR_COEFFICIENTS = 24;

export interface TransferSettings {
  readonly dimension: number;
  /** The monomials of the old and the new polynomials, as in `Polynomials`. */
  readonly monomials: KernelInt32;
  readonly fields: number;
  readonly rule: { readonly points: readonly (readonly number[])[]; readonly weights: readonly number[] };
  readonly donors: KernelFloat64;
}

/** Takes the moments of an old solution, given on donor simplices, over new cells. */
export class TransferKernel {
  /** The new cell: its first vertex, then its three edges from there. */
  readonly cell: KernelFloat64;
  /** The result: per field and monomial, the integral as a share of the cell's volume. */
  readonly moments: KernelFloat64;
  /** From one field's moments to the next's. */
  readonly stride: number;
  private readonly settings: KernelInt32;

  constructor({ dimension, monomials, fields, rule, donors }: TransferSettings, arena: Arena) {
    const terms = monomials.length / 2 + 1;
    const length = rule.weights.length + (rule.weights.length % 2);
    const rows = arena.float64(5 * length);
    const slot = (q: number, k: number): number => 10 * (q >> 1) + 2 * k + (q % 2);
    rule.points.forEach((point, q) => point.forEach((value, k) => (rows[slot(q, k)] = value)));
    rule.weights.forEach((weight, q) => (rows[slot(q, 4)] = weight));
    const donorBytes = 8 * (DONOR_COEFFICIENTS + fields * terms);
    this.settings = arena.int32([
      dimension,
      terms,
      monomials.byteOffset,
      fields,
      rows.byteOffset,
      length,
      donors.byteOffset,
      donorBytes,
    ]);
    this.cell = arena.float64(12);
    this.stride = terms + (terms % 2);
    this.moments = arena.float64(fields * this.stride);
  }

  /** Integrates over `count` simplices in the cell's reference coordinates, which fill that fraction of it. False if no donor is among the candidates. */
  integrate(simplices: KernelFloat64, count: number, fraction: number, candidates: KernelInt32): boolean {
    const { settings, cell, moments } = this;
    for (let i = 0; i < moments.length; i++) moments[i] = 0;
    return (
      kernel().transferCell(
        settings.byteOffset,
        cell.byteOffset,
        simplices.byteOffset,
        count,
        fraction,
        candidates.byteOffset,
        candidates.length,
        moments.byteOffset,
      ) !== 0
    );
  }
}
