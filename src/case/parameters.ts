import { type Functions, isParameterName, type Parameters, parseFormula } from '../schema/formula.js';
import { InputError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { type Expr, symbolsOf } from '../symbolic/expression.js';
import type { CaseSource } from './case.js';
import { caseError } from './messages.js';

/** The value of each parameter. They may use each other in any order, but not in a circle. */
export function resolveParameters(
  source: CaseSource,
  texts: Readonly<Record<string, string | number>>,
  functions: Functions,
): Parameters {
  const names = Object.keys(texts);
  if (names.length > LIMITS.parameters) {
    throw caseError(source, ['parameters'], `there are ${names.length}. Use at most ${LIMITS.parameters}.`);
  }
  const fail = (name: string, message: string): InputError => caseError(source, ['parameters', name], message);
  const parse = (name: string, parameters: Parameters): Expr => {
    try {
      return parseFormula(texts[name], parameters, functions);
    } catch (error) {
      throw error instanceof InputError ? fail(name, error.message) : error;
    }
  };

  // A parameter stands for itself until it is resolved, which shows what a formula is waiting for.
  const values: Record<string, Expr> = Object.fromEntries(names.map((name) => [name, name]));
  const unresolved = new Set(names);
  const waiting: string[] = [];
  function resolve(name: string): void {
    if (!unresolved.has(name)) return;
    if (waiting.includes(name)) {
      const circle = [...waiting.slice(waiting.indexOf(name)), name].join(' -> ');
      throw fail(name, `it depends on itself (${circle}). Give one of these a value.`);
    }
    waiting.push(name);
    for (const symbol of symbolsOf(parse(name, values))) resolve(symbol);
    values[name] = parse(name, values);
    unresolved.delete(name);
    waiting.pop();
  }

  const invalid = names.find((name) => !isParameterName(name));
  if (invalid !== undefined) {
    throw fail(
      invalid,
      'choose another name: letters, digits and _, no digit first, and not x, y, z, t, pi or a function.',
    );
  }
  names.forEach(resolve);
  return values;
}
