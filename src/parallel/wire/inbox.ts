import type { Pull } from 'zeromq';
import { hasIpc, ipcRealm, newIpcEndpoint } from './ipc.js';
import { listen, RECEIVING, zeromq } from './sockets.js';

/** Where a rank takes messages. It holds a secret, so it travels only over the control channel. */
export interface Address {
  realm: string;
  ipc?: string;
  tcp?: { endpoint: string; key: string };
}

/** What a rank learns when all have joined. */
export interface Roster {
  rank: number;
  size: number;
  /** The seconds of silence after which a link counts as broken. */
  silence: number;
}

/** The sockets on which a rank receives from all others: one for its own host, and one for the network if need be. */
export class Inbox {
  private constructor(
    readonly sockets: Pull[],
    readonly address: Address,
  ) {}

  /** `host` is the IP address to listen on, in a job that may span hosts or has no ipc. */
  static async open(host?: string): Promise<Inbox> {
    const inbox = new Inbox([], { realm: ipcRealm() });
    const newSocket = (): Pull => {
      const socket = new zeromq.Pull(RECEIVING);
      inbox.sockets.push(socket);
      return socket;
    };
    if (hasIpc()) inbox.address.ipc = await listen(newSocket(), newIpcEndpoint());
    if (host !== undefined) {
      const key = zeromq.curveKeyPair();
      inbox.address.tcp = { endpoint: await listen(newSocket(), `tcp://${host}:*`, key), key: key.publicKey };
    }
    return inbox;
  }

  close(): void {
    for (const socket of this.sockets) socket.close();
  }
}
