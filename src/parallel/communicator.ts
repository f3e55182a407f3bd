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

/** Messages between two ranks. */
export type Channel = Pick<Communicator, 'send' | 'receive'>;

/** The operations of an MPI-style program. All but `send`, `receive` and `exchange` are called by every rank, in step. */
export class Communicator {
  readonly rank: number;
  readonly size: number;

  constructor(private readonly transport: Transport) {
    this.rank = transport.rank;
    this.size = transport.size;
  }

  get traffic(): Traffic {
    return { ...this.transport.traffic };
  }

  send(to: number, message: unknown): void {
    this.transport.send(to, message);
  }

  receive<T>(from: number): Promise<T> {
    return this.transport.receive(from) as Promise<T>;
  }

  /** Swaps one message with each rank in `outgoing`. Those ranks must name this one in turn. */
  exchange<T>(outgoing: Map<number, T>): Promise<Map<number, T>> {
    return this.swap(outgoing, [...outgoing.keys()]);
  }

  /** Sends to ranks that do not know who will write to them. The result is in the order of the senders' ranks. */
  async deliver<T>(outgoing: Map<number, T>): Promise<Map<number, T>> {
    const routes = await this.reduce(
      [...outgoing.keys()].map((to) => this.rank * this.size + to),
      (a, b) => a.concat(b),
    );
    const senders = routes
      .filter((route) => route % this.size === this.rank)
      .map((route) => Math.floor(route / this.size));
    return this.swap(outgoing, senders);
  }

  /** Puts a question to other ranks, and answers theirs. */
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
    const { rank, size } = this;
    // The first 2 × surplus ranks pair up, which leaves a power of two.
    const surplus = size - 2 ** Math.floor(Math.log2(size));
    const paired = rank < 2 * surplus;
    if (paired && rank % 2 === 1) {
      this.send(rank - 1, value);
      return this.receive(rank - 1);
    }
    let result = paired ? combine(value, await this.receive(rank + 1)) : value;
    const place = paired ? rank / 2 : rank - surplus;
    for (let bit = 1; bit < size - surplus; bit *= 2) {
      const other = place ^ bit;
      const partner = other < surplus ? 2 * other : other + surplus;
      this.send(partner, result);
      const theirs = await this.receive<T>(partner);
      result = partner < rank ? combine(theirs, result) : combine(result, theirs);
    }
    if (paired) this.send(rank + 1, result);
    return result;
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

  /** The value of rank 0, on every rank. The others pass anything small. */
  broadcast<T>(value: T): Promise<T> {
    return this.reduce(value, (lower) => lower);
  }

  private async swap<T>(outgoing: Map<number, T>, senders: number[]): Promise<Map<number, T>> {
    for (const [to, message] of outgoing) if (to !== this.rank) this.send(to, message);
    const incoming = new Map<number, T>();
    for (const from of senders)
      incoming.set(from, from === this.rank ? outgoing.get(from)! : await this.receive<T>(from));
    return incoming;
  }
}
