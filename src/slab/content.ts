import { type Form, over, volumeOf } from '../forms/form.js';
import { testOf } from '../forms/symbols.js';
import { Arena } from '../kernels/memory.js';
import type { Balance } from '../physics/bounded.js';
import type { Assembler, State } from '../space/assembler.js';
import { findChambers } from '../space/chambers.js';
import type { Interval } from '../space/limiter.js';
import { memoized } from '../support/memo.js';
import type { Slab } from './solution.js';
import type { TimeBasis } from './time-basis.js';

const volumeForm = memoized((component: string, region: string): Form => over(volumeOf(region), testOf(component)));
const chambersOf = memoized(findChambers);

export const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** The integrals of one component over each chamber of its region, at one instant. */
export class Content {
  /** The partial integral of each basis function. */
  private readonly shares: Float64Array;

  static async of(assembler: Assembler, component: string, state: State): Promise<Content> {
    return new Content(assembler, component, state, await chambersOf(assembler.spaceOf(component)));
  }

  private constructor(
    private readonly assembler: Assembler,
    private readonly component: string,
    state: State,
    private readonly chambers: { count: number; chamberOf: Int32Array },
  ) {
    this.shares = this.tested(volumeForm(component, assembler.regionOf(component).name), state);
  }

  of(vector: Float64Array): Promise<number[]> {
    return this.sumByChamber(this.shares, vector);
  }

  volumes(): Promise<number[]> {
    return this.sumByChamber(this.shares);
  }

  /**
   * What the integrals must be at this instant, the end of a slab, given what has entered. They are reckoned from the mean at
   * its start, so that an error in the volume leaves a uniform field as it is.
   */
  async dueAfter(
    { before, nodes, step }: Slab,
    { weights }: TimeBasis,
    { gain, swelling }: Balance,
  ): Promise<number[]> {
    const overSlab = (form: Form): Promise<number[]> => {
      const sum = new Float64Array(this.shares.length);
      for (const [node, state] of form.length > 0 ? nodes.entries() : []) {
        const rates = this.tested(form, state);
        for (let i = 0; i < sum.length; i++) sum[i] += step * weights[node] * rates[i];
      }
      return this.sumByChamber(sum);
    };
    const atStart = new Content(this.assembler, this.component, before, this.chambers);
    const held = await atStart.of(this.assembler.part(before.value, this.component));
    const [first, last] = [await atStart.volumes(), await this.volumes()];
    const [gained, swollen] = [await overSlab(gain), await overSlab(swelling)];
    return held.map((content, k) => gained[k] + (content / first[k]) * (last[k] - swollen[k]));
  }

  /**
   * Gives a function the integrals that are due. It changes in proportion to (c − low) (high − c), so that it stays within the
   * interval, and fluid at either end of it stays as it is. Gives what there was no room for, per volume.
   */
  async restore(vector: Float64Array, due: readonly number[], { low, high }: Interval): Promise<number> {
    const room = new Float64Array(vector.length);
    for (let i = 0; i < room.length; i++)
      if (low < vector[i] && vector[i] < high) room[i] = ((vector[i] - low) * (high - vector[i])) / (high - low);
    const [present, available] = [await this.of(vector), await this.of(room)];
    const lacking = due.map((content, k) => content - present[k]);
    const factors = lacking.map((lack, k) => (available[k] > 0 ? Math.max(-1, Math.min(1, lack / available[k])) : 0));
    for (let i = 0; i < room.length; i++) vector[i] += factors[this.chambers.chamberOf[i]] * room[i];
    const left = lacking.reduce((sum, lack, k) => sum + Math.abs(lack - factors[k] * available[k]), 0);
    return left / total(await this.volumes());
  }

  private tested(form: Form, state: State): Float64Array {
    using arena = new Arena();
    const vector = arena.float64(this.assembler.layout.size);
    this.assembler.assemble(form, state, vector);
    return this.assembler.part(vector, this.component).slice();
  }

  private sumByChamber(shares: Float64Array, values?: Float64Array): Promise<number[]> {
    const { count, chamberOf } = this.chambers;
    const sums = new Float64Array(count);
    for (let i = 0; i < shares.length; i++) sums[chamberOf[i]] += values ? shares[i] * values[i] : shares[i];
    return this.assembler.layout.comm.sum(sums);
  }
}
