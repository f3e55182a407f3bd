// Finds the formula that is to blame for a number that is not finite.
import { type Case, formulasOf, isExactKey, isInitialKey } from '../case/case.js';
import { describeSpan, tablesIn } from '../case/table-spans.js';
import { Calculus } from '../forms/calculus.js';
import { ds, dx, type Form, sumOfForms } from '../forms/form.js';
import { Arena } from '../kernels/memory.js';
import { boundaryNames, type NamedBody } from '../mesh/boundaries.js';
import { nodeTimes, timeBasisOf } from '../slab/time-basis.js';
import { InputError } from '../support/errors.js';
import { sampleTimes } from '../support/sampling.js';
import { rounded } from '../support/wording.js';
import { derivative } from '../symbolic/derivative.js';
import { add, evaluate, type Expr, TIME } from '../symbolic/expression.js';
import type { SolveError } from './simulation.js';

const MOTION_TIMES = 1000;

export function refuseFormula(theCase: Case, key: string, withDerivatives: boolean, where: string): never {
  const what = withDerivatives ? 'the formula or one of its derivatives' : 'the formula';
  const { formula } = formulasOf(theCase).find((entry) => entry.key === key)!;
  const spans = tablesIn(theCase, formula).flatMap((table) => (table.spline.repeats ? [] : `: ${describeSpan(table)}`));
  throw new InputError(
    `${theCase.source.path}: ${key}: ${what} gives NaN or infinity ${where}. Mend it there${spans[0] ?? ''}.`,
  );
}

/** Refuses a motion whose place or speed is not finite at the start, or at the end of some step. */
export function checkMotionFormulas(theCase: Case): void {
  const times = [0, ...(theCase.time ? sampleTimes(theCase.time, MOTION_TIMES) : [])];
  for (const { key, formula } of formulasOf(theCase).filter(({ key }) => key.startsWith('bodies'))) {
    // That one is checked at the vertices, whenever it is used.
    if (key.includes('.displacement')) continue;
    const isLoad = key.includes('.free.');
    const withSpeed = isLoad ? formula : add(formula, derivative(formula, TIME));
    // A transient run takes no speed at t = 0.
    const used = (time: number): Expr => (time === 0 && theCase.time ? formula : withSpeed);
    const bad = times.find((time) => !Number.isFinite(evaluate(used(time), { [TIME]: time })));
    if (bad !== undefined) refuseFormula(theCase, key, !isLoad, `at t = ${bad}`);
  }
}

/** The formulas of the equation and its conditions. `used` is finite if all that a solve takes from one is. */
export function fieldFormulas(
  theCase: Case,
  bodies: readonly NamedBody[],
): (ReturnType<typeof formulasOf>[number] & { used: Expr })[] {
  const { laplacian } = new Calculus(theCase.dimension);
  const withDerivatives = (formula: Expr): Expr =>
    add(formula, laplacian(formula), theCase.time ? derivative(formula, TIME) : 0);
  return formulasOf(theCase, bodies)
    .filter(({ key }) => !key.startsWith('bodies'))
    .map((entry) => ({ ...entry, used: isExactKey(entry.key) ? withDerivatives(entry.formula) : entry.formula }));
}

/** After a failed solve: refuses the first of them that is not finite where and when it was used. */
export async function blameFormulas(theCase: Case, { epoch, span }: SolveError): Promise<void> {
  const formulas = fieldFormulas(theCase, epoch.problem.bodies).filter(({ key }) => !(span && isInitialKey(key)));
  const forms = formulas.map(({ key, formula, used, on }): Form => {
    const boundaries = on ?? (isExactKey(key) ? boundaryNames(theCase) : []);
    const onBoundaries = boundaries.flatMap((name) => ds(name, formula));
    return on ? onBoundaries : sumOfForms(dx(span ? used : formula), onBoundaries);
  });
  using arena = new Arena();
  for (const time of span ? nodeTimes(timeBasisOf(epoch.problem), span.start, span.end) : [epoch.cutTime]) {
    const sums = await epoch.assembler.totals(forms, span ? await epoch.instantAt(time, arena) : epoch.atCut);
    const bad = formulas.find((_, k) => !Number.isFinite(sums[k]));
    const where = `somewhere ${bad?.on ? 'on its boundary' : 'in the domain'} at t = ${rounded(time, 6)}`;
    if (bad) refuseFormula(theCase, bad.key, isExactKey(bad.key), where);
  }
}
