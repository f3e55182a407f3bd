import { followedBy, type Outcome } from '../algebra/newton.js';
import { isInverted } from '../motion/distortion.js';
import { applied, type Dense, summed, summedMatrices } from '../numerics/dense.js';
import { Secants } from '../numerics/secants.js';
import type { Problem } from '../problem/problem.js';
import { solveFromHere, solveTrial } from '../slab/retries.js';
import type { Trial } from '../slab/trial.js';
import type { Lubrication } from './contact/lubrication.js';
import type { Contacts } from './contact/search.js';
import { NOTHING } from './dynamics.js';
import type { Paths } from './paths.js';

/** The loads have fewer good digits than the flow, so the speeds are found to this power of its tolerance. */
const TOLERANCE_POWER = 2 / 3;
/**
 * Contact and lubrication are of first order in time, so a slab that has them needs no more than the first. Friction in a heap
 * may have no one solution, so after the spare rounds the second will do.
 */
const TOLERANCES_IN_CONTACT = [1e-3, 1e-2];
/**
 * Those are shares of the speeds, or of the speeds that the walls hold back. Under a heavy load these are so great that a body
 * could hover, so they count only up to this many roughnesses per slab and body.
 */
const MOST_HELD = 100;
/** Loads that cancel, as weight and buoyancy do, leave this share of themselves. */
const ROUNDING = 1e-12;
/** Rounds beyond one per unknown, which a linear problem may need. */
const SPARE_ROUNDS = 20;
const MOST_ROUNDS = 60;
/**
 * The share of its residual that the flow may keep in a round. While the fluid's response is known, one step of Newton's method
 * tells the next change. To learn that response takes loads with more digits.
 */
const REDUCTION = { known: 0.3, learning: 3e-3 };
/** It is no longer known once two rounds have left more than this share of the change. One may be due to a rough flow. */
const SLOW_RATE = 0.4;
/** A change teaches it only if that raises the flow's residual so many times above what is left of it, before and after. */
const LEAST_SIGNAL = 20;

/** What bears on the bodies in a slab, beside the flow. */
interface Setting {
  readonly paths: Paths;
  readonly contacts: Contacts;
  readonly lubrication: Lubrication;
  /** An estimate of how the fluid's loads fall with the speeds. */
  readonly resistance: Dense;
  /** Whether an earlier slab has corrected it. */
  readonly isLearned: boolean;
  /** The least of any pair. */
  readonly roughness: number;
}

/** The speeds that a round leads to. */
interface Proposal {
  readonly next: number[];
  readonly change: number[];
  /** The size of a change that does not matter. */
  readonly allowed: number;
}

const lengthOf = (vector: readonly number[]): number => Math.hypot(...vector);

/**
 * Solves a slab together with the bodies that the flow moves. Steps of Newton's method on the flow take turns with quasi-Newton
 * steps on the bodies' speeds at the time nodes, so that both converge at once. Contact and lubrication are solved in full within
 * each of those. The fluid's part of their Jacobian starts from an estimate and is learned from secants. It holds the added mass,
 * so a light body converges like a heavy one. Every rank computes the same numbers.
 */
export class Balance {
  private readonly problem: Problem;
  private readonly stiffness: Dense;
  private readonly secants: Secants;
  /** The fluid's loads, less those that the bodies need to move as they do. */
  private excess: number[] = [];
  private reduction: number;
  private slowRounds = 0;
  /** Of the last move: its size, and the flow's residual that it caused. */
  private moved = { by: Infinity, residual: Infinity };
  /** The flow does not feel a change that lies within its own tolerance. */
  private isFelt = true;

  constructor(
    private readonly trial: Trial,
    private readonly setting: Setting,
    /** At first, the guess that the trial's mesh follows. */
    public speeds: number[],
  ) {
    const { paths, resistance, isLearned, lubrication } = setting;
    this.problem = trial.start.epoch.problem;
    this.stiffness = paths.joined(paths.each(speeds, (own, mine) => own.stiffness(mine, this.gravity)));
    this.secants = new Secants(summedMatrices(this.stiffness, 1, resistance), paths.weights);
    this.reduction = isLearned && !lubrication.hasFilms ? REDUCTION.known : REDUCTION.learning;
  }

  /** As it has been learned. */
  get resistance(): Dense {
    return summedMatrices(this.secants.matrix, -1, this.stiffness);
  }

