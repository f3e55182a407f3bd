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
  /** A row for each slab of the second half, unless the case's data set the phase of any oscillation. */
  readonly samples: Rows;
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

/** The error of a run that is `distance` from a coarser one, and has `rate` times its error. */
const errorAt = (distance: number, rate: number): number => (SAFETY * distance * rate) / (1 - rate);

/**
 * The error of the last of two or three runs, given from the finest on. It is only trusted to fall as h², which facets allow,
 * or as slowly as the differences do. Loads do not converge evenly on cut meshes, so the last two runs may agree by luck, and
 * the one before them counts too.
 */
function errorAmong(runs: readonly Pass[], dimension: number, distance: (i: number, j: number) => number): number {
  const rateSince = (k: number): number =>
    Math.min(LEAST_PROGRESS, (runs[k].unknowns / runs[0].unknowns) ** (2 / dimension));
  const last = distance(0, 1);
  if (runs.length < LEAST_PASSES) return errorAt(last, Math.max(rateSince(1), SLOWEST));
  const observed = Math.min(SLOWEST, last / distance(1, 2) || 0);
  return Math.max(errorAt(last, Math.max(rateSince(1), observed)), errorAt(distance(0, 2), rateSince(2)));
}

export interface Standard {
  readonly goals: Goals;
  readonly tolerance: number;
  readonly dimension: number;
}

/** A verdict, and the largest error as a share of its scale, with the column that has it. */
export type Verdict = Omit<AccuracyReport, 'runs'> & { readonly worst: { column: string; share: number } };

export function judge(passes: readonly Pass[], { goals, tolerance, dimension }: Standard): Verdict {
  const recent = passes.slice(-LEAST_PASSES).reverse();
  const [{ history, inTime, references }] = recent;
  const errorBy = (distance: (finer: number, coarser: number) => number): number | undefined =>
    recent.length > 1 ? errorAmong(recent, dimension, distance) : undefined;
  const byColumn = (figure: (name: string, goal: number) => number): Record<string, number> =>
    Object.fromEntries(goals.judged.flatMap(({ columns }, k) => columns.map((name) => [name, figure(name, k)])));

  // One run alone says nothing: its error may be its whole value.
  const ofRows = (columns: readonly string[]): number | undefined =>
    errorBy((i, j) => distanceOf(recent[i].history, recent[j].history, columns));
  const goalScales = goals.judged.map((goal) => goals.scaleOf(goal, history, references, ofRows(goal.columns) ?? 0));
  const scales = byColumn((_, goal) => goalScales[goal]);

  const swings = recent.map(({ samples }) => oscillationOf(samples, scales, tolerance));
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
