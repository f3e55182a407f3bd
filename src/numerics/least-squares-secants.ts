/** A secant with less than this share outside the span of the others would teach only noise. */
const LEAST_NOVELTY = 1e-3;
/** The earlier problems whose secants are kept. */
const MOST_PROBLEMS = 30;

/** The changes of the residual G(x) − x and of the image G(x), from one iterate to the next. */
interface Secant {
  readonly residual: Float64Array;
  readonly image: Float64Array;
}

const difference = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, i) => value - b[i]);

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const lengthOf = (vector: Float64Array): number => Math.sqrt(inner(vector, vector));

function subtract(from: Secant, secant: Secant, factor: number): void {
  for (let i = 0; i < from.residual.length; i++) {
    from.residual[i] -= factor * secant.residual[i];
    from.image[i] -= factor * secant.image[i];
  }
}

/** Combinations of some secants whose residuals are orthonormal. One that adds nothing to those before it is left out. */
function orthonormalized(secants: readonly Secant[]): Secant[] {
  const basis: Secant[] = [];
  for (const { residual, image } of secants) {
    const rest = { residual: residual.slice(), image: image.slice() };
    for (const unit of basis) subtract(rest, unit, inner(rest.residual, unit.residual));
    const length = lengthOf(rest.residual);
    if (!(length > LEAST_NOVELTY * lengthOf(residual))) continue;
    basis.push({
      residual: rest.residual.map((value) => value / length),
      image: rest.image.map((value) => value / length),
    });
  }
  return basis;
}

/**
 * Finds x = G(x) for long vectors, in a series of like problems. The next iterate is the combination of the images so far
 * whose residual is least: Anderson's mixing, or the interface quasi-Newton method. It converges where plain iteration does
 * not, as under added mass. What is left of the residual is met with the secants of the problem before, and so on back.
 */
export class LeastSquaresSecants {
  /** Of this problem, and the bases of the earlier ones. The newest come first. */
  private secants: Secant[] = [];
  private earlier: Secant[][] = [];
  private last: Secant | undefined;

  /** `relaxation` is the share of the residual that a step takes while there is no secant. */
  constructor(private readonly relaxation: number) {}

  /** G is about to change a little. Secants whose residuals are below `noise` are not worth keeping. */
  endProblem(noise: number): void {
    const basis = orthonormalized(this.secants.filter(({ residual }) => lengthOf(residual) > noise).reverse());
    if (basis.length > 0) this.earlier = [basis, ...this.earlier].slice(0, MOST_PROBLEMS);
    this.secants = [];
    this.last = undefined;
  }

  forget(): void {
    this.endProblem(Infinity);
    this.earlier = [];
  }

  next(x: Float64Array, image: Float64Array): Float64Array {
    const here = { residual: difference(image, x), image };
    const { last } = this;
    if (last)
      this.secants.unshift({
        residual: difference(here.residual, last.residual),
        image: difference(image, last.image),
      });
    this.last = here;

    const units = [orthonormalized(this.secants), ...this.earlier].flat();
    if (units.length === 0) return x.map((value, i) => value + this.relaxation * here.residual[i]);
    const mixed = { residual: here.residual.slice(), image: image.slice() };
    for (const unit of units) subtract(mixed, unit, inner(mixed.residual, unit.residual));
    return mixed.image;
  }
}
