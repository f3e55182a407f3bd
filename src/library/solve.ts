import { Ladder } from '../accuracy/ladder.js';
import type { Case, CaseSource } from '../case/case.js';
import { compileCase } from '../case/compile.js';
import { readCaseFile } from '../case/load.js';
import { applyOverride } from '../case/override.js';
import { probe } from '../measure/probes.js';
import { exitStatus, type Job, runJob, type Start } from '../parallel/job.js';
import { SolitaryCommunicator } from '../parallel/solitary.js';
import { isSpawned } from '../parallel/start/role.js';
import { createProblem } from '../simulation/problem.js';
import { type Observer, Run } from '../simulation/run.js';
import { InputError } from '../support/errors.js';
import { type Equation, physicsOfEquation } from './equation.js';
import type { Language } from './language.js';

/** A row of the history, by column. A probe outside the domain has no value. */
type Row = Record<string, number | undefined>;

/** A slab that has just been solved. It is valid until the function that was given it returns. */
export interface Slab {
  /** The rank that this process is; 0 on the one that called `solve` first. */
  readonly rank: number;
  readonly time: number;
  readonly row: Row;
  /** The fields at points in space, as a probe gives them; none outside the domain. Every rank must ask alike. */
  evaluate(points: readonly (readonly number[])[]): Promise<(Record<string, number> | undefined)[]>;
  /** Ends the run when this step of the case is done. */
  stop(): void;
}

export interface SolveOptions {
  /** More than one starts the calling script again in further processes, which end when the run does. */
  readonly ranks?: number;
  /** Changes to the case, as `--set` takes them. */
  readonly set?: readonly string[];
  /** Takes the place of the case's `physics` and `boundaries`. */
  readonly equation?: (language: Language) => Equation;
  /** Called on every rank. With `accuracy` it hears of the last run alone, which if transient is solved once more for it. */
  readonly onSlab?: (slab: Slab) => void | Promise<void>;
}

export interface Result {
  readonly status: 'finished' | 'stopped';
  readonly history: readonly Row[];
  /** As in summary.json, if the case has `exact`. */
  readonly errors?: Readonly<Record<string, number>>;
  /** Repairs of the surfaces, and remarks on the case. */
  readonly notes: readonly string[];
  /** As in summary.json: why the numbers are in doubt. */
  readonly warnings: readonly { readonly code: string; readonly message: string }[];
  /** As in summary.json, if the case has `accuracy`. */
  readonly accuracy?: { readonly met: boolean; readonly errors: Readonly<Record<string, number>> };
}

let hasStartedRanks = false;

function sourceOf(input: string | object, { set = [], equation }: SolveOptions): CaseSource {
  const source = typeof input === 'string' ? readCaseFile(input) : { path: 'case', folder: process.cwd(), data: input };
  return [...set, ...(equation ? ['physics={type: heat, diffusivity: 1}', 'boundaries={}'] : [])].reduce(
    applyOverride,
    source,
  );
}

async function solveOn(
  { comm, stopRequested }: Pick<Job, 'comm' | 'stopRequested'>,
  source: CaseSource,
  { equation, onSlab }: SolveOptions,
): Promise<Result> {
  const theCase = compileCase(source);
  const create = async (ofCase: Case): ReturnType<typeof createProblem> => {
    const { problem, notes } = await createProblem(comm, ofCase);
    return { problem: equation ? { ...problem, physics: physicsOfEquation(ofCase, equation) } : problem, notes };
  };
  const { problem, notes } = await create(theCase);
  let run = new Run(theCase, problem);
  let history: Row[] = [];
  let stops = false;

  const evaluate: Slab['evaluate'] = async (points) => {
    if (points.some(({ length }) => length !== theCase.dimension))
      throw new InputError(`A point of this case has ${theCase.dimension} coordinates.`);
    const { physics } = run.problem;
    const found = await probe(run.simulation!.solution, physics.probes, points);
    const named = (values: (number | undefined)[]): Record<string, number> =>
      Object.fromEntries(values.flatMap((value, k) => (value === undefined ? [] : [[physics.probes[k].name, value]])));
    return found.map((values) => values && named(values));
  };
  const tell = async (row: Row): Promise<void> =>
    onSlab?.({ rank: comm.rank, time: row.t!, row, evaluate, stop: () => void (stops = true) });
  const observerOf = (next: Run, isHeard: boolean): Observer => {
    run = next;
    history = [];
    return {
      async slab(values) {
        history.push(Object.fromEntries(run.monitors.columns.map((column, k) => [column, values[k]])));
        if (isHeard) await tell(history.at(-1)!);
      },
      step: async () => (stops = await comm.any(stops || (await stopRequested()) !== undefined)),
    };
  };
  /** Gives nothing if it is stopped. */
  const climb = async (): Promise<Result['accuracy']> => {
    const ladder = await Ladder.start(run, async (finer) => (await create(finer)).problem);
    for (let next; (next = await ladder.solve(observerOf(ladder.run, false))); await ladder.enter(next)) {
      if (stops) return undefined;
    }
    if (!run.isFinished) return undefined;
    if (!theCase.time) await tell(history[0]);
    else if (onSlab) await (await ladder.repeat()).solve(observerOf(ladder.run, true));
    return run.isFinished ? ladder.report : undefined;
  };
  try {
    const accuracy = theCase.accuracy && (await climb());
    const isFinished = theCase.accuracy ? accuracy !== undefined : await run.solve(observerOf(run, true));
    const errors = await run.errors?.finish(run.simulation!.solution);
    const status = isFinished ? 'finished' : 'stopped';
    return { status, history, errors, notes, warnings: run.problem.warnings.list, accuracy };
  } finally {
    run.problem.arena.release();
  }
}

/** Solves a case, given as the path of its file or as its data. It writes no files. */
export async function solve(input: string | object, options: SolveOptions = {}): Promise<Result> {
  const { ranks = 1 } = options;
  const source = sourceOf(input, options);
  if (ranks === 1)
    return solveOn({ comm: new SolitaryCommunicator(), stopRequested: async () => undefined }, source, options);
  // The further processes run the script from its top, and join the first such call that they come to.
  if (hasStartedRanks)
    throw new InputError('A script can solve on several ranks only once. Start it anew for each such run.');
  hasStartedRanks = true;
  const start: Start = isSpawned()
    ? { kind: 'spawned' }
    : { kind: 'local', ranks, script: process.argv[1], args: process.argv.slice(2) };
  let result: Result | undefined;
  const job = runJob(start, async (joined) => {
    result = await solveOn(joined, await joined.comm.broadcast(source), options);
  });
  if (isSpawned()) process.exit(await job.then(() => 0, exitStatus));
  await job;
  return result!;
}
