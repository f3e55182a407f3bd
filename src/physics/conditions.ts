import type { z } from 'zod';
import type { Body } from '../geometry/motion/body.js';
import { FACES, type NamedBody, partsOf } from '../mesh/boundaries.js';
import type { Scope } from '../schema/values.js';
import { Groups } from '../support/groups.js';

/** A word such as `wall` has only its type. `{value: f}` has the type `value`, and that key. */
export interface Condition {
  readonly type: string;
}

/** The conditions that a case gives, by a boundary's name or `default`. */
export type Conditions = ReadonlyMap<string, Condition>;

/** The conditions that an equation takes. */
export interface ConditionKinds {
  readonly words: readonly string[];
  keys(scope: Scope): Record<string, z.ZodType>;
  /** Keys that may stand beside one of those. */
  readonly options?: Readonly<Record<string, { readonly beside: string; readonly schema: z.ZodType }>>;
  /** What to say of one that is another equation's. */
  readonly advice: string;
}

export interface Boundary<Kind> {
  readonly name: string;
  /** None for a face of the box. */
  readonly body?: Body;
  /** Whether it is a named part of that body's walls. Otherwise it is all of them that lie in no patch. */
  readonly isPatch: boolean;
  /** None if the case leaves it to the equation. */
  readonly condition?: Kind;
}

/** The entry of a case's conditions that holds on a boundary, which may be a part of a body. */
export const entryFor = (conditions: Conditions, boundary: string, body = boundary): string =>
  [boundary, body].find((name) => conditions.has(name)) ?? 'default';

/** The parts of the bodies, and then the faces of the box. */
function placesOf<Some extends NamedBody>(
  bodies: readonly Some[],
  dimension: number,
): { name: string; body?: Some; isPatch: boolean }[] {
  return [
    ...bodies.flatMap((body) => partsOf(body).map((name, part) => ({ name, body, isPatch: part > 0 }))),
    ...FACES.slice(0, 2 * dimension).map((name) => ({ name, isPatch: false })),
  ];
}

/** The boundaries on which an entry of the conditions holds. */
export const boundariesUnder = (
  conditions: Conditions,
  entry: string,
  bodies: readonly NamedBody[],
  dimension: number,
): string[] =>
  placesOf(bodies, dimension)
    .filter(({ name, body }) => entryFor(conditions, name, body?.name) === entry)
    .map(({ name }) => name);

/** Every boundary of the domain. The conditions have been checked to be of this kind. */
export function boundariesWith<Kind extends Condition>(
  conditions: Conditions,
  bodies: readonly Body[],
  dimension: number,
): Boundary<Kind>[] {
  return placesOf(bodies, dimension).map((place) => ({
    ...place,
    condition: conditions.get(entryFor(conditions, place.name, place.body?.name)) as Kind | undefined,
  }));
}

/** A name under which results are given, and the boundaries that they are summed over. */
export interface Reported<Part> {
  readonly name: string;
  readonly parts: readonly Part[];
  readonly isPatch: boolean;
}

/** Each body as a whole and each face, and then each patch. */
export function asReported<Part extends Omit<Boundary<unknown>, 'condition'>>(
  boundaries: readonly Part[],
): Reported<Part>[] {
  const wholes = new Groups<Part, string>();
  for (const part of boundaries) wholes.add(part.body?.name ?? part.name, part);
  return [
    ...[...wholes].map(([name, parts]) => ({ name, parts, isPatch: false })),
    ...boundaries.filter(({ isPatch }) => isPatch).map((part) => ({ name: part.name, parts: [part], isPatch: true })),
  ];
}

export const patchesAmong = (boundaries: readonly Boundary<unknown>[]): string[] =>
  boundaries.filter(({ isPatch }) => isPatch).map(({ name }) => name);
