import { z } from 'zod';
import type { Condition, Conditions } from '../physics/conditions.js';
import { MODELS, type PhysicsData } from '../physics/models.js';
import { choice, expecting, oneType, reject, type Scope, section } from '../schema/values.js';
import { memoized } from '../support/memo.js';

export function physicsSchema(scope: Scope): z.ZodType<PhysicsData> {
  const [first, ...others] = MODELS.map((model) => model.schema(scope, boundariesSchema(scope)));
  return z.discriminatedUnion('type', [first, ...others], oneType(...MODELS.flatMap(({ types }) => types)));
}

export const boundariesSchema = memoized((scope: Scope): z.ZodType<Conditions> =>
  z
    .record(z.string(), conditionSchema(scope), expecting('names with conditions'))
    .transform((conditions) => new Map(Object.entries(conditions)))
    .prefault({})
    .describe("Conditions by a body's name, xmin to zmax, or default."),
);

/** That of any equation, so that one which does not fit can be told from one that is misspelled. */
function conditionSchema(scope: Scope): z.ZodType<Condition> {
  const word = z.string().pipe(choice(...MODELS.flatMap(({ conditions }) => conditions.words)));
  const keys = MODELS.flatMap(({ conditions }) => Object.entries(conditions.keys(scope)));
  const data = section(Object.fromEntries(keys.map(([key, schema]) => [key, schema.optional()])));
  const names = keys.map(([key]) => key);
  const all = `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`;
  return z
    .union([word, data], expecting('a condition such as {value: 0} for heat or wall for flow'))
    .transform((condition, context) => {
      if (typeof condition === 'string') return { type: condition };
      const [type, ...others] = Object.keys(condition);
      if (!type || others.length > 0) return reject(context, `give exactly one of ${all}.`);
      return { type, ...condition };
    });
}
