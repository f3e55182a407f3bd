// Runs a case on one rank and on several, and shows what the busiest rank computes and sends.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { program } from 'commander';
import type { Usage } from '../../src/parallel/usage.js';
import { markdownTable } from '../lib/markdown.js';
import { inTurns, onRealRanks } from './measure.js';
import { ALL_PARTS, imbalance, type Measured, most, PARTS } from './measured.js';

/** As a share of the history's largest value. A flow's slab is solved only until its error is harmless. */
const TOLERANCE = 1e-3;

const options = program
  .name('npm run scaling --')
  .argument('<CASE>')
  .option('--set <KEY=VALUE>', 'a change to the case', (value, earlier: string[]) => [...earlier, value], [])
  .option('--ranks <LIST>', 'the runs beside that on one rank', '2,8,24,48')
  .option('--in-turns', 'run all ranks in this process')
  .option('--save <FILE>', 'keep the counts, for npm run projection')
  .parse()
  .opts<{ set: string[]; ranks: string; inTurns?: boolean; save?: string }>();

function difference({ history }: Measured, reference: Measured): number {
  const [found, expected] = [history.flat(), reference.history.flat()];
  return Math.max(...expected.map((value, i) => Math.abs(found[i] - value))) / Math.max(...expected.map(Math.abs));
}

function trafficOf(run: Measured): Record<string, string | number> {
  const perIteration = (figure: keyof Usage): number => most(run, figure, PARTS.solve) / run.iterations;
  const beforeSolving = [...PARTS.cut, ...PARTS['set-up']];
  return {
    iterations: run.iterations,
    'in a row': perIteration('messagesInARow').toFixed(0),
    messages: perIteration('messages').toFixed(0),
    kB: (perIteration('bytes') / 1e3).toFixed(0),
    'messages in cut and set-up': most(run, 'messages', beforeSolving),
    'their kB': (most(run, 'bytes', beforeSolving) / 1e3).toFixed(0),
    sockets: Math.max(...run.perRank.map(({ sockets }) => sockets)),
  };
}

function workOf(run: Measured): Record<string, string> {
  const describe = (phases: string[]): string => {
    const work = `${most(run, 'cpuSeconds', phases).toFixed(2)} s, ${imbalance(run, phases).toFixed(2)}`;
    return options.inTurns ? work : `${work}, ${(most(run, 'peakMemoryBytes', phases) / 1e6).toFixed(0)} MB`;
  };
  const peak = Math.max(...run.perRank.map(({ peakMemoryBytes }) => peakMemoryBytes));
  return {
    ...Object.fromEntries(
      Object.entries({ ...PARTS, all: ALL_PARTS }).map(([part, phases]) => [part, describe(phases)]),
    ),
    ...(!options.inTurns && { 'peak MB': (peak / 1e6).toFixed(0) }),
  };
}

const runs: Measured[] = [];
for (const ranks of [1, ...options.ranks.split(',').map(Number)]) {
  runs.push(await (options.inTurns ? inTurns : onRealRanks)(program.args[0], options.set, ranks));
  runs.sort((a, b) => a.perRank.length - b.perRank.length);
  if (options.save) writeFileSync(options.save, JSON.stringify(runs));
}

function printTable(title: string, columnsOf: (run: Measured) => object): void {
  const rows = runs.map((run) => ({ ranks: run.perRank.length, ...columnsOf(run) }));
  console.log(`${title}\n\n${markdownTable(Object.keys(rows[0]), rows.map(Object.values))}\n`);
}

printTable(`With ${runs[0].unknowns} unknowns, the most that a rank sends: per iteration, and before.`, trafficOf);
printTable(
  "The most processor time of a rank, its ratio to the mean, and the most that a rank's peak memory rose.",
  workOf,
);
const largest = Math.max(...runs.map((run) => difference(run, runs[0])));
console.log(`The histories differ from that of one rank by ${largest.toExponential(0)} of its largest value.`);
assert.ok(largest < TOLERANCE, 'The answer depends on the number of ranks.');
