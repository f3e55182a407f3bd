import type { Preconditioner } from '../algebra/operator.js';
import type { ConsistentVector, PartialVector } from '../algebra/vector.js';
import type { KernelFloat64 } from '../kernels/memory.js';
import { transposed } from '../numerics/dense.js';
import type { SpatialSystem } from '../solver/spatial-system.js';
import type { SlabOperator } from './operator.js';
import { atNode, combineNodes } from './time-nodes.js';

/**
 * Takes one time node's A and M for all, and the split Qᵀ T Q for the time derivative. In the rotated unknowns z = Q x the
 * slab's equations are then lower triangular, with one matrix all along the diagonal:
 *
 *     (A + γ M / τ) zₖ = (Q r)ₖ − M (Tₖ₀ z₀ + … + Tₖ,ₖ₋₁ zₖ₋₁) / τ.
 */
export class SlabPreconditioner implements Preconditioner {
  private readonly rotated: ConsistentVector;
  private readonly nodeRhs: PartialVector;
  private readonly spare: KernelFloat64;

  constructor(
    private readonly operator: SlabOperator,
    private readonly spatial: SpatialSystem,
  ) {
    const { discretization } = spatial.assembler;
    this.rotated = discretization.arena.float64(operator.layout.size);
    [this.nodeRhs, this.spare] = operator.scratch;
  }

  factor(): Promise<void> {
    return this.spatial.solver.factor(this.operator.typical);
  }

  async apply(rhs: PartialVector, solution: ConsistentVector): Promise<void> {
    const { operator, spatial, rotated, nodeRhs, spare } = this;
    const { rotation, triangle, excess } = operator.time.split;
    const mass = operator.typical.jacobian.rate;
    const size = nodeRhs.length;
    const turn = operator.turning.turns?.middle;
    for (const node of rotation.keys()) turn?.back(atNode(rhs, node, size));

    for (const k of rotation.keys()) {
      combineNodes(nodeRhs, rotation[k], rhs);
      if (k > 0) {
        const earlier = combineNodes(spare, triangle[k].slice(0, k), rotated);
        mass.addProduct(nodeRhs, earlier, -operator.inverseStep);
      }
      const timeExcess = (): PartialVector => combineNodes(spare, excess[k], rhs);
      await spatial.solver.solve(nodeRhs, atNode(rotated, k, size), rotation.length > 1 ? timeExcess : undefined);
    }

    const nodes = transposed(rotation).map((weights, i) => combineNodes(atNode(solution, i, size), weights, rotated));
    for (const node of nodes) turn?.forth(node);
    // The solvers leave huge free constants, which would cost digits and pass for the size of the unknowns.
    for (const free of spatial.constants) await free.center(nodes);
  }
}
