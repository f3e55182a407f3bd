import { followedBy, type Outcome } from '../../algebra/newton.js';
import { isSameStep } from '../../algebra/reuse.js';
import { cellGeometry } from '../../forms/cell-geometry.js';
import { isInverted } from '../../motion/distortion.js';
import { WallData } from '../../motion/wall-data.js';
import { LeastSquaresSecants, lengthOf } from '../../numerics/least-squares-secants.js';
import type { Problem } from '../../problem/problem.js';
import type { Epoch } from '../../slab/epoch.js';
import { solveFromHere, solveTrial } from '../../slab/retries.js';
import type { Solution } from '../../slab/solution.js';
import { nodeTimes, timeBasisOf } from '../../slab/time-basis.js';
import type { Trial } from '../../slab/trial.js';
import { joined, range } from '../../support/arrays.js';
import { memoized } from '../../support/memo.js';
import { mul } from '../../symbolic/expression.js';
import type { Vector } from '../../symbolic/vector.js';
import { elasticAmong, type ElasticBody } from './body.js';
import { ElasticContact, type Span } from './contact.js';

/** The walls are placed to this share of their travel in the slab, which is far below the error of the map. */
const TOLERANCE = 1e-4;
/** Only a secant this far above the tolerance is clear of the solvers' errors. */
const TRUSTED = 10;
const MOST_ROUNDS = 50;
/** The first step, before any secant. In time it is short, since the added mass may far exceed the solid's. */
const RELAXATION = { transient: 0.02, steady: 0.5 };
/** A steady solve cuts anew once the mesh is distorted by more than this. */
const STEADY_DISTORTION = 0.3;

const needsNewCut = ({ distortion }: Trial): boolean =>
  isInverted(distortion) || distortion.largest > STEADY_DISTORTION;

const wallsOf = memoized(
  ({ discretization, problem, cutTime }: Epoch, body: ElasticBody) =>
    new WallData(discretization, problem.bodies.indexOf(body), body.surfaceAt(cutTime), 2 * discretization.order),
);

/** The fluid's force on the area that each point of a rule stands for. */
const forceOn = memoized(({ physics }: Problem, { name, surface: { dimension } }: ElasticBody): Vector =>
  range(dimension).map((axis) =>
    mul(physics.medium!.loads.get(name)![axis][0].integrand, cellGeometry(dimension).area),
  ),
);

/**
 * Solves a slab together with the bodies that the flow bends. The unknowns are the shifts x of their surfaces' vertices at
 * the time nodes. The flow around x gives loads, and the solids under those give new shifts G(x); a quasi-Newton method finds
 * x = G(x). Every rank computes the same numbers.
 */
export class ElasticBodies {
  private readonly secants: LeastSquaresSecants;
  private readonly contact: ElasticContact;
  private start = 0;
  private times: number[] = [];
  private shifts: Float64Array = new Float64Array(0);
  private step = NaN;

  /** Nothing, if the problem has none. */
  static of(problem: Problem): ElasticBodies | undefined {
    const bodies = elasticAmong(problem.bodies);
    return bodies.length > 0 ? new ElasticBodies(problem, bodies) : undefined;
  }

  private constructor(
    private readonly problem: Problem,
    private readonly bodies: readonly ElasticBody[],
  ) {
    this.secants = new LeastSquaresSecants(problem.steady ? RELAXATION.steady : RELAXATION.transient);
    this.contact = new ElasticContact(problem);
  }

  /** Lets the solids keep their acceleration through the slab from a solution to `end`, as a first guess. */
  predict({ epoch, time: start }: Solution, end: number): void {
    const times = nodeTimes(timeBasisOf(this.problem), start, end);
    const step = end - start;
    if (!isSameStep(step, this.step)) this.secants.forget();
    [this.start, this.step, this.times] = [start, step, times];
    for (const body of this.bodies) {
      for (const time of body.bends.keys()) if (![0, epoch.cutTime, start].includes(time)) body.bends.delete(time);
      const { acceleration, ...before } = body.solidAt(start);
      const guessAt = (node: number): Float64Array => {
        const span = times[node] - start;
        return before.displacement.map((from, i) => from + span * (before.velocity[i] + (span * acceleration[i]) / 2));
      };
      body.solid.structure.begin(
        { before, inverseStep: step && 1 / step, uniforms: body.solid.uniformsAt(times) },
        guessAt,
      );
    }
    // A steady problem's shape has been found on the meshes before this one.
    if (this.problem.steady)
      this.shifts = joined(
        Float64Array,
        this.bodies.map((body) => body.bendAt(0).shifts),
      );
    else this.place(this.shortOfWalls(this.shiftsOfSolids()));
  }

