/** Totals that only rise, by name. */
export type Counters = Record<string, number>;

/** Wall time by phase, and what else is counted. A nested phase counts for that phase alone. */
export class Stopwatch<Phase extends string = string> {
  readonly seconds: Partial<Record<Phase, number>> = {};
  /** How far the counters have risen in each phase. */
  readonly counted: Partial<Record<Phase, Counters>> = {};
  private current: Phase | undefined;
  private since = 0;
  private before: Counters = {};

  constructor(private readonly readCounters: () => Counters = () => ({})) {}

  async time<T>(phase: Phase, work: () => T | Promise<T>): Promise<T> {
    const outer = this.current;
    this.switchTo(phase);
    try {
      return await work();
    } finally {
      this.switchTo(outer);
    }
  }

  private switchTo(phase: Phase | undefined): void {
    const now = performance.now() / 1000;
    const counters = this.readCounters();
    if (this.current) {
      this.seconds[this.current] = (this.seconds[this.current] ?? 0) + now - this.since;
      const counted: Counters = (this.counted[this.current] ??= {});
      for (const [name, total] of Object.entries(counters))
        counted[name] = (counted[name] ?? 0) + total - this.before[name];
    }
    this.current = phase;
    this.since = now;
    this.before = counters;
  }
}
