// Runs a case through the command, and reads its output folder.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readHistory, readSummary } from '../../src/output/report/results.js';
import { cutslab, overrides } from '../lib/cutslab.js';

export interface Result {
  readonly folder: string;
  readonly errors: Record<string, number>;
  column(name: string): number[];
}

export const SCRATCH = mkdtempSync(join(tmpdir(), 'cutslab-validate-'));
process.on('exit', () => rmSync(SCRATCH, { recursive: true }));

export function resultIn(folder: string): Result {
  const { columns, rows } = readHistory(folder);
  const column = (name: string): number[] => rows.map((row) => row[columns.indexOf(name)] ?? NaN);
  return { folder, errors: { ...readSummary(folder)!.errors }, column };
}

/** Runs a case file, or a case given as data, on one rank. */
export function run(theCase: string | object, changes: Record<string, unknown> = {}): Result {
  const folder = mkdtempSync(join(SCRATCH, 'run-'));
  const path = typeof theCase === 'string' ? theCase : `${folder}.json`;
  if (path !== theCase) writeFileSync(path, JSON.stringify(theCase));
  cutslab('run', path, '-n', '1', '--out', folder, ...overrides({ 'output.every': 0, ...changes }));
  return resultIn(folder);
}
