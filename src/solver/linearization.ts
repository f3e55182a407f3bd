import type { ConsistentVector, PartialVector } from '../algebra/vector.js';
import type { Field } from '../forms/field.js';
import type { Assembler, Jacobian, State } from '../space/assembler.js';

/** The matrix `shift × jacobian.rate + jacobian.value`, and the state at which it was taken. */
export interface Linearization {
  readonly jacobian: Jacobian;
  readonly shift: number;
  readonly state: State;
  /** Whether it is that of a projection, which has the mass and the constraints of the equation and nothing else. */
  readonly isProjection?: boolean;
}

/** An approximate inverse of linearizations in all fields. */
export interface SpatialSolver {
  factor(linearization: Linearization): Promise<void>;
  /**
   * Overwrites the right side. The shift stands for a slab's time matrix; `timeExcess` gives what the right side would gain
   * with that matrix itself, which only a Schur complement can make use of.
   */
  solve(rhs: PartialVector, solution: ConsistentVector, timeExcess?: () => PartialVector): Promise<void>;
}

/** The same of one field's own block, or for a multiplier of its Schur complement. It touches only that field's entries. */
export interface FieldSolver extends SpatialSolver {
  readonly field: Field;
}

/** Makes a multiplier's solver. It is factored after those of the evolving fields, which it may use. */
export type SchurFactory = (assembler: Assembler, solverOf: (field: string) => FieldSolver) => Promise<FieldSolver>;
