import type { Case } from '../case/case.js';
import { worstWallOf } from '../measure/resolution.js';
import { timeErrorsOf } from '../measure/time-error.js';
import type { Solution } from '../slab/solution.js';
import { formatPoint, rounded } from '../support/wording.js';

/** How many of a run's steps are looked at. */
const LOOKS = 6;
/** Loads are about 10% off where the penalty's share is this, and the jump's at order 0 and above. See docs/accuracy.md. */
const LIMITS = { penaltyShare: 1.4, jumpAtOrderZero: 0.2, jump: 0.14 };

/** As plain data, for a checkpoint. */
export interface SelfCheckState {
  /** How many looks have found a wall unresolved. */
  coarseLooks: number;
  /** By look, then by field. */
  readonly slabs: { time: number; errors: { jump: number; size: number }[] }[];
}

/** Looks at a few of a run's slabs, and warns if its mesh or its step is far too coarse. */
export class SelfCheck {
  state: SelfCheckState = { coarseLooks: 0, slabs: [] };
  private readonly steps: number;
  /** A single look may fall on a start or an impact, which no later row remembers. */
  private readonly strikes: number;

  constructor(private readonly time: Case['time']) {
    this.steps = time?.steps ?? 1;
    this.strikes = Math.min(2, this.steps);
  }

  /** After a step, counted from 1. */
  async look(solution: Solution, step: number): Promise<void> {
    const { steps, time } = this;
    const isDue = Math.floor((LOOKS * step) / steps) > Math.floor((LOOKS * (step - 1)) / steps);
    if (!isDue || (step === 1 && steps > this.strikes)) return;
    const { warnings } = solution.epoch.problem;
    if (!warnings.has('resolution')) await this.checkWalls(solution);
    if (time && !time.tolerance && !warnings.has('step')) await this.checkStep(solution, 2 * step >= steps);
  }

  private async checkWalls(solution: Solution): Promise<void> {
    const wall = await worstWallOf(solution);
    if (!wall || !(wall.penaltyShare > LIMITS.penaltyShare) || ++this.state.coarseLooks < this.strikes) return;
    const when = this.time ? ` at t = ${rounded(solution.time, 6)}` : '';
    solution.epoch.problem.warnings.add({
      code: 'resolution',
      message:
        `The mesh is too coarse for the ${wall.field} at "${wall.boundary}", around ${formatPoint(wall.where, 3)}${when}, ` +
        'so the loads may be more than 10% off. Raise mesh.refine.levels or mesh.cells, or ask for `accuracy: 0.01`.',
    });
  }

  /** A jump counts against its field's peak, which is known well enough from the middle of the run on. */
  private async checkStep({ epoch, slab, time }: Solution, knowsPeaks: boolean): Promise<void> {
    const { slabs } = this.state;
    slabs.push({ time, errors: await timeErrorsOf(epoch, slab!) });
    if (!knowsPeaks) return;
    const peakOf = (field: number): number => Math.max(...slabs.map(({ errors }) => errors[field].size));
    const limit = epoch.problem.method.timeOrder === 0 ? LIMITS.jumpAtOrderZero : LIMITS.jump;
    const tooLong = slabs.filter(({ errors }) => errors.some(({ jump }, field) => jump > limit * peakOf(field)));
    if (tooLong.length < this.strikes) return;
    const times = tooLong.map((look) => rounded(look.time, 6)).join(' and ');
    epoch.problem.warnings.add({
      code: 'step',
      message:
        `The step of ${rounded(this.time!.end / this.steps, 4)} is too long for what happens at t = ${times}, ` +
        'so the loads may be more than 10% off. Raise time.steps, or let the steps adapt with `time.tolerance: 0.01`.',
    });
  }
}
