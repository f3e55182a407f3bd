import { Layout } from '../algebra/layout.js';
import type { Operator } from '../algebra/operator.js';
import type { ConsistentVector, PartialVector } from '../algebra/vector.js';
import type { Form } from '../forms/form.js';
import type { KernelFloat64 } from '../kernels/memory.js';
import { addProducts, assign } from '../kernels/sparse.js';
import type { Linearization } from '../solver/linearization.js';
import { findScale } from '../solver/scaling.js';
import type { Assembler, Jacobian, State } from '../space/assembler.js';
import type { TimeBasis } from './time-basis.js';
import { atNode, combineNodes } from './time-nodes.js';

/**
 * The linearized equations of a slab of length τ. With Aᵢ and Mᵢ for the derivatives of the residual at time node i by
 * the values and by the rates, and D for the time derivative,
 *
 *     (J x)ᵢ = Aᵢ xᵢ + Mᵢ Σⱼ Dᵢⱼ xⱼ / τ.
 */
export class SlabOperator implements Operator {
  readonly layout: Layout;
  readonly jacobians: readonly Jacobian[];
  /** 1 / τ, and the state at each time node, as of the slab that is being solved. */
  inverseStep = 0;
  states: readonly State[] = [];
  private readonly change: ConsistentVector;

  constructor(
    private readonly assembler: Assembler,
    form: Form,
    readonly time: TimeBasis,
  ) {
    const { arena } = assembler.discretization;
    this.layout = Layout.concatenate(time.nodes.map(() => assembler.layout));
    this.jacobians = time.nodes.map(() => assembler.createJacobian(form, arena));
    this.change = arena.float64(assembler.layout.size);
  }

  /** A + γ M / τ at the middle time node, with γ the diagonal of the split D. It stands for all nodes. */
  get typical(): Linearization {
    const node = this.jacobians.length >> 1;
    const shift = this.time.split.triangle[0][0] * this.inverseStep;
    return { jacobian: this.jacobians[node], shift, state: this.states[node] };
  }

  addProduct(y: PartialVector, x: ConsistentVector): void {
    const { components, layout } = this.assembler;
    for (const [node, { value, rate }] of this.jacobians.entries()) {
      const own = atNode(x, node, layout.size);
      const change = combineNodes(this.change, this.time.derivative[node], x);
      for (const row of components.keys()) {
        const products = [...value.products(row, own), ...rate.products(row, change, this.inverseStep)];
        addProducts(value.part(atNode(y, node, layout.size), row), products);
      }
    }
  }

  async findScale(scale: KernelFloat64): Promise<void> {
    const { size } = this.assembler.layout;
    const first = atNode(scale, 0, size);
    await findScale(first, this.assembler, this.typical);
    for (let node = 1; node < this.jacobians.length; node++) assign(atNode(scale, node, size), first);
  }
}
