import { createRequire } from 'node:module';
import type * as CliProgress from 'cli-progress';
import type { Summary } from '../output/summary.js';
import type { Listener } from '../session/session.js';
import { counted, rounded } from '../support/wording.js';

/** Without a terminal, the wait between two lines doubles from the first to the second of these. */
const PAUSE_SECONDS = [2, 60];

function formatSeconds(seconds: number): string {
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function createBar(): CliProgress.SingleBar {
  const { SingleBar, Presets } = createRequire(import.meta.url)('cli-progress') as typeof CliProgress;
  // With wrapping left on, a killed run leaves the terminal as it was.
  const options = { format: '{bar} {status}', barsize: 24, clearOnComplete: true, linewrap: true };
  return new SingleBar(options, Presets.shades_classic);
}

/** Shows a run on standard error: with a bar on a terminal, and with a line now and then elsewhere. */
export class Progress implements Listener {
  private bar: CliProgress.SingleBar | undefined;
  private first: { step: number; seconds: number } | undefined;
  private pause = PAUSE_SECONDS[0];
  private lastLine = 0;

  note(text: string): void {
    this.stop();
    process.stderr.write(`${text}\n`);
  }

  step(step: number, steps: number, time: number): void {
    const seconds = process.uptime();
    // With `accuracy`, one run follows another.
    if (step === 0) this.first = undefined;
    const first = (this.first ??= { step, seconds });
    const left = ((seconds - first.seconds) / (step - first.step)) * (steps - step);
    const forecast = step > first.step ? `, ${formatSeconds(left)} left` : '';
    const status = `step ${step} of ${steps}, t = ${rounded(time, 6)}${forecast}`;
    if (this.bar) {
      this.bar.update(step, { status });
    } else if (process.stderr.isTTY) {
      this.bar = createBar();
      this.bar.start(steps, step, { status });
    } else if (step < steps && seconds - this.lastLine >= this.pause) {
      this.note(status);
      this.lastLine = seconds;
      this.pause = Math.min(2 * this.pause, PAUSE_SECONDS[1]);
    }
  }

  end(
    { status, message, slabs, innerSlabs = 0, unknowns, ranks, seconds, errors, accuracy }: Summary,
    folder: string,
  ): void {
    if (status === 'stopped') return this.note(message!);
    const work = `${counted(slabs + (accuracy ? innerSlabs : 0), 'slab')} of up to ${counted(unknowns, 'unknown')} on ${counted(ranks, 'rank')}`;
    this.note(`Finished ${work} in ${formatSeconds(seconds.total)}. The results are in ${folder}.`);
    const norms = Object.entries(errors ?? {}).map(([name, value]) => `${name} ${value.toExponential(3)}`);
    if (errors) this.note(`Errors: ${norms.join(', ')}.`);
  }

  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
