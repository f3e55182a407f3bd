import { rmSync } from 'node:fs';
import type { Router } from 'zeromq';
import type { Failure } from '../failure.js';
import type { Address } from '../wire/inbox.js';
import { listen, RECEIVING, SENDING, zeromq } from '../wire/sockets.js';
import { beatSeconds, GONE, PAGE_RANKS, pageOf, PROTOCOL_VERSION, silentFor } from './protocol.js';
import type { FromThread, Hello, Outcome, Page, Party, Role, ToCoordinator, ToThread, ToWorker } from './protocol.js';
import { ensureKeyFile, readKeyFile, writeSecret } from './secrets.js';

/** How long the workers get to take the verdict and hang up. */
const FAREWELL_MILLISECONDS = 500;
/** The router learns who has hung up a moment after the event. */
const HANG_UP_MILLISECONDS = 50;
const MOST_RANKS_NAMED = 10;

interface Peer {
  id: Buffer;
  rank: number;
  hostname: string;
  silentBeats: number;
}

/** Rank 0's side of the control channel. It admits the workers, watches them, and decides how the job ends. */
export class Coordinator implements Party {
  private readonly size: number;
  private readonly peers = new Map<string, Peer>();
  private readonly addresses = new Map<number, Address>();
  private readonly pulse: NodeJS.Timeout;
  private beats = 0;
  private finished = 0;
  private connections = 0;
  private hangUp: NodeJS.Timeout | undefined;
  /** Set once the verdict is out. */
  private leave: (() => void) | undefined;

  static async open(role: Role, report: (message: FromThread) => void): Promise<Coordinator> {
    if (role.keyFile) ensureKeyFile(role.keyFile);
    const overNetwork = role.endpoint!.startsWith('tcp:');
    const key = role.keyFile ? readKeyFile(role.keyFile) : overNetwork ? zeromq.curveKeyPair() : undefined;
    const socket = new zeromq.Router({ ...SENDING, ...RECEIVING, mandatory: true });
    const coordinator = new Coordinator(role, socket, report);
    try {
      const endpoint = await listen(socket, role.endpoint!, key);
      if (role.rendezvous) writeSecret(role.rendezvous, { endpoint, key: key?.publicKey });
    } catch (error) {
      clearInterval(coordinator.pulse);
      socket.close();
      throw error;
    }
    void coordinator.serve();
    return coordinator;
  }

  private constructor(
    private readonly role: Role,
    private readonly socket: Router,
    private readonly report: (message: FromThread) => void,
  ) {
    this.size = role.size!;
    this.pulse = setInterval(() => this.beat(), 1000 * beatSeconds(role.timeouts.silence));
    socket.events.on('accept', () => this.connections++);
    socket.events.on('disconnect', () => {
      this.connections--;
      if (this.leave && this.connections === 0) this.leave();
      else if (!this.leave) this.hangUp ??= setTimeout(() => this.callRoll(), HANG_UP_MILLISECONDS).unref();
    });
  }

  hear(message: ToThread): void {
    if (message.type === 'listening') this.enrol(0, message.address);
    else if (message.type === 'lookUp') this.report({ type: 'page', page: this.page(message.first) });
    else this.count(message);
  }

  private async serve(): Promise<void> {
    for await (const [id, body] of this.socket) {
      const message = parse(body);
      const peer = this.peers.get(id.toString('hex'));
      if (peer) peer.silentBeats = 0;
      if (message?.type === 'hello' && !peer) this.admit(id, message);
      else if (peer && message?.type === 'lookUp') void this.send(id, { type: 'page', page: this.page(message.first) });
      else if (peer && (message?.type === 'finished' || message?.type === 'failed')) this.count(message);
    }
  }

  private admit(id: Buffer, hello: Hello): void {
    const rank = hello.rank ?? this.peers.size + 1;
    const objection = this.objection(hello, rank);
    if (objection) {
      const message = `The coordinator turned this worker away: ${objection}.`;
      return void this.send(id, { type: 'ended', failure: { status: 2, message } });
    }
    this.peers.set(id.toString('hex'), { id, rank, hostname: hello.hostname, silentBeats: 0 });
    void this.send(id, { type: 'beat', silence: this.role.timeouts.silence });
    this.enrol(rank, hello.address);
  }

