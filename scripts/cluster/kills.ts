// Kills a flow run again and again, resumes it on another number of ranks each time, and compares it with an unbroken one.
//     npm run kills -- [--kills 50] [--seed 1]
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { UNFINISHED } from '../../src/output/files.js';
import { OUTPUT } from '../../src/output/folder.js';
import { CUTSLAB, historyDifference, seriesTimes } from './results.js';
import { projectPath } from '../lib/cutslab.js';

const CASE = projectPath('scripts/cluster/paddle.yaml');
const STEP = 0.05;
const MOST_RANKS = 4;
const TOLERANCE = 1e-8;

const { values } = parseArgs({
  options: { kills: { type: 'string', default: '50' }, seed: { type: 'string', default: '1' } },
});
const kills = Number(values.kills);
// A run seldom gains more than two steps between kills.
const steps = 2 * kills + 10;
const root = mkdtempSync(join(tmpdir(), 'cutslab-kills-'));
const [unbroken, broken] = ['unbroken', 'broken'].map((name) => join(root, name));

let draws = 0;
const random = (): number => createHash('sha256').update(`${values.seed} ${draws++}`).digest().readUInt32LE() / 2 ** 32;
const below = (count: number): number => Math.floor(random() * count);

interface Leg {
  readonly pid: number;
  /** The exit status and the messages, once every rank has ended. */
  readonly done: Promise<{ status: number | null; messages: string }>;
  until(condition: () => boolean): Promise<void>;
}

/** Starts the run in a folder, or goes on with it. Its ranks have a process group of their own. */
function startLeg(folder: string, ranks: number): Leg {
  const task = existsSync(join(folder, OUTPUT.case))
    ? ['resume', folder]
    : ['run', CASE, '--out', folder, '--set', `time={end: ${steps * STEP}, steps: ${steps}}`];
  const child = spawn(process.execPath, [CUTSLAB, ...task, '-n', `${ranks}`], { detached: true });
  let messages = '';
  child.stderr.on('data', (text) => (messages += text));
  return {
    pid: child.pid!,
    done: once(child, 'close').then(([status]) => ({ status, messages })),
    async until(condition) {
      for (; !condition(); await setTimeout(1)) assert.equal(child.exitCode, null, `It ended unkilled. ${messages}`);
    },
  };
}

async function finish(folder: string, ranks: number): Promise<void> {
  const { status, messages } = await startLeg(folder, ranks).done;
  assert.equal(status, 0, messages);
}

function logLines(): number {
  const path = join(broken, OUTPUT.log);
  return existsSync(path) ? readFileSync(path, 'utf8').split('\n').length - 1 : 0;
}

function isCheckpointing(): boolean {
  const path = join(broken, OUTPUT.checkpoint);
  return existsSync(path) && readdirSync(path).some((name) => name.endsWith(UNFINISHED));
}

/** Waits for a moment in the start-up, in a checkpoint, or anywhere in the first few slabs. */
async function awaitMoment(leg: Leg): Promise<void> {
  const [kind, lines, share] = [random(), logLines(), random()];
  if (kind < 0.15) return setTimeout(600 * share);
  await leg.until(() => logLines() > lines);
  if (kind < 0.5) return leg.until(isCheckpointing);
  const more = 1 + below(3);
  await leg.until(() => logLines() > lines + more);
  await setTimeout(60 * share);
}

/** Kills all ranks at once, or any one of them. */
function kill({ pid }: Leg): void {
  const workers = readFileSync(`/proc/${pid}/task/${pid}/children`, 'ascii').split(' ').filter(Boolean).map(Number);
  const victims = [-pid, pid, ...workers];
  process.kill(victims[below(victims.length)], 'SIGKILL');
}

await finish(unbroken, 1);
let [ranks, inCheckpoint, longestEnd] = [1, 0, 0];
for (let count = 0; count < kills; count++) {
  ranks = 1 + ((ranks + below(MOST_RANKS - 1)) % MOST_RANKS);
  const leg = startLeg(broken, ranks);
  await awaitMoment(leg);
  kill(leg);
  const killed = performance.now();
  const { status, messages } = await leg.done;
  longestEnd = Math.max(longestEnd, (performance.now() - killed) / 1000);
  assert.ok(status === null || (status === 1 && /Rank \d/.test(messages)), messages);
  assert.doesNotMatch(messages, /damaged/);
  inCheckpoint += Number(isCheckpointing());
}
await finish(broken, 1 + (ranks % MOST_RANKS));

const difference = historyDifference(broken, unbroken);
const { slabs, transfers } = JSON.parse(readFileSync(join(broken, OUTPUT.summary), 'utf8'));
console.log(
  `${kills} kills in ${slabs} slabs with ${transfers} remaps; ${inCheckpoint} left an unfinished checkpoint.`,
);
console.log(`All ranks had ended at most ${longestEnd.toFixed(1)} s after a kill.`);
console.log(`The forces and moments differ from the unbroken run's by at most ${difference.toExponential(1)}.`);
assert.ok(difference < TOLERANCE, `The runs are kept in ${root}.`);
assert.deepEqual(seriesTimes(broken), seriesTimes(unbroken));
console.log('The history and the VTK series have no gap and no repeat.');
rmSync(root, { recursive: true });
