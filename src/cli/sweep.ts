import { readCaseFile } from '../case/load.js';
import { launcherPlace } from '../parallel/job.js';
import { InputError, RunError } from '../support/errors.js';
import { counted } from '../support/wording.js';
import { combinationsOf, parseVariations } from '../sweep/combinations.js';
import { type Member, memberOf } from '../sweep/member.js';
import { writePage } from '../sweep/page.js';
import { runAll } from '../sweep/pool.js';
import { resultOf, writeTable } from '../sweep/table.js';
import type { Share } from './options.js';

export interface SweepOptions {
  readonly vary: readonly string[];
  readonly out: string;
  readonly set?: readonly string[];
  readonly ranks?: number;
  readonly jobs?: number;
  readonly part?: Share;
  readonly overwrite?: boolean;
  readonly report: boolean;
}

function requireAlone(): void {
  const size = launcherPlace(process.env)?.size ?? 1;
  if (size > 1)
    throw new InputError(`A sweep starts its own processes, but a launcher has started ${size}. Start it once.`);
}

/** If no combination is a valid case, the fault is in the command or the case. */
function requireSomeCase(members: readonly Member[]): void {
  if (members.every(({ theCase }) => !theCase)) throw new InputError(members[0].message);
}

function tell({ overrides, status, message }: Member): void {
  console.error(`${overrides.join(' ')}: ${status}${message ? `. ${message}` : ''}`);
}

export async function sweep(path: string, options: SweepOptions): Promise<void> {
  const { out, set = [], part, overwrite = false } = options;
  requireAlone();
  const base = readCaseFile(path, set);
  const variations = parseVariations(options.vary, base);
  const members = combinationsOf(variations)
    .filter((_, k) => !part || k % part.count === part.index - 1)
    .map((combination) => memberOf(combination, base, out, overwrite));
  if (!part) requireSomeCase(members);
  const having = (status: Member['status']): Member[] => members.filter((member) => member.status === status);

  const results = new Map(members.map((member) => [member, resultOf(member)]));
  // The parts of a sweep run at the same time, and leave the table to the whole.
  const record = (): string[] =>
    part ? [] : [writeTable, writePage].map((write) => write(out, variations, [...results.values()]));
  record();
  console.error(`${counted(members.length, 'combination')}, of which ${having('finished').length} had finished.`);
  having('failed').forEach(tell);
  await runAll(having('waiting'), { ...options, script: process.argv[1], path, set }, (member) => {
    tell(member);
    results.set(member, resultOf(member));
    record();
  });

  if (!part) console.error(`Wrote ${record().join(' and ')}.`);
  const doubtful = [...results.values()].filter(({ warnings }) => warnings.length > 0).length;
  if (doubtful > 0)
    console.error(`${counted(doubtful, 'run has', 'runs have')} warnings: see the column of that name.`);
  const left = having('waiting').length + having('stopped').length;
  if (left > 0) console.error(`Stopped with ${left} left. The same command goes on from here.`);
  const failed = having('failed').length;
  if (failed > 0)
    throw new RunError(`${failed} of ${counted(members.length, 'combination')} failed. The same command tries again.`);
}
