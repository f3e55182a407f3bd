import { evolving, type Field } from '../forms/field.js';
import { type Form, over, volumeOf } from '../forms/form.js';
import { valueOf } from '../forms/symbols.js';
import { Arena } from '../kernels/memory.js';
import { addScaled } from '../kernels/sparse.js';
import { lagrange } from '../numerics/lagrange.js';
import type { ErrorForms } from '../physics/physics.js';
import type { Solution } from '../slab/solution.js';
import { volumeRule } from '../space/quadrature.js';
import { add, square } from '../symbolic/expression.js';

/** The errors against an exact solution, in the paper's norms. */
export class ErrorNorms {
  /** The squared jumps and the time integral in the DG norm, so far. */
  accumulated = 0;
  private readonly energy: Form[];
  private readonly jump: Form[];

  constructor(
    fields: readonly Field[],
    private readonly forms: ErrorForms,
  ) {
    const squared = ({ components, region }: Field): Form =>
      over(volumeOf(region), add(...components.map((component) => square(valueOf(component)))));
    this.energy = [forms.energy];
    this.jump = [evolving(fields).flatMap(squared)];
  }

  /** Adds the slab that ends with a solution. A steady one counts as of unit length, with no jump. */
  async addSlab({ slab, assembler, epoch }: Solution): Promise<void> {
    const { step, before, nodes } = slab!;
    const { time } = epoch.system.operator;
    let sum = nodes.reduce(
      (total, state, i) => total + (step || 1) * time.weights[i] * assembler.integrals(this.energy, state)[0][0],
      0,
    );
    if (step > 0) {
      using arena = new Arena();
      const jump = arena.float64(before.value);
      lagrange(time.nodes, 0).forEach((weight, i) => addScaled(jump, nodes[i].value, -weight));
      sum += assembler.integrals(this.jump, { ...before, value: jump })[0][0];
    }
    this.accumulated += (await assembler.layout.comm.sum([sum]))[0];
  }

  async finish({ assembler, state }: Solution): Promise<Record<string, number>> {
    const { regions, order, quadrature } = assembler.discretization;
    using arena = new Arena();
    // The error's leading term is one degree above the space, and the equations' rule would misjudge its square.
    const finer = new Map(quadrature);
    for (const { name, mesh } of regions.values())
      finer.set(volumeOf(name), volumeRule(mesh.cells, 2 * order + 2, arena));
    const squares = await assembler.totals(Object.values(this.forms.final), state, finer);
    const errors = Object.fromEntries(Object.keys(this.forms.final).map((name, k) => [name, Math.sqrt(squares[k])]));
    return { ...errors, dg: Math.sqrt(errors.l2 ** 2 + this.accumulated) };
  }
}
