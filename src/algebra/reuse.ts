// What the solver keeps, and for how long: a Jacobian over Newton's steps and over slabs, a preconditioner over solves.

/** A Jacobian is kept while it promises to finish in this many steps. A new one costs about four, and needs two. */
const STEPS_WORTH_A_JACOBIAN = 6;
const SLOWEST_RATE = 0.2;
/** Building a preconditioner costs about as much as this many iterations with it. */
const FACTOR_COST = 12;
/** A time step that differs by more than this share is another. */
const SAME_STEP = 0.01;

/** After a Newton step that has multiplied the residual by `rate`, and left `residual`. */
export function keepsJacobian(rate: number, residual: number, target: number): boolean {
  if (residual <= target) return true;
  return rate < SLOWEST_RATE && residual * rate ** STEPS_WORTH_A_JACOBIAN < target;
}

/**
 * Whether a slab of a nonlinear problem starts with the Jacobian of the last solve. That of the same slab is always worth a
 * try. That of the slab before is in 3D; in 2D a new one costs less than the steps that an old one would add.
 */
export function inheritsJacobian(dimension: number, lastSolvedEnd: number | undefined, end: number): boolean {
  return lastSolvedEnd !== undefined && (dimension === 3 || lastSolvedEnd === end);
}

/** Whether what was built for one time step serves another. */
export const isSameStep = (step: number, other: number): boolean => Math.abs(step - other) <= SAME_STEP * step;

/** A preconditioner is kept until the iterations that its age has cost would pay for a new one. */
export class PreconditionerAge {
  /** Of its first solve. */
  private iterationsPerDigit = 0;
  /** The iterations since then beyond that rate. */
  private extraIterations = Infinity;

  get isStale(): boolean {
    return this.extraIterations > FACTOR_COST;
  }

  expire(): void {
    this.extraIterations = Infinity;
  }

  /** How long a solve may try with the old preconditioner, before it starts again with a new one. */
  allowance(digits: number): number {
    return 1.5 * this.expected(digits) + FACTOR_COST;
  }

  recordFirst(iterations: number, digits: number): void {
    this.iterationsPerDigit = iterations / digits;
    this.extraIterations = 0;
  }

  recordLater(iterations: number, digits: number): void {
    this.extraIterations += Math.max(0, iterations - this.expected(digits));
  }

  private expected(digits: number): number {
    return Math.ceil(this.iterationsPerDigit * digits);
  }
}
