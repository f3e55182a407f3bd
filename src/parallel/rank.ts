import { setTimeout } from 'node:timers/promises';
import { RunError } from '../support/errors.js';
import { Communicator } from './communicator.js';
import { GRACE_MILLISECONDS } from './control/protocol.js';
import { Watchdog } from './control/watchdog.js';
import { type Failure, toError, toFailure } from './failure.js';
import { Children } from './start/children.js';
import { planRole } from './start/role.js';
import type { JobOptions, Start } from './start/start.js';

/** A job that is asked to stop gets this long to finish joining, so that its program can stop it in good order. */
const JOIN_AFTER_SIGNAL_MILLISECONDS = 5000;

/** The life of one rank in a job of several: join, run, and leave when the coordinator says that the job has ended. */
export async function runAmongOthers(
  start: Start,
  run: (comm: Communicator) => Promise<void>,
  stopSignal: Promise<string>,
  options: JobOptions,
): Promise<void> {
  const role = await planRole(start, options);
  let { rank } = role;
  const fail = (error: unknown): void => watchdog.tell({ type: 'failed', failure: toFailure(error, rank) });
  // The slow starts come first, so that they overlap with the loading of ZeroMQ here.
  const children = start.kind === 'local' ? new Children(start, role, fail) : undefined;
  const abort = (failure: Failure): void => {
    children?.kill();
    options.onAbort?.(toError(failure));
  };
  // The process of a rank 0 that has no last words may be somebody's program, and is not ours to end.
  const watchdog = new Watchdog(role, options.onAbort || rank !== 0 ? abort : undefined);

  const [{ Inbox }, { ZeromqTransport }] = await Promise.all([
    import('./wire/inbox.js'),
    import('./wire/transport.js'),
  ]);
  const opening = Inbox.open(role.host);
  let transport: { close(): void } | undefined;
  const takePart = async (): Promise<void> => {
    const inbox = await opening;
    watchdog.tell({ type: 'listening', address: inbox.address });
    const [roster] = await Promise.all([watchdog.started, options.whileJoining?.()]);
    rank = roster.rank;
    const opened = new ZeromqTransport(roster, watchdog.directory, inbox, fail);
    transport = opened;
    await run(new Communicator(opened));
    watchdog.tell({ type: 'finished' });
  };
  takePart().catch(fail);
  void stopSignal.then(async (signal) => {
    await setTimeout(JOIN_AFTER_SIGNAL_MILLISECONDS, undefined, { ref: false });
    if (!transport) fail(new RunError(`Stopped by ${signal} before all ranks had joined.`));
  });

  const failure = await watchdog.ended;
  (transport ?? (await opening.catch(() => undefined)))?.close();
  if (failure) children?.kill();
  await Promise.all([watchdog.dismiss(), children?.gone()]);
  if (!failure) return;
  // A launcher may kill all ranks as soon as one exits with an error, and rank 0 has yet to report it.
  if (start.kind === 'launcher' && failure.quiet) await setTimeout(GRACE_MILLISECONDS);
  throw toError(failure);
}
