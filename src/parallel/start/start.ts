import type { Place } from './launcher.js';

/**
 * How this process takes part in a job. `network` is the name of a network interface, or one of this host's IPv4
 * addresses, through which other hosts reach this rank.
 */
export type Start =
  /** As rank 0. It starts the other ranks on this host, each running `script`, which joins as `spawned`. */
  | { kind: 'local'; ranks: number; script: string; args?: string[] }
  | { kind: 'spawned' }
  /** As one of the processes of srun or mpirun, which meet through a file in a `folder` that all of them see. */
  | { kind: 'launcher'; place: Place; folder: string; network?: string }
  /** As rank 0, which waits at `listen` (HOST:PORT) for `ranks` − 1 workers. It makes `keyFile` if there is none. */
  | { kind: 'coordinator'; ranks: number; listen: string; keyFile: string; network?: string }
  /** As the next rank to arrive at `coordinator` (HOST:PORT). */
  | { kind: 'worker'; coordinator: string; keyFile: string; network?: string };

export interface JobOptions {
  /** Seconds without a sign of life after which a rank or a link counts as lost. Rank 0's value holds for all. */
  silenceTimeout?: number;
  /** Seconds to wait for all ranks to join. */
  startTimeout?: number;
  /** Slow set-up that needs no other rank. It is begun once those have been started, and overlaps with their start. */
  whileJoining?: () => Promise<unknown>;
  /** Hears of the first signal that asks this process to stop. */
  onStopSignal?: (signal: string) => void;
  /**
   * Takes the error that `runJob` would reject with, when the job has failed but this rank is too deep in a computation
   * to notice. It interrupts that computation, and the process exits as it returns: only synchronous output counts.
   * Without it, rank 0 is never interrupted.
   */
  onAbort?: (error: Error) => void;
}
