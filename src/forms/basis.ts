import type { Polynomials } from '../kernels/element.js';
import { Arena, type KernelFloat64, type KernelInt32 } from '../kernels/memory.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';

/** The monomials up to a degree, by degree: their three exponents, and for all but 1 an earlier one and its factor's axis. */
export function monomials(dimension: number, degree: number): { exponents: number[][]; recipe: number[] } {
  const exponents = [[0, 0, 0]];
  const recipe: number[] = [];
  for (let lower = 0; exponents[lower].reduce((a, b) => a + b) < degree; lower++) {
    const from = exponents[lower];
    for (
      let axis = Math.max(
        0,
        from.findLastIndex((power) => power > 0),
      );
      axis < dimension;
      axis++
    ) {
      exponents.push(from.with(axis, from[axis] + 1));
      recipe.push(lower, axis);
    }
  }
  return { exponents, recipe };
}

/** The axes of ξ along which a basis is differentiated in each of its tables. */
export const REFERENCE_TABLES = [[], [0], [1], [2], [0, 0], [0, 1], [1, 1], [0, 2], [1, 2], [2, 2]];

/** The pairs of a test and a trial table that `referenceTensors` integrates, so ordered that like ones are neighbors. */
export const TENSORS = [
  [0, 0],
  ...[1, 2, 3].map((l) => [0, l]),
  ...[1, 2, 3].map((k) => [k, 0]),
  ...[1, 2, 3].flatMap((k) => [1, 2, 3].map((l) => [k, l])),
];

/** The Lagrange basis of an order on the reference simplex. */
export class Basis implements Polynomials {
  private static readonly known = new Map<string, Basis>();

  readonly size: number;
  /** Each node's barycentric coordinates, times the order. The vertices of order 1 are in their own order. */
  readonly nodes: number[][];
  /** Each function's coefficients of the monomials. */
  readonly functions: number[][];
  readonly monomials: KernelInt32;
  readonly termStart: KernelInt32;
  readonly termCoefficient: KernelFloat64;

  static of(dimension: number, order: number): Basis {
    const name = `${dimension} ${order}`;
    if (!Basis.known.has(name)) Basis.known.set(name, new Basis(dimension, order));
    return Basis.known.get(name)!;
  }

  private constructor(
    readonly dimension: number,
    readonly order: number,
  ) {
    const { exponents, recipe } = monomials(dimension, order);
    this.size = exponents.length;
    this.nodes = exponents.map((powers) => [order - powers.reduce((a, b) => a + b), ...powers.slice(0, dimension)]);

    const shifted = (m: number, axis: number, step: number): number =>
      exponents.findIndex((powers) => powers.every((power, k) => power === exponents[m][k] + (k === axis ? step : 0)));
    const timesAxis = (f: number[], axis: number): number[] => f.map((_, m) => f[shifted(m, axis, -1)] ?? 0);
    const byAxis = (f: number[], axis: number): number[] =>
      f.map((_, m) => (exponents[m][axis] + 1) * (f[shifted(m, axis, 1)] ?? 0));
    const timesBarycentric = (f: number[], k: number): number[] =>
      k > 0
        ? timesAxis(f, k - 1)
        : range(dimension)
            .map((axis) => timesAxis(f, axis))
            .reduce((rest, part) => rest.map((value, m) => value - part[m]), f);
    this.functions = this.nodes.map((node) => {
      let f = exponents.map((_, m) => Number(m === 0));
      for (const [k, count] of node.entries()) {
        for (const j of range(count))
          f = timesBarycentric(f, k).map((value, m) => (order * value - j * f[m]) / (j + 1));
      }
      return f;
    });

    const padded = this.size % 2 ? [...this.functions, []] : this.functions;
    const rows = REFERENCE_TABLES.flatMap((axes) => padded.map((f) => axes.reduce(byAxis, f)));
    const terms = rows.map((row) => row.slice(0, row.findLastIndex((value) => value !== 0) + 1));
    const arena = new Arena();
    let count = 0;
    this.monomials = arena.int32(recipe);
    this.termStart = arena.int32([0, ...terms.map((row) => (count += row.length))]);
    this.termCoefficient = arena.float64(terms.flat());
  }

  /** The value of each function at a point whose barycentric coordinates, times the order, are `scaled`. */
  valuesAt(scaled: readonly number[]): number[] {
    return this.nodes.map((node) => {
      let value = 1;
      for (let k = 0; k < node.length; k++) for (let j = 0; j < node[k]; j++) value *= (scaled[k] - j) / (j + 1);
      return value;
    });
  }
}

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** The integrals over the reference simplex of each of the `TENSORS`, as element matrices with even sides. */
export const referenceTensors = memoized((test: Basis, trial: Basis): KernelFloat64 => {
  const { dimension } = test;
  const [height, width] = [test, trial].map(({ size }) => size + (size % 2));
  const { exponents } = monomials(dimension, Math.max(test.order, trial.order));
  const moments = exponents.map((a) =>
    exponents.map(
      (b) =>
        a.reduce((product, power, k) => product * factorial(power + b[k]), 1) /
        factorial([...a, ...b].reduce((sum, power) => sum + power, dimension)),
    ),
  );
  const rowOf = ({ termStart, termCoefficient }: Basis, row: number): KernelFloat64 =>
    termCoefficient.subarray(termStart[row], termStart[row + 1]);
  const stride = 8 * Math.ceil((height * width) / 8);
  const tensors = new Arena().float64(TENSORS.length * stride);
  TENSORS.forEach(([k, l], pair) => {
    for (let i = 0; i < height; i++) {
      const tested = moments.map((row) =>
        rowOf(test, k * height + i).reduce((sum, value, m) => sum + value * row[m], 0),
      );
      for (let j = 0; j < width; j++)
        tensors[pair * stride + i * width + j] = rowOf(trial, l * width + j).reduce(
          (sum, value, m) => sum + value * tested[m],
          0,
        );
    }
  });
  return tensors;
});
