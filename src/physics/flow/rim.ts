// The rim of a plane section whose size is about 1, and its division into elements.
import { range } from '../../support/arrays.js';
import { Groups } from '../../support/groups.js';

/** The elements follow the rim to this share of the hydraulic diameter. */
const FIDELITY = 5e-4;
/** Points that agree to so many digits are one. */
const DIGITS = 9;

/** A piece of a rim, with the section on its left. On a line it is one point. */
export interface Edge {
  readonly points: readonly (readonly number[])[];
  readonly isWall: boolean;
}

export const lengthOf = ({ points: [a, b] }: Edge): number => Math.hypot(b[0] - a[0], b[1] - a[1]);
const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export const perimeterOf = (rim: readonly Edge[]): number => sum(rim.map(lengthOf));

export function hydraulicDiameter(rim: readonly Edge[]): number {
  const area = sum(rim.map(({ points: [a, b] }) => (a[0] * b[1] - a[1] * b[0]) / 2));
  return (4 * area) / perimeterOf(rim);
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

/** The rim with as few edges as follow it closely, or else with at most `most`. */
export function outlineOf(rim: readonly Edge[], most = Infinity): Edge[] {
  const chains = chainsOf(rim);
  for (let tolerance = FIDELITY * hydraulicDiameter(rim); ; tolerance *= 2) {
    const edges = chains.flatMap((chain) => simplified(chain, tolerance));
    if (edges.length <= most || tolerance > 1) return edges;
  }
}

/** Splits the edges into `count` elements, of lengths as even as can be. */
export function elementsOf(edges: readonly Edge[], count: number): Edge[] {
  const lengths = edges.map(lengthOf);
  const parts = edges.map(() => 1);
  for (let total = edges.length; total < count; total++)
    parts[lengths.reduce((best, length, k) => (length / parts[k] > lengths[best] / parts[best] ? k : best), 0)]++;
  return edges.flatMap(({ points: [a, b], isWall }, k) => {
    const at = (part: number): number[] => a.map((from, axis) => from + (part / parts[k]) * (b[axis] - from));
    return range(parts[k]).map((part) => ({ points: [at(part), at(part + 1)], isWall }));
  });
}
