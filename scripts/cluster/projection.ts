// Runs a 3D flow on 1 to 48 ranks of this machine, and projects it onto nodes of Gadi. The projection is a model.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { program } from 'commander';
import { compileCase } from '../../src/case/compile.js';
import { readCaseFile } from '../../src/case/load.js';
import { readSummary } from '../../src/output/report/results.js';
import type { RankFigures, Summary } from '../../src/output/summary.js';
import type { Usage } from '../../src/parallel/usage.js';
import { projectPath } from '../lib/cutslab.js';
import { markdownTable } from '../lib/markdown.js';
import { type Link, measureLink } from './link.js';
import { type Counts, modelSlab } from './model.js';
import { CUTSLAB, historyDifference } from './results.js';

const CORES_PER_NODE = 48;
const NODE_COUNTS = [1, 4, 16, 64];
const TOLERANCE = 1e-5;
const DEFAULT_CASE = { path: projectPath('jobs/wing.yaml'), set: ['time={end: 0.0167, steps: 2}'] };
/** The phases of summary.json, by the part of a run that they belong to. */
const PARTS = {
  cut: ['cut', 'aggregate'],
  'set-up': ['space', 'map', 'transfer', 'precondition'],
  assembly: ['assemble'],
  solve: ['solve'],
};

const options = program
  .name('npm run projection --')
  .option('--case <FILE>', 'a 3D flow in time (default: two steps of jobs/wing.yaml)')
  .option('--set <KEY=VALUE>', 'a change to the case', (value, earlier: string[]) => [...earlier, value], [])
  .option('--ranks <LIST>', 'the runs beside that on one rank', '2,8,24,48')
  .option('--unknowns <LIST>', 'the sizes to model', '5e7,1e9')
  .option('--link <JSON>', 'the message times, which otherwise take root to measure')
  .parse()
  .opts<{ case?: string; set: string[]; ranks: string; unknowns: string; link?: string }>();
const path = options.case ?? DEFAULT_CASE.path;
const overrides = [...(options.case ? [] : DEFAULT_CASE.set), ...options.set, 'output.every=0'];
const { method } = compileCase(readCaseFile(path, overrides));
const root = mkdtempSync(join(tmpdir(), 'cutslab-projection-'));

type Measurement = Summary & { readonly difference: number };

function measure(ranks: number): Measurement {
  const folder = join(root, `${ranks}`);
  const sets = overrides.flatMap((override) => ['--set', override]);
  execFileSync(process.execPath, [CUTSLAB, 'run', path, '-n', `${ranks}`, '--out', folder, ...sets], { stdio: 'pipe' });
  return { ...readSummary(folder)!, difference: historyDifference(folder, join(root, '1')) };
}

/** A figure of each rank: of the whole run, or summed over some phases. */
function perRank(run: Summary, figure: keyof Usage, phases?: string[]): number[] {
  const of = (rank: RankFigures): number =>
    phases?.reduce((sum, phase) => sum + (rank.phases[phase]?.[figure] ?? 0), 0) ?? rank[figure];
  return run.perRank!.map(of);
}

const most = (...which: Parameters<typeof perRank>): number => Math.max(...perRank(...which));
const imbalance = (run: Summary, phases: string[]): number =>
  (most(run, 'cpuSeconds', phases) * run.ranks) / perRank(run, 'cpuSeconds', phases).reduce((a, b) => a + b);

function printTable(title: string, rows: Record<string, string | number>[]): void {
  console.log(`${title}\n\n${markdownTable(Object.keys(rows[0]), rows.map(Object.values))}\n`);
}

function printRuns(runs: Measurement[]): void {
  const perIteration = (run: Summary, figure: keyof Usage): number =>
    most(run, figure, PARTS.solve) / run.iterations.total!;
  printTable(
    `Measured, with ${runs[0].unknowns} unknowns. Each figure is the most of any rank.`,
    runs.map((run) => ({
      ranks: run.ranks,
      'difference from one rank': run.difference.toExponential(0),
      iterations: run.iterations.total!,
      'messages in a row per iteration': perIteration(run, 'messagesInARow').toFixed(0),
      'messages per iteration': perIteration(run, 'messages').toFixed(0),
      'kB per iteration': (perIteration(run, 'bytes') / 1e3).toFixed(0),
      'peak MB': (most(run, 'peakMemoryBytes') / 1e6).toFixed(0),
    })),
  );
  const describe = (run: Summary, phases: string[]): string =>
    `${most(run, 'cpuSeconds', phases).toFixed(2)} s (${imbalance(run, phases).toFixed(2)}), ` +
    `${(most(run, 'peakMemoryBytes', phases) / 1e6).toFixed(0)} MB`;
  printTable(
    "The most processor time of any rank, its ratio to the mean, and the most that a rank's peak memory has risen.",
    runs.map((run) => ({
      ranks: run.ranks,
      ...Object.fromEntries(Object.entries(PARTS).map(([part, phases]) => [part, describe(run, phases)])),
    })),
  );
}

function countsOf(alone: Summary, run: Summary): Counts {
  const work = Object.values(PARTS).flat();
  const perSlab = (figure: keyof Usage, phases?: string[]): number => most(run, figure, phases) / run.slabs;
  const inSolves = { inARow: perSlab('messagesInARow', PARTS.solve), sent: perSlab('messages', PARTS.solve) };
  return {
    timeNodes: method.timeOrder + 1,
    secondsPerUnknown: most(alone, 'cpuSeconds', work) / alone.slabs / alone.unknowns,
    ranks: run.ranks,
    unknowns: run.unknowns,
    iterations: run.iterations.total! / run.slabs,
    moreIterations: Math.max(1, run.iterations.total! / alone.iterations.total!),
    imbalance: imbalance(run, work),
    inSolves,
    elsewhere: { inARow: perSlab('messagesInARow') - inSolves.inARow, sent: perSlab('messages') - inSolves.sent },
    bytes: perSlab('bytes'),
  };
}

function printModel(counts: Counts, link: Link, unknowns: number): void {
  const slabs = NODE_COUNTS.map((nodes) => modelSlab(counts, link, unknowns, nodes * CORES_PER_NODE));
  const seconds = slabs.map(({ computing, messaging }) => computing + messaging);
  printTable(
    `A model of the same case with ${unknowns} unknowns, on nodes of ${CORES_PER_NODE} cores.`,
    NODE_COUNTS.map((nodes, k) => ({
      nodes,
      'messages in a row per iteration': slabs[k].inARowPerIteration.toFixed(0),
      'seconds per slab': seconds[k].toPrecision(3),
      'in messages': `${((100 * slabs[k].messaging) / seconds[k]).toFixed(0)}%`,
      efficiency: `${((100 * seconds[0]) / (nodes * seconds[k])).toFixed(0)}%`,
    })),
  );
}

const link = options.link ? (JSON.parse(options.link) as Link) : await measureLink();
console.log(`Message times: ${JSON.stringify(link)}\n`);
const runs = [1, ...options.ranks.split(',').map(Number)].map(measure);
rmSync(root, { recursive: true });
printRuns(runs);
const counts = countsOf(runs[0], runs.at(-1)!);
console.log(`Counts for the model: ${JSON.stringify(counts)}\n`);
for (const unknowns of options.unknowns.split(',').map(Number)) printModel(counts, link, unknowns);
for (const { ranks, difference } of runs) assert.ok(difference < TOLERANCE, `${ranks} ranks give another answer.`);
