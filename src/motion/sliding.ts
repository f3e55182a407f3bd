// A mesh need only follow a wall's normal motion. So a round wall may turn about its axis under a mesh that does not.
import type { Body, RigidBody } from '../geometry/motion/body.js';
import { PrescribedBody, type RigidMotion, type Turn } from '../geometry/motion/prescribed.js';
import { isRoundAbout } from '../geometry/revolution.js';
import { memoized } from '../support/memo.js';

const turnsOf = ({ motion }: PrescribedBody): Turn[] => [motion?.rotate ?? []].flat();

/** Patches move with their facets, and so tell a turned wall from one that is not. */
const staysUnder = ({ surface }: Body, { center, axis }: Turn): boolean =>
  !surface.patches && isRoundAbout(surface, center, axis);

/** The same body without those of its first turns that leave its shape where it is. */
function withoutSpin(body: PrescribedBody): PrescribedBody {
  const turns = turnsOf(body);
  const first = turns.findIndex((turn) => !staysUnder(body, turn));
  if (first === 0 || turns.length === 0) return body;
  return new PrescribedBody(body, { translate: body.motion!.translate, rotate: first < 0 ? [] : turns.slice(first) });
}

/** A motion of one of the others that leaves a resting body's shape where it is. */
function motionAround(body: Body, others: readonly Body[]): RigidMotion | undefined {
  const turning = others.filter((other) => other instanceof PrescribedBody).filter(({ moves }) => moves);
  return turning.find(
    (other) =>
      other.motion!.translate.every((shift) => shift === 0) && turnsOf(other).every((turn) => staysUnder(body, turn)),
  )?.motion;
}

/**
 * Bodies that have the same shapes at all times, and that a mesh follows more easily: a round one does not spin, and a round one
 * at rest turns with whatever turns about its axis. It is the list itself if none differs.
 */
export const slidingStandIns = memoized((bodies: readonly RigidBody[]): readonly RigidBody[] => {
  const unspun = bodies.map((body) => (body instanceof PrescribedBody && body.moves ? withoutSpin(body) : body));
  const standIns = unspun.map((body) => {
    const motion = body.moves ? undefined : motionAround(body, unspun);
    return motion ? new PrescribedBody(body, motion) : body;
  });
  return standIns.every((body, k) => body === bodies[k]) ? bodies : standIns;
});

/** Whether those of some chosen bodies that move as one still do as stand-ins. If they touch, their meshes would part. */
export function keepsTogether(
  bodies: readonly RigidBody[],
  standIns: readonly RigidBody[],
  isChosen: (body: Body) => boolean,
): boolean {
  const chosen = [...bodies.keys()].filter((k) => isChosen(bodies[k]));
  return chosen.every((i) =>
    chosen.every((j) => bodies[i].motionKey !== bodies[j].motionKey || standIns[i].motionKey === standIns[j].motionKey),
  );
}
