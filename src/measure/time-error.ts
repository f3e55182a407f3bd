import { Calculus } from '../forms/calculus.js';
import { evolving, type Field } from '../forms/field.js';
import type { Form } from '../forms/form.js';
import { givenOf, rateOf } from '../forms/symbols.js';
import { Arena } from '../kernels/memory.js';
import { addScaled } from '../kernels/sparse.js';
import { lagrange } from '../numerics/lagrange.js';
import type { Physics } from '../physics/physics.js';
import type { Epoch } from '../slab/epoch.js';
import type { Slab } from '../slab/solution.js';
import { memoized } from '../support/memo.js';
import { div, mul, TIME } from '../symbolic/expression.js';
import { dot, inner } from '../symbolic/vector.js';
import { momentsOf, overRegionOf, spreadOf } from './spread.js';

/** Of one field in one slab, as roots of mean squares. */
export interface TimeError {
  /** From the value that the slab starts from to its own polynomial there. It falls as τ^(q + 1). */
  readonly jump: number;
  /** The field's spread in space and its change through the slab, together. */
  readonly size: number;
}

const formsOf = memoized((field: Field): Form[] => {
  const [jump, change] = [givenOf, rateOf].map((symbolOf) => field.components.map(symbolOf));
  return [overRegionOf(field, dot(jump, jump)), overRegionOf(field, dot(change, change)), ...momentsOf(field)];
});

/**
 * ∫ ν |∇e|² of the velocity's jump e. Where walls rub, no path keeps its place in a gap, so e is large there at any step. But
 * inertia has only the share 1 / (1 + τ ∫ ν |∇e|² / ∫ |e|²) in what e does, which in a gap is next to nothing.
 */
const dampingOf = memoized(({ medium }: Physics): Form[] => {
  const { velocity, viscosity, density } = medium!;
  const slopes = velocity.components.map(givenOf).map(new Calculus(velocity.components.length).grad);
  return [overRegionOf(velocity, mul(div(viscosity, density), inner(slopes, slopes)))];
});

/**
 * One for each evolving field. In a flow that oscillates through the angle θ in a slab, jump / size is θ²/6 at order 1 and
 * θ³/60 at order 2, and the force of inertia is off by θ²/9 and θ³/80. So the ratio also stands for the error of a load.
 * A slab that looks back has one node and the ratio 2θ/3, but its force is off by θ²/3. There the ratio is squared.
 */
export async function timeErrorsOf(epoch: Epoch, { before, nodes }: Slab): Promise<TimeError[]> {
  const { assembler, system, looksBack } = epoch;
  const { physics } = epoch.problem;
  const last = nodes.at(-1)!;
  using arena = new Arena();
  const jumps = arena.float64(before.value);
  lagrange(system.operator.time.nodes, 0).forEach((weight, node) => addScaled(jumps, nodes[node].value, -weight));
  const changes = arena.float64(last.value);
  addScaled(changes, before.value, -1);

  const errors: TimeError[] = [];
  for (const field of evolving(assembler.fields)) {
    const state = { ...last, given: jumps, rate: changes };
    const [jump, change, ...moments] = await assembler.totals(formsOf(field), state);
    const rootMean = (squares: number): number => Math.sqrt(squares / moments[0]) || 0;
    const size = Math.hypot(spreadOf(moments), rootMean(change));
    if (!looksBack) {
      errors.push({ jump: rootMean(jump), size });
      continue;
    }
    const [damped] = field === physics.medium!.velocity ? await assembler.totals(dampingOf(physics), state) : [0];
    const inertialShare = jump / (jump + (last.uniforms[TIME] - before.uniforms[TIME]) * damped);
    errors.push({ jump: (inertialShare * rootMean(jump) ** 2) / size || 0, size });
  }
  return errors;
}

/** Remembers each field's largest size, so that errors count against the peak of a run and not against a lull. */
export class Peaks {
  constructor(public sizes: readonly number[] = []) {}

  /** The largest jump, as a share of its field's peak. */
  shareOf(errors: readonly TimeError[]): number {
    this.sizes = errors.map(({ size }, k) => Math.max(size, this.sizes[k] ?? 0));
    return Math.max(0, ...errors.map(({ jump }, k) => jump / this.sizes[k] || 0));
  }
}
