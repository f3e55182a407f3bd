import { range } from '../support/arrays.js';

/** Points of a simplex in barycentric coordinates, with positive weights that sum to 1. */
export interface SimplexRule {
  readonly points: readonly (readonly number[])[];
  readonly weights: readonly number[];
}

/** The Jacobi polynomial P_n^(α, 0) and its derivative, on [−1, 1]. */
function jacobi(n: number, alpha: number, x: number): [number, number] {
  let [before, value] = [1, (alpha + (alpha + 2) * x) / 2];
  for (let k = 2; k <= n; k++) {
    const c = 2 * k + alpha;
    const next = (c - 1) * (c * (c - 2) * x + alpha ** 2) * value - 2 * (k + alpha - 1) * (k - 1) * c * before;
    [before, value] = [value, next / (2 * k * (k + alpha) * (c - 2))];
  }
  const c = 2 * n + alpha;
  return [value, (n * (alpha - c * x) * value + 2 * n * (n + alpha) * before) / (c * (1 - x * x))];
}

/** The Gauss rule of `count` points for the weight (1 − s)^α on [0, 1]. */
export function gaussJacobi(count: number, alpha: number): { points: number[]; weights: number[] } {
  const roots: number[] = [];
  for (const k of range(count)) {
    let x = -Math.cos((Math.PI * (2 * k + 1)) / (2 * count + alpha));
    for (let step = 0; step < 50; step++) {
      const [value, slope] = jacobi(count, alpha, x);
      x -= value / (slope - value * roots.reduce((sum, root) => sum + 1 / (x - root), 0));
    }
    roots.push(x);
  }
  roots.sort((a, b) => a - b);
  return {
    points: roots.map((x) => (1 + x) / 2),
    weights: roots.map((x) => 1 / ((1 - x * x) * jacobi(count, alpha, x)[1] ** 2)),
  };
}

/** The simplex as a cone over its base, with a Gauss rule along the height. */
function conicalRule(dimension: number, degree: number): SimplexRule {
  if (dimension === 0) return { points: [[1]], weights: [1] };
  const base = simplexRule(dimension - 1, degree);
  const height = gaussJacobi(Math.floor(degree / 2) + 1, dimension - 1);
  return {
    points: height.points.flatMap((s) => base.points.map((point) => [...point.map((value) => value * (1 - s)), s])),
    weights: height.weights.flatMap((weight) => base.weights.map((other) => dimension * weight * other)),
  };
}

/**
 * Symmetric rules with fewer points than the cone's, by dimension: Hammer and Stroud's of degree 2, Dunavant's of degree
 * 4, Walkington's of degree 5 and Keast's of degree 6. An orbit is a weight and all but one coordinate of a point.
 */
const SYMMETRIC: Record<number, { degree: number; orbits: number[][] }[]> = {
  2: [
    { degree: 2, orbits: [[1 / 3, 1 / 6, 1 / 6]] },
    {
      degree: 4,
      orbits: [
        [0.22338158967801147, 0.4459484909159649, 0.4459484909159649],
        [0.10995174365532187, 0.09157621350977074, 0.09157621350977074],
      ],
    },
  ],
  3: [
    { degree: 2, orbits: [[1 / 4, 0.1381966011250105, 0.1381966011250105, 0.1381966011250105]] },
    {
      degree: 5,
      orbits: [
        [0.07349304311636196, 0.09273525031089122, 0.09273525031089122, 0.09273525031089122],
        [0.11268792571801585, 0.3108859192633006, 0.3108859192633006, 0.3108859192633006],
        [0.042546020777081466, 0.04550370412564965, 0.04550370412564965, 0.45449629587435036],
      ],
    },
    {
      degree: 6,
      orbits: [
        [0.03992275025816749, 0.21460287125915203, 0.21460287125915203, 0.21460287125915203],
        [0.010077211055320643, 0.04067395853461135, 0.04067395853461135, 0.04067395853461135],
        [0.05535718154365472, 0.3223378901422755, 0.3223378901422755, 0.3223378901422755],
        [27 / 560, 0.06366100187501753, 0.06366100187501753, 0.2696723314583158],
      ],
    },
  ],
};

function arrangements(values: number[]): number[][] {
  if (values.length === 0) return [[]];
  const firsts = range(values.length).filter(
    (i) => values.findIndex((value) => Math.abs(value - values[i]) < 1e-12) === i,
  );
  return firsts.flatMap((i) => arrangements(values.toSpliced(i, 1)).map((rest) => [values[i], ...rest]));
}

/** A rule that is exact for polynomials up to `degree`. */
export function simplexRule(dimension: number, degree: number): SimplexRule {
  const symmetric = SYMMETRIC[dimension]?.find((rule) => rule.degree >= degree);
  if (!symmetric) return conicalRule(dimension, degree);
  const weighted = symmetric.orbits.flatMap(([weight, ...known]) =>
    arrangements([...known, known.reduce((rest, value) => rest - value, 1)]).map((point) => ({ point, weight })),
  );
  return { points: weighted.map(({ point }) => point), weights: weighted.map(({ weight }) => weight) };
}
