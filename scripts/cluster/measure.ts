// The two ways to count a run: on real ranks, and on ranks that take turns in this process.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compileCase } from '../../src/case/compile.js';
import { readCaseFile } from '../../src/case/load.js';
import { readSummary } from '../../src/output/report/results.js';
import type { RankFigures } from '../../src/output/summary.js';
import { createProblem } from '../../src/simulation/problem.js';
import { Run } from '../../src/simulation/run.js';
import { Stopwatch } from '../../src/support/stopwatch.js';
import type { Measured } from './measured.js';
import { CUTSLAB, historyOf } from './results.js';
import { runInTurns } from './turns.js';

export function onRealRanks(path: string, overrides: string[], ranks: number): Measured {
  const { method } = compileCase(readCaseFile(path, overrides));
  const folder = mkdtempSync(join(tmpdir(), 'cutslab-scaling-'));
  const sets = [...overrides, 'output.every=0', 'output.checkpointEvery=0'].flatMap((change) => ['--set', change]);
  const options = ['-n', `${ranks}`, '--out', folder, '--no-report', ...sets];
  try {
    execFileSync(process.execPath, [CUTSLAB, 'run', path, ...options], { stdio: 'pipe' });
    const { unknowns, slabs, innerSlabs = 0, iterations, perRank } = readSummary(folder)!;
    const timeNodes = method.timeOrder + 1;
    return {
      unknowns,
      timeNodes,
      slabs: slabs + innerSlabs,
      iterations: iterations.total!,
      perRank: perRank!,
      history: historyOf(folder),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function inTurns(path: string, overrides: string[], ranks: number): Promise<Measured> {
  const theCase = compileCase(readCaseFile(path, overrides));
  const history: number[][] = [];
  const results = await runInTurns(ranks, async (comm, usage) => {
    const { problem } = await createProblem(comm, theCase);
    // Files are read out of turn.
    await comm.barrier();
    const clock = new Stopwatch(usage);
    const run = new Run(theCase, { ...problem, clock });
    await run.solve({ slab: (row) => void (comm.rank === 0 && history.push(row.map((value) => value ?? 0))) });
    problem.arena.release();
    const phases = clock.counted as RankFigures['phases'];
    return { counts: run.simulation!.counts, figures: { ...usage(), sockets: comm.traffic.sockets, phases } };
  });
  const { unknowns, slabs, innerSlabs, iterations } = results[0].counts;
  const timeNodes = theCase.method.timeOrder + 1;
  return {
    unknowns,
    timeNodes,
    slabs: slabs + innerSlabs,
    iterations,
    perRank: results.map(({ figures }) => figures),
    history,
  };
}
