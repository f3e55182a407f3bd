import { followedBy, type Outcome } from '../algebra/newton.js';
import { describeCollapse, findFold } from '../bodies/contact/stops.js';
import { ElasticBodies } from '../bodies/elastic/coupling.js';
import { requireNoObstacle } from '../bodies/elastic/obstacles.js';
import { FreeBodies } from '../bodies/free-bodies.js';
import { isInverted } from '../motion/distortion.js';
import type { Problem } from '../problem/problem.js';
import { collectDonors, type Donors } from '../remap/donors.js';
import type { Past } from '../remap/past.js';
import { Bounds } from '../slab/bounds.js';
import { Epoch } from '../slab/epoch.js';
import { inHalves, solveLaterStages, solveTrial } from '../slab/retries.js';
import { Solution } from '../slab/solution.js';
import { Trial } from '../slab/trial.js';
import { RunError } from '../support/errors.js';
import { TIME } from '../symbolic/expression.js';
import { warnOfGaps } from './gap-warning.js';
import { lookBack, mustLookBack } from './looking-back.js';
import { adaptFirst, cutNext } from './remeshing.js';
import type { StepControl } from './step-control.js';
import { solveWithSteadyShapes } from './steady-shape.js';

export interface Counts {
  /** Those that end in a row of the history, and the others. */
  slabs: number;
  innerSlabs: number;
  transfers: number;
  /** The most in one slab, over all its time nodes. */
  unknowns: number;
  /** Of the slabs' linear solves. */
  solves: number;
  iterations: number;
  mostIterations: number;
}

export const NO_COUNTS: Readonly<Counts> = {
  slabs: 0,
  innerSlabs: 0,
  transfers: 0,
  unknowns: 0,
  solves: 0,
  iterations: 0,
  mostIterations: 0,
};

/** A solve that failed, with the mesh and the times at which to look for the cause. */
export class SolveError extends RunError {
  constructor(
    message: string,
    readonly epoch: Epoch,
    /** Of the slab; none if a projection has failed. */
    readonly span?: { start: number; end: number },
  ) {
    super(message);
  }
}

/** Whether a solved trial is accurate enough. */
type Judge = (trial: Trial) => Promise<boolean>;

/** The time loop. Every rank runs it alike. */
export class Simulation {
  /** The solution before the last, if the last slab was cut at its end. */
  earlier: Past | undefined;

  constructor(
    readonly problem: Problem,
    public solution: Solution,
    readonly counts: Counts = { ...NO_COUNTS },
    readonly freeBodies = FreeBodies.of(problem),
    readonly bounds = new Bounds(problem),
    private readonly elasticBodies = ElasticBodies.of(problem),
  ) {}

  /** Cuts the mesh, and sets the initial value if the problem has one. */
  static async start(problem: Problem): Promise<Simulation> {
    FreeBodies.of(problem)?.setDown();
    const first = await Epoch.cut(problem, { time: 0 });
    if (problem.steady) return new Simulation(problem, Solution.zero(first));
    const begin = (epoch: Epoch): Promise<Solution> => startOn(epoch, 'The initial value could not be set');
    const simulation = new Simulation(problem, await adaptFirst(first, begin));
    simulation.solution = await simulation.bounds.keep(simulation.solution);
    return simulation;
  }

  /** Solves up to the time `end`: in one slab, or in shorter ones where that fails or `control` wants. Yields after each. */
  async *advance(end: number, control?: StepControl): AsyncGenerator<Solution> {
    const start = this.solution.time;
    const fold = findFold(this.problem, start, end);
    if (fold) throw new RunError(`${fold} The results up to t = ${start} are kept.`);
    const attempt = this.solveSlab.bind(this);
    for (const stop of this.freeBodies?.stops(start, end) ?? [end]) {
      const { time } = this.solution;
      yield* control ? control.advance(time, stop, attempt) : inHalves(time, stop, attempt);
    }
  }

  /** Solves a steady problem, as one slab. */
  async *settle(adapts: boolean): AsyncGenerator<Solution> {
    const solveOn = (epoch: Epoch): Promise<Solution> =>
      this.elasticBodies ? solveWithSteadyShapes(epoch, this.solveSteady.bind(this)) : this.solveSteady(epoch);
    const { epoch } = this.solution;
    this.solution = await (adapts ? adaptFirst(epoch, solveOn) : solveOn(epoch));
    this.solution = await this.bounds.keep(this.solution);
    await warnOfGaps(this.solution);
    yield this.solution;
  }

  private async solveSteady(epoch: Epoch, bends = false): Promise<Solution> {
    const rest = Solution.zero(epoch);
    this.freeBodies?.predict(rest, 0);
    this.elasticBodies?.predict(rest, 0);
    using trial = await Trial.of(rest, 0);
    insist(
      await this.solve(trial, bends ? this.elasticBodies : undefined),
      trial,
      'The steady problem could not be solved',
    );
    return trial.accept();
  }

  /** One slab of the paper's method. Gives nothing if a shorter one is to be tried, which `mayHalve` allows. */
  private async solveSlab(end: number, mayHalve: boolean, accepts?: Judge): Promise<Solution | undefined> {
    this.freeBodies?.predict(this.solution, end, this.earlier?.uniforms[TIME]);
    this.elasticBodies?.predict(this.solution, end);

    using trial = await this.moveMesh(end);
    if (!trial) return this.solveBackward(end, mayHalve, accepts);
    if (isInverted(trial.distortion)) {
      if (mayHalve) return undefined;
      throw new RunError(describeCollapse(this.problem, this.solution.time, trial.distortion.where));
    }

    if (!(await this.isSolved(trial, mayHalve, accepts))) return undefined;
    const solution = await this.bounds.keep(trial.accept());
    trial.start.release();
    return this.goOnFrom(solution);
  }

