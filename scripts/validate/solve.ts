// Solves a case in this process, where a validation can watch the solver's state.
import type { Case, CaseSource } from '../../src/case/case.js';
import { compileCase } from '../../src/case/compile.js';
import { readCaseFile } from '../../src/case/load.js';
import { runLocally } from '../../src/parallel/local.js';
import { createProblem } from '../../src/simulation/problem.js';
import { Run } from '../../src/simulation/run.js';
import type { Counts } from '../../src/simulation/simulation.js';
import type { Epoch } from '../../src/slab/epoch.js';
import type { Problem } from '../../src/problem/problem.js';
import { projectPath } from '../lib/cutslab.js';

export interface Solved<T = undefined> extends Counts {
  readonly theCase: Case;
  /** A column of the history. */
  column(name: string): number[];
  last(name: string): number;
  readonly columns: string[];
  readonly errors: Readonly<Record<string, number>>;
  /** By rank, then by slab. */
  readonly watched: T[][];
}

export const job = (name: string, ...overrides: string[]): CaseSource =>
  readCaseFile(projectPath(`jobs/${name}.yaml`), overrides);

export const inline = (data: object): CaseSource => ({ path: 'case', folder: projectPath('jobs'), data });

/** Solves a case with all its ranks in this process. `watch` sees each rank's part after each slab. */
export async function solve<T = undefined>(
  source: CaseSource,
  ranks = 1,
  watch?: (epoch: Epoch, problem: Problem) => T,
): Promise<Solved<T>> {
  const theCase = compileCase(source);
  const parts = await runLocally(ranks, async (comm) => {
    const run = new Run(theCase, (await createProblem(comm, theCase)).problem);
    const rows: (number | undefined)[][] = [];
    const watched: T[] = [];
    await run.solve({
      slab(row) {
        rows.push(row);
        if (watch) watched.push(watch(run.simulation!.solution.epoch, run.problem));
      },
    });
    const { solution, counts } = run.simulation!;
    const errors = (await run.errors?.finish(solution)) ?? {};
    run.problem.arena.release();
    return { rows, watched, counts, errors, columns: run.monitors.columns };
  });
  const [{ rows, counts, errors, columns }] = parts;
  const column = (name: string): number[] => rows.map((row) => row[columns.indexOf(name)] ?? NaN);
  const last = (name: string): number => column(name).at(-1)!;
  return { ...counts, theCase, columns, column, last, errors, watched: parts.map(({ watched }) => watched) };
}
