import type { Case } from '../case/case.js';
import { caseError } from '../case/messages.js';
import { loadColumns } from '../measure/columns.js';
import { appendRow, noRows, type Rows, rowsOf } from '../measure/rows.js';
import type { Job } from '../parallel/job.js';
import { createProblem } from '../simulation/problem.js';
import { Run } from '../simulation/run.js';
import { RunError } from '../support/errors.js';
import { type ConditionNumbers, conditionNumbers } from './condition.js';
import { requireFits } from './estimate.js';
import { type Load, loadOf } from './extrapolation.js';

export interface Study {
  /** How many meshes, the case's own being the first. */
  readonly levels: number;
  readonly condition: boolean;
}

/** One mesh of a study. */
export interface Level {
  readonly cells: number[];
  readonly steps?: number;
  readonly unknowns: number;
  /** The mean per linear solve. */
  readonly iterations: number;
  /** Against the exact solution, if the case has one. Otherwise the history's loads and probes are followed. */
  readonly errors: Record<string, number>;
  readonly loads?: Record<string, Load>;
  readonly condition?: ConditionNumbers;
  /** Since the level before: the power of h by which each error falls, and of 1/h by which each condition number grows. */
  readonly rates?: Record<string, number>;
}

/** The case with h and τ halved that often. */
function halved(theCase: Case, times: number): Case {
  const { mesh, time, method, dimension } = theCase;
  const { adapt } = mesh.refine;
  const refine = { ...mesh.refine, adapt: adapt && { ...adapt, unknowns: adapt.unknowns * 2 ** (dimension * times) } };
  return {
    ...theCase,
    mesh: {
      ...mesh,
      refine: theCase.physics.exact === undefined ? refine : mesh.refine,
      cells: mesh.cells.map((cells) => cells * 2 ** times),
    },
    time: time && {
      ...time,
      steps: time.steps * 2 ** times,
      tolerance: time.tolerance && time.tolerance / 2 ** ((method.timeOrder + 1) * times),
    },
  };
}

/** Refuses a study whose finest mesh does not fit. */
export async function requireStudy(theCase: Case, { levels }: Study, ranks: number): Promise<void> {
  if (theCase.accuracy)
    throw caseError(
      theCase.source,
      ['accuracy'],
      'converge halves a mesh that the case gives. Remove it, or use cutslab run.',
    );
  // From the coarsest up, so that the message is about the first level that is too large.
  for (let level = 0; level < levels; level++) {
    await requireFits(halved(theCase, level), ranks).catch((error: Error) => {
      if (level > 0) error.message += ` That is level ${level + 1} of the study: --levels ${level} fits.`;
      throw error;
    });
  }
}

/** Solves a case, and writes nothing. The history has the loads and the probes. */
export async function measureLevel(
  job: Job,
  theCase: Case,
  note: (sentence: string) => void,
): Promise<Level & { history: Rows }> {
  const { problem, notes } = await createProblem(job.comm, theCase);
  notes.forEach((sentence) => note(sentence));
  const run = new Run(theCase, problem);
  const { columns } = run.monitors;
  const probed = columns.filter((column) => theCase.output.probes.some(({ name }) => column.startsWith(`${name}.`)));
  const history = noRows([...loadColumns(columns), ...probed]);
  await run.solve({
    async slab(row) {
      appendRow(history, columns, row);
      if (await job.comm.any((await job.stopRequested()) !== undefined)) throw new RunError('Stopped by a signal.');
    },
  });
  const { solution, counts } = run.simulation!;
  const errors = (await run.errors?.finish(solution)) ?? {};
  run.problem.arena.release();
  return {
    cells: theCase.mesh.cells,
    steps: theCase.time?.steps,
    unknowns: counts.unknowns,
    iterations: counts.iterations / Math.max(1, counts.solves),
    errors,
    history,
  };
}

function ratesBetween(coarse: Level, fine: Level): Record<string, number> {
  const powers = (above: object = {}, below: object = {}): [string, number][] =>
    Object.entries(above).map(([name, value], i) => [name, Math.log2(value / Object.values(below)[i])]);
  return Object.fromEntries([...powers(coarse.errors, fine.errors), ...powers(fine.condition, coarse.condition)]);
}

/** Solves a case on finer and finer meshes, and yields each as it is done. Every rank runs it alike. */
export async function* converge(
  job: Job,
  theCase: Case,
  study: Study,
  note: (sentence: string) => void,
): AsyncGenerator<Level> {
  let coarser: Level | undefined;
  const histories: Rows[] = [];
  for (let times = 0; times < study.levels; times++) {
    const refined = halved(theCase, times);
    const { history, ...measured } = await measureLevel(job, refined, times === 0 ? note : () => undefined);
    // Each level starts with an earlier row, in which a sudden start gives a larger load. So all are judged in the first one's rows.
    histories.push(histories.length > 0 ? rowsOf(history, histories[0]) : history);
    const followed = Object.keys(history.columns).map((name) => [name, loadOf(histories, name)]);
    const loads = theCase.physics.exact === undefined ? Object.fromEntries(followed) : undefined;
    const level = {
      ...measured,
      loads,
      condition: study.condition ? await conditionNumbers(job.comm, refined) : undefined,
    };
    yield { ...level, rates: coarser && ratesBetween(coarser, level) };
    coarser = level;
  }
}
