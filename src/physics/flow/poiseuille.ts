// Poiseuille's profile w of a section: −Δw = 1, with w = 0 where the rim is a wall and ∂w/∂n = 0 elsewhere.
//
// In a plane it is found by boundary elements. With L = ∫ log r ds over a straight element, θ the angle that the element
// subtends, d the distance of its line and ℓ its length, Green's identity is
//
//     2π w(x) = Σ (w θ − L ∂w/∂n − d (L − ℓ / 2) / 2).
//
// So the profile is a formula, whose coefficients are symbols: the section may move, and change its shape.
import { solveDense } from '../../numerics/dense.js';
import { range } from '../../support/arrays.js';
import { Groups } from '../../support/groups.js';
import { add, apply, evaluateMany, type Expr, max, mul, neg, square, sub } from '../../symbolic/expression.js';
import { dot, minus, type Vector } from '../../symbolic/vector.js';

/** The elements follow the rim to this share of the hydraulic diameter. */
const FIDELITY = 5e-4;
const LEAST_ELEMENTS = 96;
/** Room for a section that changes. */
const SPARE = 1.25;
/** Points that agree to so many digits of a section's size are one. */
const DIGITS = 9;

/** A piece of the rim of a section whose size is about 1. */
export interface Edge {
  readonly points: readonly (readonly number[])[];
  readonly isWall: boolean;
}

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
export const ON_LINE: Expansion = {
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

const lengthOf = ({ points: [a, b] }: Edge): number => Math.hypot(b[0] - a[0], b[1] - a[1]);
const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

function hydraulicDiameter(rim: readonly Edge[]): number {
  const area = sum(rim.map(({ points: [a, b] }) => (a[0] * b[1] - a[1] * b[0]) / 2));
  return (4 * area) / sum(rim.map(lengthOf));
}

/** The rim as lines of many points, each of one kind. */
function chainsOf(rim: readonly Edge[]): Edge[] {
  const keyOf = (point: readonly number[], isWall: boolean): string =>
    `${point.map((value) => Math.round(value * 10 ** DIGITS) + 0)} ${isWall}`;
  const leaving = new Groups<Edge, string>();
  for (const edge of rim) leaving.add(keyOf(edge.points[0], edge.isWall), edge);
  const chains: Edge[] = [];
  for (const edges of leaving.values()) {
    while (edges.length > 0) {
      const {
        isWall,
        points: [start],
      } = edges.at(-1)!;
      const points = [start];
      for (let edge = edges.pop(); edge; edge = leaving.get(keyOf(edge.points[1], isWall))?.pop())
        points.push(edge.points[1]);
      chains.push({ points, isWall });
    }
  }
  return chains;
}

/** Douglas and Peucker's method. */
function simplified({ points, isWall }: Edge, tolerance: number): Edge[] {
  const [a, b] = [points[0], points.at(-1)!];
  const chord = { points: [a, b], isWall };
  const length = lengthOf(chord);
  const offsets = points.map(([x, y]) =>
    length > tolerance
      ? Math.abs((x - a[0]) * (b[1] - a[1]) - (y - a[1]) * (b[0] - a[0])) / length
      : Math.hypot(x - a[0], y - a[1]),
  );
  const farthest = offsets.reduce((best, offset, k) => (offset > offsets[best] ? k : best), 0);
  if (offsets[farthest] <= tolerance || points.length === 2) return length > 10 ** -DIGITS ? [chord] : [];
  const halves = [points.slice(0, farthest + 1), points.slice(farthest)];
  return halves.flatMap((half) => simplified({ points: half, isWall }, tolerance));
}

function outlineOf(rim: readonly Edge[], most = Infinity): Edge[] {
  const chains = chainsOf(rim);
  for (let tolerance = FIDELITY * hydraulicDiameter(rim); ; tolerance *= 2) {
    const edges = chains.flatMap((chain) => simplified(chain, tolerance));
    if (edges.length <= most || tolerance > 1) return edges;
  }
}

/** Splits the edges into `count` elements, of lengths as even as can be. */
function elementsOf(edges: readonly Edge[], count: number): Edge[] {
  const lengths = edges.map(lengthOf);
  const parts = edges.map(() => 1);
  for (let total = edges.length; total < count; total++)
    parts[lengths.reduce((best, length, k) => (length / parts[k] > lengths[best] / parts[best] ? k : best), 0)]++;
  return edges.flatMap(({ points: [a, b], isWall }, k) => {
    const at = (part: number): number[] => a.map((from, axis) => from + (part / parts[k]) * (b[axis] - from));
    return range(parts[k]).map((part) => ({ points: [at(part), at(part + 1)], isWall }));
  });
}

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

export const IN_PLANE: Expansion = {
  width: 7,

  term: (position, coefficients) => dot(influences(position, coefficients), [...coefficients.slice(5), 1]),

  countFor(rim) {
    const perimeter = sum(rim.map(lengthOf));
    return Math.ceil(Math.max(LEAST_ELEMENTS, SPARE * outlineOf(rim).length, (2 * perimeter) / hydraulicDiameter(rim)));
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
