import { setImmediate } from 'node:timers/promises';

export const STOP_SIGNALS = ['SIGTERM', 'SIGUSR1', 'SIGINT'] as const;
/** npm passes on a Ctrl-C that the terminal has sent already. A repeat this soon is the same key press. */
const ECHO_MILLISECONDS = 100;

let early: string | undefined;

/**
 * Keeps a SIGUSR1 that comes before the job begins. Node takes that signal as a call for its debugger, and listens at a
 * port that any user of the host can reach. One that came before this call has opened the port already.
 */
export function keepEarlySignal(): void {
  process.on('SIGUSR1', (signal) => (early = signal));
  const isDebugged = [...process.execArgv, process.env.NODE_OPTIONS].some((text) =>
    /--inspect(?!-port)/.test(text ?? ''),
  );
  if (isDebugged || !process.features.inspector) return;
  // Node opens the port when the main thread is next interrupted.
  void setImmediate().then(() => {
    const inspector = process.getBuiltinModule('node:inspector');
    if (!inspector.url()) return;
    inspector.close();
    process.emit('SIGUSR1', 'SIGUSR1');
  });
}

/** Turns the signals that ask a job to stop into a flag, for as long as it is open. */
export class StopSignals {
  private received: string | undefined;
  private announce!: (signal: string) => void;
  /** Resolves with the first signal. */
  readonly first = new Promise<string>((resolve) => (this.announce = resolve));

  constructor() {
    for (const signal of STOP_SIGNALS) process.on(signal, this.note);
    if (early) this.note(early);
  }

  /** The first signal so far. */
  async poll(): Promise<string | undefined> {
    // Handlers run when the event loop polls, which it is sure to do between two immediates.
    await setImmediate();
    await setImmediate();
    return this.received;
  }

  close(): void {
    for (const signal of STOP_SIGNALS) process.off(signal, this.note);
  }

  private readonly note = (signal: string): void => {
    this.received ??= signal;
    this.announce(signal);
    // With no handler, the next Ctrl-C ends the process even in the middle of a computation.
    if (signal === 'SIGINT') setTimeout(() => process.off(signal, this.note), ECHO_MILLISECONDS).unref();
  };
}
