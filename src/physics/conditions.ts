import type { z } from 'zod';
import type { Body } from '../geometry/motion/body.js';
import { boundaryNames } from '../mesh/boundaries.js';
import type { Scope } from '../schema/values.js';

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
  /** What to say of one that is another equation's. */
  readonly advice: string;
}

export interface Boundary<Kind> {
  readonly name: string;
  /** None for a face of the box. */
  readonly body?: Body;
  /** None if the case leaves it to the equation. */
  readonly condition?: Kind;
}

/** The entry of a case's conditions that holds on a boundary. */
export const entryFor = (conditions: Conditions, boundary: string): string =>
  conditions.has(boundary) ? boundary : 'default';

/** Every boundary of the domain. The conditions have been checked to be of this kind. */
export function boundariesWith<Kind extends Condition>(
  conditions: Conditions,
  bodies: readonly Body[],
  dimension: number,
): Boundary<Kind>[] {
  return boundaryNames({ bodies, dimension }).map((name) => ({
    name,
    body: bodies.find((body) => body.name === name),
    condition: conditions.get(entryFor(conditions, name)) as Kind | undefined,
  }));
}
