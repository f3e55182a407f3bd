import { readFileSync, statSync } from 'node:fs';
import { type Spline, splineNear, splineThrough } from '../numerics/spline.js';
import { type Functions, isParameterName } from '../schema/formula.js';
import { InputError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { decodeText } from '../support/text.js';
import { apply, type Expr } from '../symbolic/expression.js';
import { registerSpline } from '../symbolic/splines.js';
import type { CaseSource, Table } from './case.js';
import { readColumns } from './csv/columns.js';
import { lastDigits } from './csv/numbers.js';
import { locateTable } from './locate.js';
import { caseError } from './messages.js';
import type { TableEntry } from './schema-tables.js';
import { describeSpan } from './table-spans.js';

interface Rows {
  readonly times: Float64Array;
  readonly values: Float64Array;
  /** A row, as a message names it. */
  place(row: number): string;
  /** For a dense file: the unit of each value's last digit. */
  readonly roundings?: Float64Array;
}

/** In a file with more rows than this, the rounding of the values would show in their derivatives. */
const DENSE_ROWS = 1000;
/** Digits between these shares of the values' range are taken as rounded. Coarser values are steps, and finer ones exact. */
const ROUNDING = { coarsest: 1e-2, finest: 1e-14 };
/** A spline through rounded values misses the others by up to this many units of their last digit. */
const MISS = 1.5;
/** A last row repeats the first if it is this near, as shares of the last interval and of the values' range. */
const REPEAT = { time: 0.01, value: 1e-3 };

const rangeOf = (values: Float64Array): number =>
  values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));

function readText(path: string): string {
  try {
    if (statSync(path).size <= LIMITS.tableBytes) return decodeText(readFileSync(path));
  } catch (error) {
    throw new InputError(`it cannot be read. ${(error as Error).message}`);
  }
  throw new InputError(`it has more than ${LIMITS.tableBytes} bytes. Save only the two columns, or fewer rows.`);
}

function rowsOfFile(path: string, { columns: wanted, decimal }: TableEntry): Rows {
  const { columns, lines } = readColumns(readText(path), wanted, decimal && (decimal === 'point' ? '.' : ','));
  const [times, values] = columns.map((column) => new Float64Array(column.map(Number)));
  const rows = { times, values, place: (row: number): string => `line ${lines[row]}` };
  if (values.length <= DENSE_ROWS) return rows;
  const roundings = lastDigits(columns[1]);
  const share = roundings.reduce((a, b) => Math.max(a, b)) / rangeOf(values);
  return share > ROUNDING.finest && share <= ROUNDING.coarsest ? { ...rows, roundings } : rows;
}

function rowsOfPoints(points: readonly number[][]): Rows {
  const [times, values] = [0, 1].map((k) => Float64Array.from(points, (point) => point[k]));
  return { times, values, place: (row) => `point ${row + 1}` };
}

function checkTimes({ times, place }: Rows): void {
  if (times.length < 2) throw new InputError(`it has ${times.length === 1 ? 'one row' : 'no rows'}. Give two or more.`);
  const row = times.findIndex((time, k) => time <= times[k - 1]);
  if (row < 0) return;
  const fault = times[row] === times[row - 1] ? 'repeats that of' : `falls from ${times[row - 1]} at`;
  throw new InputError(`${place(row)}: the time ${times[row]} ${fault} ${place(row - 1)}. Times must increase.`);
}

/** The rows of one period, with the first once more at its end. */
function closed(rows: Rows, period: number): Rows {
  const { times, values, place, roundings } = rows;
  const last = times.length - 1;
  const gap = times[0] + period - times[last];
  const near = REPEAT.time * (times[last] - times[last - 1]);
  if (gap < -near)
    throw new InputError(
      `its times span ${times[0]} to ${times[last]}, which is more than its period ${period}. Keep one period.`,
    );
  if (gap <= near && Math.abs(values[last] - values[0]) > REPEAT.value * rangeOf(values)) {
    throw new InputError(
      `${place(last)} is one period after ${place(0)}, but has the value ${values[last]}, not ${values[0]}. ` +
        'Remove that row; or, if the value grows with each period, put that growth in the formula.',
    );
  }
  const count = gap <= near ? last : last + 1;
  const endingIn = (column: Float64Array, end: number): Float64Array =>
    Float64Array.from({ length: count + 1 }, (_, row) => (row < count ? column[row] : end));
  return { times: endingIn(times, times[0] + period), values: endingIn(values, values[0]), place, roundings };
}

function splineOf(rows: Rows, period?: number): Spline {
  checkTimes(rows);
  const repeats = period !== undefined;
  const { times, values, roundings } = repeats ? closed(rows, period) : rows;
  if (!roundings) return splineThrough(times, values, repeats);
  return splineNear(
    times,
    values,
    repeats,
    roundings.map((unit) => MISS * unit),
  );
}

export function loadTable(source: CaseSource, name: string, entry: TableEntry): Table {
  const key = ['tables', name];
  if (!isParameterName(name))
    throw caseError(
      source,
      key,
      'choose another name: letters, digits and _, no digit first, and not x, y, z, t, pi or a function.',
    );
  const path = entry.file === undefined ? undefined : locateTable(source, name, entry.file);
  try {
    const spline = splineOf(path ? rowsOfFile(path, entry) : rowsOfPoints(entry.points!), entry.period);
    return { name, id: registerSpline(spline), spline };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw caseError(
      source,
      [...key, path ? 'file' : 'points'],
      path ? `${entry.file}: ${error.message}` : error.message,
    );
  }
}

export function functionsOf(tables: readonly Table[]): Functions {
  const call = (table: Table, argument: Expr): Expr => {
    const value = apply('spline', table.id, argument);
    if (Number.isNaN(value)) throw new InputError(`it needs ${table.name}(${argument}), but ${describeSpan(table)}.`);
    return value;
  };
  return new Map(tables.map((table) => [table.name, (argument) => call(table, argument)]));
}

/** Stand-ins that let the parameters be read before the tables, whose own numbers may use them. */
export function unreadFunctions(section: unknown): Functions {
  return new Map(Object.keys(section ?? {}).map((name) => [name, () => `the table ${name}`]));
}
