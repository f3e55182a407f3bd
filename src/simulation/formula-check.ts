// Finds the formula that is to blame for a number that is not finite.
import { boundaryNames, type Case, formulasOf, isExactKey, isInitialKey } from '../case/case.js';
import type { Epoch } from '../slab/epoch.js';
import { Calculus, type Form } from '../forms/form.js';
import { InputError } from '../support/errors.js';
import { sampleTimes } from '../support/sampling.js';
import { rounded } from '../support/wording.js';
import { derivative } from '../symbolic/derivative.js';
import { add, evaluate, type Expr, TIME } from '../symbolic/expression.js';

const MOTION_TIMES = 1000;

export function refuseFormula({ source }: Case, key: string, withDerivatives: boolean, where: string): never {
  const what = withDerivatives ? 'the formula or one of its derivatives' : 'the formula';
  throw new InputError(`${source.path}: ${key}: ${what} gives NaN or infinity ${where}. Mend it there.`);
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
export function fieldFormulas(theCase: Case): (ReturnType<typeof formulasOf>[number] & { used: Expr })[] {
  const { laplacian } = new Calculus(theCase.dimension);
  const withDerivatives = (formula: Expr): Expr =>
    add(formula, laplacian(formula), theCase.time ? derivative(formula, TIME) : 0);
  return formulasOf(theCase)
    .filter(({ key }) => !key.startsWith('bodies'))
    .map((entry) => ({ ...entry, used: isExactKey(entry.key) ? withDerivatives(entry.formula) : entry.formula }));
}

/** After a failed solve: refuses the first of them that is not finite where and when it was used. */
export async function blameFormulas(theCase: Case, { assembler, instants, state }: Epoch): Promise<void> {
  const names = boundaryNames(theCase);
  const hasBegun = instants.length > 0;
  const formulas = fieldFormulas(theCase).filter(({ key }) => !(hasBegun && isInitialKey(key)));
  const forms = formulas.map(({ key, formula, used, on }): Form => {
    if (on) return { boundaries: names.map((_, boundary) => (on.includes(boundary) ? formula : 0)) };
    return { volume: hasBegun ? used : formula, boundaries: names.map(() => (isExactKey(key) ? formula : 0)) };
  });
  for (const instant of hasBegun ? instants : [state]) {
    const sums = await assembler.layout.comm.sum(assembler.integrals(forms, instant).map(([value]) => value));
    const bad = formulas.find((_, k) => !Number.isFinite(sums[k]));
    const where = `somewhere ${bad?.on ? 'on its boundary' : 'in the domain'} at t = ${rounded(instant.uniforms[TIME], 6)}`;
    if (bad) refuseFormula(theCase, bad.key, isExactKey(bad.key), where);
  }
}
