import { lagrange } from '../numerics/lagrange.js';
import { Arena } from '../kernels/memory.js';
import { addScaled } from '../kernels/sparse.js';
import type { ErrorForms, Physics } from '../physics/physics.js';
import type { Epoch } from '../slab/epoch.js';
import { type Form, valueOf } from '../forms/form.js';
import { volumeRule } from '../space/quadrature.js';
import { dot } from '../symbolic/vector.js';

/** The errors against an exact solution, in the paper's norms. */
export class ErrorNorms {
  /** The squared jumps and the time integral in the DG norm, so far. */
  accumulated = 0;
  private readonly energy: Form[];
  private readonly jump: Form[];

  constructor(
    { fields, initial }: Physics,
    private readonly forms: ErrorForms,
  ) {
    const values = initial.map((_, i) => valueOf(fields[i].name));
    this.energy = [forms.energy];
    this.jump = [{ volume: dot(values, values) }];
  }

  /** Adds the slab that was just solved. A steady solution counts as one of unit length with no jump. */
  async addSlab({ slab, assembler, system: { time } }: Epoch): Promise<void> {
    const { step, before, nodes } = slab!;
    let sum = nodes.reduce(
      (total, state, i) => total + (step || 1) * time.weights[i] * assembler.integrals(this.energy, state)[0][0],
      0,
    );
    if (step > 0) {
      const arena = new Arena();
      const jump = arena.float64(before.value!);
      lagrange(time.nodes, 0).forEach((weight, i) => addScaled(jump, nodes[i].value!, -weight));
      sum += assembler.integrals(this.jump, { ...before, value: jump })[0][0];
      arena.release();
    }
    this.accumulated += (await assembler.layout.comm.sum([sum]))[0];
  }

  async finish({ assembler, state, discretization: { mesh, order } }: Epoch): Promise<Record<string, number>> {
    const arena = new Arena();
    // The error's leading term is one degree above the space, and the equations' rule would misjudge its square.
    const volume = volumeRule(mesh.cells, 2 * order + 2, arena);
    const squares = await assembler.layout.comm.sum(
      assembler.integrals(Object.values(this.forms.final), state, { volume }).map(([value]) => value),
    );
    arena.release();
    const errors = Object.fromEntries(Object.keys(this.forms.final).map((name, k) => [name, Math.sqrt(squares[k])]));
    return { ...errors, dg: Math.sqrt(errors.l2 ** 2 + this.accumulated) };
  }
}
