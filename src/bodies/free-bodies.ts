import { followedBy, type Outcome } from '../algebra/newton.js';
import { isSameStep } from '../algebra/reuse.js';
import { asFound, FreeBody, type Pose, type Six } from '../geometry/motion/free.js';
import { isInverted } from '../motion/distortion.js';
import { applied, type Dense, inverted, summed, summedMatrices } from '../numerics/dense.js';
import { Secants } from '../numerics/secants.js';
import type { Problem } from '../problem/problem.js';
import { solveFromHere, solveTrial } from '../slab/retries.js';
import type { Solution } from '../slab/solution.js';
import { timeBasisOf } from '../slab/time-basis.js';
import type { Trial } from '../slab/trial.js';
import { range } from '../support/arrays.js';
import { lookAhead } from './contact/impacts.js';
import { meanLoads } from './contact/links.js';
import { Lubrication } from './contact/lubrication.js';
import { type Pair, pairsOf } from './contact/pairs.js';
import { encounterOf, servesFor } from './contact/rolling.js';
import { Scene } from './contact/scene.js';
import { Contacts, type Forces, type Strike } from './contact/search.js';
import { setDown } from './contact/setting-down.js';
import type { Dynamics } from './dynamics.js';
import { Paths } from './paths.js';

/** The loads have fewer good digits than the flow, so the speeds are found to this power of its tolerance. */
const TOLERANCE_POWER = 2 / 3;
/**
 * Contact and lubrication are of first order in time, so a slab that has them needs no more than the first. Friction in a heap
 * may have no one solution, so after the spare rounds the second will do.
 */
const TOLERANCES_IN_CONTACT = [1e-3, 1e-2];
/** Loads that cancel, as weight and buoyancy do, leave this share of themselves. */
const ROUNDING = 1e-12;
/** Rounds beyond one per unknown, which a linear problem may need. */
const SPARE_ROUNDS = 20;
const MOST_ROUNDS = 60;
/** While the speeds change, the flow is solved no further than it takes to tell the next change. */
const REDUCTION = 0.05;
/** A change teaches the fluid's response only if it raises the flow's residual by this factor. */
const LEAST_SIGNAL = 5;
/** The most slabs that a step gains to find its impacts. Those that come later in it do not rebound. */
const MOST_STOPS = 24;
const NO_ACCELERATION: Six = [0, 0, 0, 0, 0, 0];

/** What the free bodies carry from one slab to the next, beside their poses. */
interface Memory {
  readonly accelerations: Six[];
  /** The fall of the fluid's loads per speed, as learned in slabs of the length `step`. Near a wall it does not last. */
  readonly resistance?: Dense;
  readonly step: number;
  readonly forces?: Forces;
  /** Each body's through that slab, if it was smooth. */
  readonly velocities?: Six[][];
}

/** As plain data, for a checkpoint. */
export interface FreeBodiesState {
  readonly poses: [number, Pose][][];
  readonly memory?: Memory;
}

/**
 * Solves a slab together with the bodies that the flow moves, by a quasi-Newton method on their speeds at the time
 * nodes. Contact and lubrication are solved in full within each of its steps. The fluid's part of the Jacobian starts
 * from an estimate and is learned from secants; it holds the added mass, so a light body converges like a heavy one.
 * Every rank computes the same numbers.
 */
export class FreeBodies {
  private readonly pairs: readonly Pair[];
  private memory: Memory | undefined;
  private strikes: readonly Strike[] = [];
  private paths!: Paths;
  private contacts!: Contacts;
  private speeds: number[] = [];
  private hasMissed = false;

  /** Nothing, if the problem has none. */
  static of(problem: Problem): FreeBodies | undefined {
    const bodies = problem.bodies.filter((body) => body instanceof FreeBody);
    return bodies.length > 0 ? new FreeBodies(problem, bodies) : undefined;
  }

  private constructor(
    private readonly problem: Problem,
    private readonly bodies: readonly FreeBody[],
  ) {
    this.pairs = pairsOf(problem);
  }

  get state(): FreeBodiesState {
    return { poses: this.bodies.map(({ poses }) => [...poses]), memory: this.memory };
  }