  async find(): Promise<Outcome> {
    const { paths, contacts } = this.setting;
    let outcome = await solveTrial(this.trial, this.reduction);
    if (outcome.failure) return outcome;
    this.excess = await this.excessLoads();
    const rounding = ROUNDING * lengthOf(applied(this.secants.inverse, this.imbalance()));

    for (let round = 0; round < Math.min(paths.size + SPARE_ROUNDS, MOST_ROUNDS); round++) {
      const proposal = this.propose(round, rounding);
      if (!proposal.next.every(Number.isFinite)) break;
      const isSettled = this.isSettled(proposal, outcome);
      if (isSettled && !outcome.isRough) {
        this.isFelt = true;
        if (!contacts.confirm(this.speeds)) continue;
        const failure = contacts.findFault(this.speeds);
        return { ...outcome, failure, retry: true };
      }
      outcome = followedBy(outcome, await this.follow(proposal, outcome, isSettled));
      if (outcome.failure) return outcome;
    }
    const failure = contacts.findFault(this.speeds) ?? 'the loads on the free bodies did not come to balance';
    return { ...outcome, failure, retry: true };
  }

  private get gravity(): readonly number[] {
    return this.problem.physics.medium!.gravity;
  }

  private propose(round: number, rounding: number): Proposal {
    const { speeds, secants, excess } = this;
    const { paths, contacts, lubrication, roughness } = this.setting;
    const { tolerance, harmlessError = 0 } = this.problem.method;
    const unforced = summed(speeds, 1, applied(secants.inverse, excess));
    const next = contacts.constrain(unforced, secants.inverse, lubrication.laws);

    const steady = paths.dynamics.flatMap((own) => own.extrapolate(NOTHING));
    const [size, gained, held] = [speeds, summed(speeds, -1, steady), summed(next, -1, unforced)].map(lengthOf);
    const mostHeld = (MOST_HELD * roughness * Math.sqrt(paths.bodies.length)) / paths.step;
    const scale = Math.max(size, Math.min(held, mostHeld));
    const inContact = held > 0 ? TOLERANCES_IN_CONTACT[Number(round >= SPARE_ROUNDS)] * scale : 0;
    const allowed = Math.max(rounding, tolerance ** TOLERANCE_POWER * size, harmlessError * gained, inContact);
    return { next, change: summed(next, -1, speeds), allowed };
  }

  private isSettled({ next, change, allowed }: Proposal, { isRough, residuals }: Outcome): boolean {
    const { contacts } = this.setting;
    const { speeds, moved } = this;
    if (!contacts.allow(speeds) && contacts.allow(next)) return false;
    // What is left of the flow's residual hides a change of the speeds that would cause as much.
    const hidden = isRough && moved.by < Infinity ? (moved.by * residuals!.last) / moved.residual : 0;
    return !this.isFelt || Math.max(lengthOf(change), hidden) <= allowed;
  }

  /** Moves the bodies, solves the flow, in full if they have settled, and learns from its answer. */
  private async follow({ next, change }: Proposal, last: Outcome, isSettled: boolean): Promise<Outcome> {
    const { trial, excess } = this;
    if (lengthOf(change) > SLOW_RATE * this.moved.by) this.slowRounds++;
    if (this.slowRounds >= 2) this.reduction = REDUCTION.learning;
    await this.moveTo(next);
    if (isInverted(trial.distortion))
      return { iterations: [], failure: 'the free bodies move too far for the mesh', retry: true };
    const outcome = await solveFromHere(trial, isSettled ? undefined : this.reduction);
    if (outcome.failure) return outcome;
    this.excess = await this.excessLoads();
    this.isFelt = outcome.iterations.length > 0;
    if (!this.isFelt) return outcome;

    const { first, last: left } = outcome.residuals!;
    if (first > 2 * last.residuals!.last) this.moved = { by: lengthOf(change), residual: first };
    if (first > LEAST_SIGNAL * Math.max(last.residuals!.last, left))
      this.secants.learn(change, summed(excess, -1, this.excess));
    return outcome;
  }

  private async moveTo(speeds: number[]): Promise<void> {
    const { paths } = this.setting;
    this.speeds = speeds;
    if (paths.looksBack) {
      paths.correct(speeds);
      for (const body of paths.bodies) this.trial.assume(body.uniformsAt(paths.end));
    } else {
      paths.place(speeds);
      await this.trial.moveMesh();
    }
  }

  private async excessLoads(): Promise<number[]> {
    const { physics, comm } = this.problem;
    const { start, states } = this.trial;
    const { paths } = this.setting;
    const partial = paths.bodies.flatMap((body) =>
      states.flatMap((state) => start.assembler.integrals(physics.medium!.loads.get(body.name)!, state)),
    );
    const sums = await comm.sum(partial.map(([value]) => value));
    const loads = paths.dynamics.flatMap((own) => own.generalized(states.map(() => sums.splice(0, 6))));
    return summed(loads, -1, this.imbalance());
  }

  private imbalance(): number[] {
    return this.setting.paths.each(this.speeds, (own, speeds) => own.imbalance(speeds, this.gravity)).flat();
  }
}
