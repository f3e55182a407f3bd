/**
 * A rank's partners in recursive doubling. That needs a power of two of ranks, so the first few pair up: the even rank
 * of a pair is the host, and acts for its guest. The corners of the hypercube keep the order of the ranks.
 */
export class Hypercube {
  readonly host?: number;
  readonly guest?: number;
  /** Across each dimension in turn. A guest has none. */
  readonly partners: number[] = [];
  private readonly pairs: number;

  constructor(rank: number, size: number) {
    const corners = 2 ** Math.floor(Math.log2(size));
    this.pairs = size - corners;
    const isPaired = rank < 2 * this.pairs;
    if (isPaired && rank % 2 === 1) {
      this.host = rank - 1;
      return;
    }
    if (isPaired) this.guest = rank + 1;
    for (let bit = 1; bit < corners; bit *= 2) {
      const corner = this.cornerOf(rank) ^ bit;
      this.partners.push(corner < this.pairs ? 2 * corner : corner + this.pairs);
    }
  }

  cornerOf(rank: number): number {
    return rank < 2 * this.pairs ? rank >> 1 : rank - this.pairs;
  }
}