  set state({ poses, memory }: FreeBodiesState) {
    this.bodies.forEach((body, k) => (body.poses = new Map(poses[k])));
    this.memory = memory;
  }

  /** Before the first cut: lifts the bodies that start on a wall to its roughness. */
  setDown(): void {
    setDown(this.problem, this.bodies, this.pairs);
  }

  /** The times at which the slabs of a step must end, for the impacts in it. Each is asked for once the last is reached. */
  *stops(start: number, end: number): Generator<number> {
    const { problem, bodies, pairs } = this;
    let reached = start;
    for (let count = 0; problem.contact.restitution > 0 && reached < end && count < MOST_STOPS; count++) {
      const span = { start: reached, end, step: end - start };
      const outlook = lookAhead(problem, bodies, pairs, (body) => this.expectedAcceleration(body), span);
      this.strikes = outlook.strikes;
      reached = outlook.end;
      yield reached;
    }
    if (reached < end) yield end;
  }

  /**
   * Gives the bodies a first guess of their poses, through the slab from a solution to `end`. It passes no wall. They keep their
   * poses at an `earlier` time too.
   */
  predict({ epoch, time: start }: Solution, end: number, earlier = start): void {
    const kept = [0, epoch.cutTime, earlier, start];
    for (const body of this.bodies) body.poses = new Map(kept.map((time) => [time, body.poseAt(time)]));
    this.begin(new Paths(this.bodies, timeBasisOf(this.problem), start, end));
    const speeds = this.paths.dynamics.flatMap((own, k) => this.guessFor(own, k));
    this.place(this.contacts.avoid(speeds, this.openCompliance(speeds)));
  }

  /** Whether the slab that has been predicted may be cut at its end instead. */
  mayLookBack(): boolean {
    const { problem, paths, pairs } = this;
    if (paths.size === 0) return true;
    if (this.strikes.length > 0) return false;
    const encounter = encounterOf(pairs, new Scene(problem, paths.start), new Scene(problem, paths.end));
    const isAnyDriven = problem.bodies.some((body) => body.moves && !(body instanceof FreeBody));
    return encounter === 'rolling' || (encounter === 'apart' && isAnyDriven);
  }

  /** Gives them the poses to cut a slab with at its `end`, from those at some earlier times, the latest first. */
  predictFrom(times: readonly number[], end: number): void {
    this.begin(Paths.lookingBack(this.bodies, times, end));
    const { dynamics } = this.paths;
    const speeds = dynamics.flatMap((own, k) => {
      if (times.length === 1) return own.extrapolate(this.memory?.accelerations[k] ?? NO_ACCELERATION);
      const [last, before] = times.map((time) => own.body.poseAt(time).velocity);
      return own.extrapolate(summed(last, -1, before).map((gain) => gain / (times[0] - times[1])));
    });
    // Without the last forces of contact the guess presses on the walls, which then keep it from lifting off or slipping.
    const pressure = dynamics.flatMap((own) => own.generalized([own.body.poseAt(times[0]).contact ?? NO_ACCELERATION]));
    const compliance = this.openCompliance(speeds);
    this.place(this.contacts.avoid(summed(speeds, -1, applied(compliance, pressure)), compliance));
  }

  /** If such a slab has failed only since the bodies ended too far from those poses, gives them better ones. Tells whether. */
  predictAgain(): boolean {
    if (this.hasMissed) this.place(this.speeds);
    return this.hasMissed;
  }

