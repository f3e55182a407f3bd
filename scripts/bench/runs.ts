import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Summary } from '../../src/output/summary.js';
import { overrides, projectPath } from '../lib/cutslab.js';

export const RELEASE = '34c3629';

/** A line of the table. `must` is the most that the value may be, or with `atLeast` the least. */
export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  readonly must?: number;
  readonly aim?: number;
  readonly atLeast?: boolean;
  readonly detail: string;
}

/** What the measures have to work with. */
export interface Bench {
  /** The commit to compare with, and the folder of its build, which is made when it is first called for. */
  readonly earlier: { readonly name: string; folder(): string };
  /** The folder of the peers, their references and further cases. */
  readonly data?: string;
}

export interface Result {
  readonly seconds: number;
  readonly summary: Summary;
  /** By column. */
  readonly history: Readonly<Record<string, number[]>>;
}

interface Options {
  readonly keys?: Record<string, unknown>;
  readonly ranks?: number;
  /** The folder of the build, by default this one. */
  readonly build?: string;
}

export const brief = (value: number): number => Number(value.toPrecision(3));
export const job = (name: string): string => projectPath(`jobs/${name}.yaml`);
export const cube = (value: number): number[] => [value, value, value];

/** Runs a program on one thread, and times its whole process. */
async function timed(program: string, args: string[]): Promise<{ seconds: number; stdout: string }> {
  const start = performance.now();
  const { stdout } = await promisify(execFile)(program, args, { env: { ...process.env, OMP_NUM_THREADS: '1' } });
  return { seconds: (performance.now() - start) / 1000, stdout };
}

export const python = (...args: string[]): ReturnType<typeof timed> => timed('/usr/bin/python3', args);
export const command = (args: string[], build = projectPath('')): ReturnType<typeof timed> =>
  timed(process.execPath, [join(build, 'dist/cli/main.js'), ...args]);

export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'cutslab-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function readColumns(path: string): Record<string, number[]> {
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return Object.fromEntries(header.map((name, k) => [name, rows.map((row) => Number(row[k]))]));
}

/** Runs a case with some keys changed. Like the peers, it writes no fields and no checkpoints. */
export function runCase(path: string, { keys = {}, ranks = 1, build }: Options = {}): Promise<Result> {
  return inScratch(async (folder) => {
    const settings = overrides({ ...keys, 'output.every': 0, 'output.checkpointEvery': 0 });
    const { seconds } = await command(['run', path, '-n', String(ranks), '--out', folder, ...settings], build);
    const summary = JSON.parse(readFileSync(join(folder, 'summary.json'), 'utf8')) as Summary;
    return { seconds, summary, history: readColumns(join(folder, 'history.csv')) };
  });
}

/** The quickest of some repeats, for a time so short that the machine's noise matters. */
export async function quickest<T extends { seconds: number }>(repeats: number, run: () => Promise<T>): Promise<T> {
  let best = await run();
  for (let k = 1; k < repeats; k++) {
    const next = await run();
    if (next.seconds < best.seconds) best = next;
  }
  return best;
}
