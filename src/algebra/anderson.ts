import type { Arena } from '../kernels/memory.js';
import { addScaled, assign } from '../kernels/sparse.js';
import type { Layout } from './layout.js';
import type { ConsistentVector } from './vector.js';

/** With more, the oldest secants are too far from the solution to be of use. */
const DEPTH = 3;
/** A secant with less than this share outside the span of the others would teach only noise. */
const LEAST_NOVELTY = 0.01;

/** A step of the unknowns, and the change of the residual that it has caused. */
interface Secant {
  readonly step: ConsistentVector;
  readonly image: ConsistentVector;
}

/**
 * Anderson's acceleration (1965). The last steps show how the equations truly respond, so the part of a residual that
 * they can remove needs no Jacobian. That mends an old or approximate one in the directions where it is most wrong.
 */
export class Anderson {
  /** Their images are orthonormal. */
  private readonly secants: Secant[] = [];
  private readonly spare: Secant[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly arena: Arena,
  ) {}

  forget(): void {
    this.spare.push(...this.secants.splice(0));
  }

  /** Subtracting `step` from the unknowns has taken the residual from `before` to `after`. */
  async learn(step: ConsistentVector, before: ConsistentVector, after: ConsistentVector): Promise<void> {
    const { layout, arena, secants, spare } = this;
    if (secants.length === DEPTH) spare.push(secants.shift()!);
    const secant = spare.pop() ?? { step: arena.float64(layout.size), image: arena.float64(layout.size) };
    assign(secant.step, step);
    assign(secant.image, before);
    addScaled(secant.image, after, -1);
    const { whole, left, shares } = await this.reduce(secant.image);
    if (!(left > LEAST_NOVELTY * whole)) {
      spare.push(secant);
      return;
    }
    this.addSteps(secant.step, shares, -1);
    assign(secant.step, secant.step, 1 / left);
    assign(secant.image, secant.image, 1 / left);
    secants.push(secant);
  }

  /** Takes from a residual what the known steps can remove. Gives their shares in that, and its norm before and after. */
  async reduce(residual: ConsistentVector): Promise<{ shares: number[]; whole: number; left: number }> {
    const { layout, secants } = this;
    const images = secants.map(({ image }) => image);
    const [square, ...shares] = await layout.comm.sum(
      [residual, ...images].map((other) => layout.dot(residual, other)),
    );
    images.forEach((image, k) => addScaled(residual, image, -shares[k]));
    const leftSquare = shares.reduce((rest, share) => rest - share ** 2, square);
    return { shares, whole: Math.sqrt(square), left: Math.sqrt(Math.max(0, leftSquare)) };
  }

  /** to += factor × the known steps, by their shares. */
  addSteps(to: ConsistentVector, shares: readonly number[], factor = 1): void {
    shares.forEach((share, k) => addScaled(to, this.secants[k].step, factor * share));
  }
}