  /** The same on a mesh that is cut at the slab's end. */
  private async solveBackward(end: number, mayHalve: boolean, accepts?: Judge): Promise<Solution | undefined> {
    const solve = (trial: Trial): Promise<boolean> => {
      this.counts.transfers++;
      return this.isSolved(trial, mayHalve, accepts);
    };
    const reached = await lookBack(this.solution, this.earlier, end, solve, this.freeBodies);
    if (!reached) return undefined;
    const solution = await this.bounds.keepSince(this.solution, reached.solution);
    this.solution.epoch.release();
    return this.goOnFrom(solution, reached.earlier);
  }

  /** Solves a trial. If that fails, a shorter slab is to be tried where one may help, and otherwise the run ends. */
  private async isSolved(trial: Trial, mayHalve: boolean, accepts?: Judge): Promise<boolean> {
    const outcome = await this.solve(trial, this.elasticBodies);
    if (outcome.failure && outcome.retry && mayHalve) return false;
    insist(outcome, trial, `The slab that ends at t = ${trial.end} could not be solved`);
    if (accepts && !(await accepts(trial))) return false;
    requireNoObstacle(this.problem, trial.end);
    return true;
  }

  private async goOnFrom(solution: Solution, earlier?: Past): Promise<Solution> {
    this.solution = solution;
    this.earlier = earlier;
    await warnOfGaps(solution);
    return solution;
  }

  /**
   * Moves the mesh with the bodies. If that would distort it too much, first cuts, aggregates and transfers. Gives nothing if
   * no mesh can follow them.
   */
  private async moveMesh(end: number): Promise<Trial | undefined> {
    const { epoch, time } = this.solution;
    if (await this.looksBack(end)) return undefined;
    if (time === epoch.cutTime && !epoch.looksBack) return Trial.of(this.solution, end);
    if (!epoch.looksBack && !this.remapIsDue(end)) {
      const trial = await Trial.of(this.solution, end);
      const { distortion } = trial;
      if (!isInverted(distortion) && !(distortion.largest > this.problem.method.remap)) return trial;
    }
    await this.remap();
    return (await this.looksBack(end)) ? undefined : Trial.of(this.solution, end);
  }

  private async looksBack(end: number): Promise<boolean> {
    return (await mustLookBack(this.solution, end)) && (this.freeBodies?.mayLookBack() ?? true);
  }

  /** Whether the mesh is to be cut anew before the slab that ends at `end`, however little it is distorted. */
  private remapIsDue(end: number): boolean {
    const { method, refinement } = this.problem;
    const done = this.counts.slabs + this.counts.innerSlabs;
    const { adapt } = refinement;
    // Each cut gains one level, and a start has them all to gain.
    const catchesUp = this.counts.slabs === 0 && done <= (adapt?.levels ?? 0);
    const adaptsNow = adapt !== undefined && (catchesUp || done % adapt.every === 0);
    return method.remap === 0 || adaptsNow || !this.solution.epoch.map.follows(end);
  }

  /** Cuts the mesh anew with the bodies where they are now, and carries the solution over. */
  private async remap(): Promise<void> {
    const { assembler, stateToRemap: state, time, lumpedStates } = this.solution;
    const donors = await this.problem.clock.time('transfer', () => collectDonors(assembler, state));
    const what = `The solution could not be carried to the new mesh at t = ${time}`;
    const carried = await this.bounds.across(this.solution, async () =>
      startOn(await cutNext(this.solution), what, donors),
    );
    this.solution = carried.withLumpedStates(lumpedStates);
    this.counts.transfers++;
  }

  /** Together with the free bodies, or with some that bend. */
  private async solve(trial: Trial, bending: ElasticBodies | undefined): Promise<Outcome> {
    const { counts } = this;
    const movedByFlow = this.freeBodies ?? bending;
    const outcome = await this.problem.clock.time('solve', async () => {
      const balanced = await (movedByFlow ? movedByFlow.solve(trial) : solveTrial(trial));
      return balanced.failure ? balanced : followedBy(balanced, await solveLaterStages(trial));
    });
    counts.unknowns = Math.max(counts.unknowns, trial.start.epoch.unknownCount);
    counts.solves += outcome.iterations.length;
    counts.iterations += outcome.iterations.reduce((a, b) => a + b, 0);
    counts.mostIterations = Math.max(counts.mostIterations, ...outcome.iterations);
    return outcome;
  }
}

/** An epoch's first solution: the initial value, or what the donors hold. */
async function startOn(epoch: Epoch, what: string, donors?: readonly Donors[]): Promise<Solution> {
  const { solution, outcome } = await epoch.problem.clock.time('transfer', () => Solution.projected(epoch, donors));
  if (outcome.failure) throw new SolveError(`${what}: ${outcome.failure}.`, epoch);
  return solution;
}

function insist({ failure }: Outcome, { start, end }: Trial, what: string): void {
  if (failure) throw new SolveError(`${what}: ${failure}.`, start.epoch, { start: start.time, end });
}
