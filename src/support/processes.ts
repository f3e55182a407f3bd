import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

/** A process, told from a later one that is given its id. */
export interface ProcessIdentity {
  /** The same for processes that see each other's ids. */
  readonly machine: string;
  readonly pid: number;
  readonly started?: string;
}

/** The place of `starttime` among the fields of /proc/PID/stat that follow the command's name. */
const START_FIELD = 19;

/** When a living process began, in ticks since the boot. Only Linux tells. */
function startOf(pid: number): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? 'never' : fields[START_FIELD];
  } catch {
    return undefined;
  }
}

function machine(): string {
  try {
    return `${readFileSync('/proc/sys/kernel/random/boot_id', 'ascii').trim()} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}

export function thisProcess(): ProcessIdentity {
  return { machine: machine(), pid: process.pid, started: startOf(process.pid) };
}

/** Whether a process is still there, if that can be told from here. */
export function isRunning(identity: ProcessIdentity): boolean | undefined {
  if (identity.machine !== machine()) return undefined;
  try {
    process.kill(identity.pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return false;
  }
  const started = startOf(identity.pid);
  return started === undefined ? undefined : started === identity.started;
}