  private objection({ version, size = this.size }: Hello, rank: number): string | undefined {
    if (version !== PROTOCOL_VERSION)
      return `it speaks protocol ${PROTOCOL_VERSION}, not ${version}; install the same version on all hosts`;
    if (this.leave) return 'its job has ended';
    if (size !== this.size) return `its job has ${this.size} ranks, not ${size}`;
    if (rank >= size) return `its job has all of its ${size} ranks`;
    if (this.addresses.has(rank)) return `its job has a rank ${rank} already`;
    return undefined;
  }

  private enrol(rank: number, address: Address): void {
    this.addresses.set(rank, address);
    if (this.addresses.size < this.size || this.leave) return;
    this.removeRendezvous();
    const started = (rank: number): FromThread => ({
      type: 'started',
      roster: { rank, size: this.size, silence: this.role.timeouts.silence },
      page: this.page(pageOf(rank)),
    });
    for (const peer of this.peers.values()) void this.send(peer.id, started(peer.rank));
    this.report(started(0));
  }

  private page(first: number): Page {
    const length = Math.min(PAGE_RANKS, this.size - first);
    return { first, addresses: Array.from({ length }, (_, k) => this.addresses.get(first + k)!) };
  }

  private count(outcome: Outcome): void {
    if (outcome.type === 'failed') this.end(outcome.failure);
    else if (++this.finished === this.size) this.end();
  }

  private beat(): void {
    const { silence, start } = this.role.timeouts;
    const seconds = beatSeconds(silence);
    for (const peer of this.peers.values())
      if (peer.silentBeats++ * seconds >= silence) return this.lose(peer, silentFor(silence));
    if (this.addresses.size < this.size && ++this.beats * seconds >= start) return this.giveUp();
    this.callRoll();
  }

  private callRoll(): void {
    this.hangUp = undefined;
    if (this.leave) return;
    for (const peer of this.peers.values())
      void this.send(peer.id, { type: 'beat', silence: this.role.timeouts.silence }).then((sent) => {
        if (!sent) this.lose(peer, GONE);
      });
  }

  private lose({ rank, hostname }: Peer, what: string): void {
    this.end({ status: 1, message: `Rank ${rank} on ${hostname} ${what}.` });
  }

  private giveUp(): void {
    const missing = [...Array(this.size).keys()].filter((rank) => !this.addresses.has(rank));
    const named = missing.slice(0, MOST_RANKS_NAMED).join(', ') + (missing.length > MOST_RANKS_NAMED ? ', …' : '');
    const advice = this.role.rendezvous
      ? ' All ranks must see the output folder and reach this host.'
      : this.role.keyFile
        ? ' Each worker needs this address and a copy of the key file.'
        : '';
    const who = `${missing.length > 1 ? 'Ranks' : 'Rank'} ${named} of ${this.size}`;
    this.end({ status: 1, message: `${who} did not join within ${this.role.timeouts.start} s.${advice}` });
  }

  /** The first verdict stands. */
  private end(failure?: Failure): void {
    if (this.leave) return;
    clearInterval(this.pulse);
    this.removeRendezvous();
    for (const { id } of this.peers.values())
      void this.send(id, { type: 'ended', failure: failure && { ...failure, quiet: true } });
    this.leave = () => {
      if (this.socket.closed) return;
      clearTimeout(farewell);
      this.socket.close();
      this.report({ type: 'ended', failure });
    };
    const farewell = setTimeout(this.leave, this.connections > 0 ? FAREWELL_MILLISECONDS : 0);
  }

  private removeRendezvous(): void {
    if (this.role.rendezvous) rmSync(this.role.rendezvous, { force: true });
  }

  /** Tells whether that worker is still connected. */
  private async send(id: Buffer, message: ToWorker): Promise<boolean> {
    try {
      await this.socket.send([id, JSON.stringify(message)]);
      return true;
    } catch {
      return false;
    }
  }
}

/** Another version may not even speak JSON, and must not bring this job down. */
function parse(body: Buffer): ToCoordinator | undefined {
  try {
    return JSON.parse(body.toString()) as ToCoordinator;
  } catch {
    return undefined;
  }
}
