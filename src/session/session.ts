import { hostname } from 'node:os';
import { join } from 'node:path';
import { Ladder } from '../accuracy/ladder.js';
import type { Case } from '../case/case.js';
import { requireFits } from '../inspection/estimate.js';
import { discardUnfinished } from '../output/checkpoint.js';
import { FolderClaim } from '../output/claim.js';
import { describeAccuracy } from '../output/error-bars.js';
import { OUTPUT } from '../output/folder.js';
import { type Summary, writeSummary } from '../output/summary.js';
import type { Job } from '../parallel/job.js';
import { createProblem } from '../simulation/problem.js';
import { type Observer, Run } from '../simulation/run.js';
import { InputError } from '../support/errors.js';
import { describeWarning, type Warning } from '../support/warnings.js';
import { rounded } from '../support/wording.js';
import { FileAccess } from './access.js';
import { Checkpoints } from './checkpoints.js';
import { measureRanks, peakMemoryBytes, summarize } from './figures.js';
import { Pace } from './pace.js';
import type { Plan } from './plan.js';
import { type Mark, Recorder } from './recorder.js';

/** Who keeps the user informed. Only rank 0 calls it. */
export interface Listener {
  note(text: string): void;
  step(step: number, steps: number, time: number): void;
  end(summary: Summary, folder: string): void;
}

/** A run with its output folder, from the start of a job to its end. */
export class Session {
  private recorder: Recorder;
  private readonly checkpoints: Checkpoints;
  private readonly pace: Pace;
  private readonly notes: string[] = [];
  /** The folder stays untouched until the input has proved sound, which may take the first cut or solve. */
  private opened = false;
  /** The sum over the ranks, as of the last step. */
  private peakMemory = 0;
  /** Why the run is to stop, if there is more to do. */
  private stopReason: string | undefined;

  static async prepare(job: Job, plan: Plan, sharesFiles: boolean, listener: Listener): Promise<Session> {
    const { comm } = job;
    const access = new FileAccess(comm, sharesFiles);
    const { theCase } = plan;
    const firstHost = await comm.broadcast(hostname());
    const [ranksThere] = await comm.sum([Number(hostname() === firstHost)]);
    const claim = comm.rank === 0 ? await FolderClaim.take(plan.folder.path) : undefined;
    if (comm.rank === 0) await requireFits(theCase, comm.size, ranksThere);
    await comm.barrier();
    const create = (ofCase: Case): ReturnType<typeof createProblem> =>
      access.withSurfaces(ofCase, (local) => createProblem(comm, local));
    const { problem, notes } = await create(theCase);
    const run = new Run(theCase, problem);
    const ladder =
      theCase.accuracy && (await Ladder.start(run, async (finer) => (await create(finer)).problem, ranksThere));
    const session = new Session(job, plan, run, ladder, access, comm.rank === 0 ? listener : undefined, claim);
    for (const note of [...plan.notes, ...notes]) session.note(note);
    return session;
  }

  private constructor(
    private readonly job: Job,
    private readonly plan: Plan,
    private readonly given: Run,
    private readonly ladder: Ladder | undefined,
    private readonly access: FileAccess,
    private readonly listener?: Listener,
    private readonly claim?: FolderClaim,
  ) {
    this.recorder = this.newRecorder();
    this.checkpoints = new Checkpoints(given, plan.folder, access, ladder);
    this.pace = new Pace(plan.walltime);
    given.problem.warnings.listener = (warning) => this.warn(warning);
  }

  private get run(): Run {
    return this.ladder?.run ?? this.given;
  }

  async solve(): Promise<void> {
    const { comm, clock } = this.run.problem;
    const mark = this.plan.resume ? await this.checkpoints.restore((note) => this.note(note)) : undefined;
    if (mark) {
      this.recorder = this.newRecorder();
      await this.recorder.sampler.restore(this.run.simulation!.solution, this.checkpoints.samples);
      await this.open(mark);
      this.pace.restart();
      this.listener?.step(this.run.step, this.run.steps, mark.time);
    }
    const observer: Observer = {
      solved: (solution) => clock.time('output', () => this.recorder.sampler.addSlab(solution)),
      slab: async (row) => {
        await this.open();
        this.recorder.addSlab(row);
      },
      step: (step) => clock.time('output', () => this.afterStep(step)),
      pause: () => clock.time('output', () => this.pause(false)),
    };
    const isFinished = await (this.ladder ? this.climb(this.ladder, observer) : this.run.solve(observer));
    if (isFinished) this.stopReason = undefined;

    const { run, recorder } = this;
    const { solution } = run.simulation!;
    const errors = this.stopReason ? undefined : await clock.time('errors', () => run.errors?.finish(solution));
    const measured = await measureRanks(run.problem);
    if (comm.rank > 0) return;
    const status = this.stopReason ? 'stopped' : 'finished';
    const summary: Summary = {
      ...summarize(run, this.peakMemory, status, this.stopReason && this.describeStop()),
      errors: errors as Summary['errors'],
      accuracy: isFinished ? this.ladder?.report : undefined,
      ...measured,
    };
    recorder.log!.info({ reason: summary.message }, summary.status);
    writeSummary(this.plan.folder.path, summary);
    this.listener!.end(summary, this.plan.folder.name);
    // A run that is told to stop may have no time left for this.
    if (this.plan.report && !this.stopReason && recorder.hasFields) await this.report();
    if (summary.accuracy) this.note(describeAccuracy(summary.accuracy));
    this.claim!.release();
  }

