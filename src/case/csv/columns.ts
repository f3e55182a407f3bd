import { quoted, suggestion } from '../../schema/words.js';
import { InputError } from '../../support/errors.js';
import { canonical, type DecimalMark, fitsMark, isNumber } from './numbers.js';
import { splitRows } from './rows.js';

/** A column's name, or its number from 1. */
export type Column = string | number;

/** Two columns of numbers as JavaScript writes them, and the line that each row stood on. */
export interface Columns {
  readonly columns: readonly [string[], string[]];
  readonly lines: readonly number[];
}

const comparable = (name: string): string => name.normalize().replace(/\s+/g, ' ').trim().toLowerCase();
const withoutUnit = (name: string): string => name.replace(/\s*[[(].*[\])]$/, '');
const isNumeric = (row: readonly string[]): boolean => row.filter(isNumber).length >= 2;
const widthOf = (row: readonly string[]): number => row.findLastIndex(Boolean) + 1;

/** The places in a row that a column's name fits: as it is, or else in other capitals, or else without a unit. */
function placesOf(name: string, row: readonly string[]): number[] {
  const spellings = [
    (cell: string): string => cell,
    comparable,
    (cell: string): string => comparable(withoutUnit(cell)),
  ];
  const wanted = [name, comparable(name), comparable(name)];
  const found = spellings.map((spelled, k) => row.flatMap((cell, place) => (spelled(cell) === wanted[k] ? place : [])));
  return found.find(({ length }) => length > 0) ?? [];
}

/** The place of each column, and the row with their names, which is −1 if only numbers are given. */
function findColumns(rows: readonly string[][], columns: readonly Column[]): { places: number[]; header: number } {
  const names = columns.filter((column) => typeof column === 'string');
  const namesAll = (row: string[]): boolean => names.every((name) => placesOf(name, row).length > 0);
  const header = names.length > 0 ? rows.findIndex(namesAll) : -1;
  if (names.length > 0 && header < 0) {
    const above = rows.slice(
      0,
      Math.max(0, rows.findLastIndex((row, index) => !isNumeric(row) && isNumeric(rows[index + 1] ?? [])) + 1),
    );
    const known = [
      ...new Set(
        above
          .filter((row) => !isNumeric(row))
          .slice(0, 50)
          .flat(),
      ),
    ].filter(Boolean);
    const missing = names.find((name) => placesOf(name, known).length === 0) ?? names.at(-1)!;
    const advice =
      known.length > 0 ? suggestion(missing, known) : 'It has no header: give the columns by number, from 1.';
    throw new InputError(`it has no column ${quoted(missing)}. ${advice}`);
  }
  const places = columns.map((column) => {
    if (typeof column === 'number') return column - 1;
    const [place, other] = placesOf(column, rows[header]);
    if (other === undefined) return place;
    throw new InputError(
      `columns ${place + 1} and ${other + 1} are both named ${quoted(column)}. Give one by its number.`,
    );
  });
  return { places, header };
}

/** Any one number that can be read in only one way tells the mark. */
function decimalMarkOf(cells: readonly string[], delimiter: string): DecimalMark {
  const telling = cells.find((cell) => fitsMark(cell, '.') !== fitsMark(cell, ','));
  if (telling !== undefined) return fitsMark(telling, '.') ? '.' : ',';
  const doubtful = cells.find((cell) => cell.includes(',') || (delimiter === ';' && cell.includes('.')));
  if (doubtful === undefined) return '.';
  throw new InputError(
    `${quoted(doubtful)} may have decimals or thousands. Tell its decimal mark with decimal: point, or decimal: comma.`,
  );
}

