import { type Dense, dot } from '../../numerics/dense.js';
import type { Problem } from '../../problem/problem.js';
import { type Pair, pairsAmong } from '../contact/pairs.js';
import { ElasticBody } from './body.js';
import { findTouches, openingOf, type Touch } from './touches.js';

/** The share of the roughness by which a gap that bears may miss it. */
const PRECISION = 1e-3;
/** A touch yields by this share of what the solid does under it. So touches that repeat each other share their load. */
const SOFTNESS = 1e-7;
const MOST_ROUNDS = 25;
const MOST_SWEEPS = 20_000;
/** The deepest touches are taken up first, so many in a round. The others may be gone by then. */
const MOST_NEW_TOUCHES = 24;

/** A slab as the contact sees it. */
export interface Span {
  readonly times: readonly [start: number, end: number];
  /** The bodies' shifts as they were last placed with no overlap. */
  readonly before: ReadonlyMap<ElasticBody, Float64Array>;
  /** Solves the solids under the fluid's load and some forces on their vertices, and places them. Says why, if it fails. */
  bend(forces: ReadonlyMap<ElasticBody, Float64Array>): Promise<string | undefined>;
}

interface Bearing extends Touch {
  readonly force: number;
}

function forcesOnVertices(bearings: readonly Bearing[]): Map<ElasticBody, Float64Array> {
  const forces = new Map<ElasticBody, Float64Array>();
  for (const { grips, force } of bearings) {
    for (const { body, vertex, share } of grips) {
      const { dimension, vertices } = body.surface;
      if (!forces.has(body)) forces.set(body, new Float64Array(vertices.length));
      for (let axis = 0; axis < dimension; axis++) forces.get(body)![dimension * vertex + axis] += force * share[axis];
    }
  }
  return forces;
}

/** How much each gap opens under some forces, to first order. */
async function openingsUnder(bearings: readonly Bearing[], touches: readonly Touch[]): Promise<number[]> {
  const shifts = new Map<ElasticBody, Float64Array>();
  for (const [body, forces] of forcesOnVertices(bearings)) shifts.set(body, await body.solid.yieldTo(forces));
  return touches.map(({ grips }) => openingOf(grips, (body) => shifts.get(body)));
}

/** The forces λ ≥ 0 with clearances c + W λ ≥ 0, of which one is zero at each touch, by projected Gauss-Seidel. */
function complementaryForces(compliance: Dense, clearances: readonly number[], tolerance: number): number[] {
  const forces = clearances.map(() => 0);
  for (let sweep = 0, largest = Infinity; sweep < MOST_SWEEPS && largest > tolerance; sweep++) {
    largest = 0;
    for (const [i, row] of compliance.entries()) {
      const clearance = clearances[i] + dot(row, forces) + SOFTNESS * row[i] * forces[i];
      const change = Math.max(-forces[i], -clearance / row[i]);
      forces[i] += change;
      largest = Math.max(largest, Math.abs(change) * row[i]);
    }
  }
  return forces;
}

const isAlike = (one: Touch, other: Touch): boolean =>
  one.grips.some((grip) => other.grips.some(({ body, vertex }) => body === grip.body && vertex === grip.vertex));

/**
 * Keeps elastic bodies a roughness away from walls and from each other, with no friction. A touch has one force through a slab,
 * and holds at its end. Such a force works against the closing of its gap, so it never adds energy.
 */
export class ElasticContact {
  private readonly pairs: readonly Pair<ElasticBody>[];
  private bearings: readonly Bearing[] = [];

  constructor(private readonly problem: Problem) {
    this.pairs = pairsAmong(problem, (body) => body instanceof ElasticBody);
  }

  /** How exactly the contact places a vertex. */
  get uncertainty(): number {
    return PRECISION * Math.max(0, ...this.bearings.map(({ roughness }) => roughness));
  }

  /** The share of their way since `before` that the bodies can go before a gap is down to half the roughness. */
  freeShare(times: Span['times'], before: Span['before']): number {
    const shares = findTouches(this.problem, this.pairs, times, before).map(({ clearance, roughness, closing }) => {
      const excess = -clearance - roughness / 2;
      return excess > 0 && closing > excess ? 1 - excess / closing : 1;
    });
    return shares.reduce((least, share) => Math.min(least, share), 1);
  }

  /** Newton's method on the forces of contact, with the solids' compliance at the touches. Gives the reason if it fails. */
  async balance({ times, before, bend }: Span): Promise<string | undefined> {
    for (let round = 0, isAtRest = this.bearings.length === 0; round < MOST_ROUNDS; round++) {
      const failure = await bend(forcesOnVertices(this.bearings));
      if (failure) {
        this.bearings = [];
        return failure;
      }
      const touches = this.worthTaking(findTouches(this.problem, this.pairs, times, before));
      if (isAtRest && touches.every(({ clearance, roughness }) => clearance > -0.1 * roughness)) return undefined;
      isAtRest = await this.correct(touches);
    }
    this.bearings = [];
    return 'the contact of the elastic bodies did not come to balance';
  }

  /** Those that bear already, or lie beside one that does, and the deepest of the others. */
  private worthTaking(touches: readonly Touch[]): Touch[] {
    const isKnown = (touch: Touch): boolean => this.bearings.some((bearing) => isAlike(touch, bearing));
    const others = touches
      .filter((touch) => touch.clearance < 0 && !isKnown(touch))
      .sort((a, b) => a.clearance - b.clearance);
    return [...touches.filter(isKnown), ...others.slice(0, MOST_NEW_TOUCHES)];
  }

  /** Tells whether the new forces hardly move the gaps. */
  private async correct(touches: readonly Touch[]): Promise<boolean> {
    const held = await openingsUnder(this.bearings, touches);
    const compliance: number[][] = [];
    for (const touch of touches) compliance.push(await openingsUnder([{ ...touch, force: 1 }], touches));
    const tolerance = PRECISION * Math.min(...touches.map(({ roughness }) => roughness));
    const unheld = touches.map(({ clearance }, i) => clearance - held[i]);
    const forces = complementaryForces(compliance, unheld, tolerance / 100);
    this.bearings = touches.map((touch, i) => ({ ...touch, force: forces[i] })).filter(({ force }) => force > 0);
    return compliance.every((row, i) => Math.abs(dot(row, forces) - held[i]) <= tolerance);
  }
}
