// What is tried when Newton's method fails: another start, an easier problem on the way to the true one, a shorter slab.
import { followedBy, type Outcome } from '../algebra/newton.js';
import { TIME } from '../symbolic/expression.js';
import { judged } from './requirements.js';
import { solveWithRheology } from './rheology.js';
import type { Solution } from './solution.js';
import type { Trial } from './trial.js';

/** The shortest step from the easy steady problem towards the true one. */
const LEAST_STRIDE = 1 / 256;
/** The share of its first residual that a problem on that way may keep. */
const ON_THE_WAY = 0.01;
const MOST_HALVINGS = 10;

/** Solves a new trial from the last slab's polynomial, and if that fails from its last value. */
export async function solveTrial(trial: Trial, reduction?: number): Promise<Outcome> {
  const { slab } = trial.start;
  // The first slab may hold a sudden start, and its polynomial then leads far astray.
  if (!slab || slab.before.uniforms[TIME] === 0) return solveFromHere(trial, reduction);
  trial.extrapolate(slab);
  const first = await solveFromHere(trial, reduction);
  if (!first.failure || !first.retry) return first;
  trial.startFromLastValue();
  return followedBy(first, await solveFromHere(trial));
}

/** Solves a trial from its unknowns as they are. With a `reduction`, it may stop short where that is safe. */
export async function solveFromHere(trial: Trial, reduction?: number): Promise<Outcome> {
  const { problem, stages } = trial.start.epoch;
  if (reduction && !problem.steady && !problem.physics.rheology) return trial.solve({ reduction });
  return judged(trial, stages[0], await (problem.steady ? solveByContinuation(trial) : solveWithRheology(trial)));
}

/** Solves for the fields that do not act on those of the first stage, once that is solved for good. */
export async function solveLaterStages(trial: Trial): Promise<Outcome> {
  let outcome: Outcome = { iterations: [] };
  for (const stage of trial.start.epoch.stages.slice(1)) {
    outcome = followedBy(outcome, await judged(trial, stage, await trial.solve({ stage })));
    if (outcome.failure) break;
  }
  return outcome;
}

/** If the true problem fails at once, the solution is followed from the easy one, in strides that shrink and grow. */
async function solveByContinuation(trial: Trial): Promise<Outcome> {
  const { unknowns } = trial;
  const lastSolved = unknowns.slice();
  let outcome: Outcome = { iterations: [] };
  let reached = 0;
  let stride = 1;
  while (reached < 1) {
    const next = Math.min(1, reached + stride);
    if (outcome.iterations.length > 0) trial.start.epoch.system.expire();
    outcome = followedBy(outcome, await solveWithRheology(trial, next, next < 1 ? ON_THE_WAY : undefined));
    if (!outcome.failure) {
      lastSolved.set(unknowns);
      reached = next;
      stride *= 2;
      continue;
    }
    if (!outcome.retry) break;
    if (stride < LEAST_STRIDE) {
      const advice = 'This mesh may have no steady solution beyond that. Refine it, or solve in time';
      const failure = `${outcome.failure}, at ${Math.floor(100 * reached)}% of the convection. ${advice}`;
      return { iterations: outcome.iterations, failure };
    }
    unknowns.set(lastSolved);
    stride = (next - reached) / 3;
  }
  return outcome;
}

/**
 * Goes from `start` to `end` in one slab, or in halves where that fails, and yields each solution. `attempt` gives none if it
 * wants a shorter slab, which it may do only while `mayHalve`.
 */
export async function* inHalves(
  start: number,
  end: number,
  attempt: (end: number, mayHalve: boolean) => Promise<Solution | undefined>,
): AsyncGenerator<Solution> {
  const shortest = (end - start) / 2 ** MOST_HALVINGS;
  const ends = [end];
  let reached = start;
  while (ends.length > 0) {
    const next = ends.at(-1)!;
    const solution = await attempt(next, next - reached > shortest);
    if (solution) {
      reached = ends.pop()!;
      yield solution;
    } else {
      ends.push((reached + next) / 2);
    }
  }
}
