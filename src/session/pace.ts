/** Unless the case says otherwise, a kill costs about this much work. */
const CHECKPOINT_SECONDS = 180;
/** The next step or checkpoint may take this much longer than any so far. */
const MARGIN = 1.5;

/** Times the steps of a run, to tell when a checkpoint is due and when the wall time allows no further step. */
export class Pace {
  private since = 0;
  private lastCheckpoint = 0;
  private longestStep = 0;
  private longestCheckpoint = 0;

  /** `walltime` is in seconds from the start of the process. */
  constructor(private readonly walltime = Infinity) {}

  get isLate(): boolean {
    return process.uptime() + MARGIN * (this.longestStep + this.longestCheckpoint) > this.walltime;
  }

  get isCheckpointDue(): boolean {
    return process.uptime() - this.lastCheckpoint > CHECKPOINT_SECONDS;
  }

  askForCheckpoint(): void {
    this.lastCheckpoint = -Infinity;
  }

  /** Starts timing anew, and gives the seconds since the last time. */
  restart(): number {
    const { since } = this;
    this.since = process.uptime();
    return this.since - since;
  }

  endStep(): void {
    this.longestStep = Math.max(this.longestStep, this.restart());
  }

  endCheckpoint(): void {
    this.longestCheckpoint = Math.max(this.longestCheckpoint, this.restart());
    this.lastCheckpoint = this.since;
  }
}