  /** Leaves word of a failure in the folder, as far as the disk allows. It waits for nothing and never throws. */
  recordFailure(error: unknown): void {
    const { recorder, plan } = this;
    if (this.job.comm.rank > 0 || (!this.opened && (plan.resume || error instanceof InputError))) return;
    const { message, cause } = error as Error;
    if (!this.claim!.isKept) return;
    const attempts = [
      () => this.opened || this.openFolder(),
      () => discardUnfinished(plan.folder.path),
      () => writeSummary(plan.folder.path, summarize(this.run, this.peakMemory, 'failed', message)),
      () => recorder.log?.error({ reason: message, stack: typeof cause === 'string' ? cause : undefined }, 'failed'),
    ];
    for (const attempt of attempts) {
      try {
        attempt();
      } catch {
        // The user is about to hear of the first failure, which is most likely the cause of this one too.
      }
    }
  }

  private newRecorder(): Recorder {
    return new Recorder(this.run, this.plan.folder.path, this.access, (text) => {
      this.note(text);
      this.recorder.log?.warn(text);
    });
  }

  /** Each run replaces the one before in the folder, which so holds the best answer so far. Tells whether the last has ended. */
  private async climb(ladder: Ladder, observer: Observer): Promise<boolean> {
    for (let next = await ladder.solve(observer); next; next = await ladder.solve(observer)) {
      if (this.stopReason) return false;
      this.listener?.note(ladder.progress);
      await ladder.enter(next);
      this.recorder = this.newRecorder();
      this.opened = false;
      // The folder's checkpoints go with the run that it held.
      this.pace.askForCheckpoint();
    }
    // What was in doubt on a coarser mesh no longer matters.
    if (ladder.run.isFinished) for (const warning of ladder.run.problem.warnings.list) this.warn(warning);
    return ladder.run.isFinished;
  }

  /** The results are whole without it, so a failure here does not fail the run. */
  private async report(): Promise<void> {
    const { path, name } = this.plan.folder;
    try {
      const { writeReport } = await import('../output/report/report.js');
      writeReport(path);
      this.note(`Open ${join(name, OUTPUT.report)} to see them.`);
    } catch (error) {
      this.note(`No report was written. Try again with: cutslab report ${name}\n${(error as Error).message}`);
    }
  }

  /** Until the folder is open, the notes wait to be logged. */
  private warn(warning: Warning): void {
    this.note(describeWarning(warning));
    this.recorder.log?.warn({ code: warning.code }, describeWarning(warning));
  }

  private note(text: string): void {
    this.notes.push(text);
    this.listener?.note(text);
  }

  private async open(mark?: Mark): Promise<void> {
    this.claim?.verify();
    if (this.opened) return;
    const { comm } = this.job;
    if (comm.rank === 0) this.openFolder(mark);
    this.opened = true;
    await comm.barrier();
  }

  private openFolder(mark?: Mark): void {
    const { recorder, run, plan } = this;
    recorder.open(mark);
    this.opened = true;
    const facts = { case: plan.theCase.source.path, ranks: this.job.comm.size, t: mark?.time ?? 0, steps: run.steps };
    // A job script tells by this whether the folder is that of its own job.
    recorder.log!.info({ ...facts, job: process.env.SLURM_JOB_ID }, mark ? 'resume' : 'start');
    for (const note of this.notes) recorder.log!.warn(note);
  }

  /** Writes what is due, and tells whether to stop. */
  private async afterStep(step: number): Promise<boolean> {
    await this.open();
    await this.recorder.addStep(step);
    return this.pause(true);
  }

  /** Between two slabs: writes a checkpoint if one is due, and tells whether to stop. */
  private async pause(endsStep: boolean): Promise<boolean> {
    const { run, recorder, pace } = this;
    const { step } = run;
    const { checkpointEvery } = run.theCase.output;
    const { time } = run.simulation!.solution;
    const last = step === run.steps;
    this.listener?.step(step, run.steps, time);

    // A signal may reach any one rank. The clock is that of rank 0.
    if (step === 0 && endsStep) pace.restart();
    else pace.endStep();
    const signal = await this.job.stopRequested();
    const agreed = await this.job.comm.reduce(
      { signal, late: pace.isLate, due: pace.isCheckpointDue, memory: peakMemoryBytes() },
      (lower, upper) => ({ ...lower, signal: lower.signal ?? upper.signal, memory: lower.memory + upper.memory }),
    );
    this.peakMemory = agreed.memory;
    this.stopReason = agreed.signal ?? (agreed.late ? 'the wall time' : undefined);

    const stops = this.stopReason !== undefined;
    const due = checkpointEvery === undefined ? agreed.due : endsStep && step > 0 && step % checkpointEvery === 0;
    if (!due && !last && !stops) return false;
    const samples = await recorder.sampler.save(time, recorder.log);
    if (checkpointEvery !== 0) {
      await run.problem.clock.time('checkpoint', () => {
        recorder.flush();
        return this.checkpoints.save(recorder.history, samples);
      });
      recorder.log?.info({ step, t: time }, 'checkpoint');
      pace.endCheckpoint();
    }
    return stops;
  }

  private describeStop(): string {
    const { theCase, simulation } = this.run;
    const next =
      theCase.output.checkpointEvery === 0
        ? 'No checkpoint was written, since output.checkpointEvery is 0.'
        : `Go on with: cutslab resume ${this.plan.folder.name}`;
    return `Stopped by ${this.stopReason} at t = ${rounded(simulation!.solution.time, 10)}. ${next}`;
  }
}
