import { Layout } from '../algebra/layout.js';
import type { Operator } from '../algebra/operator.js';
import type { JacobianKind } from '../algebra/reuse.js';
import type { ConsistentVector, PartialVector } from '../algebra/vector.js';
import type { Form } from '../forms/form.js';
import { Arena, type KernelFloat64 } from '../kernels/memory.js';
import { addProducts, addProductsTwice, assign, type Product } from '../kernels/sparse.js';
import type { Linearization } from '../solver/linearization.js';
import { findScale } from '../solver/scaling.js';
import type { Assembler, Jacobian, Precision, State } from '../space/assembler.js';
import type { TimeBasis } from './time-basis.js';
import { atNode, combineNodes } from './time-nodes.js';
import { Turning } from './turning.js';

/**
 * The linearized equations of a slab of length τ. With Aᵢ and Mᵢ for the derivatives of the residual at time node i by
 * the values and by the rates, and D for the time derivative,
 *
 *     (J x)ᵢ = Aᵢ xᵢ + Mᵢ Σⱼ Dᵢⱼ xⱼ / τ.
 */
export class SlabOperator implements Operator {
  readonly layout: Layout;
  /** One for each time node, or one for all. */
  jacobians: readonly Jacobian[] = [];
  kind!: JacobianKind;
  /** 1 / τ, and the state at each time node, as of the slab that is being solved. */
  inverseStep = 0;
  states: readonly State[] = [];
  readonly turning: Turning;
  /** Two vectors in space, which anyone may use between products. */
  readonly scratch: readonly KernelFloat64[];
  /** Room for the values of two nodes, turned back. */
  private turnedValues?: readonly ConsistentVector[];
  private readonly matrixArena: Arena;

  constructor(
    private readonly assembler: Assembler,
    private readonly form: Form,
    readonly time: TimeBasis,
    /** Of an approximate Jacobian. */
    private readonly precision: Precision,
  ) {
    const { arena } = assembler.discretization;
    this.layout = Layout.concatenate(time.nodes.map(() => assembler.layout));
    this.scratch = [0, 1].map(() => arena.float64(assembler.layout.size));
    this.turning = new Turning(assembler, time);
    this.matrixArena = new Arena(arena);
    this.allocate('approximate');
  }

  /** Replaces the Jacobians by zero ones of another kind. */
  allocate(kind: JacobianKind): void {
    const { assembler, form, time, matrixArena } = this;
    matrixArena.clear();
    const count = kind === 'exact' ? time.nodes.length : 1;
    const precision = kind === 'approximate' ? this.precision : 'float64';
    this.jacobians = Array.from({ length: count }, () => assembler.createJacobian(form, matrixArena, precision));
    this.kind = kind;
  }

  /** A + γ M / τ at the middle time node, with γ the diagonal of the split D. It stands for all nodes. */
  get typical(): Linearization {
    const node = this.time.nodes.length >> 1;
    const shift = this.time.split.triangle[0][0] * this.inverseStep;
    return { jacobian: this.jacobianAt(node), shift, state: this.states[node] };
  }

  /** Nodes that share a Jacobian go two at a time. */
  addProduct(y: PartialVector, x: ConsistentVector): void {
    const { assembler, time, jacobians, inverseStep } = this;
    const changes: readonly ConsistentVector[] = this.scratch;
    const { size } = assembler.layout;
    for (const waiting = [...time.nodes.keys()]; waiting.length > 0;) {
      const nodes = waiting.splice(0, jacobians.length === 1 ? 2 : 1);
      const { value, rate } = this.jacobianAt(nodes[0]);
      const values = nodes.map((node) => atNode(x, node, size));
      const sums = nodes.map((node) => atNode(y, node, size));
      nodes.forEach((node, k) => combineNodes(changes[k], time.derivative[node], x));
      const turns = nodes.flatMap((node) => this.turning.turns?.nodes[node] ?? []);
      turns.forEach((turn, k) => {
        values[k] = this.copyOfValue(values[k], k);
        for (const vector of [values[k], changes[k], sums[k]]) turn.back(vector);
      });
      for (const row of assembler.components.keys()) {
        const rows = sums.map((sum) => value.part(sum, row));
        const products = nodes.map((_, k): Product[] => [
          ...value.products(row, values[k]),
          ...rate.products(row, changes[k], inverseStep),
        ]);
        if (nodes.length === 2) addProductsTwice(rows, products);
        else addProducts(rows[0], products[0]);
      }
      turns.forEach((turn, k) => turn.forth(sums[k]));
    }
  }

  async findScale(scale: KernelFloat64): Promise<void> {
    const { size } = this.assembler.layout;
    const first = atNode(scale, 0, size);
    await findScale(first, this.assembler, this.typical);
    for (let node = 1; node < this.time.nodes.length; node++) assign(atNode(scale, node, size), first);
  }

  private copyOfValue(value: ConsistentVector, place: number): ConsistentVector {
    this.turnedValues ??= this.scratch.map(({ length }) => this.assembler.discretization.arena.float64(length));
    assign(this.turnedValues[place], value);
    return this.turnedValues[place];
  }

  private jacobianAt(node: number): Jacobian {
    return this.jacobians[node] ?? this.jacobians[0];
  }
}
