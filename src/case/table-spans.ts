// Finds where a formula asks a table for a value that it does not have.
import { range } from '../support/arrays.js';
import { rounded } from '../support/wording.js';
import { apply, evaluate, type Expr, folder, symbolsOf, TIME } from '../symbolic/expression.js';
import { type Case, formulasOf, isInitialKey, type Table } from './case.js';
import { caseError } from './messages.js';

const SAMPLED_TIMES = 200;

/** Where a table has values, for a message. */
export const describeSpan = ({ name, spline: { knots } }: Table): string =>
  `the table ${name} spans only ${knots[0]} to ${knots.at(-1)}`;

/** The tables that some formulas call. */
export function tablesIn({ tables }: Case, ...formulas: Expr[]): Table[] {
  const ids = new Set<Expr>();
  formulas.forEach(
    folder<unknown>(
      () => undefined,
      (operation, _, { operands }) => operation === 'spline' && ids.add(operands[0]),
    ),
  );
  return tables.filter(({ id }) => ids.has(id));
}

/** The id of each table that moves a body, by name. */
export function tablesOfMotions(theCase: Case): Record<string, number> {
  const motions = formulasOf(theCase).filter(({ key }) => /^bodies\[\d+\]\.motion/.test(key));
  return Object.fromEntries(
    tablesIn(theCase, ...motions.map(({ formula }) => formula)).map(({ name, id }) => [name, id]),
  );
}

/** A call beyond its table at a time, in a branch that is taken then. */
function strayCall(formula: Expr, time: number): { id: Expr; argument: number } | undefined {
  const valueOf = (expr: Expr): number => evaluate(expr, { [TIME]: time });
  return folder<ReturnType<typeof strayCall>>(
    () => undefined,
    (operation, found, { operands: [first, second] }) => {
      const inner = found.find(Boolean);
      if (operation === 'select' && inner && !found[0]) {
        const test = valueOf(first);
        if (!Number.isNaN(test)) return found[test !== 0 ? 1 : 2];
        // A test of both place and time may guard the call.
        if (symbolsOf(first).has(TIME)) return undefined;
      }
      if (operation !== 'spline' || inner) return inner;
      const argument = valueOf(second);
      return Number.isFinite(argument) && Number.isNaN(apply('spline', first, argument))
        ? { id: first, argument }
        : undefined;
    },
  )(formula);
}

/** Refuses a run that outlasts a table. An argument that depends on the place is checked where it is used. */
export function checkTableSpans(theCase: Case): void {
  const { source, tables, time } = theCase;
  const later = time ? range(SAMPLED_TIMES).map((k) => time.end * (1 - k / SAMPLED_TIMES)) : [];
  for (const { key, formula } of formulasOf(theCase)) {
    if (tablesIn(theCase, formula).every(({ spline }) => spline.repeats)) continue;
    for (const at of isInitialKey(key) ? [0] : [0, ...later]) {
      const stray = strayCall(formula, at);
      if (!stray) continue;
      const table = tables.find(({ id }) => id === stray.id)!;
      const { name, spline } = table;
      const [first, last] = [spline.knots[0], spline.knots.at(-1)!];
      const cure =
        stray.argument > last
          ? `hold its last value with ${name}(min(t, ${last}))`
          : `shift it, as in ${name}(t + ${first})`;
      const need = `${key} needs ${name}(${rounded(stray.argument, 10)}) at t = ${rounded(at, 10)}`;
      throw caseError(
        source,
        ['tables', name],
        `${need}, but ${describeSpan(table)}. Add rows, give a period, or ${cure}.`,
      );
    }
  }
}
