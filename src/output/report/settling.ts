// Where a column of the history has got to: a value or an oscillation, and whether it stays there.
import { periodEndsOf, repeatsAfter, type Signal, swingOf } from '../../numerics/periods.js';

export interface Outcome {
  /** The last value, or the mean over the last whole periods. */
  readonly value: number;
  /** One that does not repeat has no frequency. */
  readonly oscillation?: { readonly amplitude: number; readonly frequency?: number };
  readonly hasSettled: boolean;
}

/** What a settled figure changes by at most, as a share of the column's size. */
const SETTLED = 0.01;
/** A swing below this share of the size is not looked into. */
const FAINT = 1e-3;
/** The last shares of the run in which periods are looked for, in turn. The start is seldom like the rest. */
const WINDOWS = [0.5, 0.75, 1];
/** The last share of the run, over which a settled figure has not changed. */
const STAY = 0.25;
const LEAST_ROWS_TO_STAY = 4;
const LEAST_ROWS_TO_A_PERIOD = 4;

function lastOf({ times, values }: Signal, share: number): Signal {
  const from = times.at(-1)! - share * (times.at(-1)! - times[0]);
  const first = times.findLastIndex((time) => time <= from);
  return { times: times.slice(Math.max(0, first)), values: values.slice(Math.max(0, first)) };
}

function periodicOutcome(signal: Signal, period: number, size: number): Outcome {
  const [start, end] = [signal.times[0], signal.times.at(-1)!];
  const over = (periodsAgo: number, count = 1): ReturnType<typeof swingOf> =>
    swingOf(signal, Math.max(start, end - (periodsAgo + count) * period), end - periodsAgo * period);
  const periods = Math.max(2, Math.floor((STAY * (end - start)) / period));
  const [last, first] = [over(0), over(periods - 1)];
  const hasSettled =
    end - periods * period >= start &&
    Math.abs(last.mean - first.mean) <= SETTLED * size &&
    Math.abs(last.amplitude - first.amplitude) <= Math.max(2 * SETTLED * last.amplitude, FAINT * size);
  const { mean, amplitude } = hasSettled ? over(0, periods) : last;
  return { value: mean, oscillation: { amplitude, frequency: 1 / period }, hasSettled };
}

/** If the signal still swings about its mean. */
function swingingOutcome(signal: Signal, size: number): Outcome | undefined {
  const end = signal.times.at(-1)!;
  const swing = swingOf(signal, lastOf(signal, WINDOWS[0]).times[0], end);
  if (!(swing.amplitude > FAINT * size)) return undefined;
  const lengthOf = (ends: number[]): number => (ends.at(-1)! - ends[0]) / (ends.length - 1);
  const isResolved = (ends: number[]): boolean =>
    signal.times.filter((time) => time > end - lengthOf(ends)).length >= LEAST_ROWS_TO_A_PERIOD;
  const found = WINDOWS.map((share) => periodEndsOf(lastOf(signal, share), swing)).filter(isResolved);
  const period = found.map((ends) => lengthOf(ends.slice(-3))).find((length) => repeatsAfter(signal, length, swing));
  if (period) return periodicOutcome(signal, period, size);

  // No one swing stands for the others. One that is long overdue will not come.
  const ends = found.find((some) => some.length > 2 && end - some.at(-1)! < 2 * lengthOf(some));
  if (!ends) return undefined;
  const { mean, amplitude } = swingOf(signal, ends[0], ends.at(-1)!);
  return { value: mean, oscillation: { amplitude }, hasSettled: false };
}

/** `size` is what the signal's changes are measured against. */
export function outcomeOf(signal: Signal, size: number): Outcome {
  const value = signal.values.at(-1)!;
  if (signal.times.length < LEAST_ROWS_TO_STAY) return { value, hasSettled: false };
  const recent = signal.values.slice(-Math.max(LEAST_ROWS_TO_STAY, lastOf(signal, STAY).values.length));
  const stays = recent.every((other) => Math.abs(other - value) <= SETTLED * size);
  const swinging = swingingOutcome(signal, size);
  // A small swing that does not repeat is noise.
  return swinging && (swinging.oscillation!.frequency || !stays) ? swinging : { value, hasSettled: stays };
}
