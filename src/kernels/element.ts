// What the element kernel reads: cells, points and the recipes of element matrices.
import { range } from '../support/arrays.js';
import type { KernelFloat64, KernelInt32, KernelUint16 } from './memory.js';

const atVertices = (name: string): string[][] => range(4).map((k) => range(3).map((axis) => `${name}${k}${axis}`));

/** The symbols that the kernel fills from the cell, by vertex and axis, and from its points. Programs start with them. */
export const GIVEN = {
  positions: atVertices('X'),
  velocities: atVertices('W'),
  wallDensity: 'wallDensity',
  point: ['ξ0', 'ξ1', 'ξ2'],
  weight: 'ω',
  covector: ['ν0', 'ν1', 'ν2'],
};
export const CELL_INPUTS = [...GIVEN.positions.flat(), ...GIVEN.velocities.flat(), GIVEN.wallDensity];
export const POINT_INPUTS = [...GIVEN.point, GIVEN.weight, ...GIVEN.covector];

/** A basis and its first and second derivatives on the reference simplex, each by the coefficients of its first so many monomials. */
export interface Polynomials {
  readonly size: number;
  readonly monomials: KernelInt32;
  readonly termStart: KernelInt32;
  readonly termCoefficient: KernelFloat64;
}

/**
 * How the values at each cell's nodes follow from the unknowns. A cell lists the unknowns that it depends on. With
 * `firstRow` −1 these are its nodes; otherwise each node has a sparse row over that list.
 */
export interface ElementMap {
  readonly basis: Polynomials;
  readonly dofStart: KernelInt32;
  readonly dofs: KernelInt32;
  readonly firstRow: KernelInt32;
  readonly rowStart: KernelInt32;
  readonly column: KernelInt32;
  readonly weight: KernelFloat64;
  /** The most unknowns or nodes in one cell. */
  readonly widest: number;
}

/** Points in cells. A point is 3 reference coordinates and a weight, and on a boundary also its normal as a covector. */
export interface Rule {
  /** Triples of a cell and the range of its points. Cells may share a range; in a volume, the first is that of a whole cell. */
  readonly ranges: KernelInt32;
  readonly points: KernelFloat64;
  readonly width: 4 | 7;
}

/** The mesh at one instant, with three numbers per vertex. */
export interface Configuration {
  readonly dimension: number;
  readonly cellVertices: KernelInt32;
  readonly positions: KernelFloat64;
  readonly velocities: KernelFloat64;
  readonly wallDensity: KernelFloat64;
}

/** Where the entries of each cell's element matrix lie within their rows. */
export interface Slots {
  readonly start: KernelInt32;
  readonly places: KernelUint16;
}

/** A table of a basis: a reference table, or the sum of `count` of them times the cell's outputs from `factors` on. */
export interface Table {
  readonly first: number;
  readonly count: number;
  readonly factors: number;
}

/** How an element matrix follows from a program's outputs. */
export interface BlockRecipe {
  readonly test: Polynomials;
  readonly trial: Polynomials;
  /** Terms that share the table of the trial functions follow each other, or else those that share the test's. */
  readonly byTrial: boolean;
  /** A test and a trial table. The coefficient is an output at the points. A whole cell skips the constant terms. */
  readonly terms: readonly { tables: readonly Table[]; coefficient: number; constant: boolean }[];
  /** Instead it sums these matrices, times the cell's outputs from `factors` on. See `referenceTensors`. */
  readonly tensors: { readonly values: KernelFloat64; readonly count: number; readonly factors: number };
}
