import type { CaseSource } from '../case/case.js';
import { compileCase } from '../case/compile.js';
import { readCaseFile } from '../case/load.js';
import { applyOverride } from '../case/override.js';
import { probe } from '../measure/probes.js';
import type { Communicator } from '../parallel/communicator.js';
import { exitStatus, runJob, type Start } from '../parallel/job.js';
import { SolitaryCommunicator } from '../parallel/solitary.js';
import { isSpawned } from '../parallel/start/role.js';
import { createProblem } from '../simulation/problem.js';
import { Run } from '../simulation/run.js';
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
  /** Called on every rank. */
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
}

let hasStartedRanks = false;

function sourceOf(input: string | object, { set = [], equation }: SolveOptions): CaseSource {
  const source = typeof input === 'string' ? readCaseFile(input) : { path: 'case', folder: process.cwd(), data: input };
  return [...set, ...(equation ? ['physics={type: heat, diffusivity: 1}', 'boundaries={}'] : [])].reduce(
    applyOverride,
    source,
  );
}

async function solveOn(comm: Communicator, source: CaseSource, { equation, onSlab }: SolveOptions): Promise<Result> {
  const theCase = compileCase(source);
  const { problem, notes } = await createProblem(comm, theCase);
  const physics = equation ? physicsOfEquation(theCase, equation) : problem.physics;
  const run = new Run(theCase, { ...problem, physics });
  const history: Row[] = [];
  let stops = false;

  const evaluate: Slab['evaluate'] = async (points) => {
    if (points.some(({ length }) => length !== theCase.dimension))
      throw new InputError(`A point of this case has ${theCase.dimension} coordinates.`);
    const found = await probe(run.simulation!.solution, physics.probes, points);
    const named = (values: (number | undefined)[]): Record<string, number> =>
      Object.fromEntries(values.flatMap((value, k) => (value === undefined ? [] : [[physics.probes[k].name, value]])));
    return found.map((values) => values && named(values));
  };
  try {
    await run.solve({
      async slab(values) {
        const row = Object.fromEntries(run.monitors.columns.map((column, k) => [column, values[k]]));
        history.push(row);
        await onSlab?.({ rank: comm.rank, time: row.t!, row, evaluate, stop: () => void (stops = true) });
      },
      step: () => comm.any(stops),
    });
    const errors = await run.errors?.finish(run.simulation!.solution);
    const status = run.step === run.steps ? 'finished' : 'stopped';
    return { status, history, errors, notes, warnings: problem.warnings.list };
  } finally {
    problem.arena.release();
  }
}

/** Solves a case, given as the path of its file or as its data. It writes no files. */
export async function solve(input: string | object, options: SolveOptions = {}): Promise<Result> {
  const { ranks = 1 } = options;
  const source = sourceOf(input, options);
  if (ranks === 1) return solveOn(new SolitaryCommunicator(), source, options);
  // The further processes run the script from its top, and join the first such call that they come to.
  if (hasStartedRanks)
    throw new InputError('A script can solve on several ranks only once. Start it anew for each such run.');
  hasStartedRanks = true;
  const start: Start = isSpawned()
    ? { kind: 'spawned' }
    : { kind: 'local', ranks, script: process.argv[1], args: process.argv.slice(2) };
  let result: Result | undefined;
  const job = runJob(start, async ({ comm, stopRequested }) => {
    const onSlab = async (slab: Slab): Promise<void> => {
      await options.onSlab?.(slab);
      if (await stopRequested()) slab.stop();
    };
    result = await solveOn(comm, await comm.broadcast(source), { ...options, onSlab });
  });
  if (isSpawned()) process.exit(await job.then(() => 0, exitStatus));
  await job;
  return result!;
}
