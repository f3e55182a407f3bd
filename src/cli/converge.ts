import type { CaseSource } from '../case/case.js';
import { compileCase } from '../case/compile.js';
import { readCaseFile } from '../case/load.js';
import { converge, type Level, requireStudy, type Study } from '../inspection/convergence.js';
import { type Job, runJob } from '../parallel/job.js';

export interface ConvergeOptions extends Study {
  readonly ranks: number;
  readonly set?: string[];
  readonly json?: boolean;
}

interface Order {
  readonly source: CaseSource;
  readonly study: Study;
}

function columnsOf({ cells, steps, unknowns, errors, condition, rates }: Level): [title: string, text: string][] {
  const figures = Object.entries({ ...errors, ...condition }).flatMap(([name, value]): [string, string][] => [
    [name.padStart(10), value.toExponential(3)],
    [' rate', Number.isFinite(rates?.[name]) ? rates![name].toFixed(2) : '-'],
  ]);
  return [
    ['cells'.padStart(11), cells.join('x')],
    ['steps', `${steps ?? '-'}`],
    [' unknowns', `${unknowns}`],
    ...figures,
  ];
}

function printRow(level: Level): void {
  const columns = columnsOf(level);
  if (!level.rates) console.log(columns.map(([title]) => title).join(' '));
  console.log(columns.map(([title, text]) => text.padStart(title.length)).join(' '));
}

/** For each load a block, with a line for each level. */
function printLoads(levels: readonly Level[]): void {
  const line = (...cells: string[]): void => console.log(cells.map((cell) => cell.padStart(14)).join(' '));
  for (const name of Object.keys(levels[0].loads ?? {})) {
    console.log(`\n${name}`);
    line('cells', 'value', 'order', 'extrapolated', 'error');
    for (const { cells, loads } of levels) {
      const { value, order, extrapolated, error } = loads![name];
      const texts = [value.toPrecision(7), order?.toFixed(2), extrapolated?.toPrecision(7), error?.toExponential(1)];
      line(cells.join('x'), ...texts.map((text) => text ?? '-'));
    }
  }
}

/** One rank's part in a study. Rank 0 brings the order, and prints. */
async function takePart(job: Job, order?: Order, json = false): Promise<void> {
  const { source, study } = (await job.comm.broadcast(order))!;
  const levels: Level[] = [];
  for await (const level of converge(job, compileCase(source), study, (note) => order && console.error(note))) {
    levels.push(level);
    if (order && !json) printRow(level);
  }
  if (json) console.log(JSON.stringify({ levels }, null, 2));
  else if (order) printLoads(levels);
}

/** `rankCommand` is the command of this program that calls `joinStudy`. */
export async function runStudy(path: string, options: ConvergeOptions, rankCommand: string): Promise<void> {
  const { levels, condition, ranks, set, json } = options;
  const order = { source: readCaseFile(path, set), study: { levels, condition } };
  await requireStudy(compileCase(order.source), order.study, ranks);
  await runJob({ kind: 'local', ranks, script: process.argv[1], args: [rankCommand] }, (job) =>
    takePart(job, order, json),
  );
}

export function joinStudy(): Promise<void> {
  return runJob({ kind: 'spawned' }, takePart);
}
