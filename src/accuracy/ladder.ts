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
import { caseOn, GROWTH, type Rung, rungOf } from './rungs.js';
import { judge, LEAST_PASSES, type Pass, type Verdict } from './verdict.js';

const MOST_RUNGS = 12;
/** Only a mesh this coarse is blamed when it cannot be solved on. */
const MOST_FAILED_RUNGS = 3;
/** A run that has grown by less says too little about the one before. */
const LEAST_GROWTH = 1.5;
/** The share of a rung's unknowns that it may spend without the error indicator. */
const UNADAPTED_SHARE = 0.8;

/** As plain data, for a checkpoint. */
export interface LadderState {
  readonly rung: Rung;
  readonly passes: readonly Pass[];
  /** The rows of the rung's own run so far. */
  readonly history: Rows;
  readonly inTime: number;
}

/** Runs a case ever finer, until the differences show the accuracy that it asks for. Every rank climbs alike. */
export class Ladder {
  run!: Run;
  private rung!: Rung;
  private history!: Rows;
  private inTime = 0;
  private passes: Pass[] = [];
  private verdict: Verdict | undefined;
  private readonly goals: Goals;

  /** `given` is the case as it stands, unsolved. `ranksHere` share the machine of rank 0. */
  static async start(given: Run, create: (theCase: Case) => Promise<Problem>, ranksHere?: number): Promise<Ladder> {
    const { theCase, problem } = given;
    const budget = await budgetOf(problem.comm, theCase, ranksHere);
    const ladder = new Ladder(given, budget, create);
    const room = budget / GROWTH[theCase.dimension] ** (LEAST_PASSES - 1);
    await ladder.enter(rungOf(theCase, problem.bodies, { index: 0, steps: theCase.time?.steps }, room));
    return ladder;
  }

  private constructor(
    private readonly given: Run,
    /** No run has more unknowns, unless the first needs them. */
    private readonly budget: number,
    private readonly create: (theCase: Case) => Promise<Problem>,
  ) {
    this.goals = new Goals(given.theCase, given.problem.bodies, given.monitors.columns);
  }

  get state(): LadderState {
    return { rung: this.rung, passes: this.passes, history: this.history, inTime: this.inTime };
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
    if (!unknowns) return 'That mesh was too coarse to solve on. Trying a finer one.';
    const { column, share } = this.verdict!.worst;
    const size = counted(unknowns, 'unknown') + (this.given.theCase.time ? ` and ${counted(slabs!, 'slab')}` : '');
    return `With ${size}${this.passes.length > 1 ? `, ${column} may be ${percent(share)} off` : ''}. Refining.`;
  }

  async restore({ rung, passes, history, inTime }: LadderState): Promise<void> {
    await this.enter(rung);
    this.passes = [...passes];
    this.history = history;
    this.inTime = inTime;
  }

  /** Solves the present run, and gives the rung that is to follow it. There is none at the end, or after a stop. */
  async solve(observer: Observer = {}): Promise<Rung | undefined> {
    const { run } = this;
    const slab: Observer['slab'] = (row) => {
      appendRow(this.history, run.monitors.columns, row);
      if (run.control && run.simulation!.solution.time >= run.theCase.accuracy!.from)
        this.inTime = Math.max(this.inTime, run.control.error);
      return observer.slab?.(row);
    };
    try {
      await run.solve({ ...observer, slab });
    } catch (error) {
      const next = error instanceof SolveError && this.rung.index < MOST_FAILED_RUNGS && this.after(this.rung.unknowns);
      if (!next) throw error;
      this.passes = [];
      return next;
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

  private async assess(): Promise<Rung | undefined> {
    const { theCase } = this.given;
    const { tolerance, from } = theCase.accuracy!;
    const { unknowns, slabs, innerSlabs } = this.run.simulation!.counts;
    const history = rowsFrom(this.history, theCase.time ? from : 0);
    const references = await referencesOf(this.run.simulation!.solution);
    this.passes.push({ unknowns, slabs: slabs + innerSlabs, history, inTime: this.inTime, references });

    const mayOscillate = theCase.time !== undefined && !isDriven(theCase);
    this.verdict = judge(this.passes, { goals: this.goals, tolerance, dimension: theCase.dimension, mayOscillate });
    if (this.verdict.met) return undefined;
    const next = this.after(unknowns);
    if (!next) this.run.problem.warnings.add({ code: 'accuracy', message: this.describeMiss(unknowns) });
    return next;
  }

  /** The rung after one that had so many unknowns, if the budget allows it. */
  private after(last: number): Rung | undefined {
    const { theCase, problem } = this.given;
    const index = this.rung.index + 1;
    const unknowns = Math.min(this.budget, GROWTH[theCase.dimension] * last);
    if (index === MOST_RUNGS || unknowns < LEAST_GROWTH * last) return undefined;
    return rungOf(theCase, problem.bodies, { index, unknowns, steps: this.nextSteps() }, UNADAPTED_SHARE * unknowns);
  }

  /** Unless the case fixes the rows, they double until there is one for every few slabs. Each run keeps the last one's times. */
  private nextSteps(): number | undefined {
    let { steps } = this.rung;
    const slabs = this.passes.at(-1)?.slabs ?? 0;
    if (!steps || !this.given.theCase.time!.isFree) return steps;
    while (2 * steps <= Math.min(slabs / 1.5, LIMITS.steps)) steps *= 2;
    return steps;
  }

  private describeMiss(unknowns: number): string {
    const { tolerance, unknowns: allowed } = this.given.theCase.accuracy!;
    const { column, share } = this.verdict!.worst;
    const state =
      this.passes.length < LEAST_PASSES
        ? `it takes ${LEAST_PASSES} runs to trust an estimate, and there was room for ${this.passes.length}`
        : `${column} may be ${percent(share)} off`;
    const remedy =
      this.rung.index + 1 === MOST_RUNGS
        ? 'Refining does not settle it, as where a value is infinite'
        : this.budget < allowed
          ? 'A finer run would not fit in memory: use more ranks or machines'
          : 'Raise accuracy.unknowns';
    return (
      `${percent(tolerance)} was not reached with ${counted(unknowns, 'unknown')}: ${state}. ${remedy}. ` +
      'accuracy.of and accuracy.from leave out columns and times that do not matter.'
    );
  }
}
