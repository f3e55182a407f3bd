import type { KernelFloat64 } from '../kernels/memory.js';
import type { Layout } from './layout.js';
import type { ConsistentVector, PartialVector } from './vector.js';

/** A linear map, as Newton's method and GMRES see it. It need not be a matrix. */
export interface Operator {
  readonly layout: Layout;
  /** y += A x. One with a global part has to ask the other ranks. */
  addProduct(y: PartialVector, x: ConsistentVector): void | Promise<void>;
  /** Sets the weight of each equation in a residual's norm: about one over the root of the diagonal. */
  findScale(scale: KernelFloat64): Promise<void>;
}

/** An approximate inverse of an operator. */
export interface Preconditioner {
  /** Fits it to the operator as that is now. Until the next call it stays as it is, however the operator changes. */
  factor(): Promise<void>;
  /** May overwrite the right side. */
  apply(rhs: PartialVector, solution: ConsistentVector): Promise<void>;
}