/** Decimal commas between commas would be read as more columns. */
function checkWidths(rows: readonly string[][], data: readonly number[]): void {
  const header = rows.slice(0, data[0]).filter((row) => widthOf(row) > 1);
  const width = (header.length > 0 ? header : [rows[data[0]]]).reduce((most, row) => Math.max(most, row.length), 0);
  const wide = data.find((index) => widthOf(rows[index]) > width);
  if (wide === undefined) return;
  throw new InputError(
    `line ${wide + 1} has ${widthOf(rows[wide])} cells, where the lines above have ${width}. If its numbers have commas, part the cells with semicolons.`,
  );
}

/** Whether a row below a header has a value, and a time that was meant to be a number. */
function isDamaged(rows: readonly string[][], index: number, time: number, value: number): boolean {
  const isHeader = (row: string[]): boolean => [time, value].every((place) => row[place] && !isNumber(row[place]));
  const row = rows[index] ?? [];
  return (
    isNumber(row[value]) &&
    /^$|\d|^#|^[+-]?(nan?|n\/a|inf|infinity|null)$/i.test(row[time]) &&
    rows.slice(0, index).some(isHeader)
  );
}

/** The rows that hold data. A title, units, repeated headers, a footer and rows without a value are passed over. */
function dataRows(rows: readonly string[][], [time, value]: number[], header: number): number[] {
  const starts = (row: string[]): boolean => isNumber(row[time]) && (header >= 0 || isNumber(row[value]));
  const first = rows.findIndex((row, index) => index > header && starts(row));
  if (first < 0) {
    const example = rows.findLast(isNumeric)!;
    const bad = [time, value].find((place) => !isNumber(example[place])) ?? time;
    const found =
      bad < example.length
        ? `holds ${quoted(example[bad])}, which is no number`
        : `is beyond the ${example.length} that it has`;
    throw new InputError(`column ${bad + 1} ${found}. Name two columns of plain numbers.`);
  }
  const last = rows.findLastIndex((row) => /^[+−-]?[.,]?\d/.test(row[time] ?? '') || isNumber(row[time]));
  const preamble = new Set(rows.slice(0, first).flatMap((row) => (isNumber(row[value]) ? [] : String(row))));
  const data: number[] = [];
  for (let index = isDamaged(rows, first - 1, time, value) ? first - 1 : first; index <= last; index++) {
    const row = rows[index];
    if (row[value] && (isNumber(row[time]) || !preamble.has(String(row)))) data.push(index);
  }
  return data;
}

/** Data frames and loggers put the row's number first, which would pass for a time. */
function checkFirstIsTime(rows: readonly string[][], data: readonly number[]): void {
  const numberAt = (row: number): number => Number(rows[data[row]][0]);
  const counts = data.length > 1 && data.every((_, row) => numberAt(row) === numberAt(0) + row);
  if (!counts || !isNumber(rows[data[0]][2])) return;
  throw new InputError(
    'its first column may only count the rows. Name the times and the values, as in columns: [2, 3].',
  );
}

/** Two columns of a CSV text, by default the first. */
export function readColumns(text: string, wanted?: readonly Column[], decimal?: DecimalMark): Columns {
  const { rows, delimiter } = splitRows(text);
  const { places, header } = findColumns(rows, wanted ?? [1, 2]);
  const data = dataRows(rows, places, header);
  if (delimiter === ',' && data.length > 0) checkWidths(rows, data);
  if (!wanted) checkFirstIsTime(rows, data);
  const cells = places.map((place) => data.map((index) => rows[index][place] ?? ''));
  const mark = decimal ?? decimalMarkOf(cells.flat(), delimiter);
  const [times, values] = cells.map((column, k) =>
    column.map((cell, row) => {
      const number = fitsMark(cell, mark) ? canonical(cell, mark) : 'NaN';
      if (Number.isFinite(Number(number))) return number;
      const what = isNumber(cell) && number === 'NaN' ? `has another decimal mark than "${mark}"` : 'is no number';
      throw new InputError(
        `line ${data[row] + 1}, column ${places[k] + 1}: ${quoted(cell)} ${what}. Mend it, or remove the row.`,
      );
    }),
  );
  return { columns: [times, values], lines: data.map((index) => index + 1) };
}
