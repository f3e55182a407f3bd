// Runs a case on 1 to 48 ranks of this machine, and projects it onto nodes of Gadi. The projection is a model.
//     npm run projection -- [--case FILE] [--set KEY=VALUE]... [--ranks 2,8,24,48] [--unknowns 5e7]
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compileCase } from '../../src/case/compile.js';
import { readCaseFile } from '../../src/case/load.js';
import { OUTPUT } from '../../src/output/folder.js';
import type { RankFigures, Summary } from '../../src/output/summary.js';
import { CUTSLAB, historyDifference } from './results.js';
import { projectPath } from '../lib/cutslab.js';
import { markdownTable } from '../lib/markdown.js';

const NODE = { cores: 48, bytes: 192e9 };
const NODE_COUNTS = [1, 2, 4, 8, 16, 32, 64];
/** Assumed, for ZeroMQ with CURVE over TCP while all ranks of a node are sending. */
const LINK = { secondsPerMessage: 50e-6, bytesPerSecond: 100e6 };
const TOLERANCE = 1e-9;
const DEFAULT_CASE = {
  path: projectPath('jobs/paper-heat-3d.yaml'),
  set: ['mesh.cells=20', 'time={end: 0.2, steps: 4}'],
};

const { values } = parseArgs({
  options: {
    case: { type: 'string' },
    set: { type: 'string', multiple: true, default: [] },
    ranks: { type: 'string', default: '2,8,24,48' },
    unknowns: { type: 'string', default: '5e7' },
  },
});
const path = values.case ?? DEFAULT_CASE.path;
const overrides = [...(values.case ? [] : DEFAULT_CASE.set), ...values.set, 'output.every=0'];
const { dimension } = compileCase(readCaseFile(path, overrides));
const root = mkdtempSync(join(tmpdir(), 'cutslab-projection-'));

type Figure = Exclude<keyof RankFigures, 'phases'>;

interface Measurement extends Summary {
  /** The largest figure of any rank. Traffic includes the set-up. */
  readonly most: (figure: Figure) => number;
  readonly difference: number;
}

function measure(ranks: number): Measurement {
  const folder = join(root, `${ranks}`);
  const sets = overrides.flatMap((override) => ['--set', override]);
  execFileSync(process.execPath, [CUTSLAB, 'run', path, '-n', `${ranks}`, '--out', folder, ...sets], { stdio: 'pipe' });
  const summary = JSON.parse(readFileSync(join(folder, OUTPUT.summary), 'utf8')) as Summary;
  const most = (figure: Figure): number => Math.max(...summary.perRank!.map((rank) => rank[figure]));
  return { ...summary, most, difference: historyDifference(folder, join(root, '1')) };
}

/** The straight line of least squares through some runs. It never falls, since the model must not promise a gain. */
function fit(
  runs: Measurement[],
  x: (run: Measurement) => number,
  y: (run: Measurement) => number,
): (x: number) => number {
  const mean = (f: typeof x): number => runs.reduce((sum, run) => sum + f(run), 0) / runs.length;
  const [xMean, yMean] = [mean(x), mean(y)];
  const slope = mean((run) => (x(run) - xMean) * (y(run) - yMean)) / mean((run) => (x(run) - xMean) ** 2);
  return (at) => yMean + Math.max(slope, 0) * (at - xMean);
}

function printTable(rows: Record<string, string | number>[]): void {
  console.log(`${markdownTable(Object.keys(rows[0]), rows.map(Object.values))}\n`);
}

const alone = measure(1);
const runs = values.ranks.split(',').map(Number).map(measure);
rmSync(root, { recursive: true });
const perIteration = (run: Measurement, figure: 'messages' | 'bytes'): number =>
  run.most(figure) / run.iterations.total!;

console.log(`Measured, with ${alone.unknowns} unknowns. Sockets, traffic and memory are the most of any rank.\n`);
printTable(
  [alone, ...runs].map((run) => ({
    ranks: run.ranks,
    difference: run.difference.toExponential(0),
    'iterations per slab': (run.iterations.total! / run.slabs).toFixed(1),
    sockets: run.most('sockets'),
    'messages per iteration': perIteration(run, 'messages').toFixed(0),
    'kB per iteration': (perIteration(run, 'bytes') / 1e3).toFixed(0),
    'peak MB': (run.most('peakMemoryBytes') / 1e6).toFixed(0),
    'of rank 0': (run.perRank![0].peakMemoryBytes / 1e6).toFixed(0),
  })),
);

const share = (run: Measurement): number => run.unknowns / run.ranks;
const depth = (run: Measurement): number => Math.log2(run.ranks);
const halo = (unknowns: number): number => unknowns ** (1 - 1 / dimension);
const iterationsAt = fit(runs, depth, (run) => run.iterations.total! / run.slabs);
const messagesAt = fit(runs, depth, (run) => perIteration(run, 'messages'));
const memoryAt = fit([alone, ...runs], share, (run) => run.most('peakMemoryBytes'));
const bytesPerHalo = Math.max(...runs.map((run) => perIteration(run, 'bytes') / halo(share(run))));
const secondsPerUnknownAndIteration = alone.most('cpuSeconds') / (alone.unknowns * alone.iterations.total!);

const unknowns = Number(values.unknowns);
console.log(`A model of the same case with ${unknowns} unknowns, on nodes of ${NODE.cores} cores.\n`);
const projected = NODE_COUNTS.map((nodes) => {
  const ranks = nodes * NODE.cores;
  const [own, iterations] = [unknowns / ranks, iterationsAt(Math.log2(ranks))];
  const computing = iterations * own * secondsPerUnknownAndIteration;
  const sending =
    iterations *
    (messagesAt(Math.log2(ranks)) * LINK.secondsPerMessage + (bytesPerHalo * halo(own)) / LINK.bytesPerSecond);
  return { nodes, ranks, seconds: computing + sending, sending, bytes: NODE.cores * memoryAt(own) };
});
printTable(
  projected.map(({ nodes, ranks, seconds, sending, bytes }) => ({
    nodes,
    ranks,
    'seconds per slab': seconds.toPrecision(3),
    'in messages': `${((100 * sending) / seconds).toFixed(0)}%`,
    efficiency: `${((100 * projected[0].seconds) / (nodes * seconds)).toFixed(0)}%`,
    'GB per node': `${(bytes / 1e9).toFixed(0)}${bytes > NODE.bytes ? ' (too much)' : ''}`,
  })),
);
for (const { ranks, difference } of runs) assert.ok(difference < TOLERANCE, `${ranks} ranks give another answer.`);
