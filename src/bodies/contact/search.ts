import type { Facing } from '../../gaps/facing.js';
import type { Solid } from '../../gaps/solid.js';
import { normalOf } from '../../geometry/facets.js';
import type { FreeBody } from '../../geometry/motion/free.js';
import { minus, norm, type Vector } from '../../geometry/vector.js';
import { type Dense, summed } from '../../numerics/dense.js';
import type { Problem } from '../../problem/problem.js';
import { range } from '../../support/arrays.js';
import { memoized } from '../../support/memo.js';
import { formatPoint } from '../../support/wording.js';
import { type Paths, poseBetween } from '../paths.js';
import { Contact } from './coulomb.js';
import { findCrossing } from './crossing.js';
import type { Pair } from './pairs.js';
import { type Law, relax } from './relaxation.js';
import { isSameSide, mountsOf, Scene } from './scene.js';

/** In roughnesses: contacts are known up to the first gap, so bodies may move by the second before they are sought again. */
const [REACH, LEEWAY] = [10, 8];
/** In one round. The next goes on from there. */
const MOST_SEARCHES = 3;
const MOST_STRIDES = 64;
/** Most of a roughness: a gap that is short of it by so much is about to be shut. */
const NEARLY = 0.9;
/** Where walls that started too close have less leverage than this, they are a guide, and the locks do its work. */
export const LEAST_LEVERAGE = 0.1;

/** The forces of the contacts that bear any, by their keys. */
export type Forces = [key: string, forces: number[]][];

/** A place where a pair strikes at the start of a slab. */
export interface Strike {
  readonly pair: Pair;
  readonly facing: Facing;
}

/** About half the thickness of a plate, or a third of a ball's radius. */
const thicknessOf = memoized(({ body, own: { solid } }: Pair): number => body.volume / areaOf(solid));

/** Over a longer way, a curved wall would leave its tangent by much of the roughness. */
const leewayOf = (pair: Pair): number =>
  Math.min(LEEWAY * pair.roughness, Math.sqrt(pair.roughness * thicknessOf(pair)));

const areaOf = memoized((solid: Solid): number =>
  range(solid.surface.facets.length / solid.dimension).reduce(
    (sum, facet) => sum + norm(normalOf(solid.cornersOf(facet))) / (solid.dimension - 1),
    0,
  ),
);

/** Where a pair is nearer than its roughness, or overlaps, in a scene. */
export function tightPlaces(scene: Scene, pair: Pair, reach = NEARLY * pair.roughness): Facing[] {
  return scene.facings(pair, { depth: thicknessOf(pair), reach, margin: () => pair.roughness / 2 });
}

const firstScene = memoized((problem: Problem) => new Scene(problem, 0));
const tightAtFirst = memoized((problem: Problem, pair: Pair) => tightPlaces(firstScene(problem), pair));
/** As a piston does with its bore, or a flap with the wall that holds its hinge. */
const overlapsAtFirst = memoized(
  (problem: Problem, pair: Pair) =>
    mountsOf(pair).length > 0 ||
    tightAtFirst(problem, pair).length > 0 ||
    findCrossing(firstScene(problem), pair) !== undefined,
);

/** The contacts of one slab. They are sought along the bodies' paths, and again whenever those have changed. */
export class Contacts {
  list: Contact[] = [];
  /** Where each pair's paths ended when its contacts were last sought. */
  private readonly searched = new Map<Pair, Scene>();
  private readonly lastForces: Map<string, number[]>;

  constructor(
    private readonly problem: Problem,
    private readonly pairs: readonly Pair[],
    private readonly paths: Paths,
    private readonly start: Scene,
    private readonly strikes: readonly Strike[],
    forces: Forces = [],
  ) {
    this.lastForces = new Map(forces);
  }

  get bearing(): Forces {
    return this.list.filter(({ isPressed }) => isPressed).map(({ key, rows }) => [key, rows.map(({ force }) => force)]);
  }

  /** The speeds under the contacts and some other laws, given those without any of their forces. */
  constrain(unforced: readonly number[], compliance: Dense, others: readonly Law[] = []): number[] {
    for (let search = 0; ; search++) {
      const speeds = relax([...others, ...this.list], unforced, compliance);
      if (search === MOST_SEARCHES || !speeds.every(Number.isFinite) || !this.follow(speeds)) return speeds;
    }
  }

  /** The same for a guess that already allows for the forces of the last slab. Those are then taken up again. */
  avoid(guess: readonly number[], compliance: Dense): number[] {
    const speeds = this.constrain(guess, compliance);
    for (const contact of this.list) contact.assume(this.lastForces.get(contact.key));
    return speeds;
  }

  /** Whether the paths keep clear of all walls, and not only of those that were known. If not, these are known now. */
  confirm(speeds: readonly number[]): boolean {
    return !this.follow(speeds, ({ roughness }) => roughness / 2) || this.allow(speeds);
  }

  allow(speeds: readonly number[]): boolean {
    return this.list.every((contact) => contact.shortfall(speeds) < contact.pair.roughness / 2);
  }

  /** Says where no force keeps a pair apart, if there is such a place. */
  findFault(speeds: readonly number[]): string | undefined {
    const near = (point: Vector): string => `near ${formatPoint(point.slice(0, this.problem.grid.cells.length))}`;
    const crushed = this.list.find((contact) => contact.shortfall(speeds) > NEARLY * contact.pair.roughness);
    if (crushed) {
      const { pair, facing } = crushed;
      return `${pair.own.title} is jammed against ${pair.other.title} ${near(facing.point)}, and cannot give way`;
    }
    const end = this.scenesAlong(speeds)(1);
    for (const pair of end.withImages(this.pairs)) {
      const point = findCrossing(end, pair);
      if (point && !overlapsAtFirst(this.problem, pair))
        return `${pair.own.title} would pass into ${pair.other.title} ${near(point)}`;
    }
    return undefined;
  }

