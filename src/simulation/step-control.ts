import { Peaks, timeErrorsOf } from '../measure/time-error.js';
import type { Solution } from '../slab/solution.js';
import type { Trial } from '../slab/trial.js';

/** The next slab aims at this share of the tolerance, so that few are given up. */
const AIM = 0.6;
/** From one slab to the next. */
const FACTOR = { least: 1 / 8, most: 2 };
/** After a slab is given up, so many are at most half as long: if its error was too large, and if it could not be solved. */
const HOLD = { inaccurate: 3, unsolved: 8 };
/** The first slab on a new cut also holds the transfer's transient, which no shorter one would remove. */
const LENIENCE_AFTER_CUT = 4;
/** Times the tolerance and the run's length: the shortest slab that an error can ask for. A jump in the data would ask for none. */
const SHORTEST = 0.1;
/**
 * Nor would a sudden start, whose first slabs' errors soon die out. So two are taken unjudged. Their length is this, times the
 * root of the tolerance and the run's length.
 */
const OPENING = 0.05;
/** How much shorter still a slab may get because it cannot be solved. */
const SHORTEST_ON_FAILURE = 2 ** -10;
/** Lengths are whole powers of this, so that they seldom change, and not with the rounding of a partition. */
const RUNG = Math.SQRT2;
const ROUNDING = 1e-9;

/** As plain data, for a checkpoint. */
export interface StepControlState {
  /** Of the next slab, and the most that it may grow to in the next `held` slabs. */
  readonly length: number;
  readonly ceiling: number;
  readonly held: number;
  readonly unjudgedUntil: number;
  readonly peaks: readonly number[];
}

/** Solves up to `end`, if `accepts` agrees. Gives nothing if a shorter slab is wanted, which `mayShorten` allows. */
export type Attempt = (
  end: number,
  mayShorten: boolean,
  accepts: (trial: Trial) => Promise<boolean>,
) => Promise<Solution | undefined>;

/** Chooses the length of each slab so that its error in time stays within a tolerance. */
export class StepControl {
  /** The error of the last slab that was solved, as a share of its field's peak. */
  error = 0;
  private length: number;
  private ceiling: number;
  private held = 0;
  private unjudgedUntil = 0;
  private readonly peaks = new Peaks();
  private readonly shortest: number;
  private readonly opening: number;

  constructor(
    private readonly tolerance: number,
    /** The run's length, and that of a step of the case. */
    span: number,
    private readonly longest: number,
    private readonly timeOrder: number,
  ) {
    this.shortest = Math.min(SHORTEST * tolerance * span, longest / 8);
    this.opening = this.onRung(Math.min(OPENING * Math.sqrt(tolerance) * span, longest / 4));
    this.length = this.ceiling = longest;
  }

  get state(): StepControlState {
    const { length, ceiling, held, unjudgedUntil } = this;
    return { length, ceiling, held, unjudgedUntil, peaks: this.peaks.sizes };
  }

  set state({ length, ceiling, held, unjudgedUntil, peaks }: StepControlState) {
    this.length = length;
    this.ceiling = ceiling;
    this.held = held;
    this.unjudgedUntil = unjudgedUntil;
    this.peaks.sizes = peaks;
  }

  expectSuddenStart(): void {
    this.length = this.opening;
    this.unjudgedUntil = 2 * this.opening * (1 + ROUNDING);
  }

  /** Goes from `start` to `end`, and yields each solution. */
  async *advance(start: number, end: number, attempt: Attempt): AsyncGenerator<Solution> {
    for (let reached = start; reached < end;) {
      const count = Math.ceil((end - reached) / this.length - ROUNDING);
      const next = count > 1 ? reached + (end - reached) / count : end;
      const tried = next - reached;
      let wanted: number | undefined;
      const solution = await attempt(next, tried > SHORTEST_ON_FAILURE * this.shortest, async (trial) => {
        const excess = await this.excessOf(trial);
        const least = next <= this.unjudgedUntil ? this.opening : this.shortest;
        wanted = Math.max(least, tried * this.factorFor(excess));
        return excess <= 1 || tried <= least * (1 + ROUNDING);
      });
      if (!solution) {
        this.ceiling = tried / 2;
        this.held = wanted === undefined ? HOLD.unsolved : HOLD.inaccurate;
      } else if (--this.held <= 0) this.ceiling = this.longest;
      this.length = this.onRung(Math.min(wanted ?? Infinity, this.ceiling));
      if (!solution) continue;
      reached = next;
      yield solution;
    }
  }

  /** A solved trial's error over what is allowed. */
  private async excessOf({ start, step, states }: Trial): Promise<number> {
    const { epoch, state, time } = start;
    const errors = await epoch.problem.clock.time('errors', () =>
      timeErrorsOf(epoch, { step, before: state, nodes: states }),
    );
    const followsCut = time > 0 && time === epoch.cutTime;
    this.error = this.peaks.shareOf(errors) / (followsCut ? LENIENCE_AFTER_CUT : 1);
    return this.error / this.tolerance;
  }

  private factorFor(excess: number): number {
    const factor = (AIM / excess) ** (1 / (this.timeOrder + 1));
    return Math.max(FACTOR.least, Math.min(FACTOR.most, factor));
  }

  private onRung(length: number): number {
    return this.longest * RUNG ** Math.floor(Math.log(length / this.longest) / Math.log(RUNG) + ROUNDING);
  }
}
