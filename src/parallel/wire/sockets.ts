import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Zeromq from 'zeromq';
import { RunError } from '../../support/errors.js';

// An import would first scan the CommonJS source for its exports, and every thread of every rank would pay for that.
export const zeromq = createRequire(import.meta.url)('zeromq') as typeof Zeromq;

// The default of 1023 allows 340 links, since each takes two more sockets to report its events. Only the first socket
// of the process reads this, and that may be of either thread.
zeromq.context.maxSockets = zeromq.context.maxSocketsLimit;

/** No wire message is larger. A peer that sends one is cut off. */
export const MAX_WIRE_BYTES = 1 << 23;
/** Room for what CURVE adds to a message. */
const ENCRYPTION_BYTES = 64;
/** libzmq's option, which the binding does not name. */
const ZMQ_IPC_FILTER_UID = 59;

/**
 * A CURVE key pair. The handshake needs the listener's public key and never reveals it. Both halves are kept secret
 * here, so a peer that completes a handshake has been given the key.
 */
export interface Key {
  publicKey: string;
  secretKey: string;
}

/** No timer of libzmq may end a connection: they go by the clock, which runs on while a job is suspended. */
const PATIENT = { linger: 0, handshakeInterval: 0 };
/** With no limit on the queue and no waiting, a message is with libzmq's I/O thread when `send` returns. */
export const SENDING = { ...PATIENT, sendHighWaterMark: 0, sendTimeout: 0 };
export const RECEIVING = {
  ...PATIENT,
  receiveHighWaterMark: 0,
  maxMessageSize: MAX_WIRE_BYTES + ENCRYPTION_BYTES,
  backlog: 4096,
};

/** Binds for holders of `key` (tcp) or for this user (ipc), and gives the endpoint with its port filled in. */
export async function listen(socket: Zeromq.Socket, endpoint: string, key?: Key): Promise<string> {
  if (key) Object.assign(socket, { curveServer: true, curveSecretKey: key.secretKey });
  // An abstract name has no file permissions to keep other users out.
  else if (endpoint.startsWith('ipc://@')) socket['setInt32Option'](ZMQ_IPC_FILTER_UID, process.getuid!());
  try {
    await socket.bind(endpoint);
  } catch (error) {
    throw new RunError(`Cannot listen at ${endpoint}: ${(error as Error).message}.`);
  }
  if (/^ipc:\/\/[^@]/.test(endpoint)) process.once('exit', () => rmSync(endpoint.slice(6), { force: true }));
  return endpoint.endsWith('*') ? socket.lastEndpoint! : endpoint;
}

export function connect(socket: Zeromq.Socket, endpoint: string, listenerKey?: string): void {
  if (listenerKey) {
    const { publicKey, secretKey } = zeromq.curveKeyPair();
    Object.assign(socket, { curveServerKey: listenerKey, curvePublicKey: publicKey, curveSecretKey: secretKey });
  }
  socket.connect(endpoint);
}
