// Poiseuille's profile w of a section: −Δw = 1, with w = 0 where the rim is a wall and ∂w/∂n = 0 elsewhere. It is found as
// a formula, up to a factor. Its coefficients are symbols, so that the section may move and change its shape.
import { dot as dotOfNumbers, solveDense, transposed } from '../../numerics/dense.js';
import { range } from '../../support/arrays.js';
import { add, apply, evaluateMany, type Expr, max, mul, neg, square, sub } from '../../symbolic/expression.js';
import { dot, minus, scale, type Vector } from '../../symbolic/vector.js';
import { type Edge, elementsOf, hydraulicDiameter, lengthOf, outlineOf, perimeterOf } from './rim.js';

const LEAST_ELEMENTS = 96;
/** Room for a section that changes. */
const SPARE = 1.25;
/** Of the harmonic polynomials, and the points of the rim at which they are fitted. */
const DEGREE = 12;
const FITTED_POINTS = 256;
/** The share of the peak by which they may miss on the rim, in the mean square. Such a miss is a ripple that fades inward. */
const MOST_MISFIT = 0.005;
/** A profile as a sum of terms. */
export interface Expansion {
  /** How many coefficients a term has. With all of them zero, it is zero. */
  readonly width: number;
  term(position: Vector, coefficients: Vector): Expr;
  /** How many terms a rim needs. */
  countFor(rim: readonly Edge[]): number;
  /** Those of each of at most `count` terms. The rim has a wall. */
  coefficients(rim: readonly Edge[], count: number): number[][];
}

/** A parabola on each interval. Where an end is no wall, that is its vertex. */
const ON_LINE: Expansion = {
  width: 4,
  term: ([s], [from, to, left, right]) =>
    mul(apply('atMost', from, s), apply('atMost', s, to), max(0, mul(sub(s, left), sub(right, s)))),
  countFor: (rim) => rim.length / 2 + 2,
  coefficients: (rim) =>
    range(rim.length / 2).map((k) => {
      const [start, end] = [rim[2 * k], rim[2 * k + 1]];
      const [from, to] = [start.points[0][0], end.points[0][0]];
      return [from, to, start.isWall ? from : 2 * from - to, end.isWall ? to : 2 * to - from];
    }),
};

/** An element's start, unit tangent and length. */
function geometryOf(edge: Edge): number[] {
  const [a, b] = edge.points;
  const length = lengthOf(edge);
  return [a[0], a[1], (b[0] - a[0]) / length, (b[1] - a[1]) / length, length];
}

/** What an element adds to 2π w at a point: for each unit of its w, for each of its ∂w/∂n, and for the source. */
function influences(position: Vector, [x, y, alongX, alongY, length]: Vector): Vector {
  const offset = minus([x, y], position);
  const distance = dot(offset, [alongY, neg(alongX)]);
  const from = dot(offset, [alongX, alongY]);
  const to = add(from, length);
  const angle = apply('atan2', mul(distance, length), add(square(distance), mul(from, to)));
  const end = (s: Expr): Expr => mul(0.5, s, apply('log', add(square(s), square(distance), Number.EPSILON ** 2)));
  const logarithm = add(sub(sub(end(to), end(from)), length), mul(distance, angle));
  return [angle, neg(logarithm), mul(-0.5, distance, sub(logarithm, mul(0.5, length)))];
}

/**
 * For any section. With L = ∫ log r ds over a straight element, θ the angle that the element subtends, d the distance of
 * its line and ℓ its length, Green's identity is 2π w(x) = Σ (w θ − L ∂w/∂n − d (L − ℓ / 2) / 2).
 */
