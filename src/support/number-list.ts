/** A flat list of numbers that grows, kept off the JavaScript heap. */
export class NumberList {
  length = 0;
  data: Float64Array;

  /** Room that is never written costs no memory, so `expected` may be generous. */
  constructor(
    expected = 256,
    private readonly allocate = (length: number): Float64Array => new Float64Array(length),
  ) {
    this.data = allocate(expected);
  }

  get values(): Float64Array {
    return this.data.subarray(0, this.length);
  }

  /** Makes room for `count` more numbers, and gives the index of the first. `data` may be a new array afterwards. */
  extend(count: number): number {
    const start = this.length;
    if (start + count > this.data.length) {
      const larger = this.allocate(3 * (start + count));
      larger.set(this.values);
      this.data = larger;
    }
    this.length += count;
    return start;
  }

  push(value: number): void {
    const at = this.extend(1);
    this.data[at] = value;
  }

  append(values: ArrayLike<number>): void {
    const at = this.extend(values.length);
    const { data } = this;
    for (let i = 0; i < values.length; i++) data[at + i] = values[i];
  }
}