  /**
   * Solves a new trial, and corrects it and the shifts until the solids agree with them. A steady problem may instead stop
   * short, at a shape that needs a new cut.
   */
  async solve(trial: Trial): Promise<Outcome> {
    const { clock, steady } = this.problem;
    const { origin } = this;
    let outcome = await solveTrial(trial);
    if (outcome.failure) return outcome;
    const fail = (failure: string): Outcome => {
      this.secants.forget();
      return { ...outcome, failure, retry: true };
    };
    let hasFlowChanged = true;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const failure = await clock.time('solids', async () => this.solveSolids(await this.fluidForces(trial)));
      if (failure) return fail(failure);
      const image = this.shiftsOfSolids();
      const travel = lengthOf(steady ? image : image.map((shift, at) => shift - origin[at]));
      const miss = lengthOf(image.map((shift, at) => shift - this.shifts[at]));
      const next = this.secants.next(this.shifts, image);
      const allowed = TOLERANCE * travel + this.contact.uncertainty * Math.sqrt(image.length);
      // The flow does not feel a change that lies within its own tolerance.
      if (miss <= allowed || (!hasFlowChanged && miss <= Math.sqrt(TOLERANCE) * travel)) {
        this.secants.endProblem(TRUSTED * allowed);
        this.keepSolids();
        return outcome;
      }

      this.place(this.shortOfWalls(next));
      await trial.moveMesh();
      if (steady && needsNewCut(trial)) {
        this.keepSolids();
        return outcome;
      }
      if (isInverted(trial.distortion)) return fail('the elastic bodies bend too far for the mesh');
      const corrected = await solveFromHere(trial);
      outcome = followedBy(outcome, corrected);
      if (outcome.failure) return fail(outcome.failure);
      hasFlowChanged = corrected.iterations.length > 0;
    }
    return fail('the loads on the elastic bodies did not come to balance');
  }

  /** Per body and time node: the fluid's forces on the vertices. */
  private async fluidForces({ start: { epoch, assembler }, states }: Trial): Promise<Float64Array[][]> {
    const all: Float64Array[][] = [];
    for (const body of this.bodies) {
      const walls = wallsOf(epoch, body);
      const forces: Float64Array[] = [];
      for (const state of states) {
        const own = walls.toVertices(assembler.sample(forceOn(this.problem, body), walls.rule, state));
        forces.push(Float64Array.from(await this.problem.comm.sum(own)));
      }
      all.push(forces);
    }
    return all;
  }

  /** Solves the solids under the fluid's forces and those of contact. Their surfaces stay where they are placed. */
  private async solveSolids(fluid: readonly (readonly Float64Array[])[]): Promise<string | undefined> {
    const { bodies, shifts, start, times, before } = this;
    const bend: Span['bend'] = async (ofContact) => {
      for (const [k, body] of bodies.entries()) {
        const pressed = ofContact.get(body);
        const forces = fluid[k].map((own) => (pressed ? own.map((force, at) => force + pressed[at]) : own));
        const failure = await body.solid.structure.solve(body.solid.loadOf(forces));
        if (failure) return `body "${body.name}" ${failure}`;
      }
      this.place(this.shiftsOfSolids());
      return undefined;
    };
    const failure = await this.contact.balance({ times: [start, times.at(-1)!], before, bend });
    this.place(shifts);
    return failure;
  }

  /** Each body's shifts at the slab's start. */
  private get before(): Span['before'] {
    return new Map(this.bodies.map((body) => [body, body.bendAt(this.start).shifts]));
  }

  /** The same in one vector, once for each time node. */
  private get origin(): Float64Array {
    const parts = this.bodies.flatMap((body) => this.times.map(() => body.bendAt(this.start).shifts));
    return joined(Float64Array, parts);
  }

  /** Some shifts, drawn back towards the start as far as they must be for the flow to have its gaps. */
  private shortOfWalls(shifts: Float64Array): Float64Array {
    const { origin, start, times, before } = this;
    this.place(shifts);
    const share = Math.min(...times.map((time) => this.contact.freeShare([start, time], before)));
    return share < 1 ? shifts.map((shift, at) => origin[at] + share * (shift - origin[at])) : shifts;
  }

  /** By body, then by time node. */
  private shiftsOfSolids(): Float64Array {
    const parts = this.bodies.flatMap(({ solid }) => {
      const { unknowns, size } = solid.structure;
      return this.times.map((time, node) =>
        solid.shiftsOfVertices(unknowns.subarray(node * size, (node + 1) * size), time),
      );
    });
    return joined(Float64Array, parts);
  }

  private place(shifts: Float64Array): void {
    const { derivative } = timeBasisOf(this.problem);
    const inverseStep = this.step && 1 / this.step;
    this.shifts = shifts;
    let first = 0;
    for (const body of this.bodies) {
      const before = body.bendAt(this.start).shifts;
      const atNodes = this.times.map((_, node) =>
        shifts.slice(first + node * before.length, first + (node + 1) * before.length),
      );
      for (const [node, time] of this.times.entries()) {
        const change = (from: number, at: number): number =>
          derivative[node].reduce((sum, weight, j) => sum + weight * (atNodes[j][at] - from), 0);
        body.bends.set(time, {
          shifts: atNodes[node],
          velocities: before.map((from, at) => inverseStep * change(from, at)),
        });
      }
      first += this.times.length * before.length;
    }
  }

  private keepSolids(): void {
    const end = this.times.at(-1)!;
    for (const body of this.bodies) {
      const before = body.solidAt(this.start);
      const state = body.solid.structure.end;
      const acceleration = state.velocity.map(
        (velocity, i) => this.step && (velocity - before.velocity[i]) / this.step,
      );
      body.bends.set(end, { ...body.bendAt(end), solid: { ...state, acceleration } });
    }
  }
}
