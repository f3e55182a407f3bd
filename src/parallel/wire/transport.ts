import type { Pull, Push } from 'zeromq';
import { RunError } from '../../support/errors.js';
import type { Traffic, Transport } from '../communicator.js';
import { Mailbox } from '../mailbox.js';
import { decode, encode, endsMessage, senderOf } from './codec.js';
import type { Address, Inbox, Roster } from './inbox.js';
import { connect, MAX_WIRE_BYTES, SENDING, zeromq } from './sockets.js';

/** The longest waits that socket options can hold. */
const MAX_MILLISECONDS = 2 ** 31 - 1;
const MAX_KEEPALIVE_SECONDS = 2 ** 15 - 1;
/** A link mostly breaks because a rank has died. The coordinator says that better, and gets this long to do so. */
const COMPLAINT_MILLISECONDS = 1000;

/** Messages from rank to rank over ZeroMQ. The socket to a rank opens with the first message for it. */
export class ZeromqTransport implements Transport {
  readonly rank: number;
  readonly size: number;
  readonly traffic: Traffic;
  private readonly links = new Map<number, Push>();
  /** By the realm of another host, a connection to it that carries nothing. */
  private readonly sentinels = new Map<string, Push>();
  private readonly mailboxes = new Map<number, Mailbox>();
  private closed = false;
  private complaint: NodeJS.Timeout | undefined;

  /** `onError` hears of a link that breaks or stays silent. */
  constructor(
    private readonly roster: Roster,
    private readonly directory: { addressOf(rank: number): Address },
    private readonly inbox: Inbox,
    private readonly onError: (error: unknown) => void,
  ) {
    this.rank = roster.rank;
    this.size = roster.size;
    this.traffic = { bytes: 0, messages: 0, sockets: inbox.sockets.length };
    for (const socket of inbox.sockets) this.collect(socket).catch(onError);
  }

  send(to: number, message: unknown): void {
    if (this.closed) return;
    const link = this.links.get(to) ?? this.open(to);
    for (const frame of encode(this.rank, message, MAX_WIRE_BYTES)) {
      link.send(frame).catch(() => this.reportBroken(to));
      this.traffic.bytes += frame.length;
    }
    this.traffic.messages++;
  }

  receive(from: number): Promise<unknown> {
    return this.closed ? new Promise(() => {}) : this.mailbox(from).take();
  }

  /** From now on nothing is sent, and nothing arrives. */
  close(): void {
    this.closed = true;
    clearTimeout(this.complaint);
    this.inbox.close();
    for (const link of [...this.links.values(), ...this.sentinels.values()]) link.close();
  }

  private mailbox(from: number): Mailbox {
    if (!this.mailboxes.has(from)) this.mailboxes.set(from, new Mailbox());
    return this.mailboxes.get(from)!;
  }

  private async collect(socket: Pull): Promise<void> {
    const unfinished = new Map<number, Buffer[]>();
    for await (const [frame] of socket) {
      if (this.closed) return;
      const from = senderOf(frame);
      const frames = unfinished.get(from) ?? [];
      unfinished.set(from, frames);
      frames.push(frame);
      if (endsMessage(frame)) this.mailbox(from).put(decode(frames.splice(0)));
    }
  }

  private open(to: number): Push {
    const link = this.call(to);
    this.links.set(to, link);
    const { realm } = this.directory.addressOf(to);
    // The way between two hosts can fail while both still reach rank 0. The kernel's keepalive finds that out, and is
    // answered even for a suspended rank. Its deadline would also end a link whose suspended receiver is full.
    if (this.route(to).key && !this.sentinels.has(realm)) {
      const tcpMaxRetransmitTimeout = Math.min(Math.ceil(1000 * this.roster.silence), MAX_MILLISECONDS);
      this.sentinels.set(realm, this.call(to, { tcpMaxRetransmitTimeout }));
    }
    return link;
  }

  private call(to: number, options: Partial<Pick<Push, 'tcpMaxRetransmitTimeout'>> = {}): Push {
    const { endpoint, key } = this.route(to);
    const seconds = Math.min(Math.ceil(this.roster.silence / 4), MAX_KEEPALIVE_SECONDS);
    const keepalive = { tcpKeepalive: 1, tcpKeepaliveIdle: seconds, tcpKeepaliveInterval: seconds };
    try {
      // A link that was made anew could have lost messages unnoticed.
      const socket = new zeromq.Push({ ...SENDING, ...keepalive, ...options, reconnectInterval: -1 });
      for (const event of ['close', 'disconnect'] as const) socket.events.on(event, () => this.reportBroken(to));
      connect(socket, endpoint, key);
      this.traffic.sockets++;
      return socket;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EMFILE') throw error;
      throw new RunError(`Rank ${this.rank} has no file left for link number ${this.links.size + 1}. Raise ulimit -n.`);
    }
  }

  private route(to: number): { endpoint: string; key?: string } {
    const { realm, ipc, tcp } = this.directory.addressOf(to);
    if (ipc && realm === this.inbox.address.realm) return { endpoint: ipc };
    if (tcp) return tcp;
    throw new RunError(`Ranks ${this.rank} and ${to} do not share a network stack. Choose a network interface.`);
  }

  private reportBroken(to: number): void {
    if (this.closed) return;
    const message = `Rank ${to} at ${this.route(to).endpoint} cannot be reached from rank ${this.rank}.`;
    this.complaint ??= setTimeout(() => this.onError(new RunError(message)), COMPLAINT_MILLISECONDS);
  }
}
