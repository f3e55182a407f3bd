// Solves one slab of 3D heat around a small, finely refined body on very many ranks, all in this process, and shows
// what the busiest rank sends.
//     npm run many-ranks -- [--ranks 64,1024] [--set KEY=VALUE]...
import assert from 'node:assert/strict';
import { parseArgs } from 'node:util';
import { compileCase } from '../../src/case/compile.js';
import { readCaseFile } from '../../src/case/load.js';
import { runLocally } from '../../src/parallel/local.js';
import { createProblem } from '../../src/simulation/problem.js';
import { Run } from '../../src/simulation/run.js';
import { projectPath } from '../lib/cutslab.js';
import { markdownTable } from '../lib/markdown.js';

const TOLERANCE = 1e-5;

const { values } = parseArgs({
  options: { ranks: { type: 'string', default: '64,1024' }, set: { type: 'string', multiple: true, default: [] } },
});
const overrides = [
  'time={end: 0.002, steps: 1}',
  'physics={type: heat, diffusivity: 1, exact: sin(x + 2*y + t)}',
  ...values.set,
];
const theCase = compileCase(readCaseFile(projectPath('scripts/cluster/speck.yaml'), overrides));

async function solveOn(ranks: number): Promise<{ integral: number; row: Record<string, number> }> {
  const results = await runLocally(ranks, async (comm) => {
    const { problem } = await createProblem(comm, theCase);
    const run = new Run(theCase, problem);
    let integral = NaN;
    await run.solve({ slab: (row) => void (integral = row[run.monitors.columns.indexOf('integral')]!) });
    const { unknowns, iterations } = run.simulation!.counts;
    problem.arena.release();
    const { solve, cut } = problem.clock.counted;
    return { integral, unknowns, iterations, ...comm.traffic, inARow: solve!.messagesInARow, cutBytes: cut!.bytes };
  });
  const { integral, unknowns, iterations } = results[0];
  const most = (figure: keyof (typeof results)[number]): number => Math.max(...results.map((own) => own[figure]));
  const row = {
    ranks,
    unknowns,
    iterations,
    'in a row per iteration': most('inARow') / iterations,
    links: most('sockets'),
    messages: most('messages'),
    'kB in the cut': most('cutBytes') / 1e3,
    'kB in all': most('bytes') / 1e3,
  };
  return { integral, row };
}

const runs = [];
for (const ranks of [1, ...values.ranks.split(',').map(Number)]) runs.push(await solveOn(ranks));
const rows = runs.map(({ row }) => Object.values(row).map(Math.round));
console.log(markdownTable(Object.keys(runs[0].row), rows));
for (const { integral, row } of runs)
  assert.ok(Math.abs(integral / runs[0].integral - 1) < TOLERANCE, `${row.ranks} ranks give another integral.`);
