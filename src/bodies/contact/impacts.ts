// A rebound needs the speed at which the walls meet. So a slab ends just before an impact, and a very short one holds it.
import type { FreeBody, Six } from '../../geometry/motion/free.js';
import type { Problem } from '../../problem/problem.js';
import { timeBasisOf } from '../../slab/time-basis.js';
import { Paths } from '../paths.js';
import { Link } from './links.js';
import { type Pair, sizeOf } from './pairs.js';
import { Scene } from './scene.js';
import type { Strike } from './search.js';

/** In roughnesses: walls that close strike at a gap below the first, and a slab before that aims at the second. */
const [STRIKING_GAP, AIMED_GAP] = [3, 1.5];
/** A slab goes no more than this share of a long way, since the time of arrival is only estimated. */
const BOLDNESS = 0.95;

export interface Outlook {
  /** Of the next slab. */
  readonly end: number;
  readonly strikes: readonly Strike[];
}

/** How long a gap takes to close by some way, and its speed then. Nothing if it never does. */
function closing(way: number, speed: number, acceleration: number): { time: number; speed: number } | undefined {
  const final = Math.sqrt(speed ** 2 + 2 * acceleration * way);
  return final + speed > 0 ? { time: (2 * way) / (final + speed), speed: final } : undefined;
}

/** The next slab from `start`, on the way to `end`. `step` is the length of the case's own. */
export function lookAhead(
  problem: Problem,
  bodies: readonly FreeBody[],
  pairs: readonly Pair[],
  accelerationOf: (body: FreeBody) => Six,
  { start, end, step }: { start: number; end: number; step: number },
): Outlook {
  const { restitution } = problem.contact;
  const gravity = Math.hypot(...problem.physics.medium!.gravity);
  const { dynamics } = new Paths(bodies, timeBasisOf(problem), start, end);
  const guesses = new Map(
    dynamics.map((own) => [own.body, own.poses(own.extrapolate(accelerationOf(own.body))).at(-1)!]),
  );
  const [now, then] = [new Scene(problem, start), new Scene(problem, end, (body) => guesses.get(body)!)];

  const strikes: Strike[] = [];
  let length = end - start;
  for (const pair of now.withImages(pairs)) {
    const { own, roughness } = pair;
    /** Below that, a body would not rise by its roughness, or not within a step. */
    const leastSpeed = Math.max(Math.sqrt(2 * gravity * roughness), roughness / step) / restitution;
    const way = now.wayTo(then, pair) + STRIKING_GAP * roughness;
    const sought = {
      depth: 0,
      reach: way,
      margin: (gap: number) => Math.min(sizeOf(own.solid), Math.max(gap, roughness)) / 2,
    };
    for (const facing of now.facings(pair, sought)) {
      const link = new Link(now, pair, facing, facing.normal);
      const speed = -link.speedAt(start);
      if (facing.gap < STRIKING_GAP * roughness) {
        if (speed < leastSpeed) continue;
        strikes.push({ pair, facing });
        length = Math.min(length, roughness / speed);
        continue;
      }
      const left = facing.gap - AIMED_GAP * roughness;
      const aim = left - Math.max(0, (1 - BOLDNESS) * left - roughness);
      const arrival = closing(aim, speed, -link.along(accelerationOf));
      if (arrival && arrival.speed > leastSpeed) length = Math.min(length, arrival.time);
    }
  }
  // A sliver of a slab at the end would be of no use.
  return { end: length > 0.999 * (end - start) ? end : start + length, strikes };
}