  /** Solves a new trial, and corrects the poses as the flow converges, until the loads balance. */
  async solve(trial: Trial): Promise<Outcome> {
    const { problem, paths, contacts } = this;
    this.hasMissed = false;
    if (paths.size === 0) return solveTrial(trial);
    let outcome = await solveTrial(trial, REDUCTION);
    if (outcome.failure) return outcome;
    const lubrication = await Lubrication.of(problem, this.pairs, paths, trial.start);
    const stiffness = paths.joined(paths.each(this.speeds, (own, speeds) => own.stiffness(speeds, this.gravity)));
    const secants = new Secants(summedMatrices(stiffness, 1, this.resistanceFor(lubrication)));
    let excess = await this.excessLoads(trial);
    const rounding = ROUNDING * Math.hypot(...applied(secants.inverse, this.imbalance()));
    let isFelt = true;

    for (let round = 0; round < Math.min(paths.size + SPARE_ROUNDS, MOST_ROUNDS); round++) {
      const unforced = summed(this.speeds, 1, applied(secants.inverse, excess));
      const next = contacts.constrain(unforced, secants.inverse, lubrication.laws);
      if (!next.every(Number.isFinite)) break;
      const change = summed(next, -1, this.speeds);
      const mustGiveWay = !contacts.allow(this.speeds) && contacts.allow(next);
      const allowed = Math.max(rounding, this.allowedChange(summed(next, -1, unforced), round));
      const isSettled = !mustGiveWay && (!isFelt || Math.hypot(...change) <= allowed);
      if (isSettled && !outcome.isRough) {
        const loads = [contacts.list, lubrication.laws].map((laws) => meanLoads(laws.flatMap(({ rows }) => rows)));
        isFelt = true;
        if (!contacts.confirm(this.speeds)) continue;
        if (contacts.findCrushed(this.speeds)) break;
        this.hasMissed = paths.looksBack && !this.isCutWell();
        if (this.hasMissed)
          return { ...outcome, failure: 'the free bodies do not end where they were expected', retry: true };
        this.finish(loads, lubrication.hasFilms ? undefined : summedMatrices(secants.matrix, -1, stiffness));
        return outcome;
      }

      if (!isSettled) {
        await this.moveTo(next, trial);
        if (isInverted(trial.distortion))
          return { ...outcome, failure: 'the free bodies move too far for the mesh', retry: true };
      }
      const left = outcome.residuals!.last;
      const corrected = await solveFromHere(trial, isSettled ? undefined : REDUCTION);
      outcome = followedBy(outcome, corrected);
      if (outcome.failure) return outcome;
      // The flow does not feel a change that lies within its own tolerance.
      isFelt = corrected.iterations.length > 0;
      const before = excess;
      excess = await this.excessLoads(trial);
      if (!isSettled && isFelt && corrected.residuals!.first > LEAST_SIGNAL * left)
        secants.learn(change, summed(before, -1, excess));
    }
    this.memory = this.memory && { ...this.memory, resistance: undefined };
    const failure = contacts.findCrushed(this.speeds) ?? 'the loads on the free bodies did not come to balance';
    return { ...outcome, failure, retry: true };
  }

  private get gravity(): readonly number[] {
    return this.problem.physics.medium!.gravity;
  }

  private begin(paths: Paths): void {
    const { problem, pairs, strikes, memory } = this;
    const start = new Scene(problem, paths.start, (body) => paths.originOf(body));
    this.paths = paths;
    this.contacts = new Contacts(problem, pairs, paths, start, strikes, memory?.forces);
  }

  private async moveTo(speeds: number[], trial: Trial): Promise<void> {
    const { paths, bodies } = this;
    if (!paths.looksBack) {
      this.place(speeds);
      return trial.moveMesh();
    }
    this.speeds = speeds;
    paths.correct(speeds);
    for (const body of bodies) trial.assume(body.uniformsAt(paths.end));
  }

  private isCutWell(): boolean {
    const { problem, pairs, paths } = this;
    const start = new Scene(problem, paths.start, (body) => paths.originOf(body));
    const found = new Scene(problem, paths.end, (body) => asFound(body.poseAt(paths.end)));
    return servesFor(pairs, start, new Scene(problem, paths.end), found);
  }

  /** The change of the speeds per load, in open fluid. */
  private openCompliance(speeds: readonly number[]): Dense {
    const compliances = this.paths.each(speeds, (own, ownSpeeds) =>
      inverted(summedMatrices(own.stiffness(ownSpeeds, this.gravity), 1, this.openResistance(own))),
    );
    return this.paths.joined(compliances);
  }

