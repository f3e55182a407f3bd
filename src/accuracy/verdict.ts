// The error of the last of some ever finer runs, from their differences.
import { distanceOf, largest, type Rows } from '../measure/rows.js';
import type { AccuracyReport } from '../output/summary.js';
import type { Goals } from './goals.js';
import { type Oscillation, oscillationOf } from './oscillation.js';

/** A finished run. */
export interface Pass {
  readonly unknowns: number;
  readonly slabs: number;
  /** From the time on which it is judged. */
  readonly history: Rows;
  /** The largest error in time of a slab that ends in one of those rows. Two runs with the same slabs would not show it. */
  readonly inTime: number;
  readonly references: Readonly<Record<string, number>>;
}

/** It takes three runs to see whether they converge. */
export const LEAST_PASSES = 3;
/** As in Roache's grid convergence index. */
const SAFETY = 1.25;
/** Differences that fall more slowly than this from run to run are taken to fall by this. */
const SLOWEST = 0.6;
/** The rate of a run whose mesh has hardly grown. */
const LEAST_PROGRESS = 0.85;

/**
 * The error that is left after the last of two differences, if each run has `rate` times the error of the one before. Loads
 * do not converge evenly on cut meshes, so a last difference that is small may be luck, and the one before it counts too.
 */
function errorAfter(last: number, before: number | undefined, rate: number): number {
  if (before === undefined) return 2 * SAFETY * last;
  const likely = Math.max(rate, Math.min(SLOWEST, last / before || 0));
  return (SAFETY * Math.max(last, rate ** 1.5 * before) * likely) / (1 - likely);
}

export interface Standard {
  readonly goals: Goals;
  readonly tolerance: number;
  readonly dimension: number;
  /** Whether the phase of an oscillation is left open by the case's data. */
  readonly mayOscillate: boolean;
}

/** A verdict, and the largest error as a share of its scale, with the column that has it. */
export type Verdict = Omit<AccuracyReport, 'runs'> & { readonly worst: { column: string; share: number } };

export function judge(passes: readonly Pass[], { goals, tolerance, dimension, mayOscillate }: Standard): Verdict {
  const recent = passes.slice(-LEAST_PASSES).reverse();
  const [{ history, unknowns, inTime, references }] = recent;
  // Errors are only trusted to fall as h², which the walls' facets and sharp edges allow.
  const rate = Math.min(LEAST_PROGRESS, ((recent[1]?.unknowns ?? 0) / unknowns) ** (2 / dimension));
  const errorBy = (distance: (finer: number, coarser: number) => number): number | undefined =>
    recent.length > 1 ? errorAfter(distance(0, 1), recent.length > 2 ? distance(1, 2) : undefined, rate) : undefined;
  const byColumn = (figure: (name: string, goal: number) => number): Record<string, number> =>
    Object.fromEntries(goals.judged.flatMap(({ columns }, k) => columns.map((name) => [name, figure(name, k)])));

  // One run alone says nothing: its error may be its whole value.
  const ofRows = (columns: readonly string[]): number | undefined =>
    errorBy((i, j) => distanceOf(recent[i].history, recent[j].history, columns));
  const goalScales = goals.judged.map((goal) => goals.scaleOf(goal, history, references, ofRows(goal.columns) ?? 0));
  const scales = byColumn((_, goal) => goalScales[goal]);

  const swings = mayOscillate ? recent.map((pass) => oscillationOf(pass.history, scales, tolerance)) : [];
  const oscillates = swings.length > 1 && swings.every(Boolean);
  const ofFigures = (figures: (swing: Oscillation) => number[]): number =>
    errorBy((i, j) => Math.hypot(...figures(swings[i]!).map((value, k) => value - figures(swings[j]!)[k])))!;
  const ofStatistics = (columns: readonly string[]): number =>
    largest(
      (['means', 'amplitudes'] as const).map((key) => ofFigures((swing) => columns.map((name) => swing[key][name]))),
    );
  const errorOf = (columns: readonly string[], scale: number): number =>
    Math.hypot(oscillates ? ofStatistics(columns) : (ofRows(columns) ?? scale), inTime * scale);

  const errors = byColumn((name) => errorOf([name], scales[name]));
  const shares = goals.judged.map(({ columns }, k) => ({
    column: columns.reduce((a, b) => (errors[b] > errors[a] ? b : a)),
    share: errorOf(columns, goalScales[k]) / goalScales[k] || 0,
  }));
  const { frequency, amplitudes, means } = (oscillates && swings[0]) || {};
  const frequencyError = frequency && ofFigures((swing) => [swing.frequency]);
  if (frequency) shares.push({ column: 'the frequency', share: frequencyError! / frequency });
  const worst = shares.reduce((a, b) => (b.share > a.share ? b : a));
  return {
    met: recent.length === LEAST_PASSES && worst.share <= tolerance,
    tolerance,
    errors,
    values: means ?? byColumn((name) => history.columns[name].at(-1) ?? NaN),
    scales,
    oscillation: frequency ? { frequency, frequencyError: frequencyError!, amplitudes: amplitudes! } : undefined,
    worst,
  };
}
