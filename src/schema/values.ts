import { z } from 'zod';
import type { Dimension } from '../geometry/surface.js';
import { InputError } from '../support/errors.js';
import { memoized } from '../support/memo.js';
import { AXES, type Expr, substitute, symbolsOf, TIME } from '../symbolic/expression.js';
import { type Functions, type Parameters, parseFormula } from './formula.js';
import { quoted, suggestion } from './words.js';

/** What the meaning of a value depends on. */
export interface Scope {
  readonly dimension: Dimension;
  readonly parameters: Parameters;
  readonly functions?: Functions;
  /** What the coordinates in a formula stand for, if not for themselves. */
  readonly position?: Readonly<Record<string, Expr>>;
}

/** Words the issue of a value that is missing or of the wrong kind. */
export function expecting(what: string): { error: (issue: { input?: unknown }) => string } {
  return {
    error: ({ input }) =>
      input === undefined ? `it is missing. Give ${what}.` : `expected ${what}, found ${quoted(input)}.`,
  };
}

/** Reports an issue from inside a transform. */
export function reject(context: z.RefinementCtx, message: string, ...path: PropertyKey[]): never {
  context.issues.push({ code: 'custom', message, path, input: context.value });
  return z.NEVER;
}

function unknownKey(key: string, known: string[]): string {
  if (/:\S/.test(key)) return 'unknown key. Put a space after the colon.';
  if (/^\d|\)/.test(key)) return 'unknown key. Write decimals with a point, and put formulas with commas in quotes.';
  return `unknown key. ${suggestion(key, known)}`;
}

/** Keys with values, where an unknown key is an error. */
export function section<Keys extends z.ZodRawShape>(keys: Keys): z.ZodObject<Keys, z.core.$strict> {
  const known = Object.keys(keys);
  const { error } = expecting(`the keys ${known.join(', ')}`);
  return z.strictObject(keys, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? unknownKey(issue.keys[0], known) : error(issue)),
  });
}

function wrongWord(input: unknown, words: readonly string[]): string {
  if (typeof input === 'string') return `${quoted(input)} is unknown. ${suggestion(input, words)}`;
  return expecting(`one of ${words.join(', ')}`).error({ input });
}

/** One of a few words. */
export function choice<const Word extends string>(...words: Word[]): z.ZodEnum<{ [Key in Word]: Key }> {
  return z.enum(words, { error: ({ input }) => wrongWord(input, words) });
}

/** Words the issues of a union that is told apart by its `type`. */
export function oneType(...types: string[]): { error: (issue: { code?: string; input?: unknown }) => string } {
  return {
    error: (issue) =>
      issue.code === 'invalid_union'
        ? wrongWord((issue.input as { type?: unknown }).type, types)
        : expecting(`a type (${types.join(', ')}) and its keys`).error(issue),
  };
}

/** A formula or a number as the user wrote it. */
export const formulaText = z.union([z.number(), z.string()], expecting('a finite number or a formula'));

function parsed(
  scope: Scope,
  symbols: readonly string[],
  text: string | number,
  context: z.RefinementCtx,
  variables: readonly string[] = [],
): Expr {
  try {
    const expr = parseFormula(text, scope.parameters, scope.functions);
    const foreign = [...symbolsOf(expr)].find((symbol) => !symbols.includes(symbol) && !variables.includes(symbol));
    if (foreign === undefined) return scope.position ? substitute(expr, scope.position) : expr;
    const allowed = symbols.length > 0 ? `may depend only on ${symbols.join(', ')}` : 'must be constant';
    const reason = foreign === 'z' && scope.dimension === 2 ? ' The case is 2D, as mesh.box is.' : '';
    return reject(context, `${quoted(text)} depends on ${foreign}, but this value ${allowed}.${reason}`);
  } catch (error) {
    if (error instanceof InputError) return reject(context, error.message);
    throw error;
  }
}

/** A formula of space and time, or of one symbol alone. Schemas are slow to build, so the common ones are shared. */
export const formula = memoized((scope: Scope, only?: string): z.ZodType<Expr> => {
  const symbols = only ? [only] : [...AXES.slice(0, scope.dimension), TIME];
  return formulaText.transform((text, context) => parsed(scope, symbols, text, context));
});

/** A formula of space, time and some variables, given by name. A parameter of the same name hides a variable. */
export function formulaWith(scope: Scope, variables: Parameters): z.ZodType<Expr> {
  const symbols = [...AXES.slice(0, scope.dimension), TIME];
  const wider = { ...scope, parameters: { ...variables, ...scope.parameters } };
  const further = [...symbolsOf(...Object.values(variables))];
  return formulaText.transform((text, context) => parsed(wider, symbols, text, context, further));
}

/** The numbers that a key accepts, and how a message puts that. */
export type Range = readonly [description: string, contains: (value: number) => boolean];

export const POSITIVE: Range = ['greater than 0', (value) => value > 0];
export const NOT_NEGATIVE: Range = ['0 or greater', (value) => value >= 0];

export function whole(least: number, most = Infinity): Range {
  return [
    most < Infinity ? `a whole number from ${least} to ${most}` : `a whole number, ${least} or greater`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  ];
}

/** A number, which may be quoted or a constant formula. */
export const number = memoized((scope: Scope, [description, contains]: Range = ['', () => true]): z.ZodType<number> =>
  formulaText.transform((text, context) => {
    const value = parsed(scope, [], text, context) as number;
    if (value === z.NEVER) return value;
    return contains(value) ? value : reject(context, `it must be ${description}, not ${value}.`);
  }),
);

/** A list with one entry per axis. */
export function vector<T>({ dimension }: Scope, entry: z.ZodType<T>): z.ZodType<T[]> {
  const wanted = expecting(`a list of ${dimension}, one for each axis of the ${dimension}D mesh.box`);
  return z.array(entry, wanted).refine((entries) => entries.length === dimension, wanted);
}

export const point = memoized((scope: Scope): z.ZodType<number[]> => vector(scope, number(scope)));

/** The axis of a rotation, as a unit vector. */
export function direction(scope: Scope): z.ZodType<number[]> {
  if (scope.dimension === 2) return z.never('a 2D body turns in its plane. Leave the axis out.');
  return point(scope).transform((along, context) => {
    const length = Math.hypot(...along);
    return length > 0 ? along.map((value) => value / length) : reject(context, 'it must not be zero.');
  });
}

export const filled = ({ dimension }: Scope, value: number): number[] => Array<number>(dimension).fill(value);

/** One number per axis, or one for all. */
export const perAxis = memoized((scope: Scope, range: Range): z.ZodType<number[]> => {
  const one = number(scope, range);
  const wanted = expecting(`a list of ${scope.dimension} numbers, or one for all axes`);
  return z.union([vector(scope, one), one.transform((value) => filled(scope, value))], wanted);
});
