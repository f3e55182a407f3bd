// The periods of a signal that is sampled at uneven times, and its figures over them.
import { range } from '../support/arrays.js';

/** It is linear between its samples. */
export interface Signal {
  readonly times: readonly number[];
  readonly values: readonly number[];
}

export interface Swing {
  readonly mean: number;
  /** That of a sine with the same variance. */
  readonly amplitude: number;
}

/** A rise counts only after a dip of this share of the amplitude, so that noise at a crossing does not count it twice. */
const HYSTERESIS = 0.3;
/** Harmonics can make a signal rise through its mean several times in a period. */
const MOST_RISES = 6;
/** A signal repeats if it differs from its shifted self by less than this share of its amplitude. */
const REPEATS = 0.3;

/** Between two times, by the trapezoidal rule. */
function meanOf({ times, values }: Signal, from: number, to: number): number {
  let integral = 0;
  for (let k = 0; k + 1 < times.length; k++) {
    const [start, end] = [Math.max(from, times[k]), Math.min(to, times[k + 1])];
    const middle = ((start + end) / 2 - times[k]) / (times[k + 1] - times[k]);
    if (end > start) integral += (end - start) * (values[k] + middle * (values[k + 1] - values[k]));
  }
  return integral / (to - from);
}

export function swingOf(signal: Signal, from: number, to: number): Swing {
  const mean = meanOf(signal, from, to);
  const squares = signal.values.map((value) => (value - mean) ** 2);
  return { mean, amplitude: Math.sqrt(2 * meanOf({ ...signal, values: squares }, from, to)) };
}

/** The times at which a signal rises through its mean. */
function risesOf({ times, values }: Signal, { mean, amplitude }: Swing): number[] {
  const rises: number[] = [];
  let hasDipped = values[0] < mean;
  for (const k of range(times.length - 1)) {
    hasDipped ||= values[k] < mean - HYSTERESIS * amplitude;
    if (!hasDipped || values[k + 1] < mean) continue;
    rises.push(times[k] + ((mean - values[k]) / (values[k + 1] - values[k])) * (times[k + 1] - times[k]));
    hasDipped = false;
  }
  return rises;
}

/** Whether a signal's last period is like the one before. Half of it must do where the signal's start is that near. */
export function repeatsAfter({ times, values }: Signal, period: number, { amplitude }: Swing): boolean {
  const end = times.at(-1)!;
  const from = end - (end - times[0] > 2.5 * period ? period : period / 2);
  if (!(from - period >= times[0])) return false;
  const squares: number[] = [];
  let before = 0;
  for (const [k, time] of times.entries()) {
    if (time < from) continue;
    while (times[before + 1] < time - period) before++;
    const share = (time - period - times[before]) / (times[before + 1] - times[before]);
    squares.push((values[k] - values[before] - share * (values[before + 1] - values[before])) ** 2);
  }
  return Math.sqrt(squares.reduce((a, b) => a + b) / squares.length) < REPEATS * amplitude;
}

/** Times that are one period apart, at which a signal rises through the mean of a swing. There may be none. */
export function periodEndsOf(signal: Signal, swing: Swing): number[] {
  const rises = risesOf(signal, swing);
  const last = rises.length - 1;
  const isPeriod = (count: number): boolean =>
    count <= last && repeatsAfter(signal, rises[last] - rises[last - count], swing);
  const perPeriod =
    range(MOST_RISES + 1)
      .slice(1)
      .find(isPeriod) ?? 1;
  return rises.filter((_, k) => (last - k) % perPeriod === 0);
}
