import type { Outcome } from '../algebra/newton.js';
import { volumeOf } from '../forms/form.js';
import type { Requirement } from '../physics/rheology.js';
import { findExtremes } from '../space/extremes.js';
import { memoized } from '../support/memo.js';
import { formatPoint, rounded } from '../support/wording.js';
import { AXES, type Expr, TIME } from '../symbolic/expression.js';
import type { Stage } from './stage.js';
import type { Trial } from './trial.js';

const sampledFor = memoized(({ value, variables }: Requirement, dimension: number): Expr[] => [
  value,
  ...AXES.slice(0, dimension),
  ...Object.values(variables),
]);

function describe({ key, mustBePositive, variables }: Requirement, sample: readonly number[], time?: number): string {
  const names = Object.keys(variables);
  const [value, ...place] = sample.slice(0, sample.length - names.length);
  const values = names.map((name, k) => `${name} = ${rounded(sample[1 + place.length + k], 4)}`);
  const when = time === undefined ? '' : `, t = ${rounded(time, 6)}`;
  const where = values.length > 0 ? `, where ${values.join(' and ')}` : '';
  return (
    `${key}: the formula gives ${rounded(value, 4)} at ${formatPoint(place)}${when}${where}. ` +
    `It must be ${mustBePositive ? 'finite and greater than 0' : 'finite'}: limit it there, as with min and max`
  );
}

/** What is wrong with the first formula that has no usable value for the trial's unknowns, if there is one. */
async function findUnmet(trial: Trial, requirements: readonly Requirement[] = []): Promise<string | undefined> {
  const { assembler, problem } = trial.start.epoch;
  const { quadrature, reference } = assembler.discretization;
  for (const requirement of requirements) {
    const exprs = sampledFor(requirement, reference.dimension);
    for (const state of trial.states) {
      const { least, greatest } = await findExtremes(assembler, exprs, quadrature.get(volumeOf())!, [state]);
      const isTooLow = !(least[0] > (requirement.mustBePositive ? 0 : -Infinity));
      if (isTooLow || greatest[0] === Infinity)
        return describe(requirement, isTooLow ? least : greatest, problem.steady ? undefined : state.uniforms[TIME]);
    }
  }
  return undefined;
}

/** A stage's outcome, as a failure that names the formula if one has no usable value. No retry mends a solution like that. */
export async function judged(trial: Trial, stage: Stage, outcome: Outcome): Promise<Outcome> {
  const failure = await findUnmet(trial, stage.problem.physics.requirements);
  if (!failure) return outcome;
  return { ...outcome, failure, retry: outcome.failure !== undefined && outcome.retry };
}
