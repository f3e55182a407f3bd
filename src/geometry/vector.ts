/** Arithmetic on points with three coordinates. */
export type Vector = readonly number[];

/** A point of the plane lies at z = 0. */
export const inSpace = (point: ArrayLike<number>): number[] => [point[0], point[1], point[2] ?? 0];

export const minus = (a: Vector, b: Vector): number[] => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

export const plus = (...terms: Vector[]): number[] =>
  [0, 1, 2].map((axis) => terms.reduce((sum, term) => sum + term[axis], 0));

export const scale = (factor: number, a: Vector): number[] => [factor * a[0], factor * a[1], factor * a[2]];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const norm = (a: Vector): number => Math.sqrt(dot(a, a));

export const cross = (a: Vector, b: Vector): number[] => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export const pointAt = (coordinates: ArrayLike<number>, index: number): number[] => [
  coordinates[3 * index],
  coordinates[3 * index + 1],
  coordinates[3 * index + 2],
];
