import type { Case } from '../case/case.js';
import { type WallLayer, wallLayersOf } from '../measure/resolution.js';
import { timeErrorsOf } from '../measure/time-error.js';
import type { Solution } from '../slab/solution.js';
import { formatPoint, rounded } from '../support/wording.js';

/** How many of a run's steps are looked at. */
const LOOKS = 6;
/**
 * Loads are about 10% off where the penalty's share of the flux and the miss's share of the spread are both above these, where a
 * cell is as thick as so many layers √(ν t), and where the jump's share is this, at order 0 and above. See docs/accuracy.md.
 */
const LIMITS = { penaltyShare: 1.3, missShare: 0.13, layersInACell: 10, jumpAtOrderZero: 0.2, jump: 0.14 };
/** A wall's flux counts as at least this share of the largest, since one that bears next to no load cannot spoil it. */
const LEAST_FLUX = 0.2;
const REFINE = 'Raise mesh.refine.levels or mesh.cells, or ask for `accuracy: 0.01`.';

/** As plain data, for a checkpoint. */
export interface SelfCheckState {
  /** How many looks have found a wall unresolved. */
  coarseLooks: number;
  /** By wall, as "field boundary": the largest flux so far. */
  peakFluxes?: Record<string, number>;
  /** What is wrong with the first rows. It is said last, since a mesh that stays too coarse is the greater fault. */
  thinStart?: string;
  /** By look, then by field. */
  readonly slabs: { time: number; errors: { jump: number; size: number }[] }[];
}

const leastFluxAmong = (layers: readonly WallLayer[], field: string): number =>
  LEAST_FLUX * Math.max(...layers.filter((layer) => layer.field === field).map(({ flux }) => flux));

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

  /** After a step, counted from 1. `isSudden` tells that it has started suddenly. */
  async look(solution: Solution, step: number, isSudden?: boolean): Promise<void> {
    const { steps, time, state } = this;
    if (isSudden) await this.checkStart(solution);
    const isDue = Math.floor((LOOKS * step) / steps) > Math.floor((LOOKS * (step - 1)) / steps);
    if (!isDue || (step === 1 && steps > this.strikes)) return;
    const { warnings } = solution.epoch.problem;
    if (!warnings.has('resolution')) await this.checkWalls(solution);
    if (step === steps && state.thinStart) warnings.add({ code: 'resolution', message: state.thinStart });
    if (time && !time.tolerance && !warnings.has('step')) await this.checkStep(solution, 2 * step >= steps);
  }

  /** A sudden start leaves a layer as thin as √(ν t) at each wall. */
  private async checkStart(solution: Solution): Promise<void> {
    const layers = await wallLayersOf(solution);
    const loaded = layers.filter((layer) => layer.hasLoad && layer.flux > leastFluxAmong(layers, layer.field));
    const [thinnest] = loaded.sort((a, b) => b.diffusionTime - a.diffusionTime);
    const until = thinnest?.diffusionTime / LIMITS.layersInACell ** 2;
    if (!(until > solution.time)) return;
    this.state.thinStart =
      `After the sudden start, the mesh is too coarse for the layer of the ${thinnest.field} at "${thinnest.boundary}" ` +
      `until about t = ${rounded(until, 2)}, so the loads before then may be more than 10% off. ${REFINE}`;
  }

  /** A flux counts as its peak so far, since it may pass through zero. */
  private async checkWalls(solution: Solution): Promise<void> {
    const layers = await wallLayersOf(solution);
    const peaks = (this.state.peakFluxes ??= {});
    const walls = layers.map((layer) => {
      const key = `${layer.field} ${layer.boundary}`;
      peaks[key] = Math.max(peaks[key] ?? 0, layer.flux, leastFluxAmong(layers, layer.field));
      return { ...layer, penaltyShare: layer.penaltyFlux / peaks[key] };
    });
    const [worst] = walls
      .filter(
        ({ miss, spread, penaltyShare }) => miss > LIMITS.missShare * spread && penaltyShare > LIMITS.penaltyShare,
      )
      .sort((a, b) => b.penaltyShare - a.penaltyShare);
    if (!worst || ++this.state.coarseLooks < this.strikes) return;
    const when = this.time ? ` at t = ${rounded(solution.time, 6)}` : '';
    solution.epoch.problem.warnings.add({
      code: 'resolution',
      message:
        `The mesh is too coarse for the ${worst.field} at "${worst.boundary}", around ${formatPoint(worst.where, 3)}${when}, ` +
        `so the loads may be more than 10% off. ${REFINE}`,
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
