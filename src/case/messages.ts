import editDistance from 'damerau-levenshtein';
import { InputError } from '../support/errors.js';
import type { CaseSource } from './case.js';

/** The way from the top of a case to one value: keys and list indices. */
export type KeyPath = readonly PropertyKey[];

/** A path as users write it: `bodies[0].scale`. */
export function keyOf(path: KeyPath): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`));
  return steps.join('').replace(/^\./, '');
}

/** An error that names the file, the key, and the line of that key or of the nearest one around it. */
export function caseError(source: CaseSource, path: KeyPath, message: string): InputError {
  const lines = source.lines ?? {};
  const known = path.map((_, last) => keyOf(path.slice(0, last + 1))).findLast((key) => Object.hasOwn(lines, key));
  const place = known === undefined ? '' : lines[known] === 0 ? ' (--set)' : `, line ${lines[known]}`;
  return new InputError(`${source.path}${place}: ${path.length > 0 ? `${keyOf(path)}: ` : ''}${message}`);
}

/** A value as a message quotes it. */
export function quoted(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 77)}...` : value);
  return value === null ? 'nothing' : typeof value === 'object' ? 'keys with values' : String(value);
}

/** What to say about an unknown word: the nearest known one, or all of them when none is near. */
export function suggestion(word: string, known: readonly string[]): string {
  const comparable = (text: string): string => text.slice(0, 40).toLowerCase();
  const distances = known.map((other) => editDistance(comparable(word), comparable(other)).steps);
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  if (least < comparable(word).length / 2) return `Did you mean ${quoted(known[distances.indexOf(least)])}?`;
  return `Use one of: ${known.slice(0, 20).join(', ')}${known.length > 20 ? ', ...' : '.'}`;
}
