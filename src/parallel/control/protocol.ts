/*
 * Every rank has a control thread beside its computation. Those of the workers each keep one connection to that of
 * rank 0. They bring the ranks together, trade signs of life however busy the ranks are, and agree on how the job ends.
 */
import type { Failure } from '../failure.js';
import type { Address, Roster } from '../wire/inbox.js';

/** Raise this with any change to these messages or to the frames of the transport. */
export const PROTOCOL_VERSION = 2;

/** How long a rank may go on computing after the job has failed, before it is interrupted. */
export const GRACE_MILLISECONDS = 2000;

/** In seconds. */
export interface Timeouts {
  silence: number;
  start: number;
}

export interface Role {
  /** Unknown to a worker that takes the next free rank, as is the size. */
  rank?: number;
  size?: number;
  /** The IP address on which this rank takes messages from other hosts. */
  host?: string;
  /** Where the coordinator listens. The workers of a launcher learn it from the file `rendezvous`. */
  endpoint?: string;
  rendezvous?: string;
  keyFile?: string;
  /** The process id of rank 0, if that has started this process. */
  parent?: number;
  timeouts: Timeouts;
}

/** Addresses are handed out for this many ranks at a time. A job that is no larger never asks for any. */
export const PAGE_RANKS = 64;

/** The addresses of the ranks from `first` on. */
export interface Page {
  first: number;
  addresses: Address[];
}

/** The first rank of the page that holds a rank. */
export const pageOf = (rank: number): number => rank - (rank % PAGE_RANKS);

type Question = { type: 'lookUp'; first: number };

/** How a rank's program has come out. */
export type Outcome = { type: 'finished' } | { type: 'failed'; failure: Failure };
type Verdict = { type: 'ended'; failure?: Failure };

export type ToThread = { type: 'listening'; address: Address } | Question | Outcome;
export type FromThread = { type: 'started'; roster: Roster; page: Page } | { type: 'page'; page: Page } | Verdict;

export interface Hello {
  type: 'hello';
  version: number;
  rank?: number;
  size?: number;
  hostname: string;
  address: Address;
}
export type ToCoordinator = Hello | Question | Outcome | { type: 'beat' };
export type ToWorker = FromThread | { type: 'beat'; silence: number };

/** The control thread's part in the protocol, as coordinator or as worker. */
export interface Party {
  hear(message: ToThread): void;
}

/**
 * Seconds between signs of life. Silence is counted in beats and not by the clock, so that a job that is suspended as a
 * whole goes on when it is woken.
 */
export function beatSeconds(silence: number): number {
  return Math.min(1, silence / 5);
}

/** What is said of a lost rank. */
export const GONE = 'is gone: it was killed, has crashed or has lost its connection';
export function silentFor(seconds: number): string {
  return `has given no sign of life for ${seconds} s: it is frozen or cut off`;
}
