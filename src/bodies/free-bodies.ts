import type { Outcome } from '../algebra/newton.js';
import { isSameStep } from '../algebra/reuse.js';
import { asFound, FreeBody, type Pose, type Six } from '../geometry/motion/free.js';
import { applied, type Dense, inverted, summed, summedMatrices } from '../numerics/dense.js';
import type { Problem } from '../problem/problem.js';
import { solveTrial } from '../slab/retries.js';
import type { Solution } from '../slab/solution.js';
import { timeBasisOf } from '../slab/time-basis.js';
import type { Trial } from '../slab/trial.js';
import { range } from '../support/arrays.js';
import { rounded } from '../support/wording.js';
import { Balance } from './balance.js';
import { lookAhead } from './contact/impacts.js';
import { meanLoads } from './contact/links.js';
import { Lubrication } from './contact/lubrication.js';
import { type Pair, pairsOf } from './contact/pairs.js';
import { encounterOf, servesFor } from './contact/rolling.js';
import { Scene } from './contact/scene.js';
import { Contacts, type Forces, type Strike } from './contact/search.js';
import { setDown } from './contact/setting-down.js';
import { type Dynamics, NOTHING } from './dynamics.js';
import { Paths } from './paths.js';
import { corrected, type Lesson, lessonOf } from './resistance.js';

/** The most slabs that a step gains to find its impacts. Those that come later in it do not rebound. */
const MOST_STOPS = 24;

/** What the free bodies carry from one slab to the next, beside their poses. */
interface Memory {
  readonly accelerations: Six[];
  readonly lesson?: Lesson;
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

/** The bodies that the flow moves, from slab to slab: a guess of their paths, its correction, and what is kept for the next. */
export class FreeBodies {
  private readonly pairs: readonly Pair[];
  private memory: Memory | undefined;
  /** The walls that strike in the slab from a time. */
  private impact?: { time: number; strikes: readonly Strike[] };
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
      this.impact = { time: reached, strikes: outlook.strikes };
      reached = outlook.end;
      yield reached;
    }
    if (reached === end) return;
    if (problem.contact.restitution > 0)
      problem.warnings.add({
        code: 'step',
        message: `The step that ends at t = ${rounded(end, 5)} has too many impacts, so bodies that strike after t = ${rounded(reached, 5)} do not rebound in it. Raise time.steps.`,
      });
    yield end;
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
      if (times.length === 1) return own.extrapolate(this.memory?.accelerations[k] ?? NOTHING);
      const [last, before] = times.map((time) => own.body.poseAt(time).velocity);
      return own.extrapolate(summed(last, -1, before).map((gain) => gain / (times[0] - times[1])));
    });
    // Without the last forces of contact the guess presses on the walls, which then keep it from lifting off or slipping.
    const pressure = dynamics.flatMap((own) => own.generalized([own.body.poseAt(times[0]).contact ?? NOTHING]));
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
    const lubrication = await Lubrication.of(problem, this.pairs, paths, trial.start);
    const estimate = paths.joined(paths.dynamics.map((own) => this.openResistance(own)));
    lubrication.addResistance(estimate);
    const resistance = corrected(estimate, this.memory?.lesson);
    const roughness = this.pairs.reduce((least, pair) => Math.min(least, pair.roughness), Infinity);
    const balance = new Balance(
      trial,
      { paths, contacts, lubrication, resistance, isLearned: resistance !== estimate, roughness },
      this.speeds,
    );
    const outcome = await balance.find();
    this.speeds = balance.speeds;
    if (outcome.failure) {
      this.memory = this.memory && { ...this.memory, lesson: undefined };
      return outcome;
    }
    this.hasMissed = paths.looksBack && !this.isCutWell();
    if (this.hasMissed)
      return { ...outcome, failure: 'the free bodies do not end where they were expected', retry: true };
    this.finish(lubrication, lessonOf(estimate, balance.resistance));
    return outcome;
  }

  private get gravity(): readonly number[] {
    return this.problem.physics.medium!.gravity;
  }

  private get strikes(): readonly Strike[] {
    return this.impact?.time === this.paths.start ? this.impact.strikes : [];
  }

  private begin(paths: Paths): void {
    const { problem, pairs, memory } = this;
    const start = new Scene(problem, paths.start, (body) => paths.originOf(body));
    this.paths = paths;
    this.contacts = new Contacts(problem, pairs, paths, start, this.strikes, memory?.forces);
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
    return own.extrapolate(memory?.accelerations[index] ?? NOTHING);
  }

  private place(speeds: number[]): void {
    this.speeds = speeds;
    this.paths.place(speeds);
  }

  /** Keeps what the history and the next slab need. */
  private finish(lubrication: Lubrication, lesson: Lesson): void {
    const { paths, contacts, memory } = this;
    const [ofContacts, ofFilms] = [contacts.list, lubrication.laws].map((laws) =>
      meanLoads(laws.flatMap(({ rows }) => rows)),
    );
    for (const body of this.bodies)
      body.poses.set(paths.end, {
        ...body.poseAt(paths.end),
        contact: ofContacts.get(body),
        lubrication: ofFilms.get(body),
      });
    // What a wall or a film does to a body in one slab says nothing of the next.
    const accelerations = paths.each(this.speeds, (own, speeds, k) => {
      if (this.strikes.length > 0) return memory?.accelerations[k] ?? NOTHING;
      return ofContacts.has(own.body) || ofFilms.has(own.body) ? NOTHING : own.acceleration(speeds);
    });
    const isSmooth = memory !== undefined && ofContacts.size + ofFilms.size === 0 && !paths.looksBack;
    const velocities = isSmooth ? paths.each(this.speeds, (own, speeds) => own.velocities(speeds)) : undefined;
    this.memory = { accelerations, lesson, step: paths.step, forces: contacts.bearing, velocities };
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
}
