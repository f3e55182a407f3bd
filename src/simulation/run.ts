import { describeShutIn } from '../bodies/contact/stops.js';
import type { Case } from '../case/case.js';
import { ErrorNorms } from '../measure/errors.js';
import { Monitors } from '../measure/monitors.js';
import type { Problem } from '../problem/problem.js';
import { Solution } from '../slab/solution.js';
import { ImbalanceError } from '../solver/free-constants.js';
import { InputError, RunError } from '../support/errors.js';
import { blameFormulas } from './formula-check.js';
import { cutNext } from './remeshing.js';
import { SelfCheck } from './self-check.js';
import { Simulation, SolveError } from './simulation.js';
import { StepControl } from './step-control.js';
import { slabsAfterSuddenStart, startsSuddenly } from './sudden-start.js';

/** Who follows a run. Every rank calls these at the same points, so they may communicate. */
export interface Observer {
  /** After each slab. */
  solved?(solution: Solution): Promise<void>;
  /** After each slab that ends in a row of the history. */
  slab?(row: (number | undefined)[]): void | Promise<void>;
  /** At the start of a transient run, and after each of the case's steps. Gives true to stop there. */
  step?(step: number): boolean | void | Promise<boolean | void>;
  /** Between two slabs of a step, if they adapt. A step may then be long. Gives true to stop there. */
  pause?(): boolean | Promise<boolean>;
}

/** A case being solved: its time loop, and what is measured along the way. It writes nothing. */
export class Run {
  readonly monitors: Monitors;
  readonly errors?: ErrorNorms;
  readonly control?: StepControl;
  /** None with `accuracy`, which knows better. */
  readonly selfCheck?: SelfCheck;
  /** Set once the mesh is cut and the initial value is in place. */
  simulation?: Simulation;
  /** How many of the case's steps are done. */
  step = 0;
  private adaptsInRounds = true;

  constructor(
    readonly theCase: Case,
    readonly problem: Problem,
  ) {
    const { physics } = problem;
    this.monitors = new Monitors(problem, theCase.output.probes);
    this.errors = physics.errors && new ErrorNorms(physics.fields, physics.errors);
    const { time, accuracy } = theCase;
    if (!accuracy) this.selfCheck = new SelfCheck(time);
    if (time?.tolerance)
      this.control = new StepControl(time.tolerance, time.end, time.end / time.steps, problem.method.timeOrder);
  }

  get steps(): number {
    return this.theCase.time?.steps ?? 1;
  }

  get isFinished(): boolean {
    return this.step === this.steps;
  }

  /** Makes a steady run solve on one mesh alone: adapted to the solution of a coarser run, whose epoch it releases, if any. */
  async adaptOnceTo(coarser?: Solution): Promise<void> {
    const { problem } = this;
    this.adaptsInRounds = false;
    if (coarser) this.simulation = new Simulation(problem, Solution.zero(await cutNext(coarser, { problem })));
  }

  /** Goes on to the end, or until the observer stops it. Tells whether it has finished. */
  async solve(observer: Observer = {}): Promise<boolean> {
    try {
      await this.march(observer);
      return this.isFinished;
    } catch (error) {
      if (error instanceof SolveError) await blameFormulas(this.theCase, error);
      // Values that balanced until walls met are no fault of the case's boundaries.
      const contact =
        error instanceof ImbalanceError && this.step > 0 && describeShutIn(this.problem, error.time, error.where);
      if (contact) throw new RunError(contact);
      // The layers below know the key, but not the file.
      if (error instanceof InputError) error.message = `${this.theCase.source.path}: ${error.message}`;
      throw error;
    }
  }

  private async march(observer: Observer): Promise<void> {
    const { time } = this.theCase;
    const { clock } = this.problem;
    if (!this.simulation) {
      this.simulation = await Simulation.start(this.problem);
      if (time && (await observer.step?.(0))) return;
    }
    while (!this.isFinished) {
      const { simulation, control } = this;
      const end = this.endOfStep;
      const isSudden = time && simulation.solution.time === 0 && (await startsSuddenly(simulation.solution));
      // Slabs that an error has asked for leave no rows of their own, unless the case gives no steps.
      const hasInnerRows = control ? time?.isFree : !isSudden;
      if (this.step === 0 && !hasInnerRows) simulation.bounds.limitsFrom = end;
      for await (const solution of time ? this.slabsTo(end, isSudden) : simulation.settle(this.adaptsInRounds)) {
        const isInner = solution.time < end;
        await clock.time('errors', () => this.errors?.addSlab(solution));
        await observer.solved?.(solution);
        if (isInner && !hasInnerRows) simulation.counts.innerSlabs++;
        else await clock.time('output', () => this.addRow(observer));
        if (isInner && control && (await observer.pause?.())) return;
      }
      this.step++;
      await clock.time('selfCheck', () => this.selfCheck?.look(simulation.solution, this.step, isSudden));
      if (await observer.step?.(this.step)) return;
    }
  }

  private get endOfStep(): number {
    const { end = 0, steps = 1 } = this.theCase.time ?? {};
    return this.step + 1 === steps ? end : ((this.step + 1) * end) / steps;
  }

  private async *slabsTo(end: number, isSudden?: boolean): AsyncGenerator<Solution> {
    const { control } = this;
    if (isSudden) control?.expectSuddenStart();
    const ends = isSudden && !control ? slabsAfterSuddenStart(end, this.problem.method.timeOrder) : [end];
    for (const next of ends) yield* this.simulation!.advance(next, control);
  }

  private async addRow(observer: Observer): Promise<void> {
    const { counts, solution } = this.simulation!;
    counts.slabs++;
    const row = await this.monitors.measure(solution);
    await observer.slab?.(row);
  }
}
