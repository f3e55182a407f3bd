// The entry of the control thread.
import { parentPort, workerData } from 'node:worker_threads';
import { type Failure, toFailure } from '../failure.js';
import { Coordinator } from './coordinator.js';
import { answer } from './directory.js';
import { Member } from './member.js';
import { type FromThread, GRACE_MILLISECONDS, type Party, type ToThread } from './protocol.js';
import type { ThreadData } from './watchdog.js';

/** How long an interrupted main thread has to record the failure. */
const LAST_WORDS_MILLISECONDS = 10_000;

const { role, abort, directory } = workerData as ThreadData;
const port = parentPort!;
let deadline: NodeJS.Timeout | undefined;

/** Only the inspector can make a busy main thread run code, and only the main thread can choose the exit status. */
async function interrupt(failure: Failure): Promise<void> {
  deadline = setTimeout(kill, LAST_WORDS_MILLISECONDS);
  const { Session } = await import('node:inspector');
  const session = new Session();
  session.connectToMainThread();
  session.post('Runtime.evaluate', { expression: `globalThis.${abort}?.(${JSON.stringify(failure)})` });
  session.disconnect();
}

function kill(): void {
  process.kill(process.pid, 'SIGKILL');
}

function report(message: FromThread): void {
  if (message.type === 'page') return answer(directory, message.page);
  port.postMessage(message);
  if (message.type !== 'ended') return;
  answer(directory);
  if (!message.failure || !abort) return;
  const { failure } = message;
  // The rank that reports the failure goes first, since a launcher may kill the rest when one exits.
  deadline = setTimeout(() => void interrupt(failure).catch(kill), GRACE_MILLISECONDS * (failure.quiet ? 2 : 1));
}

/** Messages wait in the port until the party is ready for them. */
async function serve(): Promise<void> {
  let party: Party | undefined;
  try {
    party = role.rank === 0 ? await Coordinator.open(role, report) : new Member(role, report);
  } catch (error) {
    report({ type: 'ended', failure: toFailure(error, role.rank) });
  }
  port.on('message', (message: ToThread | 'dismissed') => {
    if (message !== 'dismissed') return party?.hear(message);
    clearTimeout(deadline);
    directory.port.close();
    port.close();
  });
}

void serve();
