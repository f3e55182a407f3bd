import { Communicator } from './communicator.js';
import { Mailbox } from './mailbox.js';
import { decode, encode } from './wire/codec.js';

/** Runs `program` once per rank, all in this process, and gives each rank's result. */
export function runLocally<T>(size: number, program: (comm: Communicator) => Promise<T>): Promise<T[]> {
  const mailboxes = new Map<number, Mailbox>();
  const mailbox = (from: number, to: number): Mailbox => {
    const key = to * size + from;
    if (!mailboxes.has(key)) mailboxes.set(key, new Mailbox());
    return mailboxes.get(key)!;
  };
  const ranks = Array.from({ length: size }, (_, rank) => {
    const traffic = { bytes: 0, messages: 0, sockets: 0 };
    const receivers = new Set<number>();
    return new Communicator({
      rank,
      size,
      traffic,
      send(to, message) {
        const frames = encode(rank, message, Infinity);
        traffic.bytes += frames[0].length;
        traffic.messages++;
        traffic.sockets = receivers.add(to).size;
        mailbox(rank, to).put(decode(frames));
      },
      receive: (from) => mailbox(from, rank).take(),
    });
  });
  return Promise.all(ranks.map(program));
}
