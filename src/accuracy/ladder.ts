import type { Case } from '../case/case.js';
import { appendRow, noRows, type Rows, rowsFrom } from '../measure/rows.js';
import { percent } from '../output/error-bars.js';
import type { AccuracyReport } from '../output/summary.js';
import type { Problem } from '../problem/problem.js';
import { type Observer, Run } from '../simulation/run.js';
import { SolveError } from '../simulation/simulation.js';
import { LIMITS } from '../support/limits.js';
import { counted } from '../support/wording.js';
import { budgetOf } from './budget.js';
import { Goals } from './goals.js';
import { isDriven } from './oscillation.js';
import { referencesOf } from './references.js';
import { caseOn, firstRung, GROWTH, type Rung, rungAfter } from './rungs.js';
import { judge, LEAST_PASSES, type Pass, type Verdict } from './verdict.js';

const MOST_RUNGS = 12;
/** Only a mesh this coarse is blamed when it cannot be solved on. */
const MOST_FAILED_RUNGS = 3;
/** A run that has grown by less says too little about the one before. */
const LEAST_GROWTH = 1.5;

/** Why a run has failed, and the index of the rung that is to be the last therefore. */
interface Setback {
  readonly top: number;
  readonly reason: string;
}

/** As plain data, for a checkpoint. */
export interface LadderState {
  readonly rung: Rung;
  readonly passes: readonly Pass[];
  /** Of the rung's own run so far, as in a `Pass`. */
  readonly history: Rows;
  readonly samples: Rows;
  readonly inTime: number;
  readonly solved?: number;
  readonly setback?: Setback;
}

/** Runs a case ever finer, until the differences show the accuracy that it asks for. Every rank climbs alike. */
export class Ladder {
  run!: Run;
  private rung!: Rung;
  private history!: Rows;
  private samples!: Rows;
  private inTime = 0;
  private passes: Pass[] = [];
  /** The index of the last rung that was solved. */
  private solved: number | undefined;
  private setback: Setback | undefined;
  private verdict: Verdict | undefined;
  private readonly goals: Goals;
  /** Whether the case's data leave the phase of an oscillation open. */
  private readonly mayOscillate: boolean;

  /** `given` is the case as it stands, unsolved. `ranksHere` share the machine of rank 0. */
  static async start(given: Run, create: (theCase: Case) => Promise<Problem>, ranksHere?: number): Promise<Ladder> {
    const { theCase, problem } = given;
    const budget = await budgetOf(problem.comm, theCase, ranksHere);
    const ladder = new Ladder(given, budget, create);
    await ladder.enter(ladder.first);
    return ladder;
  }

  private constructor(
    private readonly given: Run,
    /** No run has more unknowns, unless the first needs them. */
    private readonly budget: number,
    private readonly create: (theCase: Case) => Promise<Problem>,
  ) {
    this.goals = new Goals(given.theCase, given.problem.bodies, given.monitors.columns);
    this.mayOscillate = given.theCase.time !== undefined && !isDriven(given.theCase);
  }

  get state(): LadderState {
    const { rung, passes, history, samples, inTime, solved, setback } = this;
    return { rung, passes, history, samples, inTime, solved, setback };
  }

  /** Once `solve` has found no further rung. */
  get report(): AccuracyReport {
    const { met, tolerance, errors, values, scales, oscillation } = this.verdict!;
    const runs = this.passes.map(({ unknowns, slabs }) => ({ unknowns, slabs }));
    return { met, tolerance, errors, values, scales, oscillation, runs };
  }

  /** A sentence on the run that has just ended. */
  get progress(): string {
    const { unknowns, slabs } = this.passes.at(-1) ?? {};
    if (!unknowns && this.setback && this.rung.index > this.setback.top)
      return 'That mesh could not be solved on. Going back to the last that could.';
    if (!unknowns) return 'That mesh was too coarse to solve on. Trying a finer one.';
    const { column, share } = this.verdict!.worst;
    const size = counted(unknowns, 'unknown') + (this.given.theCase.time ? ` and ${counted(slabs!, 'slab')}` : '');
    return `With ${size}${this.passes.length > 1 ? `, ${column} may be ${percent(share)} off` : ''}. Refining.`;
  }

  async restore({ rung, passes, history, samples, inTime, solved, setback }: LadderState): Promise<void> {
    await this.enter(rung);
    this.passes = [...passes];
    this.history = history;
    this.samples = samples;
    this.inTime = inTime;
    this.solved = solved;
    this.setback = setback;
  }

  /** Solves the present run, and gives the rung that is to follow it. There is none at the end, or after a stop. */
  async solve(observer: Observer = {}): Promise<Rung | undefined> {
    const { run } = this;
    const { monitors, control, theCase } = run;
    const slab: Observer['slab'] = (row) => {
      appendRow(this.history, monitors.columns, row);
      if (this.isSampled) appendRow(this.samples, monitors.columns, row);
      if (control && run.simulation!.solution.time >= theCase.accuracy!.from)
        this.inTime = Math.max(this.inTime, control.error);
      return observer.slab?.(row);
    };
    const pause: Observer['pause'] = async () => {
      if (this.isSampled) appendRow(this.samples, monitors.columns, await monitors.measure(run.simulation!.solution));
      return (await observer.pause?.()) ?? false;
    };
    try {
      await run.solve({ ...observer, slab, pause });
    } catch (error) {
      return this.afterFailure(error);
    }
    return run.isFinished ? this.assess() : undefined;
  }

