// sweep.csv: a row for each combination.
import { join } from 'node:path';
import { csvLine } from '../output/csv.js';
import { writeWhole } from '../output/files.js';
import type { ChartPage } from '../output/report/chart-page.js';
import { readHistory, readSummary } from '../output/report/results.js';
import type { Warning } from '../support/warnings.js';
import type { Variation } from './combinations.js';
import type { Member } from './member.js';

/** What a member has found. Only a finished one has values. */
export interface Result {
  readonly member: Member;
  /** By column: the history's last row, and the estimated errors if the case asks for an accuracy. */
  readonly values: ReadonlyMap<string, number | null>;
  readonly errors: ReadonlyMap<string, number>;
  readonly warnings: readonly Warning[];
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function resultOf(member: Member): Result {
  if (member.status !== 'finished') return { member, values: new Map(), errors: new Map(), warnings: [] };
  const { columns, rows } = readHistory(member.folder);
  const { accuracy, warnings = [] } = readSummary(member.folder)!;
  const values = new Map(columns.map((name, k) => [name, rows.at(-1)?.[k] ?? null]));
  return { member, values, errors: new Map(Object.entries(accuracy?.errors ?? {})), warnings };
}

export function columnsOf(results: readonly Result[], kind: 'values' | 'errors' = 'values'): string[] {
  return [...new Set(results.flatMap((result) => [...result[kind].keys()]))];
}

/** A value that is a plain number stays one, so that it can be plotted. */
export const numberOrText = (value: string): number | string => (NUMBER.test(value) ? Number(value) : value);

export function tableOf(variations: readonly Variation[], results: readonly Result[]): ChartPage['table'] {
  const measured = columnsOf(results);
  const judged = columnsOf(results, 'errors');
  const keys = variations.map(({ key }) => key);
  return {
    columns: [...keys, 'status', ...measured, ...judged.map((name) => `${name}.error`), 'warnings', 'folder'],
    rows: results.map(({ member, values, errors, warnings }) => [
      ...member.values.map(numberOrText),
      member.status,
      ...measured.map((name) => values.get(name)),
      ...judged.map((name) => errors.get(name)),
      [...new Set(warnings.map(({ code }) => code))].join('+'),
      member.name,
    ]),
  };
}

export function writeTable(out: string, variations: readonly Variation[], results: readonly Result[]): string {
  const { columns, rows } = tableOf(variations, results);
  const path = join(out, 'sweep.csv');
  writeWhole(path, [columns, ...rows].map(csvLine));
  return path;
}
