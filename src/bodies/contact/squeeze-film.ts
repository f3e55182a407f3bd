import type { Row } from './links.js';
import type { Law } from './relaxation.js';

const MOST_STEPS = 50;

/**
 * What the mesh lacks of a film's resistance to squeezing: R(g) − R(G) at a gap g below the narrowest that it resolves, G.
 * R is taken as a power of the gap, and is integrated over the way that the walls go, so the slab need not resolve it.
 */
export class Squeeze implements Law {
  constructor(
    readonly rows: readonly Row[],
    /** The time from one row's stage to the next. It is 0 for a gap that is taken to keep its width. */
    private readonly span: number,
    private readonly gaps: { start: number; resolved: number; least: number },
    private readonly atResolved: number,
    private readonly power: number,
  ) {}

  relax(speeds: Float64Array): void {
    let gap = this.gaps.start;
    for (const [k, row] of this.rows.entries()) {
      // The final speed stands for the span that leads up to the end.
      const span = k > 0 && k === this.rows.length - 1 ? -this.span : this.span;
      if (row.force !== 0 || this.forceAt(gap, span, row.speed(speeds)) !== 0) this.settle(row, gap, span, speeds);
      gap += span * row.speed(speeds);
    }
  }

  /** Solves v = unforced + mobility × force(v) by Newton's method, within the bounds of 0 and the unforced speed. */
  private settle(row: Row, gap: number, span: number, speeds: Float64Array): void {
    const { mobility } = row;
    if (!(mobility > 0)) return;
    const unforced = row.speed(speeds) - mobility * row.force;
    let [low, high] = [Math.min(0, unforced), Math.max(0, unforced)];
    let speed = Math.max(low, Math.min(high, row.speed(speeds)));
    for (let k = 0; k < MOST_STEPS; k++) {
      const excess = speed - unforced - mobility * this.forceAt(gap, span, speed);
      if (Math.abs(excess) <= 1e-10 * Math.abs(unforced)) break;
      [low, high] = excess > 0 ? [low, speed] : [speed, high];
      const next = speed - excess / (1 + mobility * this.lackAt(gap + span * speed));
      speed = next > low && next < high ? next : (low + high) / 2;
    }
    row.setForce((speed - unforced) / mobility, speeds);
  }

  /** The mean over a span of time, in which the walls go on from a gap at a speed. */
  private forceAt(start: number, span: number, speed: number): number {
    const way = span * speed;
    // The difference of the impulses would be lost to rounding.
    if (Math.abs(way) < 1e-4 * this.gaps.least) return -speed * this.lackAt(start + way / 2);
    return (this.impulseTo(start + way) - this.impulseTo(start)) / span;
  }

  private lackAt(gap: number): number {
    const { resolved, least } = this.gaps;
    return gap < resolved ? this.atResolved * ((resolved / Math.max(gap, least)) ** this.power - 1) : 0;
  }

  /** The integral of that, from the resolved gap down to another. */
  private impulseTo(gap: number): number {
    const { resolved, least } = this.gaps;
    if (gap >= resolved) return 0;
    if (gap < least) return this.impulseTo(least) + (least - gap) * this.lackAt(least);
    const logarithm = Math.log(resolved / gap);
    const exponent = (this.power - 1) * logarithm;
    const integral = resolved * logarithm * (exponent === 0 ? 1 : Math.expm1(exponent) / exponent);
    return this.atResolved * (integral - (resolved - gap));
  }
}
