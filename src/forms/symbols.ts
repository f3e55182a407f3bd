// The symbols by which an expression names a component of a field.
import { apply, type Expr, folder, symbolsOf } from '../symbolic/expression.js';

/**
 * `rate` is the time derivative that follows the mesh. `given` is a known function in the component's space, by which
 * nothing is differentiated.
 */
export type Role = 'value' | 'rate' | 'test' | 'given';

export interface FieldSymbol {
  readonly role: Role;
  readonly component: string;
  /** The axes of the derivative in order, such as `xy`, or `laplacian`. */
  readonly derivative: string;
  readonly defect: boolean;
}

export const symbolOf = ({ role, component, derivative, defect }: FieldSymbol): string =>
  [role, component, derivative, defect ? 'defect' : ''].join(':');

export function fieldSymbol(symbol: string): FieldSymbol | undefined {
  const [role, component, derivative, defect] = symbol.split(':');
  return component === undefined ? undefined : { role: role as Role, component, derivative, defect: defect !== '' };
}

const symbolFor =
  (role: Role) =>
  (component: string): string =>
    symbolOf({ role, component, derivative: '', defect: false });
export const valueOf = symbolFor('value');
export const rateOf = symbolFor('rate');
export const givenOf = symbolFor('given');
export const testOf = symbolFor('test');

type Replacement = (symbol: FieldSymbol) => FieldSymbol | number;

/** Replaces each field symbol by another, or by a number. What several expressions share, their results share too. */
export function fieldMapper(replace: Replacement): (expr: Expr) => Expr {
  return folder<Expr>(
    (leaf) => {
      const symbol = typeof leaf === 'string' && fieldSymbol(leaf);
      const replaced = symbol ? replace(symbol) : leaf;
      return typeof replaced === 'object' ? symbolOf(replaced) : replaced;
    },
    (operation, operands) => apply(operation, ...operands),
  );
}

export const mapFields = (expr: Expr, replace: Replacement): Expr => fieldMapper(replace)(expr);

/** The same of the fields' defects: what they differ by from their extensions out of the roots. */
export const defectOf = (expr: Expr): Expr => mapFields(expr, (symbol) => ({ ...symbol, defect: true }));

export const fieldSymbolsIn = (...exprs: Expr[]): FieldSymbol[] =>
  [...symbolsOf(...exprs)].flatMap((name) => fieldSymbol(name) ?? []);
