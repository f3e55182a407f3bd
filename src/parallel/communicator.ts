import { Hypercube } from './hypercube.js';

/** What one rank has sent so far, and the sockets that it has opened for that. */
export interface Traffic {
  bytes: number;
  messages: number;
  sockets: number;
}

/**
 * Carries messages between ranks: plain data (objects, arrays, Maps, strings, numbers) with typed arrays anywhere in it.
 * Messages from one rank to another arrive in the order sent. `send` copies, so the caller may reuse its arrays.
 */
export interface Transport {
  readonly rank: number;
  readonly size: number;
  readonly traffic: Traffic;
  send(to: number, message: unknown): void;
  receive(from: number): Promise<unknown>;
}

/** A message on its way through other ranks. */
type Parcel<T> = [to: number, from: number, message: T];

/** Messages between two ranks. */
export type Channel = Pick<Communicator, 'send' | 'receive'>;

/** The operations of an MPI-style program. All but `send`, `receive` and `exchange` are called by every rank, in step. */
export class Communicator {
  readonly rank: number;
  readonly size: number;
  /** The longest chain of messages, each sent after the one before had arrived, that has led to this rank. */
  messagesInARow = 0;
  private readonly cube: Hypercube;

  constructor(private readonly transport: Transport) {
    this.rank = transport.rank;
    this.size = transport.size;
    this.cube = new Hypercube(this.rank, this.size);
  }

  get traffic(): Traffic {
    return { ...this.transport.traffic };
  }

  send(to: number, message: unknown): void {
    this.transport.send(to, [this.messagesInARow + 1, message]);
  }

  async receive<T>(from: number): Promise<T> {
    const [inARow, message] = (await this.transport.receive(from)) as [number, T];
    this.messagesInARow = Math.max(this.messagesInARow, inARow);
    return message;
  }

  /** Swaps one message with each rank in `outgoing`. Those ranks must name this one in turn. */
  exchange<T>(outgoing: Map<number, T>): Promise<Map<number, T>> {
    return this.swap(outgoing, [...outgoing.keys()]);
  }

  /** Sends to ranks that do not know who will write to them. The result is in the order of the senders' ranks. */
  async deliver<T>(outgoing: Map<number, T>): Promise<Map<number, T>> {
    const senders = await this.relay(new Map([...outgoing.keys()].map((to) => [to, null])));
    return this.swap(outgoing, [...senders.keys()]);
  }

  /**
   * As `deliver`, but handed on along the edges of the hypercube, as in Fox's crystal router. That copies each message
   * up to log P times, and needs no link beside those of a reduction. It is for few bytes, or for many receivers.
   */
  async relay<T>(outgoing: Map<number, T>): Promise<Map<number, T>> {
    const { rank, cube } = this;
    let held = [...outgoing].map(([to, message]): Parcel<T> => [to, rank, message]);
    const handOn = (next: number, leaves: (to: number) => boolean): void => {
      this.send(
        next,
        held.filter(([to]) => leaves(to)),
      );
      held = held.filter(([to]) => !leaves(to));
    };
    const takeOver = async (from: number): Promise<void> => {
      held = held.concat(await this.receive<Parcel<T>[]>(from));
    };
    if (cube.host !== undefined) {
      handOn(cube.host, (to) => to !== rank);
      await takeOver(cube.host);
    }
    if (cube.guest !== undefined) await takeOver(cube.guest);
    for (const [dimension, partner] of cube.partners.entries()) {
      handOn(partner, (to) => ((cube.cornerOf(to) ^ cube.cornerOf(rank)) >> dimension) % 2 === 1);
      await takeOver(partner);
    }
    if (cube.guest !== undefined) handOn(cube.guest, (to) => to !== rank);
    return new Map(held.sort((a, b) => a[1] - b[1]).map(([, from, message]) => [from, message]));
  }

  /** Puts a question to other ranks, and answers theirs. The answers are in the order of the questions. */
  async ask<Question, Answer>(
    questions: Map<number, Question>,
    answer: (question: Question, from: number) => Answer,
  ): Promise<Map<number, Answer>> {
    const asked = await this.deliver(questions);
    const answers = new Map([...asked].map(([from, question]) => [from, answer(question, from)]));
    return this.swap(answers, [...questions.keys()]);
  }

  /**
   * Combines the values of all ranks, in rank order, by recursive doubling. Every rank gets the same result to the
   * last bit, so all take the same branch on it. `combine` must not change its arguments.
   */
  async reduce<T>(value: T, combine: (lower: T, upper: T) => T): Promise<T> {
    const { host, guest, partners } = this.cube;
    if (host !== undefined) {
      this.send(host, value);
      return this.receive(host);
    }
    let result = guest === undefined ? value : combine(value, await this.receive(guest));
    for (const partner of partners) {
      this.send(partner, result);
      const theirs = await this.receive<T>(partner);
      result = partner < this.rank ? combine(theirs, result) : combine(result, theirs);
    }
    if (guest !== undefined) this.send(guest, result);
    return result;
  }

  /** The sum of the values of the lower ranks, and that of all. */
  async prefixSum(value: number): Promise<{ before: number; total: number }> {
    const { host, guest, partners } = this.cube;
    if (host !== undefined) {
      this.send(host, value);
      return this.receive(host);
    }
    let before = 0;
    let total = guest === undefined ? value : value + (await this.receive<number>(guest));
    for (const partner of partners) {
      this.send(partner, total);
      const theirs = await this.receive<number>(partner);
      if (partner < this.rank) before += theirs;
      total += theirs;
    }
    if (guest !== undefined) this.send(guest, { before: before + value, total });
    return { before, total };
  }

  sum(values: ArrayLike<number>): Promise<number[]> {
    return this.reduce(Array.from(values), (a, b) => a.map((value, i) => value + b[i]));
  }

  max(values: ArrayLike<number>): Promise<number[]> {
    return this.reduce(Array.from(values), (a, b) => a.map((value, i) => Math.max(value, b[i])));
  }

  any(flag: boolean): Promise<boolean> {
    return this.reduce(flag, (a, b) => a || b);
  }

  /** Returns once all ranks have called it. */
  async barrier(): Promise<void> {
    await this.any(false);
  }

  /** Every rank's value, on every rank. For small values only. */
  gather<T>(value: T): Promise<T[]> {
    return this.reduce([value], (a, b) => a.concat(b));
  }

  /** Every rank's value, on rank 0. The others get none, and do not wait. */
  async collect<T>(value: T): Promise<T[]> {
    if (this.rank > 0) {
      this.send(0, value);
      return [];
    }
    const values = [value];
    for (let from = 1; from < this.size; from++) values.push(await this.receive(from));
    return values;
  }

  /** The value of rank 0, on every rank. The others pass anything small. */
  broadcast<T>(value: T): Promise<T> {
    return this.reduce(value, (lower) => lower);
  }

  /** The communicator of ranks 0, `stride`, 2 × `stride` and so on, on one of those. */
  everyNth(stride: number): Communicator {
    return new Communicator({
      rank: this.rank / stride,
      size: Math.ceil(this.size / stride),
      traffic: this.transport.traffic,
      send: (to, message) => this.send(to * stride, message),
      receive: (from) => this.receive(from * stride),
    });
  }

  private async swap<T>(outgoing: Map<number, T>, senders: number[]): Promise<Map<number, T>> {
    for (const [to, message] of outgoing) if (to !== this.rank) this.send(to, message);
    const incoming = new Map<number, T>();
    for (const from of senders)
      incoming.set(from, from === this.rank ? outgoing.get(from)! : await this.receive<T>(from));
    return incoming;
  }
}
