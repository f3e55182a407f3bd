import { closeSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { type Failure, toFailure } from '../failure.js';
import type { Roster } from '../wire/inbox.js';
import { Directory, type DirectoryLine } from './directory.js';
import type { FromThread, Role, ToThread } from './protocol.js';

export interface ThreadData {
  role: Role;
  /** The name of a global function of the main thread that takes a Failure and ends the process, if it may. */
  abort?: string;
  directory: DirectoryLine;
}

/** The main thread's handle on the control thread. */
export class Watchdog {
  /** Resolves when all ranks have joined. */
  readonly started: Promise<Roster>;
  /** Resolves when the job is over, with its failure if it had one. */
  readonly ended: Promise<Failure | undefined>;
  readonly directory = new Directory((first) => this.tell({ type: 'lookUp', first }));
  private readonly thread: Worker;
  private readonly exited: Promise<unknown>;
  private readonly abort = `cutslabAbort${process.hrtime.bigint()}`;

  /**
   * `onAbort` is the last code to run if the job fails and this thread does not `dismiss` the watchdog in time. Without
   * it, this thread is left to notice the failure when its computation ends.
   */
  constructor(role: Role, onAbort?: (failure: Failure) => void) {
    Reflect.set(globalThis, this.abort, (failure: Failure) => {
      try {
        onAbort!(failure);
      } finally {
        // The call comes through the inspector, and Node would announce that it waits for a debugger.
        closeSync(2);
        process.exit(failure.status);
      }
    });
    const thread = startThread({ role, abort: onAbort && this.abort, directory: this.directory.line });
    this.thread = thread;
    this.started = new Promise((resolve) => {
      thread.on('message', (message: FromThread) => {
        if (message.type !== 'started') return;
        this.directory.add(message.page);
        resolve(message.roster);
      });
    });
    this.ended = new Promise((resolve) => {
      thread.on('message', (message: FromThread) => message.type === 'ended' && resolve(message.failure));
      thread.on('error', (error) => resolve(toFailure(error, role.rank)));
    });
    this.exited = new Promise((resolve) => thread.on('exit', resolve));
  }

  tell(message: ToThread): void {
    this.thread.postMessage(message);
  }

  async dismiss(): Promise<void> {
    this.thread.postMessage('dismissed');
    await this.exited;
    Reflect.deleteProperty(globalThis, this.abort);
  }
}

function startThread(workerData: ThreadData): Worker {
  const options = { workerData, transferList: [workerData.directory.port], execArgv: [] };
  if (import.meta.url.endsWith('.js')) return new Worker(new URL('thread.js', import.meta.url), options);
  // Run from the TypeScript sources, a thread needs a loader of its own.
  const [loader, entry] = [import.meta.resolve('tsx/esm/api'), new URL('thread.ts', import.meta.url).href];
  const script = `import(${JSON.stringify(loader)}).then((tsx) => (tsx.register(), import(${JSON.stringify(entry)})))`;
  return new Worker(script, { ...options, eval: true });
}
