import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { RunError } from '../../support/errors.js';
import type { Address } from '../wire/inbox.js';
import { type Page, pageOf } from './protocol.js';

/** The control thread's end of a directory. */
export interface DirectoryLine {
  readonly port: MessagePort;
  /** Counts the answers, so that the main thread can sleep until the next. */
  readonly answers: Int32Array;
}

/** Answers the main thread's question with a page, or with nothing if the job has ended. */
export function answer({ port, answers }: DirectoryLine, page?: Page): void {
  port.postMessage(page);
  Atomics.add(answers, 0, 1);
  Atomics.notify(answers, 0);
}

/** The addresses of the ranks that this one writes to. Only the coordinator has the whole list. */
export class Directory {
  private readonly channel = new MessageChannel();
  private readonly known = new Map<number, Address>();
  readonly line: DirectoryLine = { port: this.channel.port2, answers: new Int32Array(new SharedArrayBuffer(4)) };

  /** `ask` has the control thread fetch a page. */
  constructor(private readonly ask: (first: number) => void) {}

  add({ first, addresses }: Page): void {
    addresses.forEach((address, k) => this.known.set(first + k, address));
  }

  /** It blocks while it asks, so that a message has left when `send` returns. */
  addressOf(rank: number): Address {
    if (!this.known.has(rank)) this.add(this.fetch(pageOf(rank)));
    return this.known.get(rank)!;
  }

  private fetch(first: number): Page {
    this.ask(first);
    for (;;) {
      const answers = Atomics.load(this.line.answers, 0);
      const received = receiveMessageOnPort(this.channel.port1);
      if (received?.message) return received.message as Page;
      if (received) throw new RunError('The job has ended.');
      Atomics.wait(this.line.answers, 0, answers);
    }
  }
}