  /** The scenes at shares of the slab. */
  private scenesAlong(speeds: readonly number[]): (share: number) => Scene {
    const { problem, paths } = this;
    const ends = new Map(paths.each(speeds, (own, ownSpeeds) => [own.body, own.poses(ownSpeeds).at(-1)!]));
    return memoized((share: number) => {
      const time = share === 1 ? paths.end : paths.start + share * paths.step;
      return new Scene(problem, time, (body: FreeBody) => poseBetween(this.start.poseOf(body), ends.get(body)!, share));
    });
  }

  /** Seeks the contacts again if the paths have changed by more than they allow for. Tells whether there are new ones. */
  private follow(speeds: readonly number[], allowance = leewayOf): boolean {
    const { searched } = this;
    const sceneAt = this.scenesAlong(speeds);
    const wayOf = (from: Scene, pair: Pair): number => from.wayTo(sceneAt(1), pair);
    const near = this.start
      .withImages(this.pairs)
      .filter((pair) =>
        this.start
          .solidOf(pair.own)
          .isNear(this.start.solidOf(pair.other), wayOf(this.start, pair) + REACH * pair.roughness),
      );
    const moved = new Set(
      near.filter((pair) => !searched.has(pair) || wayOf(searched.get(pair)!, pair) >= allowance(pair)),
    );
    for (const pair of moved) searched.set(pair, sceneAt(1));

    const found = [...moved].flatMap((pair) => this.seek(pair, wayOf(this.start, pair), sceneAt, speeds));
    const forces = new Map(this.bearing);
    for (const contact of found) contact.assume(forces.get(contact.key));
    // A contact that has pushed its pair out of reach is still what holds it there.
    const stillHolds = (old: Contact): boolean =>
      old.isPressed && !found.some((next) => next.pair === old.pair && isSameSide(next.facing, old.facing));
    const kept = this.list.filter((old) => !moved.has(old.pair) || stillHolds(old));
    for (const contact of found.filter(({ isPressed }) => !isPressed)) this.inherit(contact, found);
    this.list = [...kept, ...found];
    return found.length > 0;
  }

  /** A body that rolls touches with ever new features. The nearest of them starts from the force of those before. */
  private inherit(heir: Contact, found: readonly Contact[]): void {
    const isAlike = ({ pair, facing }: Contact): boolean => pair === heir.pair && isSameSide(facing, heir.facing);
    const alike = found.filter(isAlike);
    if (alike[0] !== heir || alike.some(({ isPressed }) => isPressed)) return;
    const forces = this.list.filter(isAlike).map(({ rows }) => rows.map(({ force }) => force));
    heir.assume(
      forces.reduce(
        (sum, own) => summed(sum, 1, own),
        heir.rows.map(() => 0),
      ),
    );
  }

  /** Goes along a pair's paths in strides too short to pass through its body, and stops where it first comes too near. */
  private seek(pair: Pair, way: number, sceneAt: (share: number) => Scene, speeds: readonly number[]): Contact[] {
    const { roughness } = pair;
    // A piston that overlaps its bore has its corners beside the bore's end.
    const margin = roughness / 2 - Math.min(0, tightAtFirst(this.problem, pair)[0]?.gap ?? 0);
    const strides = Math.min(MOST_STRIDES, 2 ** Math.ceil(Math.log2(Math.max(1, way / thicknessOf(pair)))));
    const sought = { depth: way / strides + LEEWAY * roughness, reach: REACH * roughness, margin: () => margin };
    let found: Contact[] = [];
    for (let stride = 1; stride <= strides; stride++) {
      const scene = sceneAt(stride / strides);
      const contacts = scene.facings(pair, sought).flatMap((facing) => this.contactAt(scene, pair, facing, speeds));
      const overlapping = contacts.filter(({ facing }) => facing.gap < 0);
      // A corner that has sunk into another is behind two of its sides. The one that counts is the one it came through.
      const entered = overlapping.filter(({ clearance }) => clearance > -roughness);
      const isAside = (contact: Contact): boolean =>
        contact.clearance <= -roughness &&
        entered.some(({ facing }) => norm(minus(facing.point, contact.facing.point)) < 2 * sought.depth);
      found = contacts.filter((contact) => !(contact.facing.gap < 0 && isAside(contact)));
      if (overlapping.some((contact) => contact.shortfall(speeds) > NEARLY * roughness)) break;
    }
    return found;
  }

  private contactAt(scene: Scene, pair: Pair, facing: Facing, speeds: readonly number[]): Contact[] {
    const { problem, paths } = this;
    const contact = new Contact(scene, paths, pair, facing, problem.contact.friction);
    const tight = tightAtFirst(problem, pair).find((first) => isSameSide(first, facing));
    if (tight && contact.normal.leverageIn(paths) < LEAST_LEVERAGE) return [];
    contact.keepOpen(tight?.gap ?? pair.roughness, speeds);
    const isStruck = this.strikes.some((strike) => strike.pair === pair && isSameSide(strike.facing, facing));
    if (isStruck) contact.rebound = problem.contact.restitution * Math.max(0, -contact.normal.speedAt(paths.start));
    return [contact];
  }
}
