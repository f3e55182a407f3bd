// A flow that oscillates of itself has a phase that no mesh fixes. Its mean, amplitude and frequency do converge.
import { type Case, formulasOf } from '../case/case.js';
import { type Rows, rowsFrom } from '../measure/rows.js';
import { range } from '../support/arrays.js';
import { AXES, evaluate, symbolsOf, TIME } from '../symbolic/expression.js';

const LEAST_PERIODS = 3;
/** With fewer rows to a period, the crossings may be noise. */
const LEAST_ROWS = 4;
/** An oscillation that keeps less of its amplitude over those periods is dying out, and has the phase of its start. */
const SUSTAINED = 0.7;
/** Fractions that no ordinary period or symmetry shares. */
const SAMPLES = [0.5377, 0.7071, 0.9134];

export interface Oscillation {
  readonly frequency: number;
  /** By column. An amplitude is that of a sine with the same variance. */
  readonly means: Readonly<Record<string, number>>;
  readonly amplitudes: Readonly<Record<string, number>>;
}

/** Whether the case's data still change in the second half of the run, and so set a phase. */
export function isDriven(theCase: Case): boolean {
  const { bodies, mesh, time } = theCase;
  const [low, high] = mesh.box;
  const at = (place: number, share: number): Record<string, number> => ({
    ...Object.fromEntries(low.map((from, axis) => [AXES[axis], from + place * (high[axis] - from)])),
    [TIME]: share * time!.end,
  });
  const known = Object.keys(at(0, 0));
  const changes = formulasOf(theCase).some(({ formula }) => {
    const symbols = symbolsOf(formula);
    if (!symbols.has(TIME)) return false;
    if ([...symbols].some((symbol) => !known.includes(symbol))) return true;
    return SAMPLES.some((place) => {
      const [first, ...later] = SAMPLES.map((share) => evaluate(formula, at(place, share)));
      return later.some((value) => !(Math.abs(value - first) <= 1e-6 * Math.abs(first)));
    });
  });
  return changes || bodies.some(({ motion }) => motion?.frames);
}

/** The mean and the amplitude between two times, by the trapezoidal rule. */
function statisticsOf(times: number[], values: number[], from: number, to: number): [mean: number, amplitude: number] {
  const average = (of: number[]): number =>
    range(times.length - 1).reduce((sum, k) => {
      const [start, end] = [Math.max(from, times[k]), Math.min(to, times[k + 1])];
      const middle = ((start + end) / 2 - times[k]) / (times[k + 1] - times[k]);
      return end > start ? sum + ((end - start) / (to - from)) * (of[k] + middle * (of[k + 1] - of[k])) : sum;
    }, 0);
  const mean = average(values);
  return [mean, Math.sqrt(2 * average(values.map((value) => (value - mean) ** 2)))];
}

/** The times at which values rise through a level. */
const risingThrough = (times: number[], values: number[], level: number): number[] =>
  range(times.length - 1)
    .filter((k) => values[k] < level && values[k + 1] >= level)
    .map((k) => times[k] + ((level - values[k]) / (values[k + 1] - values[k])) * (times[k + 1] - times[k]));

/**
 * The figures of the whole periods in a history's second half, if it has enough of them. The periods are those of the column
 * that swings most beside its scale.
 */
export function oscillationOf(
  history: Rows,
  scales: Readonly<Record<string, number>>,
  least: number,
): Oscillation | undefined {
  const { times, columns } = rowsFrom(history, history.times.at(-1)! / 2);
  if (times.length <= LEAST_PERIODS * LEAST_ROWS) return undefined;
  const over = (name: string, from: number, to: number): [number, number] =>
    statisticsOf(times, columns[name].map(Number), from, to);
  const names = Object.keys(scales);
  const [leader] = names
    .map((name) => ({ name, figures: over(name, times[0], times.at(-1)!) }))
    .map(({ name, figures: [mean, amplitude] }) => ({ name, mean, swing: amplitude / scales[name] || 0 }))
    .sort((a, b) => b.swing - a.swing);
  if (leader.swing < least) return undefined;

  const crossings = risingThrough(times, columns[leader.name].map(Number), leader.mean);
  const periods = crossings.length - 1;
  if (periods < LEAST_PERIODS || times.length < LEAST_ROWS * periods) return undefined;
  const amplitudeIn = (period: number): number => over(leader.name, crossings[period], crossings[period + 1])[1];
  if (amplitudeIn(periods - 1) < SUSTAINED * amplitudeIn(0)) return undefined;

  const [from, to] = [crossings[0], crossings[periods]];
  const byColumn = (figure: 0 | 1): Record<string, number> =>
    Object.fromEntries(names.map((name) => [name, over(name, from, to)[figure]]));
  return { frequency: periods / (to - from), means: byColumn(0), amplitudes: byColumn(1) };
}