  private guessFor(own: Dynamics, index: number): number[] {
    const { memory, paths } = this;
    const velocities = memory?.velocities?.[index];
    if (velocities?.length === paths.times.length + 1 && paths.step > 0 && isSameStep(paths.step, memory!.step))
      return own.carryOn(velocities, memory!.step);
    return own.extrapolate(memory?.accelerations[index] ?? NO_ACCELERATION);
  }

  /** `held` is the change of the speeds that contact and lubrication bring about. */
  private allowedChange(held: readonly number[], round: number): number {
    const { tolerance, harmlessError = 0 } = this.problem.method;
    const steady = this.paths.dynamics.flatMap((own) => own.extrapolate(NO_ACCELERATION));
    const [size, gained, heldSize] = [this.speeds, summed(this.speeds, -1, steady), held].map((part) =>
      Math.hypot(...part),
    );
    const inContact =
      heldSize > 0 ? TOLERANCES_IN_CONTACT[Number(round >= SPARE_ROUNDS)] * Math.max(size, heldSize) : 0;
    return Math.max(tolerance ** TOLERANCE_POWER * size, harmlessError * gained, inContact);
  }

  private place(speeds: number[]): void {
    this.speeds = speeds;
    this.paths.place(speeds);
  }

  /** Keeps what the history and the next slab need. */
  private finish([ofContacts, ofFilms]: Map<FreeBody, Six>[], resistance?: Dense): void {
    const { paths, contacts, memory } = this;
    for (const body of this.bodies)
      body.poses.set(paths.end, {
        ...body.poseAt(paths.end),
        contact: ofContacts.get(body),
        lubrication: ofFilms.get(body),
      });
    // What a wall or a film does to a body in one slab says nothing of the next.
    const accelerations = paths.each(this.speeds, (own, speeds, k) => {
      if (this.strikes.length > 0) return memory?.accelerations[k] ?? NO_ACCELERATION;
      return ofContacts.has(own.body) || ofFilms.has(own.body) ? NO_ACCELERATION : own.acceleration(speeds);
    });
    const isSmooth = memory !== undefined && ofContacts.size + ofFilms.size === 0 && !paths.looksBack;
    const velocities = isSmooth ? paths.each(this.speeds, (own, speeds) => own.velocities(speeds)) : undefined;
    this.memory = { accelerations, resistance, step: paths.step, forces: contacts.bearing, velocities };
    this.strikes = [];
  }

  /** As in the last slab, or at first that of a ball in open fluid. */
  private expectedAcceleration(body: FreeBody): Six {
    const known = this.memory?.accelerations[this.bodies.indexOf(body)];
    if (known?.some((part) => part !== 0)) return known;
    const mass = body.motion.density * body.volume;
    const { addedMass } = this.problem.physics.medium!.resistance(body);
    return range(6).map((k) => ((this.gravity[k] ?? 0) * (mass - addedMass)) / (mass + addedMass));
  }

  private openResistance(own: Dynamics): Dense {
    return own.resistance(this.problem.physics.medium!.resistance(own.body));
  }

  private resistanceFor(lubrication: Lubrication): Dense {
    const { memory, paths } = this;
    const isAlike = memory?.resistance?.length === paths.size && isSameStep(paths.step, memory.step);
    if (isAlike && !lubrication.hasFilms) return memory.resistance!;
    const resistance = paths.joined(paths.dynamics.map((own) => this.openResistance(own)));
    lubrication.addResistance(resistance);
    return resistance;
  }

  /** The fluid's loads, less those that the bodies need to move as they do. */
  private async excessLoads({ start: { assembler }, states }: Trial): Promise<number[]> {
    const { physics, comm } = this.problem;
    const partial = this.bodies.flatMap((body) =>
      states.flatMap((state) => assembler.integrals(physics.medium!.loads.get(body.name)!, state)),
    );
    const sums = await comm.sum(partial.map(([value]) => value));
    const loads = this.paths.dynamics.flatMap((own) => own.generalized(states.map(() => sums.splice(0, 6))));
    return summed(loads, -1, this.imbalance());
  }

  private imbalance(): number[] {
    return this.paths.each(this.speeds, (own, speeds) => own.imbalance(speeds, this.gravity)).flat();
  }
}
