/** Disjoint sets of integers, each named by its least member. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = new Int32Array(size).map((_, item) => item);
  }

  find(item: number): number {
    const { parents } = this;
    while (parents[item] !== item) item = parents[item] = parents[parents[item]];
    return item;
  }

  join(one: number, other: number): void {
    const [a, b] = [this.find(one), this.find(other)];
    this.parents[Math.max(a, b)] = Math.min(a, b);
  }

  /** Numbers the sets from 0, and gives each item the number of its set. */
  labels(): { labels: Int32Array; count: number } {
    const labels = new Int32Array(this.parents.length);
    let count = 0;
    for (let item = 0; item < labels.length; item++) {
      const root = this.find(item);
      labels[item] = root === item ? count++ : labels[root];
    }
    return { labels, count };
  }
}
