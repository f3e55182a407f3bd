// Runs of the library's `solve` that are kept on disk, so that a long suite can be stopped and taken up again.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { solve } from '../../src/library/index.js';
import type { AccuracyReport } from '../../src/output/summary.js';
import { RunError } from '../../src/support/errors.js';
import { projectPath } from '../lib/cutslab.js';

const FOLDER = projectPath('out/kept-runs');

export interface KeptRun {
  /** Empty if the case could not be solved. */
  readonly history: readonly Record<string, number | undefined>[];
  readonly warnings: readonly { readonly code: string }[];
  readonly accuracy?: AccuracyReport;
  /** Of the processor. */
  readonly seconds: number;
}

async function timed(data: object): Promise<KeptRun> {
  const start = process.cpuUsage();
  const result = await solve(data).catch((error) => {
    if (error instanceof RunError) return { history: [], warnings: [] };
    throw error;
  });
  const { user, system } = process.cpuUsage(start);
  return { ...result, seconds: (user + system) / 1e6 } as KeptRun;
}

/** A run is known by its case alone: delete the folder to measure a changed solver. */
export async function solveOnce(data: object): Promise<KeptRun> {
  const path = join(FOLDER, `${createHash('sha1').update(JSON.stringify(data)).digest('hex')}.json`);
  if (existsSync(path)) return JSON.parse(readFileSync(path, 'utf8'));
  const run = await timed(data);
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(path, JSON.stringify(run));
  return run;
}