export const BOUNDARY_ELEMENTS: Expansion = {
  width: 7,

  term: (position, coefficients) => dot(influences(position, coefficients), [...coefficients.slice(5), 1]),

  countFor(rim) {
    return Math.ceil(
      Math.max(LEAST_ELEMENTS, SPARE * outlineOf(rim).length, (2 * perimeterOf(rim)) / hydraulicDiameter(rim)),
    );
  },

  // The identity is met at the middle of each element, where half of the angle around is the section's.
  coefficients(rim, count) {
    const elements = elementsOf(outlineOf(rim, count), count);
    const [x, y] = [0, 1].map((axis) => Float64Array.from(elements, ({ points: [a, b] }) => (a[axis] + b[axis]) / 2));
    const load = elements.map(() => 0);
    const columns = elements.map((element, j) => {
      const [ofValue, ofSlope, ofSource] = evaluateMany(
        influences(['x', 'y'], geometryOf(element)),
        { x, y },
        x.length,
      );
      ofSource.forEach((value, i) => (load[i] -= value));
      return element.isWall ? ofSlope : ofValue.with(j, -Math.PI);
    });
    const unknowns = solveDense(
      elements.map((_, i) => columns.map((column) => column[i])),
      load,
    );
    return elements.map((element, j) => [
      ...geometryOf(element),
      ...(element.isWall ? [0, unknowns[j]] : [unknowns[j], 0]),
    ]);
  },
};

/** −r² / 4, and then 1 and the real and imaginary parts of (2 (x + i y))ᵏ. */
function harmonicBasis(position: Vector): Vector {
  const [x, y] = scale(2, position);
  const basis = [mul(-0.25, dot(position, position)), 1, x, y];
  for (let degree = 2; degree <= DEGREE; degree++) {
    const [real, imaginary] = basis.slice(-2);
    basis.push(sub(mul(real, x), mul(imaginary, y)), add(mul(real, y), mul(imaginary, x)));
  }
  return basis;
}

/** By least squares on the rim. The misfit is a share of the peak in a pipe of the same hydraulic diameter. */
function fitHarmonics(rim: readonly Edge[]): { coefficients: number[]; misfit: number } {
  const diameter = hydraulicDiameter(rim);
  const elements = elementsOf(outlineOf(rim), FITTED_POINTS);
  const perimeter = perimeterOf(elements);
  const basis = harmonicBasis(['x', 'y']);
  const rows = elements.map((element) => {
    const [x, y, alongX, alongY, length] = geometryOf(element);
    const at = (inward: number): number[] => {
      const point = { x: x + (length / 2) * alongX - inward * alongY, y: y + (length / 2) * alongY + inward * alongX };
      return evaluateMany(basis, point, 1).map(([value]) => value);
    };
    const step = 1e-5 * diameter;
    const slopes = (): number[] =>
      transposed([at(step), at(-step)]).map(([a, b]) => ((a - b) / (2 * step)) * (diameter / 4));
    return (element.isWall ? at(0) : slopes()).map((value) => value * Math.sqrt(length / perimeter));
  });
  const [source, ...columns] = transposed(rows);
  const products = columns.map((column) => columns.map((other) => dotOfNumbers(column, other)));
  const coefficients = [
    1,
    ...solveDense(
      products,
      columns.map((column) => -dotOfNumbers(column, source)),
    ),
  ];
  const misfit = Math.hypot(...rows.map((row) => dotOfNumbers(row, coefficients))) / (diameter ** 2 / 16);
  return { coefficients, misfit };
}

/** For a section that is round or boxy. It is a hundred times cheaper to evaluate than boundary elements. */
export const HARMONICS: Expansion = {
  width: 2 * DEGREE + 2,
  term: (position, coefficients) => dot(harmonicBasis(position), coefficients),
  countFor: () => 1,
  coefficients: (rim) => [fitHarmonics(rim).coefficients],
};

/** The cheapest that serves all of some rims, each of which has a wall. */
export function expansionFor(dimension: number, rims: readonly (readonly Edge[])[]): Expansion {
  if (dimension === 2) return ON_LINE;
  return rims.every((rim) => fitHarmonics(rim).misfit <= MOST_MISFIT) ? HARMONICS : BOUNDARY_ELEMENTS;
}
