// What this process may use of its machine. Slurm and container engines set their limits on control groups.
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';

function textOf(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/**
 * The folders of this process's control group and of all groups above it, in version 2 and in version 1. Slurm limits
 * the job's group, and puts the task into one far below that has no limit of its own.
 */
function groupFolders(controller: string, root: string): string[] {
  return textOf(posix.join(root, 'proc/self/cgroup'))
    .split('\n')
    .flatMap((line) => {
      const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
      if (!group || (controllers && !controllers.split(',').includes(controller))) return [];
      const names = group.split('/').filter(Boolean);
      const mount = posix.join(root, 'sys/fs/cgroup', controllers);
      return [mount, ...names.map((_, depth) => posix.join(mount, ...names.slice(0, depth + 1)))];
    });
}

/** The least of some limits, of which "max", -1 or a missing file give none. */
const least = (limits: number[]): number => Math.min(...limits.filter((limit) => limit > 0));

/** The memory that this process shares with the rest of its job. `root` is that of the file system. */
export function usableMemory(root = '/'): number {
  const limits = groupFolders('memory', root).flatMap((folder) =>
    ['memory.max', 'memory.limit_in_bytes'].map((name) => Number(textOf(posix.join(folder, name)))),
  );
  return least([totalmem(), ...limits]);
}

/** The processors' worth of time that the job may use here. */
export function usableProcessors(root = '/'): number {
  const quotas = groupFolders('cpu', root).flatMap((folder) => {
    const read = (name: string): string => textOf(posix.join(folder, name));
    const [quota, period] = read('cpu.max').split(' ').map(Number);
    return [quota / period, Number(read('cpu.cfs_quota_us')) / Number(read('cpu.cfs_period_us'))];
  });
  return least([availableParallelism(), ...quotas]);
}

/** The bytes of address space that `ulimit -v` leaves to a process. */
export function addressSpace(): number {
  return Number(/^Max address space\s+(\d+)/m.exec(textOf('/proc/self/limits'))?.[1] ?? Infinity);
}
