import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Usage } from '../parallel/usage.js';
import type { Warning } from '../support/warnings.js';
import { writeWhole } from './files.js';
import { OUTPUT } from './folder.js';

/** The version of the summary's format. It rises when a key changes its meaning or goes away. */
const VERSION = 1;

/** What one rank has used, and what it has sent through how many sockets. */
export interface RankFigures extends Usage {
  readonly sockets: number;
  /** How far each phase has raised those figures. */
  readonly phases: Readonly<Record<string, Usage>>;
}

export interface AccuracyReport {
  readonly met: boolean;
  readonly tolerance: number;
  /** By column: its estimated absolute error, its last value, and the peak that the tolerance is a share of. */
  readonly errors: Readonly<Record<string, number>>;
  readonly values: Readonly<Record<string, number>>;
  readonly scales: Readonly<Record<string, number>>;
  /** If the flow oscillates of itself. `errors` are then of these figures and not of each row, and `values` are the means. */
  readonly oscillation?: {
    readonly frequency: number;
    readonly frequencyError: number;
    readonly amplitudes: Readonly<Record<string, number>>;
  };
  /** The size of each run that was made, the last being the one that is kept. */
  readonly runs: readonly { readonly unknowns: number; readonly slabs: number }[];
}

export interface Summary {
  readonly status: 'finished' | 'stopped' | 'failed';
  /** Why the run stopped or failed. */
  readonly message?: string;
  /** Why the numbers are in doubt. A folder from before there were warnings has no list. */
  readonly warnings?: readonly Warning[];
  readonly ranks: number;
  /** Those that end in a row of the history, and the others. */
  readonly slabs: number;
  readonly innerSlabs?: number;
  readonly transfers: number;
  /** The most in one slab, over all its time nodes. */
  readonly unknowns: number;
  /** Per linear solve, and in all. */
  readonly iterations: { readonly mean: number; readonly max: number; readonly total?: number };
  /** In all, and by phase. */
  readonly seconds: { readonly total: number; readonly [phase: string]: number };
  /** Summed over the ranks. */
  readonly peakMemoryBytes: number;
  readonly errors?: { readonly l2: number; readonly h1: number; readonly dg: number; readonly pressureL2?: number };
  /** If the case asks for one, and the run has finished. */
  readonly accuracy?: AccuracyReport;
  /** A failed run has neither of these. */
  readonly traffic?: Pick<RankFigures, 'bytes' | 'messages'>;
  readonly perRank?: readonly RankFigures[];
}

export function writeSummary(folder: string, summary: Summary): void {
  writeWhole(join(folder, OUTPUT.summary), [JSON.stringify({ version: VERSION, ...summary }, null, 2), '\n'], {
    durable: true,
  });
}

/** How the run in a folder has ended. A killed one has left no word. */
export function readStatus(folder: string): Summary['status'] | undefined {
  try {
    return (JSON.parse(readFileSync(join(folder, OUTPUT.summary), 'utf8')) as Summary).status;
  } catch {
    return undefined;
  }
}
