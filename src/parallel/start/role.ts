import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../support/errors.js';
import type { Role, Timeouts } from '../control/protocol.js';
import { hasIpc, newIpcEndpoint, newLocalName } from '../wire/ipc.js';
import type { JobOptions, Start } from './start.js';

const DEFAULT_SILENCE_SECONDS = 60;
const DEFAULT_START_SECONDS = 300;
const LOOPBACK = '127.0.0.1';
const ROLE_VARIABLE = 'CUTSLAB_SPAWNED_ROLE';

/** Works out whom this process meets, and where. */
export async function planRole(start: Start, options: JobOptions): Promise<Role> {
  const timeouts: Timeouts = {
    silence: options.silenceTimeout ?? DEFAULT_SILENCE_SECONDS,
    start: options.startTimeout ?? DEFAULT_START_SECONDS,
  };
  for (const [name, seconds] of Object.entries(timeouts))
    if (!(seconds > 0)) throw new InputError(`The ${name} timeout must be a positive time in seconds, not ${seconds}.`);

  if (start.kind === 'local') {
    const role = { rank: 0, size: start.ranks, timeouts };
    if (hasIpc()) return { ...role, endpoint: newIpcEndpoint() };
    return { ...role, host: LOOPBACK, endpoint: `tcp://${LOOPBACK}:*`, rendezvous: join(tmpdir(), newLocalName()) };
  }
  if (start.kind === 'spawned') {
    const role = process.env[ROLE_VARIABLE];
    if (!role) throw new InputError('This script is for the ranks that a run starts by itself. It cannot run alone.');
    return JSON.parse(role) as Role;
  }

  const network = await import('./network.js');
  const chosen = start.network === undefined ? undefined : network.interfaceAddress(start.network);
  switch (start.kind) {
    case 'launcher': {
      const { rank, size, launch, oneHost } = start.place;
      const host = chosen ?? (oneHost && hasIpc() ? undefined : await network.ownAddress());
      const rendezvous = join(start.folder, `.rendezvous-${launch.replace(/[^\w.-]/g, '_')}`);
      const endpoint = rank > 0 ? undefined : host ? `tcp://${host}:*` : newIpcEndpoint();
      return { rank, size, host, endpoint, rendezvous, timeouts };
    }
    case 'coordinator': {
      const { host, port } = await network.resolveAddress(start.listen, 0);
      const endpoint = `tcp://${host === network.ANY_ADDRESS ? (chosen ?? host) : host}:${port}`;
      return { rank: 0, size: start.ranks, host: chosen ?? host, endpoint, keyFile: start.keyFile, timeouts };
    }
    case 'worker': {
      const { host, port } = await network.resolveAddress(start.coordinator, timeouts.start);
      const own = chosen ?? (await network.addressFacing(host, port));
      return { host: own, endpoint: `tcp://${host}:${port}`, keyFile: start.keyFile, timeouts };
    }
  }
}

/** Whether rank 0 has started this process. */
export const isSpawned = (): boolean => process.env[ROLE_VARIABLE] !== undefined;

/** What tells a process that rank 0 starts its role. */
export function spawnedEnvironment(coordinator: Role, rank: number): Record<string, string> {
  const role: Role = { ...coordinator, rank, parent: process.pid };
  return { [ROLE_VARIABLE]: JSON.stringify(role) };
}
