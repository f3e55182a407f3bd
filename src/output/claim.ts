/*
 * The lock of an output folder is a file in it, so it holds by whatever path and from whatever host the folder is
 * reached. A killed run leaves the file behind. On its own machine, the next run sees that the process is gone. From
 * another, it sees that the file is no longer touched; no two clocks are compared.
 */
import { randomUUID } from 'node:crypto';
import { closeSync, fstatSync, mkdirSync, openSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { InputError, RunError } from '../support/errors.js';
import { isRunning, type ProcessIdentity, thisProcess } from '../support/processes.js';
import { onFile } from './files.js';

const LOCK = '.lock';
const VERSION = 1;
const TOUCH_MILLISECONDS = 1000;
/** A lock counts as left behind once it has missed this many touches. */
const MISSED_TOUCHES = 8;

/** A thread touches the lock, since the main one may compute for minutes. */
const TOUCH = `setInterval(() => {
  require('node:fs').utimes(require('node:worker_threads').workerData, new Date(), new Date(), () => {});
}, ${TOUCH_MILLISECONDS});`;

interface Holder {
  readonly version: number;
  readonly token: string;
  readonly host: string;
  readonly process: ProcessIdentity;
  /** Of the lock, which tells it from a copy that came along with a copy of the folder. */
  readonly inode: number;
}

interface Lock {
  /** Unknown if the file is still being written, or is damaged. */
  readonly holder?: Holder;
  readonly inode: number;
  readonly touched: number;
}

/** Opening the file makes an NFS client ask the server for its attributes. */
function readLock(path: string): Lock | undefined {
  let descriptor: number;
  try {
    descriptor = openSync(path, 'r');
  } catch (error) {
    if (['ENOENT', 'ESTALE'].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
  try {
    const { ino, mtimeMs } = fstatSync(descriptor);
    return { holder: parseHolder(readFileSync(descriptor, 'utf8')), inode: ino, touched: mtimeMs };
  } finally {
    closeSync(descriptor);
  }
}

function parseHolder(text: string): Holder | undefined {
  try {
    const holder = JSON.parse(text) as Holder;
    return holder.version === VERSION ? holder : undefined;
  } catch {
    return undefined;
  }
}

/** Tells whether there was no lock yet. */
function createLock(path: string, token: string): boolean {
  let descriptor: number;
  try {
    descriptor = openSync(path, 'wx');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
  try {
    const inode = fstatSync(descriptor).ino;
    const holder: Holder = { version: VERSION, token, host: hostname(), process: thisProcess(), inode };
    writeFileSync(descriptor, JSON.stringify(holder));
    return true;
  } catch (error) {
    rmSync(path);
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

async function isHeld(path: string, { holder, inode, touched }: Lock): Promise<boolean> {
  const running = holder && isRunning(holder.process);
  if (running !== undefined) return running && holder!.inode === inode;
  for (let missed = 0; missed < MISSED_TOUCHES; missed++) {
    await sleep(TOUCH_MILLISECONDS);
    const now = onFile('read', path, () => readLock(path));
    if (now?.touched !== touched) return now !== undefined;
  }
  return false;
}

/** Keeps other runs out of an output folder, until it is released or the process ends. */
export class FolderClaim {
  private toucher: Worker | undefined;
  /** A short run is spared the thread. */
  private readonly delay = setTimeout(() => {
    this.toucher = new Worker(TOUCH, { eval: true, workerData: this.path, execArgv: [] });
    this.toucher.unref();
  }, TOUCH_MILLISECONDS).unref();

  static async take(folder: string): Promise<FolderClaim> {
    const path = join(folder, LOCK);
    const token = randomUUID();
    const firstMade = onFile('write', folder, () => mkdirSync(folder, { recursive: true }));
    while (!onFile('write', path, () => createLock(path, token))) {
      const lock = onFile('read', path, () => readLock(path));
      if (lock && (await isHeld(path, lock))) {
        const who = lock.holder ? ` (process ${lock.holder.process.pid} on ${lock.holder.host})` : '';
        throw new InputError(
          `Another run is writing to ${folder}${who}. Wait for it, stop it, or choose another folder.`,
        );
      }
      onFile('remove', path, () => rmSync(path, { force: true }));
    }
    return new FolderClaim(path, token, firstMade);
  }

  private constructor(
    private readonly path: string,
    private readonly token: string,
    /** The outermost folder that had to be made for the lock. */
    private readonly firstMade: string | undefined,
  ) {
    process.on('exit', this.release);
  }

  get isKept(): boolean {
    try {
      return readLock(this.path)?.holder?.token === this.token;
    } catch {
      // A disk that fails is reported by the next write, with its cause.
      return true;
    }
  }

  /** Call it before writing: a run that was suspended looks dead from another host, and may have been replaced. */
  verify(): void {
    if (this.isKept) return;
    throw new RunError(`${dirname(this.path)} has been removed, or taken over by another run. This one ends here.`);
  }

  /** Also removes the folders that were made for the lock alone. */
  readonly release = (): void => {
    process.off('exit', this.release);
    clearTimeout(this.delay);
    void this.toucher?.terminate();
    try {
      if (!this.isKept) return;
      rmSync(this.path);
      const outermost = this.firstMade?.length ?? Infinity;
      for (let folder = dirname(this.path); folder.length >= outermost; folder = dirname(folder)) rmdirSync(folder);
    } catch {
      // A folder with results stays, and a lock that stays stops no later run.
    }
  };
}
