// Runs the members of a sweep side by side, each as a command of its own.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { bytesFor, estimateUnknowns } from '../inspection/estimate.js';
import { readStatus } from '../output/summary.js';
import { allottedProcessors } from '../parallel/job.js';
import { usableMemory, usableProcessors } from '../parallel/resources.js';
import { StopSignals } from '../parallel/signals.js';
import { chooseRanks } from '../session/ranks.js';
import { range } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import type { Member } from './member.js';

export interface PoolOptions {
  /** The command's script, the case file, and the overrides that all members share. */
  readonly script: string;
  readonly path: string;
  readonly set: readonly string[];
  readonly report: boolean;
  /** Of each run; and the runs at a time. By default, what suits the machine. */
  readonly ranks?: number;
  readonly jobs?: number;
}

/** The end of a run's messages, which holds the cause of a failure. */
const KEPT_LETTERS = 10_000;

/** What a member takes of the machine. One whose surfaces cannot be read fails by itself, in its turn. */
async function needsOf(
  { theCase }: Member,
  processors: number,
  given?: number,
): Promise<{ ranks: number; bytes: number }> {
  try {
    const ranks = given ?? (await chooseRanks(theCase!, processors));
    const fitsAtAll = (unknowns: number): boolean =>
      bytesFor(theCase!, unknowns, ranks) * usableProcessors() < usableMemory();
    const unknowns = theCase!.accuracy?.unknowns ?? (await estimateUnknowns(theCase!, fitsAtAll));
    return { ranks, bytes: bytesFor(theCase!, unknowns, ranks) };
  } catch (error) {
    if (error instanceof InputError) return { ranks: 1, bytes: 0 };
    throw error;
  }
}

function argumentsFor(
  { folder, overrides, resumes }: Member,
  ranks: number,
  { path, set, report }: PoolOptions,
): string[] {
  const options = [`--ranks=${ranks}`, ...(report ? [] : ['--no-report'])];
  if (resumes) return ['resume', ...options, '--', folder];
  const changes = [...set, ...overrides].map((override) => `--set=${override}`);
  return ['run', ...options, ...changes, `--out=${folder}`, '--overwrite', '--', path];
}

/** Waits for a member's process, and notes how it has ended. */
async function follow(member: Member, child: ChildProcess): Promise<void> {
  let messages = '';
  child.stderr!.setEncoding('utf8').on('data', (text: string) => (messages = (messages + text).slice(-KEPT_LETTERS)));
  const [code, signal] = await once(child, 'close');
  const status = readStatus(member.folder);
  if (code === 0 || (signal && status === 'stopped')) member.status = status ?? 'stopped';
  else {
    member.status = 'failed';
    member.message = /^cutslab: (.*)/ms.exec(messages)?.[1].trim() ?? `It ended with ${signal ?? `status ${code}`}.`;
  }
}

/** A signal to stop is passed on to the runs, and no more are started. */
export async function runAll(
  members: readonly Member[],
  options: PoolOptions,
  onEnd: (member: Member) => void,
): Promise<void> {
  const processors = Math.max(1, Math.floor(Math.min(usableProcessors(), allottedProcessors(process.env))));
  const share = Math.max(1, Math.floor(processors / Math.min(members.length, options.jobs ?? Infinity)));
  const queue: { member: Member; ranks: number; bytes: number }[] = [];
  for (const member of members) queue.push({ member, ...(await needsOf(member, share, options.ranks)) });
  const fitting = Math.min(...queue.map(({ ranks, bytes }) => Math.min(processors / ranks, usableMemory() / bytes)));
  const jobs = Math.min(queue.length, options.jobs ?? Math.max(1, Math.floor(fitting)));

  const running = new Set<ChildProcess>();
  const signals = new StopSignals();
  void signals.first.then(() => running.forEach((child) => child.kill('SIGTERM')));
  async function work(): Promise<void> {
    while (!(await signals.poll()) && queue.length > 0) {
      const { member, ranks } = queue.shift()!;
      const command = [...process.execArgv, options.script, ...argumentsFor(member, ranks, options)];
      const child = spawn(process.execPath, command, { stdio: ['ignore', 'ignore', 'pipe'] });
      running.add(child);
      await follow(member, child);
      running.delete(child);
      onEnd(member);
    }
  }
  await Promise.all(range(jobs).map(work)).finally(() => signals.close());
}
