// What the cases that `init` writes for a user's surface have in common.
import { sizeOf, type Surface } from '../geometry/surface.js';

/** A first case for a part. */
export interface Starter {
  readonly text: string;
  /** Sentences for the user: what was found, and what was assumed. */
  readonly notes: readonly string[];
  /** The repairs that the surface needed. */
  readonly repairs: readonly string[];
  /** The text of each file that the case needs beside the part's own, by its name. */
  readonly files?: Readonly<Record<string, string>>;
}

/** A surface file: where it is, and how the case is to name it. */
export interface Part {
  readonly path: string;
  readonly file: string;
}

/** Few enough for a first answer within two minutes on two cores. */
export const FIRST_ACCURACY = { tolerance: 0.05, unknowns: 180_000 };

export const list = (values: readonly (number | string)[]): string => `[${values.join(', ')}]`;

/** Writes points with the digits that matter at a part's size, however far from the origin it lies. */
export function pointWriter(surface: Surface, digits: number): (point: readonly number[]) => string {
  const unit = 10 ** (Math.floor(Math.log10(sizeOf(surface))) - digits);
  const written = (value: number): number => Number((Math.round(value / unit) * unit).toPrecision(15));
  return (point) => list(point.map(written));
}
