// What the solver keeps, and for how long: a Jacobian over Newton's steps and over slabs, a preconditioner over solves.

/** A new Jacobian costs about as much as so many of Newton's steps, and then needs so many. */
const JACOBIAN_COST = 2;
const STEPS_WHEN_NEW = 3;
/** The old one is kept while it promises to finish in this many. */
const STEPS_WORTH_A_JACOBIAN = JACOBIAN_COST + STEPS_WHEN_NEW;
/** An approximate one is given up if even when new it needs more steps than this, or has this rate. */
const STEPS_WORTH_AN_EXACT_JACOBIAN = 16;
const SLOWEST_RATE = 0.6;
/** Then so many solves do without. */
const EXACT_SOLVES = 4;
/** Building a preconditioner costs about as much as this many iterations with it. */
const FACTOR_COST = 8;
/** A time step that differs by more than this share is another. */
const SAME_STEP = 0.01;

/**
 * A slab has an `exact` Jacobian for each time node, a `constant` one that is exact for all nodes and slabs, or an
 * `approximate` one for all nodes.
 */
export type JacobianKind = 'exact' | 'constant' | 'approximate';

/** What bears on the Jacobian of a solve. */
interface Occasion {
  readonly dimension: number;
  /** The time at which the slab ends. */
  readonly end: number;
  readonly isSteady: boolean;
  /** Whether an exact Jacobian would solve it in one step, and all digits are wanted. */
  readonly isOneStep: boolean;
  /** All that the Jacobian depends on, if that is the same throughout the slab, whatever the fields are. */
  readonly constants?: string;
}

/** The Jacobians of the slabs on one cut of the mesh: of which kind they are, and whether a solve starts with the last one. */
export class JacobianPolicy {
  /** The last solve, unless it has failed. */
  private last: (Occasion & { kind: JacobianKind }) | undefined;
  private exactSolvesLeft = 0;
  /** The steps that the Jacobian's age has cost, in the solves that have inherited it. */
  private extraSteps = 0;

  /** An approximation needs a residual for each digit, which pays where Newton's method must iterate in any case. */
  kindFor({ constants, isSteady, isOneStep }: Occasion): JacobianKind {
    if (constants !== undefined) return 'constant';
    return isSteady || isOneStep || this.exactSolvesLeft > 0 ? 'exact' : 'approximate';
  }

  /**
   * The Jacobian of the same slab is always worth a try. That of the slab before is in 3D; in 2D a new one costs less than
   * the steps that an old one would add. It is passed on until those, which have short linear solves, would have paid for a new one.
   */
  inherits(occasion: Occasion): boolean {
    const { last } = this;
    if (last?.kind !== this.kindFor(occasion)) return false;
    if (last.kind === 'constant') return last.constants === occasion.constants;
    if (occasion.isSteady || occasion.isOneStep) return false;
    return last.end === occasion.end || (occasion.dimension === 3 && this.extraSteps <= 2 * JACOBIAN_COST);
  }

  giveUpApproximation(): void {
    this.exactSolvesLeft = 1 + EXACT_SOLVES;
  }

  /** `steps` were taken with an inherited Jacobian. It is left out if the solve has made a new one. */
  recordSolve(occasion: Occasion, kind: JacobianKind, steps?: number): void {
    this.extraSteps = steps === undefined ? 0 : this.extraSteps + Math.max(0, steps - STEPS_WHEN_NEW);
    this.last = { ...occasion, kind };
    this.exactSolvesLeft--;
  }

  forget(): void {
    this.last = undefined;
  }
}

/** How the Jacobians of one Newton solve have done. */
export class JacobianRecord {
  /** Of the last step with a renewed approximate Jacobian. Another is not expected to do much better. */
  private rateWhenRenewed = 0;
  private isRenewed = false;

  constructor(
    /** Whether the Jacobian was taken at the unknowns as they are. */
    public isNew: boolean,
  ) {}

  /** What to do after a step that has multiplied the residual by `rate`, if it must still fall by the factor `wanted`. */
  judge(rate: number, wanted: number, isApproximate: boolean): 'keep' | 'renew' | 'exact' {
    const isAtItsBest = this.isNew && isApproximate;
    const finishesIn = (steps: number): boolean => rate ** steps <= wanted;
    const isTooSlow = !(rate < SLOWEST_RATE) || (this.isRenewed && !finishesIn(STEPS_WORTH_AN_EXACT_JACOBIAN));
    if (isAtItsBest && this.isRenewed) this.rateWhenRenewed = rate;
    const isAsGoodAsNew = isApproximate && rate <= 2 * this.rateWhenRenewed;

    this.isNew = wanted < 1 && (isTooSlow || !(finishesIn(STEPS_WORTH_A_JACOBIAN) || isAsGoodAsNew));
    if (!this.isNew) return 'keep';
    this.isRenewed = true;
    return isAtItsBest && isTooSlow ? 'exact' : 'renew';
  }
}

/** Whether what was built for one time step serves another. */
export const isSameStep = (step: number, other: number): boolean => Math.abs(step - other) <= SAME_STEP * step;

/** The iterations of some solves, and the digits that they have gained. */
class Effort {
  iterations = 0;
  digits = 0;

  get perDigit(): number {
    return this.iterations / this.digits;
  }
}

/**
 * A preconditioner is renewed with its operator, once keeping it is expected to raise the mean cost of a digit over its life,
 * with its building counted in. Where the iterations grow with age, that gives the least cost in the long run.
 */
export class PreconditionerAge {
  isStale = true;
  /** How often its operator has changed. */
  private changes = 0;
  /** With its first operator, with its latest, and with all. */
  private first = new Effort();
  private latest = this.first;
  private lifelong = new Effort();

  expire(): void {
    this.isStale = true;
  }

  renew(): void {
    this.isStale = false;
    this.changes = 0;
    this.first = this.latest = new Effort();
    this.lifelong = new Effort();
  }

  recordSolve(iterations: number, digits: number): void {
    for (const effort of [this.latest, this.lifelong]) {
      effort.iterations += iterations;
      effort.digits += digits;
    }
  }

  recordNewOperator(): void {
    const { first, latest, lifelong } = this;
    if (this.isStale || latest.digits === 0) return;
    const growth = (latest.perDigit - first.perDigit) / Math.max(1, this.changes);
    this.isStale = latest.perDigit + growth > (FACTOR_COST + lifelong.iterations) / lifelong.digits;
    this.changes++;
    this.latest = new Effort();
  }

  /** How long a solve may try with the old preconditioner, before it starts again with a new one. */
  allowance(digits: number): number {
    return 2 * Math.ceil(this.first.perDigit * digits) + FACTOR_COST;
  }
}
