// A flow that oscillates of itself has a phase that no mesh fixes. Its mean, amplitude and frequency do converge.
import { type Case, formulasOf } from '../case/case.js';
import type { Rows } from '../measure/rows.js';
import { periodEndsOf, type Signal, type Swing, swingOf } from '../numerics/periods.js';
import { range } from '../support/arrays.js';
import { AXES, evaluate, symbolsOf, TIME } from '../symbolic/expression.js';

const LEAST_PERIODS = 3;
/** With fewer rows to a period, the crossings may be noise. */
const LEAST_ROWS = 4;
/** An oscillation that keeps less of its amplitude in every period is dying out, and has the phase of its start. */
const SUSTAINED = 0.98;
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

/** By period. A chaotic swing may shrink once or twice, but not each time. */
const diesOut = (amplitudes: readonly number[]): boolean =>
  amplitudes.slice(1).every((amplitude, k) => amplitude < SUSTAINED * amplitudes[k]);

/** The figures of the whole periods in some rows, if there are enough. They are those of the column that swings most beside its scale. */
export function oscillationOf(
  { times, columns }: Rows,
  scales: Readonly<Record<string, number>>,
  least: number,
): Oscillation | undefined {
  if (times.length <= LEAST_PERIODS * LEAST_ROWS) return undefined;
  const signalOf = (name: string): Signal => ({ times, values: columns[name].map(Number) });
  const names = Object.keys(scales);
  const [leader] = names
    .map((name) => ({ name, swing: swingOf(signalOf(name), times[0], times.at(-1)!) }))
    .map(({ name, swing }) => ({ signal: signalOf(name), swing, share: swing.amplitude / scales[name] || 0 }))
    .sort((a, b) => b.share - a.share);
  if (leader.share < least) return undefined;

  const ends = periodEndsOf(leader.signal, leader.swing);
  const periods = ends.length - 1;
  if (periods < LEAST_PERIODS || times.length < LEAST_ROWS * periods) return undefined;
  const amplitudeIn = (period: number): number => swingOf(leader.signal, ends[period], ends[period + 1]).amplitude;
  if (diesOut(range(periods).map(amplitudeIn))) return undefined;

  const [from, to] = [ends[0], ends[periods]];
  const byColumn = (figure: keyof Swing): Record<string, number> =>
    Object.fromEntries(names.map((name) => [name, swingOf(signalOf(name), from, to)[figure]]));
  return { frequency: periods / (to - from), means: byColumn('mean'), amplitudes: byColumn('amplitude') };
}
