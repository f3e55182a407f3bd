/** The means over time of some quantities at fixed points, each over the times at which it lay in the domain. */
export class RunningMean {
  /** By point: those times together, and then each quantity's integral over them. */
  readonly sums: Float64Array[];

  constructor(quantities: number, points: number) {
    this.sums = Array.from({ length: 1 + quantities }, () => new Float64Array(points));
  }

  /** `values` are by quantity, and NaN at the points that are outside. */
  add(duration: number, values: readonly Float64Array[]): void {
    const [durations, ...integrals] = this.sums;
    for (let point = 0; point < durations.length; point++) {
      if (Number.isNaN(values[0][point])) continue;
      durations[point] += duration;
      for (let k = 0; k < integrals.length; k++) integrals[k][point] += duration * values[k][point];
    }
  }
}

/** From such sums over a span of time: the share of it that each point was in the domain, and the means. NaN for none. */
export function meansOf(
  [durations, ...integrals]: readonly Float64Array[],
  span: number,
): { shares: Float64Array; means: Float64Array[] } {
  return {
    shares: durations.map((duration) => duration / span),
    means: integrals.map((row) => row.map((integral, point) => integral / durations[point])),
  };
}
