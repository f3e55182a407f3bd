/** A run's history in memory. It is plain data, so that a checkpoint can hold it. */
export interface Rows {
  readonly times: number[];
  /** By column. A probe outside the domain has `null`. */
  readonly columns: Record<string, (number | null)[]>;
}

export const noRows = (names: readonly string[]): Rows => ({
  times: [],
  columns: Object.fromEntries(names.map((name) => [name, []])),
});

/** Adds a row of the history, whose columns are `names`. */
export function appendRow(history: Rows, names: readonly string[], row: readonly (number | undefined)[]): void {
  history.times.push(row[names.indexOf('t')]!);
  for (const [name, values] of Object.entries(history.columns)) values.push(row[names.indexOf(name)] ?? null);
}

/** Times this close, as a share of either, differ by rounding alone. */
const SAME_TIME = 1e-10;

const isBefore = (time: number, other: number): boolean => time < other * (1 - SAME_TIME);

export function rowsFrom({ times, columns }: Rows, from: number): Rows {
  const first = times.findIndex((time) => !isBefore(time, from));
  const kept = Object.entries(columns).map(([name, values]) => [name, values.slice(first)]);
  return { times: times.slice(first), columns: Object.fromEntries(kept) };
}

/** The rows of two histories that are at the same times, as pairs of indices. */
function commonRows(first: Rows, second: Rows): [number, number][] {
  const pairs: [number, number][] = [];
  let other = 0;
  for (const [row, time] of first.times.entries()) {
    while (isBefore(second.times[other], time)) other++;
    if (other < second.times.length && !isBefore(time, second.times[other])) pairs.push([row, other]);
  }
  return pairs;
}

/** The rows of a history that are at the times of another's. */
export function rowsOf(history: Rows, other: Rows): Rows {
  const rows = commonRows(history, other).map(([row]) => row);
  const kept = Object.entries(history.columns).map(([name, values]) => [name, rows.map((row) => values[row])]);
  return { times: rows.map((row) => history.times[row]), columns: Object.fromEntries(kept) };
}

export const largest = (values: readonly number[]): number => values.reduce((most, value) => Math.max(most, value), 0);

/** The largest length of the vector that some columns make. */
export const peakOf = ({ times, columns }: Rows, names: readonly string[]): number =>
  largest(times.map((_, row) => Math.hypot(...names.map((name) => columns[name][row] ?? 0))));

/** The largest distance between two histories' values of that vector. */
export const distanceOf = (first: Rows, second: Rows, names: readonly string[]): number =>
  largest(
    commonRows(first, second).map(([i, j]) =>
      Math.hypot(...names.map((name) => (first.columns[name][i] ?? NaN) - (second.columns[name][j] ?? NaN) || 0)),
    ),
  );
