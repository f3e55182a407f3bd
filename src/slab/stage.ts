import type { Outcome } from '../algebra/newton.js';
import { type ConsistentVector, viewOf } from '../algebra/vector.js';
import { Arena } from '../kernels/memory.js';
import { assign } from '../kernels/sparse.js';
import type { Problem } from '../problem/problem.js';
import type { Assembler } from '../space/assembler.js';
import { type SlabEquations, SlabSystem } from './system.js';
import { atNode } from './time-nodes.js';

/** Some of the fields, which are solved for at once, given those of the stages before. Most problems have one stage. */
export class Stage {
  /** In the order in which they are solved. */
  static async allOf(problem: Problem, whole: Assembler): Promise<Stage[]> {
    const stages: Stage[] = [];
    for (const physics of problem.physics.stages ?? [problem.physics]) {
      // What the first stage carries is solved to the full tolerance, which costs little and conserves it.
      const method = stages.length === 0 ? problem.method : { ...problem.method, harmlessError: undefined };
      const own = { ...problem, physics, method };
      stages.push(new Stage(own, await SlabSystem.create(own, whole.restrictedTo(physics.fields)), whole));
    }
    return stages;
  }

  private constructor(
    /** With this stage's equation alone. */
    readonly problem: Problem,
    readonly system: SlabSystem,
    private readonly whole: Assembler,
  ) {}

  /** Its entries of a vector of all fields. */
  part<V extends Float64Array>(vector: V): V {
    const { components, layout } = this.system.spatial.assembler;
    const first = this.whole.offsets[this.whole.indexOf(components[0])];
    return viewOf(vector, first, first + layout.size);
  }

  /** Newton's method, on its entries of the unknowns of all fields. */
  async solve(slab: SlabEquations, unknowns: ConsistentVector): Promise<Outcome> {
    const { system, whole } = this;
    if (this.problem.physics.fields.length === whole.fields.length) return system.solve(slab, unknowns);

    using arena = new Arena();
    const own: ConsistentVector = arena.float64(system.operator.layout.size);
    const instants = slab.instants.map((instant, node) => ({
      ...instant,
      given: atNode(unknowns, node, whole.layout.size),
    }));
    const parts = instants.map(({ given }) => this.part(given));
    parts.forEach((part, node) => assign(atNode(own, node, part.length), part));
    const outcome = await system.solve({ ...slab, instants, before: this.part(slab.before) }, own);
    parts.forEach((part, node) => assign(part, atNode(own, node, part.length)));
    return outcome;
  }
}
