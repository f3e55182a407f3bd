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
