import { type BlockMatrix, MergedPattern } from '../algebra/blocks.js';
import { DirectSolver } from '../algebra/direct/solver.js';
import type { Preconditioner } from '../algebra/sparse.js';
import { Arena } from '../kernels/memory.js';
import { addProduct, addProducts, addScaled, assign, dot } from '../kernels/sparse.js';
import type { Channel } from '../parallel/communicator.js';
import { inLanes } from '../parallel/lanes.js';
import type { Multiplier } from '../physics/physics.js';
import type { Assembler, Jacobian, State } from '../space/assembler.js';
import type { Form } from '../forms/form.js';
import { range } from '../support/arrays.js';

/** The matrix `shift × jacobian.rate + jacobian.value`, and the state at which it was taken. */
interface SpatialOperator {
  readonly jacobian: Jacobian;
  readonly shift: number;
  readonly state: State;
  /** False for a projection, which has no diffusion. */
  readonly viscous: boolean;
}

/** An approximate inverse of a spatial operator on all fields. */
export interface SpatialSolver {
  factor(operator: SpatialOperator): Promise<void>;
  /**
   * From a partial right side, which is overwritten, to a consistent solution. `inertial` gives what the right side
   * gains if the whole time derivative takes the place of the shift, which only a Schur complement can make use of.
   */
  solve(rhs: Float64Array, solution: Float64Array, inertial?: () => Float64Array): Promise<void>;
}

async function factorSum(solver: Preconditioner, length: number, sum: (values: Float64Array) => void): Promise<void> {
  const arena = new Arena();
  const values = arena.float64(length);
  sum(values);
  await solver.factor(values);
  arena.release();
}

/** Substructuring: every rank eliminates its interior, and the interfaces are the coarse level. */
async function substructuring(
  { spaces, layout, offsets, discretization: { arena } }: Assembler,
  { value, rate }: Jacobian,
): Promise<SpatialSolver> {
  const merged = new MergedPattern([value, rate], arena);
  const points = new Float64Array(3 * layout.size);
  spaces.forEach(({ nodes, layout: { keys } }, field) =>
    keys.forEach((key, i) => points.set(nodes.lattice.gridPointOf(key), 3 * (offsets[field] + i))),
  );
  const solver = await DirectSolver.analyze(layout, merged.pattern, points, 3, arena);
  return {
    factor: ({ jacobian, shift }) =>
      factorSum(solver, merged.pattern.column.length, (values) => {
        merged.add(values, jacobian.value, 1);
        merged.add(values, jacobian.rate, shift);
      }),
    solve: (rhs, solution) => solver.solve(rhs, solution),
  };
}

async function multigridOn(
  { spaces, discretization }: Assembler,
  field: number,
  coarsens = true,
): Promise<Preconditioner> {
  return (await discretization.multigrid(spaces[field]))(coarsens);
}

/**
 * The pressure convection-diffusion approximation, with Darcy's operator for the Laplacian. A short slab makes the
 * mobility uniform, which gives Cahouet and Chabard's; in a narrow gap it gives the lubrication equation.
 */
async function schurSolver(
  assembler: Assembler,
  forms: Multiplier,
  cycles: readonly Preconditioner[],
): Promise<SpatialSolver> {
  const { arena } = assembler.discretization;
  const field = assembler.fields.length - 1;
  const [mass, laplacian] = [await multigridOn(assembler, field, false), await multigridOn(assembler, field)];
  const convection = forms.convection && assembler.createJacobian(forms.convection, arena);
  const correction = arena.float64(assembler.spaces[field].layout.size);
  let viscous = true;
  /** The share of the flow's resistance that is inertia. */
  let inertia = 0;

  return {
    async factor(operator) {
      const temporary = new Arena();
      const [load, mobility] = range(2).map(() => temporary.float64(assembler.layout.size));
      const state = { ...operator.state, mobility };
      assembler.assemble(forms.unit, state, load);
      for (const [k, cycle] of cycles.entries())
        await cycle.solve(assembler.part(load, k), assembler.part(mobility, k));
      const [response, volume] = await assembler.layout.comm.sum([
        dot(load, mobility),
        load.reduce((a, b) => a + b, 0),
      ]);
      inertia = (operator.shift * response) / volume;
      const matrixOf = (form: Form, jacobian = assembler.createJacobian(form, temporary)): Float64Array => {
        assembler.assemble(form, state, load, jacobian);
        return jacobian.value.block(field, field)!.values;
      };
      viscous = operator.viscous;
      await laplacian.factor(matrixOf(forms.laplacian));
      if (viscous) await mass.factor(matrixOf(forms.mass));
      if (viscous && convection) matrixOf(forms.convection!, convection);
      temporary.release();
    },
    async solve(rhs, solution, inertial) {
      assign(rhs, rhs, -1);
      if (!viscous) return laplacian.solve(rhs, solution);
      await mass.solve(rhs, solution);
      if (convection) addProduct(rhs, convection.value.block(field, field)!, solution);
      if (inertial) addScaled(rhs, assembler.part(inertial(), field), -inertia);
      await laplacian.solve(rhs, correction);
      addScaled(solution, correction);
    },
  };
}

/** Block Gauss-Seidel from the last field to the first, with a multigrid cycle on each. A flow's velocity is one block. */
async function fieldSplit(assembler: Assembler, multiplier?: Multiplier): Promise<SpatialSolver> {
  const count = assembler.fields.length - Number(multiplier !== undefined);
  const cycles: Preconditioner[] = [];
  for (const field of range(count)) cycles.push(await multigridOn(assembler, field));
  const schur = multiplier && (await schurSolver(assembler, multiplier, cycles));
  const joined = multiplier ? assembler.discretization.reference.dimension : 1;
  const blocks = [
    range(joined),
    ...range(assembler.fields.length)
      .slice(joined)
      .map((field) => [field]),
  ].reverse();
  let coupling: BlockMatrix;
  return {
    async factor(operator) {
      const { jacobian, shift } = operator;
      coupling = jacobian.value;
      for (const [field, cycle] of cycles.entries()) {
        const space = assembler.spaces[field];
        await factorSum(cycle, assembler.discretization.coupling(space, space).pattern.column.length, (values) => {
          jacobian.value.addBlockTo(values, field, field, 1);
          jacobian.rate.addBlockTo(values, field, field, shift);
        });
      }
      await schur?.factor(operator);
    },
    async solve(rhs, solution, inertial) {
      for (const fields of blocks) {
        const tasks = fields.map((field) => (lane: Channel) => {
          const [part, result] = [assembler.part(rhs, field), assembler.part(solution, field)];
          addProducts(part, coupling.products(field, solution, -1, fields.at(-1)! + 1));
          return cycles[field]?.solve(part, result, lane) ?? schur!.solve(part, result, inertial);
        });
        await inLanes(assembler.layout.comm, tasks);
      }
    },
  };
}

/** In 2D nested dissection costs little more than assembly. In 3D only multigrid keeps the cost linear. */
export function createSpatialSolver(
  assembler: Assembler,
  jacobian: Jacobian,
  multiplier?: Multiplier,
): Promise<SpatialSolver> {
  return assembler.discretization.reference.dimension === 2
    ? substructuring(assembler, jacobian)
    : fieldSplit(assembler, multiplier);
}
