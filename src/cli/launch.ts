import { deserialize, serialize } from 'node:v8';
import { allottedProcessors, type Job, launcherPlace, runJob, type Start } from '../parallel/job.js';
import type { Plan } from '../session/plan.js';
import type { Session } from '../session/session.js';
import { InputError } from '../support/errors.js';
import { memoized } from '../support/memo.js';
import { spareTheCompiler } from './compiler.js';
import { reportFailure } from './failure.js';
import { Progress } from './progress.js';

export interface Launch {
  ranks?: number;
  network?: string;
  startTimeout?: number;
  silenceTimeout?: number;
}

/** The hidden command of the ranks that `run` and `resume` start on their own host. */
export const RANK_COMMAND = 'rank';

const localStart = (ranks: number): Start => ({ kind: 'local', ranks, script: process.argv[1], args: [RANK_COMMAND] });

const loadSolver = (): Promise<{ Session: typeof Session }> => import('../session/session.js');

/** Carries out a plan among the launcher's processes, or else among some that are started here. */
export async function launch(folder: string, makePlan: () => Promise<Plan>, options: Launch): Promise<void> {
  const { ranks, network } = options;
  const place = launcherPlace(process.env);
  if (place && place.size > 1) {
    const checkedPlan = async (): Promise<Plan> => {
      if (ranks === undefined || ranks === place.size) return makePlan();
      throw new InputError(`-n asks for ${ranks} ranks, but the launcher has started ${place.size}. Leave out -n.`);
    };
    return takePart({ kind: 'launcher', place, folder, network }, place.rank === 0 ? checkedPlan : undefined, options);
  }
  if (ranks !== undefined) return takePart(localStart(ranks), makePlan, options);
  const [plan, { chooseRanks }] = await Promise.all([makePlan(), import('../session/ranks.js')]);
  const chosen = await chooseRanks(plan.theCase, allottedProcessors(process.env));
  return takePart(localStart(chosen), async () => plan, options);
}

/** Is one rank of a run, and tells the user how it goes. Only rank 0 makes the plan. */
export async function takePart(start: Start, makePlan?: () => Promise<Plan>, options: Launch = {}): Promise<void> {
  const progress = new Progress();
  let session: Session | undefined;
  const fail = (error: unknown): void => {
    progress.stop();
    session?.recordFailure(error);
    reportFailure(error, start.kind === 'worker');
  };
  const ownPlan = memoized(async () => makePlan?.());
  // An error waits until all ranks have joined, so that it ends them all.
  const whileJoining = (): Promise<unknown> => Promise.allSettled([loadSolver(), ownPlan()]);
  const program = async (job: Job): Promise<void> => {
    const { Session } = await loadSolver();
    // Formulas share their parts, which a plain message would repeat.
    const plan: Plan = deserialize(await job.comm.broadcast(serialize(await ownPlan())));
    const sharesFiles = start.kind !== 'coordinator' && start.kind !== 'worker';
    session = await Session.prepare(job, plan, sharesFiles, progress);
    spareTheCompiler();
    await session.solve();
  };
  const onStopSignal = (signal: string): void => {
    if (makePlan && signal === 'SIGINT') progress.note('Stopping after this step. Press Ctrl-C again to end at once.');
  };
  const { startTimeout, silenceTimeout } = options;
  await runJob(start, program, { startTimeout, silenceTimeout, whileJoining, onStopSignal, onAbort: fail }).catch(fail);
}
