import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Dealer } from 'zeromq';
import { type Failure, toFailure } from '../failure.js';
import type { Address } from '../wire/inbox.js';
import { connect, RECEIVING, SENDING, zeromq } from '../wire/sockets.js';
import { beatSeconds, GONE, PROTOCOL_VERSION, silentFor } from './protocol.js';
import type { FromThread, Page, Party, Role, ToCoordinator, ToThread, ToWorker } from './protocol.js';
import { type Invitation, readInvitation, readKeyFile } from './secrets.js';

const SEARCH_MILLISECONDS = 100;
/** A coordinator that starts at the same time may have yet to write the key file. */
const KEY_FILE_SECONDS = 10;
/** A proxy in front of a coordinator that is still starting hangs up too, so one refusal proves no wrong key. */
const REFUSED_SECONDS = 3;
/** A verdict that was sent just before the coordinator hung up is read within this time. */
const HANG_UP_MILLISECONDS = 100;
const WAKING_SECONDS = 3;

/** A worker's side of the control channel. It finds the coordinator, joins, and watches it. */
export class Member implements Party {
  private address: Address | undefined;
  private invitation: Invitation | undefined;
  private socket: Dealer | undefined;
  private pulse: NodeJS.Timeout | undefined;
  private rank: number | undefined;
  private admitted = false;
  private ended = false;
  private searches = 0;
  /** The search during which the coordinator first hung up on this worker. */
  private firstRefusal: number | undefined;
  private silentBeats = 0;

  constructor(
    private readonly role: Role,
    private readonly report: (message: FromThread) => void,
  ) {
    this.rank = role.rank;
  }

  hear(message: ToThread): void {
    if (this.ended) return;
    if (message.type === 'listening') {
      this.address = message.address;
      this.pulse = setInterval(() => this.search(), SEARCH_MILLISECONDS);
      this.search();
    } else if (this.admitted) this.send(message);
    else if (message.type === 'failed') this.end(message.failure);
  }

  /** Calls the coordinator, anew whenever its address or key has changed. */
  private search(): void {
    const { parent, timeouts, rendezvous, endpoint } = this.role;
    const seconds = (this.searches++ * SEARCH_MILLISECONDS) / 1000;
    if (parent !== undefined && process.ppid !== parent) return this.lose('has ended before the job began');
    if (seconds >= timeouts.start) {
      const where = this.invitation?.endpoint ?? endpoint;
      const what = where ? `did not answer at ${where}` : `did not write ${rendezvous}`;
      return this.end({ status: 1, message: `Rank 0 ${what} within ${timeouts.start} s.` });
    }
    try {
      const invitation = this.findInvitation(seconds);
      if (invitation && JSON.stringify(invitation) !== JSON.stringify(this.invitation)) this.call(invitation);
    } catch (error) {
      this.end(toFailure(error, this.rank));
    }
  }

  private findInvitation(secondsWaited: number): Invitation | undefined {
    const { rendezvous, keyFile, endpoint, timeouts } = this.role;
    if (rendezvous) return readInvitation(rendezvous);
    if (!keyFile) return { endpoint: endpoint! };
    if (!existsSync(keyFile) && secondsWaited < Math.min(KEY_FILE_SECONDS, timeouts.start / 2)) return undefined;
    return { endpoint: endpoint!, key: readKeyFile(keyFile).publicKey };
  }

  private call(invitation: Invitation): void {
    this.socket?.close();
    const socket = new zeromq.Dealer({ ...SENDING, ...RECEIVING, reconnectInterval: 10, reconnectMaxInterval: 500 });
    [this.invitation, this.socket, this.firstRefusal] = [invitation, socket, undefined];
    // A hello that went out on a connection that then broke would be lost, so each connection gets its own.
    socket.events.on('handshake', () => {
      if (socket !== this.socket || this.admitted) return;
      const { rank, size } = this.role;
      this.send({ type: 'hello', version: PROTOCOL_VERSION, rank, size, hostname: hostname(), address: this.address! });
    });
    socket.events.on('disconnect', () => {
      setTimeout(() => setImmediate(() => socket === this.socket && this.onHangUp()), HANG_UP_MILLISECONDS).unref();
    });
    connect(socket, invitation.endpoint, invitation.key);
    void this.serve(socket);
  }

  private onHangUp(): void {
    if (this.admitted) return this.lose(GONE);
    const { keyFile, endpoint } = this.role;
    this.firstRefusal ??= this.searches;
    if (keyFile && (this.searches - this.firstRefusal) * SEARCH_MILLISECONDS >= 1000 * REFUSED_SECONDS) {
      const message = `The coordinator at ${endpoint} turned this worker away. Is ${keyFile} a copy of its key file?`;
      this.end({ status: 2, message });
    }
  }

  private async serve(socket: Dealer): Promise<void> {
    for await (const [body] of socket) {
      const message = JSON.parse(body.toString()) as ToWorker;
      this.silentBeats = 0;
      if (message.type === 'ended') this.end(message.failure);
      else if (message.type !== 'beat') this.pass(message);
      else if (!this.admitted) this.watch(message.silence);
    }
  }

  private pass(message: FromThread & { page: Page }): void {
    if (message.type === 'started') this.rank = message.roster.rank;
    // A coordinator that listens on all its interfaces is reached where this worker has reached it already.
    const tcp = message.page.first === 0 && message.page.addresses[0].tcp;
    if (tcp) tcp.endpoint = tcp.endpoint.replace(/^tcp:\/\/0\.0\.0\.0/, this.invitation!.endpoint.replace(/:\d+$/, ''));
    this.report(message);
  }

  private watch(silence: number): void {
    this.admitted = true;
    clearInterval(this.pulse);
    const seconds = beatSeconds(silence);
    this.pulse = setInterval(() => {
      const overdue = this.silentBeats++ * seconds - silence;
      if (overdue < 0) return this.send({ type: 'beat' });
      this.send({ type: 'failed', failure: { status: 1, message: `Rank 0 ${silentFor(silence)}.` } });
      // No launcher will clear away a stopped parent. Woken, it reads the failure and ends the job as for any other.
      if (process.ppid === this.role.parent && overdue < WAKING_SECONDS) process.kill(process.ppid, 'SIGCONT');
      else this.lose(silentFor(silence));
    }, 1000 * seconds);
  }

  /** Of the ranks that share a terminal, one speaks for the coordinator. */
  private lose(what: string): void {
    this.end({ status: 1, message: `Rank 0 ${what}.`, quiet: (this.role.rank ?? 1) > 1 });
  }

  private end(failure?: Failure): void {
    if (this.ended) return;
    this.ended = true;
    clearInterval(this.pulse);
    this.socket?.close();
    this.report({ type: 'ended', failure });
  }

  private send(message: ToCoordinator): void {
    // A message that cannot go out shows as a hang-up or as silence.
    if (!this.ended) this.socket!.send(JSON.stringify(message)).catch(() => {});
  }
}
