import { Coupling } from '../bodies/free-bodies.js';
import { type Distortion, isInverted } from '../motion/distortion.js';
import { Epoch } from '../slab/epoch.js';
import type { Outcome } from '../algebra/newton.js';
import type { Problem } from '../problem/problem.js';
import { RunError } from '../support/errors.js';
import { requireClearance } from '../bodies/clearance.js';
import { describeCollapse } from '../bodies/collapse.js';
import { findFold } from '../bodies/folding.js';
import { adaptFirst, cutNext } from './remeshing.js';

const MOST_HALVINGS = 10;

export interface Counts {
  slabs: number;
  transfers: number;
  /** The most in one slab, over all its time nodes. */
  unknowns: number;
  /** Of the slabs' linear solves. */
  solves: number;
  iterations: number;
  mostIterations: number;
}

/** A solve that failed, with the epoch in which to look for the cause. */
export class SolveError extends RunError {
  constructor(
    message: string,
    readonly epoch: Epoch,
  ) {
    super(message);
  }
}

/** The time loop. Every rank runs it alike. */
export class Simulation {
  constructor(
    readonly problem: Problem,
    public epoch: Epoch,
    readonly counts: Counts = { slabs: 0, transfers: 0, unknowns: 0, solves: 0, iterations: 0, mostIterations: 0 },
    readonly coupling = new Coupling(problem),
  ) {}

  /** Cuts the mesh, and sets the initial value if the problem has one. */
  static async start(problem: Problem): Promise<Simulation> {
    const first = await Epoch.cut(problem, { time: 0 });
    const begin = async (epoch: Epoch): Promise<void> =>
      insist(await problem.clock.time('transfer', () => epoch.begin()), epoch, 'The initial value could not be set');
    return new Simulation(problem, problem.steady ? first : await adaptFirst(problem, first, begin));
  }

  /** Solves up to the time `end`: in one slab, or in shorter ones where that fails. Yields after each. */
  async *advance(end: number): AsyncGenerator<Epoch> {
    const fold = findFold(this.problem, this.epoch.time, end);
    if (fold) throw new RunError(`${fold} The results up to t = ${this.epoch.time} are kept.`);
    const shortest = (end - this.epoch.time) / 2 ** MOST_HALVINGS;
    for (const ends = [end]; ends.length > 0;) {
      const [from, to] = [this.epoch.time, ends.at(-1)!];
      if (await this.solveSlab(to, to - from > shortest)) {
        ends.pop();
        yield this.epoch;
      } else ends.push((from + to) / 2);
    }
  }

  /** One slab of the paper's method. Gives false if a shorter one is to be tried, which `mayHalve` allows. */
  private async solveSlab(end: number, mayHalve: boolean): Promise<boolean> {
    const { problem, coupling } = this;
    const move = (): Promise<Distortion> => problem.clock.time('map', () => this.epoch.move(end));
    requireClearance(problem, this.epoch.time);
    coupling.predict(this.epoch, end);

    // Move the mesh with the bodies. If that would distort it too much, first cut, aggregate and transfer.
    let distortion = this.remapIsDue(end) ? undefined : await move();
    if (!distortion || this.remapWouldHelp(distortion)) {
      await this.remap();
      distortion = await move();
    }
    if (isInverted(distortion)) {
      if (mayHalve) return false;
      throw new RunError(describeCollapse(problem, this.epoch.time, distortion.where));
    }

    // Assemble and solve.
    const outcome = await this.solve(this.epoch);
    if (outcome.failure && outcome.retry && mayHalve) return false;
    insist(outcome, this.epoch, `The slab that ends at t = ${end} could not be solved`);
    this.counts.slabs++;
    return true;
  }

  /** Solves a steady problem, as one slab. */
  async *settle(): AsyncGenerator<Epoch> {
    this.epoch = await adaptFirst(this.problem, this.epoch, async (epoch) => {
      this.coupling.predict(epoch, 0);
      await epoch.move(0);
      insist(await this.solve(epoch), epoch, 'The steady problem could not be solved');
    });
    this.counts.slabs++;
    yield this.epoch;
  }

  /** Whether the mesh is to be cut anew before the slab that ends at `end`, however little it is distorted. */
  private remapIsDue(end: number): boolean {
    const {
      method,
      refinement: { adapt },
    } = this.problem;
    const { time, cutTime, map } = this.epoch;
    return (
      time > cutTime &&
      (method.remap === 0 || this.counts.slabs % (adapt?.every ?? Infinity) === 0 || !map.follows(end))
    );
  }

  private remapWouldHelp(distortion: Distortion): boolean {
    const { time, cutTime } = this.epoch;
    return time > cutTime && (isInverted(distortion) || distortion.largest > this.problem.method.remap);
  }

  /** Cuts the mesh anew with the bodies where they are now, and carries the solution over. */
  private async remap(): Promise<void> {
    const { clock } = this.problem;
    const donors = await clock.time('transfer', () => this.epoch.donors());
    const epoch = (this.epoch = await cutNext(this.problem, this.epoch));
    insist(
      await clock.time('transfer', () => epoch.begin(donors)),
      epoch,
      `The solution could not be carried to the new mesh at t = ${epoch.time}`,
    );
    this.counts.transfers++;
  }

  private async solve(epoch: Epoch): Promise<Outcome> {
    const { counts } = this;
    const outcome = await this.problem.clock.time('solve', () => this.coupling.solve(epoch));
    counts.unknowns = Math.max(counts.unknowns, epoch.unknownCount);
    counts.solves += outcome.iterations.length;
    counts.iterations += outcome.iterations.reduce((a, b) => a + b, 0);
    counts.mostIterations = Math.max(counts.mostIterations, ...outcome.iterations);
    return outcome;
  }
}

function insist({ failure }: Outcome, epoch: Epoch, what: string): void {
  if (failure) throw new SolveError(`${what}: ${failure}.`, epoch);
}