  /** Gives up the present run for that of a rung. */
  async enter(rung: Rung): Promise<void> {
    const last = this.run as Run | undefined;
    const theCase = caseOn(this.given.theCase, rung);
    const problem = { ...(await this.create(theCase)), clock: this.given.problem.clock };
    this.rung = rung;
    this.run = new Run(theCase, problem);
    this.history = noRows(this.goals.columns);
    this.samples = noRows(this.goals.columns);
    this.inTime = 0;
    if (problem.steady) await this.run.adaptOnceTo(last?.isFinished ? last.simulation!.solution : undefined);
    last?.problem.arena.release();
  }

  /** The last run anew and unsolved, with the warnings that it has given. */
  async repeat(): Promise<Run> {
    const { list } = this.run.problem.warnings;
    await this.enter(this.rung);
    this.run.problem.warnings.list.push(...list);
    return this.run;
  }

  private get first(): Rung {
    const { theCase, problem } = this.given;
    return firstRung(theCase, problem.bodies, this.budget / GROWTH[theCase.dimension] ** (LEAST_PASSES - 1));
  }

  /** Whether the last slab is one of those in which an oscillation is looked for. */
  private get isSampled(): boolean {
    const { time, accuracy } = this.given.theCase;
    return this.mayOscillate && this.run.simulation!.solution.time >= Math.max(accuracy!.from, time!.end / 2);
  }

  private async assess(): Promise<Rung | undefined> {
    const { theCase } = this.given;
    const { tolerance, from } = theCase.accuracy!;
    const { unknowns, slabs, innerSlabs } = this.run.simulation!.counts;
    const { samples, inTime, goals } = this;
    const history = rowsFrom(this.history, theCase.time ? from : 0);
    const references = await referencesOf(this.run.simulation!.solution);
    this.passes.push({ unknowns, slabs: slabs + innerSlabs, history, samples, inTime, references });
    this.solved = this.rung.index;

    this.verdict = judge(this.passes, { goals, tolerance, dimension: theCase.dimension });
    if (this.verdict.met) return undefined;
    const next = this.after(unknowns);
    if (!next) this.run.problem.warnings.add({ code: 'accuracy', message: this.describeMiss(unknowns) });
    return next;
  }

  /**
   * A coarse mesh that cannot be solved on is followed by a finer one. After any other, the ladder is climbed again up to the
   * last rung that was solved, whose mesh and results are gone by now.
   */
  private afterFailure(error: unknown): Rung {
    if (!(error instanceof SolveError)) throw error;
    const mayBeCoarse = this.rung.index < MOST_FAILED_RUNGS && this.passes.length < 2;
    this.passes = [];
    const finer = mayBeCoarse && this.after(this.rung.unknowns);
    if (finer) return finer;
    if (this.solved === undefined || this.setback) throw error;
    this.setback = { top: this.solved, reason: error.message };
    return this.first;
  }

  /** The rung after one that had so many unknowns, if the budget allows it. */
  private after(last: number): Rung | undefined {
    const { theCase, problem } = this.given;
    const left = this.budget / last;
    if (this.rung.index >= (this.setback?.top ?? MOST_RUNGS - 1) || left < LEAST_GROWTH) return undefined;
    // What the budget leaves is shared among the runs that are still needed, and none of it is left over.
    const needed = Math.max(1, LEAST_PASSES - this.passes.length);
    const growth = Math.min(GROWTH[theCase.dimension], left ** (1 / needed));
    const unknowns = left < LEAST_GROWTH * growth ? this.budget : growth * last;
    return rungAfter(theCase, problem.bodies, this.rung, { unknowns, steps: this.nextSteps() });
  }

  /**
   * Unless the case fixes the rows, the second run has at least twice as many as the first, and about one for each slab. Later
   * runs keep them, since a row that is new could not be compared.
   */
  private nextSteps(): number | undefined {
    let { steps } = this.rung;
    if (!steps || !this.given.theCase.time!.isFree || this.passes.length !== 1) return steps;
    do steps *= 2;
    while (2 * steps <= Math.min(this.passes[0].slabs, LIMITS.steps));
    return steps;
  }

  private describeMiss(unknowns: number): string {
    const { tolerance } = this.given.theCase.accuracy!;
    const { column, share } = this.verdict!.worst;
    const state =
      this.passes.length < LEAST_PASSES
        ? `it takes ${LEAST_PASSES} runs to trust an estimate, and it has had ${this.passes.length}`
        : `${column} may be ${percent(share)} off`;
    return `${percent(tolerance)} was not reached with ${counted(unknowns, 'unknown')}: ${state}. ${this.remedy}`;
  }

  private get remedy(): string {
    if (this.setback) return `A finer run has failed. ${this.setback.reason}`;
    const narrow = 'accuracy.of and accuracy.from leave out columns and times that do not matter.';
    if (this.rung.index + 1 === MOST_RUNGS)
      return `Refining does not settle it, as where a value is infinite. ${narrow}`;
    if (this.budget < this.given.theCase.accuracy!.unknowns)
      return `A finer run would not fit in memory: use more ranks or machines. ${narrow}`;
    return `Raise accuracy.unknowns. ${narrow}`;
  }
}
