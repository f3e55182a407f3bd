// The derivatives of a residual by its test functions and its unknowns, before anything is compiled.
import { memoized } from '../support/memo.js';
import { derivative } from '../symbolic/derivative.js';
import { type Expr, expressionNumbering, symbolsOf } from '../symbolic/expression.js';
import type { Form } from './form.js';
import { type FieldSymbol, fieldSymbol } from './symbols.js';

/** A component, or its defect, in one role. */
export type Operand = Omit<FieldSymbol, 'derivative'>;

/** A derivative of the test function, times one of the trial function, times a coefficient. */
interface Term {
  readonly derivatives: readonly [test: string, trial: string];
  readonly coefficient: Expr;
}

/** The terms of an integrand's Jacobian that join two operands. */
export interface Coupling {
  readonly test: Operand;
  readonly trial: Operand;
  readonly terms: readonly Term[];
}

export const keyOf = ({ role, component, defect }: Operand): string => `${role} ${component} ${defect}`;

/** Names a block of a Jacobian. */
export const blockOf = ({
  test,
  trial,
}: {
  test: Pick<Operand, 'component'>;
  trial: Pick<Operand, 'component' | 'role'>;
}): string => `${test.component} ${trial.role} ${trial.component}`;

/** The field symbols in some expressions, by operand. */
function operandsIn(...exprs: Expr[]): { operand: Operand; symbols: { name: string; derivative: string }[] }[] {
  const found = new Map<string, ReturnType<typeof operandsIn>[number]>();
  for (const name of symbolsOf(...exprs)) {
    const symbol = fieldSymbol(name);
    if (!symbol) continue;
    const { derivative, ...operand } = symbol;
    if (derivative.length > 2 && derivative !== 'laplacian')
      throw new Error(`a form has a derivative above the second: ${name}`);
    if (!found.has(keyOf(operand))) found.set(keyOf(operand), { operand, symbols: [] });
    found.get(keyOf(operand))!.symbols.push({ name, derivative });
  }
  return [...found.values()];
}

/** For each test function in a residual's integrand, what multiplies each of its derivatives. */
export const testsIn = memoized((residual: Expr): { test: Operand; factors: Map<string, Expr> }[] =>
  operandsIn(residual)
    .filter(({ operand }) => operand.role === 'test')
    .map(({ operand, symbols }) => ({
      test: operand,
      factors: new Map(symbols.map((symbol) => [symbol.derivative, derivative(residual, symbol.name)])),
    })),
);

export const couplingsIn = memoized((residual: Expr): Coupling[] =>
  testsIn(residual).flatMap(({ test, factors }) =>
    operandsIn(...factors.values()).flatMap(({ operand: trial, symbols }) => {
      if (trial.role === 'given') return [];
      const terms = [...factors]
        .flatMap(([tested, factor]) =>
          symbols.map((unknown): Term => ({
            derivatives: [tested, unknown.derivative],
            coefficient: derivative(factor, unknown.name),
          })),
        )
        .filter(({ coefficient }) => coefficient !== 0);
      return terms.length > 0 ? [{ test, trial, terms }] : [];
    }),
  ),
);

/**
 * Given the couplings of each of a form's integrals: for each block of its Jacobian that equals an earlier one, such as the mass of a vector's second component, the name
 * of that one. `fieldOf` tells which components share a space.
 */
export function twinsIn(
  integrals: readonly (readonly Coupling[])[],
  fieldOf: (component: string) => string,
): Map<string, string> {
  const numberOf = expressionNumbering();
  const contents = new Map<string, string[]>();
  for (const [integral, couplings] of integrals.entries()) {
    for (const coupling of couplings) {
      const sides = [coupling.test, coupling.trial].map(({ component, defect }) => [fieldOf(component), defect]);
      const terms = coupling.terms.map(
        ({ derivatives, coefficient }) => `${integral} ${sides} ${derivatives} ${numberOf(coefficient)}`,
      );
      contents.set(blockOf(coupling), [...(contents.get(blockOf(coupling)) ?? []), ...terms]);
    }
  }
  const firstWith = new Map<string, string>();
  const twins = new Map<string, string>();
  for (const [block, terms] of contents) {
    const content = terms.sort().join(';');
    if (firstWith.has(content)) twins.set(block, firstWith.get(content)!);
    else firstWith.set(content, block);
  }
  return twins;
}

/** The symbols that a form's Jacobian depends on. */
export const jacobianSymbols = memoized((form: Form): string[] => {
  const derivatives = form.flatMap(({ integrand }) =>
    operandsIn(integrand)
      .filter(({ operand: { role } }) => role === 'value' || role === 'rate')
      .flatMap(({ symbols }) => symbols.map(({ name }) => derivative(integrand, name))),
  );
  return [...symbolsOf(...derivatives)].filter((name) => fieldSymbol(name)?.role !== 'test');
});
