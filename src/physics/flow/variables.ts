// Formulas that depend on the temperature and on the scalars.
import { fieldSymbolsIn, valueOf } from '../../forms/symbols.js';
import type { Expr } from '../../symbolic/expression.js';
import type { Requirement } from '../rheology.js';

/** The temperature and the scalars that some formulas name. */
export const carriedIn = (...formulas: (Expr | undefined)[]): string[] =>
  fieldSymbolsIn(...formulas.map((formula) => formula ?? 0)).map(({ component }) => component);

export const valuesOf = (names: readonly string[]): Record<string, Expr> =>
  Object.fromEntries(names.map((name) => [name, valueOf(name)]));

/** That a formula is finite, if it depends on them. Others are checked without a solution. */
export function requirementsOn(key: string, formula: Expr = 0): Requirement[] {
  const names = carriedIn(formula);
  return names.length > 0 ? [{ key, value: formula, mustBePositive: false, variables: valuesOf(names) }] : [];
}
