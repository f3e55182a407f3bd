import { evolving, multipliers } from '../forms/field.js';
import type { Assembler, Jacobian } from '../space/assembler.js';
import { backSubstitution, multigridPerComponent } from './field-split.js';
import { joinedMultigrid } from './joined-multigrid.js';
import type { FieldSolver, SchurFactory, SpatialSolver } from './linearization.js';
import { substructuring } from './substructuring.js';

/**
 * The solver of one time node's equations. In 2D an LU costs little more than assembly. In 3D only multigrid keeps the cost
 * linear, and with A for the evolving fields and S for the multipliers' Schur complement, the solver inverts
 *
 *     ⎡ A  Bᵀ ⎤
 *     ⎣ 0  S  ⎦.
 *
 * `jacobian` has the blocks that the equations couple. `schur` makes each multiplier's solver, by the field's name.
 * `couplesComponents` tells that a vector's components are too closely tied for a cycle on each.
 */
export async function createSpatialSolver(
  assembler: Assembler,
  jacobian: Jacobian,
  schur: Readonly<Record<string, SchurFactory>> = {},
  couplesComponents = false,
): Promise<SpatialSolver> {
  if (assembler.discretization.reference.dimension === 2) return substructuring(assembler, jacobian);

  const solvers = new Map<string, FieldSolver>();
  const solverOf = (field: string): FieldSolver => solvers.get(field)!;
  for (const field of evolving(assembler.fields).filter(({ continues }) => continues === undefined)) {
    const joined = assembler.fields.filter(({ continues }) => continues === field.name);
    const solver =
      joined.length > 0 || couplesComponents
        ? joinedMultigrid(assembler, [field, ...joined], jacobian)
        : multigridPerComponent(assembler, field);
    solvers.set(field.name, await solver);
  }
  for (const { name } of multipliers(assembler.fields)) solvers.set(name, await schur[name](assembler, solverOf));
  return backSubstitution(assembler, [...solvers.values()]);
}
