// Newton's method needs a good start if the viscosity depends on the solution. It gets one from a fluid of uniform viscosity,
// and then from fluids whose least shear falls, rung by rung, from the flow's mean rate to a share that no result feels.
import { followedBy, type Outcome } from '../algebra/newton.js';
import { dx, type Form } from '../forms/form.js';
import { LEAST_SHEAR, type Rheology, UNIFORM_VISCOSITY } from '../physics/rheology.js';
import type { State } from '../space/assembler.js';
import { memoized } from '../support/memo.js';
import { apply, TIME } from '../symbolic/expression.js';
import type { Trial } from './trial.js';

/** The least shear in the end, over the mean rate. */
const LEAST_SHARE = 1e-4;
/** Fluid that a slab strains by less is at rest. */
const LEAST_STRAIN = 1e-9;
/** The factor by which the least shear falls from rung to rung. */
const STRIDE = { longest: 10, shortest: 1.2 };
const MOST_RUNGS = 40;
const RUNG_TOLERANCE = 1e-6;
const MOST_UNIFORM_ROUNDS = 12;

const formsOf = memoized(({ viscosity, rate = 0 }: Rheology): Form[] => [dx(1), dx(rate), dx(apply('log', viscosity))]);

/** The solves of one trial, at one value of the convection's continuation. */
class Approach {
  private outcome: Outcome = { iterations: [] };

  constructor(
    private readonly trial: Trial,
    private readonly rheology: Rheology,
    private readonly continuation: number,
  ) {}

  async solve(): Promise<Outcome> {
    const { trial, rheology } = this;
    const { steady } = trial.start.epoch.problem;
    if (!steady && !rheology.rate) return trial.solve();

    if (await this.prepareGuess()) {
      const guess = trial.unknowns.slice();
      if ((await this.attempt()) || !rheology.rate) return this.outcome;
      trial.unknowns.set(guess);
      // A steady guess is the flow at a little less convection, which no uniform fluid comes near.
      if (steady) return this.descend();
    }
    return (await this.solveUniform()) ? this.descend() : this.outcome;
  }

  /** Whether the unknowns are worth a try as they are. If so, they get their least shear. */
  private async prepareGuess(): Promise<boolean> {
    const { start, unknowns } = this.trial;
    const { steady, comm, physics } = start.epoch.problem;
    if (steady) return comm.any(unknowns.some((value) => value !== 0));
    // The rounds for a free body must all see one fluid.
    if (this.state.uniforms[LEAST_SHEAR] !== physics.uniforms![LEAST_SHEAR]) return true;
    if (start.time === 0) return false;
    // The polynomial of a sudden start, carried on, has far too much shear.
    if (start.slab?.before.uniforms[TIME] === 0) this.trial.startFromLastValue();
    const { rate } = await this.means(start.state);
    this.trial.assume({ [LEAST_SHEAR]: LEAST_SHARE * Math.max(rate, this.leastRate) });
    return rate > this.leastRate;
  }

  private get state(): State {
    return this.trial.states.at(-1)!;
  }

  private get leastRate(): number {
    return this.trial.start.epoch.problem.steady ? 0 : LEAST_STRAIN / this.trial.step;
  }

  /** Over the domain: of the rate, and of the viscosity's logarithm. */
  private async means(state: State): Promise<{ rate: number; logViscosity: number }> {
    const [volume, rate, logViscosity] = await this.trial.start.assembler.totals(formsOf(this.rheology), state);
    return { rate: rate / volume, logViscosity: logViscosity / volume };
  }

  private async attempt(tolerance?: number, continuation = this.continuation): Promise<boolean> {
    this.outcome = followedBy(this.outcome, await this.trial.solve({ continuation, tolerance }));
    return !this.outcome.failure;
  }

  /** Seeks a uniform viscosity that is within a factor of 2 of the formula's in its own flow, by secants of logarithms. */
  private async solveUniform(): Promise<boolean> {
    const { trial } = this;
    const { system, problem } = trial.start.epoch;
    trial.assume({ [LEAST_SHEAR]: problem.steady ? 1 : 1 / trial.step });
    const { logViscosity: atStart } = await this.means(this.state);
    let guess = !problem.steady && Number.isFinite(atStart) ? atStart : 0;
    let last: { guess: number; miss: number } | undefined;
    for (let round = 0; round < MOST_UNIFORM_ROUNDS; round++) {
      trial.assume({ [UNIFORM_VISCOSITY]: Math.exp(guess) });
      system.expire();
      if (!(await this.attempt(undefined, 0))) break;
      await this.assumeShare(1);
      const miss = (await this.means(this.state)).logViscosity - guess;
      if (!Number.isFinite(miss) || Math.abs(miss) < Math.LN2) break;
      const slope = last ? (last.miss - miss) / (guess - last.guess) : 1;
      last = { guess, miss };
      guess += miss / Math.max(slope, 0.2);
    }
    trial.assume({ [UNIFORM_VISCOSITY]: 0 });
    return !this.outcome.failure;
  }

  /** Makes the least shear a share of the mean rate of the unknowns, unless nothing flows. */
  private async assumeShare(share: number): Promise<void> {
    const rate = Math.max(this.leastRate, (await this.means(this.state)).rate);
    if (rate > 0) this.trial.assume({ [LEAST_SHEAR]: share * rate });
  }

  private async descend(): Promise<Outcome> {
    const { trial } = this;
    const lastSolved = trial.unknowns.slice();
    let reached: number | undefined;
    let share = this.rheology.rate ? 1 : LEAST_SHARE;
    let stride = STRIDE.longest;
    for (let rung = 0; rung < MOST_RUNGS; rung++) {
      const isLast = share < STRIDE.shortest * LEAST_SHARE || rung === MOST_RUNGS - 1;
      await this.assumeShare(isLast ? LEAST_SHARE : share);
      trial.start.epoch.system.expire();
      if (await this.attempt(isLast ? undefined : RUNG_TOLERANCE)) {
        if (isLast) break;
        lastSolved.set(trial.unknowns);
        reached = share;
      } else {
        stride = Math.sqrt(stride);
        if (reached === undefined || stride < STRIDE.shortest || rung === MOST_RUNGS - 1) break;
        trial.unknowns.set(lastSolved);
      }
      share = reached / stride;
    }
    return this.outcome;
  }
}

/** Solves a trial's first stage, whatever its viscosity depends on. Only a given viscosity heeds a `reduction`. */
export function solveWithRheology(trial: Trial, continuation = 1, reduction?: number): Promise<Outcome> {
  const { rheology } = trial.start.epoch.problem.physics;
  return rheology ? new Approach(trial, rheology, continuation).solve() : trial.solve({ continuation, reduction });
}
