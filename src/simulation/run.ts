import { describeContact } from '../bodies/collapse.js';
import type { Case } from '../case/case.js';
import { ErrorNorms } from '../measure/errors.js';
import { Monitors } from '../measure/monitors.js';
import type { Problem } from '../problem/problem.js';
import { ImbalanceError } from '../solver/free-constants.js';
import { InputError, RunError } from '../support/errors.js';
import { blameFormulas } from './formula-check.js';
import { Simulation, SolveError } from './simulation.js';

/** Who follows a run. Every rank calls these at the same points, so they may communicate. */
export interface Observer {
  /** After each slab, with its row of the history. */
  slab?(row: (number | undefined)[]): void | Promise<void>;
  /** At the start of a transient run, and after each of the case's steps. Gives true to stop there. */
  step?(step: number): boolean | void | Promise<boolean | void>;
}

/** A case being solved: its time loop, and what is measured along the way. It writes nothing. */
export class Run {
  readonly monitors: Monitors;
  readonly errors?: ErrorNorms;
  /** Set once the mesh is cut and the initial value is in place. */
  simulation?: Simulation;
  /** How many of the case's steps are done. */
  step = 0;

  constructor(
    readonly theCase: Case,
    readonly problem: Problem,
  ) {
    const { physics } = problem;
    this.monitors = new Monitors(problem, theCase.output.probes);
    this.errors = physics.errors && new ErrorNorms(physics.fields, physics.errors);
  }

  get steps(): number {
    return this.theCase.time?.steps ?? 1;
  }

  /** Goes on to the end, or until the observer stops it. */
  async solve(observer: Observer = {}): Promise<void> {
    try {
      await this.march(observer);
    } catch (error) {
      if (error instanceof SolveError) await blameFormulas(this.theCase, error);
      // Values that balanced until walls met are no fault of the case's boundaries.
      const contact = error instanceof ImbalanceError && this.step > 0 && describeContact(this.problem, error.time);
      if (contact) throw new RunError(contact);
      // The layers below know the key, but not the file.
      if (error instanceof InputError) error.message = `${this.theCase.source.path}: ${error.message}`;
      throw error;
    }
  }

  private async march(observer: Observer): Promise<void> {
    const { time } = this.theCase;
    if (!this.simulation) {
      this.simulation = await Simulation.start(this.problem);
      if (time && (await observer.step?.(0))) return;
    }
    while (this.step < this.steps) {
      const { simulation } = this;
      const slabs = time
        ? simulation.advance(this.step + 1 === time.steps ? time.end : ((this.step + 1) * time.end) / time.steps)
        : simulation.settle();
      for await (const solution of slabs) {
        await this.problem.clock.time('errors', () => this.errors?.addSlab(solution));
        await this.problem.clock.time('output', async () => {
          const row = await this.monitors.measure(solution);
          await observer.slab?.(row);
        });
      }
      this.step++;
      if (await observer.step?.(this.step)) return;
    }
  }
}
