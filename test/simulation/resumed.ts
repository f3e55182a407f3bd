import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { runLocally } from '../../src/parallel/local.js';
import { FileAccess } from '../../src/session/access.js';
import { Checkpoints } from '../../src/session/checkpoints.js';
import { createProblem } from '../../src/simulation/problem.js';
import { Run } from '../../src/simulation/run.js';
import { caseOf } from './solve.js';

/** The last row of a run on two ranks, and of its last step done again on three, from a checkpoint. `inspect` sees each run. */
export async function wholeAndResumed(data, inspect?) {
  const { steps } = data.time;
  const path = mkdtempSync(join(tmpdir(), 'cutslab-'));
  onTestFinished(() => rmSync(path, { recursive: true }));
  const lastRowOf = async (ranks, resumes) => {
    const [row] = await runLocally(ranks, async (comm) => {
      const theCase = caseOf(data);
      const run = new Run(theCase, (await createProblem(comm, theCase)).problem);
      const checkpoints = new Checkpoints(run, { path, name: 'out' }, new FileAccess(comm, true));
      if (resumes) await checkpoints.restore(() => {});
      const rows = [];
      await run.solve({
        slab: (values) => void rows.push(values),
        async step(step) {
          if (step === steps - 1) await checkpoints.save(comm.rank === 0 ? { flush() {}, mark: {} } : undefined);
        },
      });
      expect(rows).toHaveLength(resumes ? 1 : steps);
      inspect?.(run);
      run.problem.arena.release();
      return rows.at(-1);
    });
    return row;
  };
  return [await lastRowOf(2, false), await lastRowOf(3, true)];
}
