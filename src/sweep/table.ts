// sweep.csv: a row for each combination.
import { join } from 'node:path';
import { csvLine } from '../output/csv.js';
import { writeWhole } from '../output/files.js';
import { readHistory, readSummary } from '../output/report/results.js';
import type { Variation } from './combinations.js';
import type { Member } from './member.js';

/** What a member has found. Only a finished one has values. */
export interface Result {
  readonly member: Member;
  /** By column: the history's last row, and the estimated errors if the case asks for an accuracy. */
  readonly values: ReadonlyMap<string, number | null>;
  readonly errors: Readonly<Record<string, number>>;
  /** The codes of its warnings. */
  readonly warnings: readonly string[];
}

export function resultOf(member: Member): Result {
  if (member.status !== 'finished') return { member, values: new Map(), errors: {}, warnings: [] };
  const { columns, rows } = readHistory(member.folder);
  const { accuracy, warnings = [] } = readSummary(member.folder)!;
  return {
    member,
    values: new Map(columns.map((name, k) => [name, rows.at(-1)?.[k] ?? null])),
    errors: accuracy?.errors ?? {},
    warnings: [...new Set(warnings.map(({ code }) => code))],
  };
}

export const columnsOf = (results: readonly Result[]): string[] => [
  ...new Set(results.flatMap(({ values }) => [...values.keys()])),
];

/** A value that is a plain number stays one, so that a spreadsheet can plot it. */
export const numberOrText = (value: string): number | string =>
  /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(value) ? Number(value) : value;

export function writeTable(out: string, variations: readonly Variation[], results: readonly Result[]): string {
  const columns = columnsOf(results);
  const header = [...variations.map(({ key }) => key), 'status', ...columns, 'warnings', 'folder'];
  const rows = results.map(({ member, values, warnings }) => [
    ...member.values.map(numberOrText),
    member.status,
    ...columns.map((name) => values.get(name)),
    warnings.join('+'),
    member.name,
  ]);
  const path = join(out, 'sweep.csv');
  writeWhole(path, [header, ...rows].map(csvLine));
  return path;
}
