import type { z } from 'zod';
import type { Field } from '../forms/field.js';
import type { Body } from '../geometry/motion/body.js';
import type { Scope } from '../schema/values.js';
import type { Expr } from '../symbolic/expression.js';
import type { Vector } from '../symbolic/vector.js';
import type { ConditionKinds, Conditions } from './conditions.js';
import type { Physics, Setting } from './physics.js';

/** What is wrong with a case, and at which key. */
export interface Objection {
  readonly path: readonly PropertyKey[];
  readonly message: string;
}

/** What a case says of its equation. */
export interface Statement<Data> {
  readonly physics: Data;
  readonly boundaries: Conditions;
}

/** The conditions that stand under one key, and the equation that they are for. */
export interface ConditionSection {
  readonly key: string;
  readonly equation: string;
  readonly given: Conditions;
  readonly kinds: ConditionKinds;
}

/** An equation as a case file offers it. `Data` is what its schema makes of the section `physics`: plain data. */
export interface Model<Data extends { readonly type: string }> {
  /** Its values of `physics.type`. */
  readonly types: readonly Data['type'][];
  /** `conditions` is the schema of a section such as `boundaries`. */
  schema(scope: Scope, conditions: z.ZodType<Conditions>): z.ZodType<Data> & z.core.$ZodTypeDiscriminable;
  readonly conditions: ConditionKinds;
  /** Those that stand within `physics`, for other equations than the case's `boundaries`. */
  furtherConditions?(data: Data): ConditionSection[];
  /** Its formulas, by their keys within `physics`. */
  formulas(data: Data): Record<string, Expr | Vector | undefined>;
  /** What the schema cannot see, since it involves other sections. */
  objection(statement: Statement<Data>, setting: Setting): Objection | undefined;
  /** Why a body cannot be free. Without this, none can. */
  objectionToFree?(statement: Statement<Data>, body: string): string | undefined;
  /** The default of `method.tolerance`. */
  readonly tolerance: number;
  /** The method's `harmlessError` in a case that has `time` and states no tolerance. */
  harmlessError?(data: Data, dimension: number): number | undefined;
  fields(data: Data, setting: Setting): Field[];
  create(statement: Statement<Data>, setting: Setting, bodies: readonly Body[]): Physics;
  /** The same without the terms that are not symmetric, for condition numbers. */
  symmetricPart?(statement: Statement<Data>, setting: Setting): Statement<Data>;
}

export const EXACT_DESCRIPTION =
  'A known solution. It supplies the data that the case leaves out, and turns on the error norms.';
