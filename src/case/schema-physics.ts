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
    .describe("Conditions by a body's name, BODY/PATCH, xmin to zmax, or default."),
);

/** That of any equation, so that one which does not fit can be told from one that is misspelled. */
function conditionSchema(scope: Scope): z.ZodType<Condition> {
  const word = z.string().pipe(choice(...MODELS.flatMap(({ conditions }) => conditions.words)));
  const keys = MODELS.flatMap(({ conditions }) => Object.entries(conditions.keys(scope)));
  const options = new Map(MODELS.flatMap(({ conditions }) => Object.entries(conditions.options ?? {})));
  const schemas = [...keys, ...[...options].map(([key, { schema }]) => [key, schema] as const)];
  const data = section(Object.fromEntries(schemas.map(([key, schema]) => [key, schema.optional()])));
  const names = keys.map(([key]) => key);
  const all = `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`;
  return z
    .union([word, data], expecting('a condition such as {value: 0} for heat or wall for flow'))
    .transform((condition, context) => {
      if (typeof condition === 'string') return { type: condition };
      const [type, ...others] = Object.keys(condition).filter((key) => !options.has(key));
      if (!type || others.length > 0) return reject(context, `give exactly one of ${all}.`);
      for (const [key, { beside }] of options)
        if (key in condition && type !== beside) return reject(context, `it goes with ${beside}. Leave it out.`, key);
      return { type, ...condition };
    });
}
