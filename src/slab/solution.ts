import type { Outcome } from '../algebra/newton.js';
import type { ConsistentVector } from '../algebra/vector.js';
import { multipliers } from '../forms/field.js';
import { Arena } from '../kernels/memory.js';
import type { Donors } from '../remap/donors.js';
import { loadOf, project } from '../remap/projection.js';
import type { Assembler, State } from '../space/assembler.js';
import { TIME } from '../symbolic/expression.js';
import type { Epoch } from './epoch.js';

/** A state with the fields' values. */
export type Valued = State & { readonly value: ConsistentVector };

/** A solved slab. */
export interface Slab {
  readonly step: number;
  /** The state that it started from, and that at each time node. */
  readonly before: Valued;
  readonly nodes: readonly Valued[];
}

/** The fields at one time, on an epoch's mesh as it has moved by then. It does not change. */
export class Solution {
  constructor(
    readonly epoch: Epoch,
    readonly state: Valued,
    /** Owns its vectors. A child of the epoch's. */
    private readonly arena: Arena,
    /** The slab that ends here, unless the epoch or a resumed run starts here. */
    readonly slab?: Slab,
  ) {}

  /** All zero, at the time of the cut. A steady solve starts from it. */
  static zero(epoch: Epoch): Solution {
    const arena = new Arena(epoch.discretization.arena);
    return new Solution(epoch, { ...epoch.atCut, value: arena.float64(epoch.assembler.layout.size) }, arena);
  }

  /** At the time of the cut: the initial value, or an earlier epoch's solution. It is of no use if the outcome is a failure. */
  static async projected(epoch: Epoch, old?: readonly Donors[]): Promise<{ solution: Solution; outcome: Outcome }> {
    const { problem, assembler } = epoch;
    const arena = new Arena(epoch.discretization.arena);
    // A constraint must meet the velocity of deforming walls, which is the mesh's.
    const needsMeshVelocity = multipliers(assembler.fields).length > 0 && problem.bodies.some(({ rigid }) => !rigid);
    const instant =
      needsMeshVelocity || (problem.frame && old) ? await epoch.instantAt(epoch.cutTime, arena) : epoch.atCut;
    const value = arena.float64(assembler.layout.size);
    using scratch = new Arena();
    const load = await loadOf(problem.physics, assembler, instant, scratch, old);
    let outcome: Outcome = { iterations: [] };
    for (const stage of epoch.stages) {
      outcome = await project(stage.problem, stage.system.spatial, instant, stage.part(load), stage.part(value));
      if (outcome.failure) break;
    }
    return { solution: new Solution(epoch, { ...instant, value }, arena), outcome };
  }

  /** From stored values of the unknowns, at the time of the cut or later. */
  static async restored(epoch: Epoch, time: number, values: Float64Array): Promise<Solution> {
    const arena = new Arena(epoch.discretization.arena);
    return new Solution(epoch, { ...(await epoch.instantAt(time, arena)), value: arena.float64(values) }, arena);
  }

  get time(): number {
    return this.state.uniforms[TIME];
  }

  /** The state on the mesh as the next cut sees it. */
  get stateToRemap(): Valued {
    const { problem, discretization } = this.epoch;
    return problem.frame ? { ...this.state, configuration: discretization.reference } : this.state;
  }

  get assembler(): Assembler {
    return this.epoch.assembler;
  }

  /** Those of the equation's lumped models, unless they are still the initial ones. They are no part of the fields. */
  get lumpedStates(): State['uniforms'] {
    const { uniforms } = this.state;
    const names = this.epoch.problem.physics.globals?.lumped.map(({ state }) => state) ?? [];
    return Object.fromEntries(names.filter((name) => name in uniforms).map((name) => [name, uniforms[name]]));
  }

  /** Takes the place of this one. */
  withLumpedStates(states: State['uniforms']): Solution {
    const { epoch, state, arena, slab } = this;
    return new Solution(epoch, { ...state, uniforms: { ...state.uniforms, ...states } }, arena, slab);
  }

  /** The same with values of its own, which may be corrected before it is used. The two share their memory's owner. */
  copied(): Solution {
    const { epoch, state, arena, slab } = this;
    return new Solution(epoch, { ...state, value: arena.float64(state.value) }, arena, slab);
  }

  release(): void {
    this.arena.release();
  }
}
