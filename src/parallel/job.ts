import { totalmem } from 'node:os';
import { InputError } from '../support/errors.js';
import type { Communicator } from './communicator.js';
import { toError, toFailure } from './failure.js';
import { StopSignals } from './signals.js';
import { SolitaryCommunicator } from './solitary.js';
import type { JobOptions, Start } from './start/start.js';

export { exitStatus, QuietExit } from './failure.js';
export { allottedProcessors, launcherPlace } from './start/launcher.js';
export type { JobOptions, Start } from './start/start.js';

/** What a process takes before it holds any part of a problem. */
const LEAST_BYTES_PER_RANK = 2 ** 26;

export interface Job {
  readonly comm: Communicator;
  /** The signal that has asked this rank to stop, if any. Other ranks may not have had it: agree before acting. */
  stopRequested(): Promise<string | undefined>;
}

/**
 * Joins the other ranks and runs `program`. Resolves once the program has finished on all of them.
 *
 * The first failure on any rank ends the job. The rank that should tell the user, which is rank 0 while it lives,
 * rejects with an InputError or RunError, and the others with a QuietExit. Their programs are left where they wait for
 * a message, and never resumed.
 */
export async function runJob(
  start: Start,
  program: (job: Job) => Promise<void>,
  options: JobOptions = {},
): Promise<void> {
  const ranks = start.kind === 'launcher' ? start.place.size : 'ranks' in start ? start.ranks : undefined;
  if (ranks !== undefined && !(Number.isInteger(ranks) && ranks >= 1))
    throw new InputError(`The number of ranks must be a whole number of at least 1, not ${ranks}.`);
  if (start.kind === 'local' && start.ranks * LEAST_BYTES_PER_RANK > totalmem())
    throw new InputError(`This machine has no memory for ${ranks} ranks. Use at most one for each processor.`);
  const signals = new StopSignals();
  void signals.first.then(options.onStopSignal);
  const run = async (comm: Communicator): Promise<void> => program({ comm, stopRequested: () => signals.poll() });
  try {
    if (ranks === 1) {
      await run(new SolitaryCommunicator()).catch((error) => Promise.reject(toError(toFailure(error, 0))));
    } else {
      const { runAmongOthers } = await import('./rank.js');
      await runAmongOthers(start, run, signals.first, options);
    }
  } finally {
    signals.close();
  }
}
