import { readFileSync, readlinkSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';

/** Linux has socket names outside the file system, which no kill can leave behind. */
const ABSTRACT = process.platform === 'linux';

/** The path of a socket has room for 103 bytes on macOS, which must also hold its name. */
const LONGEST_FOLDER = 70;

/** Ranks on one host use loopback TCP otherwise. On Windows, libzmq aborts on a path with an accent (its issue 4730). */
export const hasIpc = (): boolean =>
  ABSTRACT || (process.platform !== 'win32' && Buffer.byteLength(tmpdir()) <= LONGEST_FOLDER);

export const newLocalName = (): string => `cutslab-${process.pid}-${Math.random().toString(36).slice(2)}`;

export function newIpcEndpoint(): string {
  return `ipc://${ABSTRACT ? `@${newLocalName()}` : join(tmpdir(), newLocalName())}`;
}

/** The same for processes that can reach each other's ipc endpoints: one kernel, network namespace and user. */
export function ipcRealm(): string {
  if (!ABSTRACT) return `${hostname()} ${tmpdir()}`;
  const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'ascii').slice(0, 13);
  return `${hostname()} ${boot} ${readlinkSync('/proc/self/ns/net')} ${process.getuid!()}`;
}
