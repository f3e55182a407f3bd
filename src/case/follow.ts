// What `mesh.follow` needs: that the domain looks the same at all times to the body that the mesh is fixed to.
import { cutterIn } from '../geometry/cut/periodic-cutter.js';
import type { Body, RigidBody } from '../geometry/motion/body.js';
import { FreeBody } from '../geometry/motion/free.js';
import { turnsAcross } from '../geometry/motion/images.js';
import {
  freeTwists,
  Likeness,
  meeting,
  type Move,
  patchSurfaces,
  relativeTwistAt,
  sagittaOf,
  screw,
  type Twist,
  twistLess,
  twistOf,
  velocityOf,
} from '../geometry/motion/relative.js';
import { norm } from '../geometry/vector.js';
import { FACES } from '../mesh/boundaries.js';
import { entryFor } from '../physics/conditions.js';
import { quoted, suggestion } from '../schema/words.js';
import { range } from '../support/arrays.js';
import { spreadPoint } from '../support/sampling.js';
import { formatPoint, rounded } from '../support/wording.js';
import { AXES } from '../symbolic/expression.js';
import type { Case } from './case.js';
import { caseError } from './messages.js';
import { unsteadyData } from './steady-frame.js';

const SAMPLES = { times: 48, screws: 12, face: 400 };
/** A wall may be off by this share of a base cell, whatever its facets. */
const SLACK = 0.01;

/** A way in which the frame may move against another body. */
interface Trial {
  readonly move: Move;
  /** None if the motion is only a possible one. */
  readonly time?: number;
}

const shareOf = (sample: number): number => spreadPoint(sample)[0];

/** Up to half a turn, or a quarter of the box. */
function trialsAlong(twist: Twist, { mesh: { box } }: Case): Trial[] {
  const crossing = Math.min(
    ...twist.velocity.map((speed, axis) =>
      speed === 0 ? Infinity : (box[1][axis] - box[0][axis]) / Math.abs(4 * speed),
    ),
  );
  const longest = Math.min(Math.PI / norm(twist.spin), crossing);
  return longest < Infinity ? range(SAMPLES.screws).map((k) => ({ move: screw(twist, shareOf(k) * longest) })) : [];
}

/** How the frame moves against a body, and how far that body's facets lie from a wall that would slide. */
function motionAgainst(theCase: Case, frame: RigidBody, body: RigidBody): { trials: Trial[]; sagitta: number } {
  const { time } = theCase;
  const isFree = frame instanceof FreeBody;
  const twists = isFree ? freeTwists(frame) : time ? [] : [twistLess(twistOf(frame), twistOf(body))];
  if (isFree && !time) twists.push(twistOf(body));
  // A body that the flow moves is at its start, for now.
  const times = time
    ? range(SAMPLES.times)
        .map((k) => time.end * shareOf(k))
        .sort((a, b) => a - b)
    : [];
  const fields = [
    ...twists.map((twist) => (point: readonly number[]) => velocityOf(twist, point)),
    ...times.filter((_, k) => k % 8 === 0).map((at) => relativeTwistAt(frame, body, at)),
  ];
  return {
    trials: [
      ...twists.flatMap((twist) => trialsAlong(twist, theCase)),
      ...times.map((at) => ({ move: meeting(frame, body, at), time: at })),
    ],
    sagitta: Math.max(0, ...fields.map((field) => sagittaOf(body.surface, field))),
  };
}

function objectionToBody(theCase: Case, frame: RigidBody, body: Body, index: number): string | undefined {
  const [name, followed] = [quoted(body.name), quoted(frame.name)];
  if (!body.rigid) return `body ${name} deforms, so its wall cannot keep its place in the mesh.`;
  if (body.motionKey === frame.motionKey) return undefined;
  if (body instanceof FreeBody) return `the flow moves body ${name}, so its wall cannot keep its place in the mesh.`;
  if ('heat' in theCase.bodies[index] && theCase.bodies[index].heat)
    return `body ${name} conducts heat, and does not move with ${followed}.`;
  const { box, cells } = theCase.mesh;
  const { trials, sagitta } = motionAgainst(theCase, frame, body);
  const tolerance =
    2 * sagitta + SLACK * Math.min(...cells.map((count, axis) => (box[1][axis] - box[0][axis]) / count));
  const start = body.surfaceAt(0);
  for (const [k, surface] of [start, ...patchSurfaces(start)].entries()) {
    const likeness = new Likeness(surface, box);
    for (const { move, time } of trials) {
      const isEndless = time === undefined || theCase.mesh.periodic.includes(true);
      const where = likeness.differsAt(move, tolerance, isEndless);
      if (!where) continue;
      const when = time === undefined ? '' : ` by t = ${rounded(time, 3)}`;
      return (
        `as ${followed} sees it, ${k > 0 ? 'a patch of ' : ''}body ${name} does not slide along itself: it changes near ` +
        `${formatPoint(where.slice(0, theCase.dimension), 3)}${when}. Every other wall must be round about the axis of turning, ` +
        'or straight along the whole path.'
      );
    }
  }
  return undefined;
}

/** The faces of the box that bound the domain, and that the frame moves across themselves. */
export function sweepingFaces({ mesh, dimension }: Case, frame: RigidBody, bodies: readonly Body[]): string[] {
  const [low, high] = mesh.box;
  const cutter = cutterIn(
    mesh,
    bodies.map((body) => ({ surface: body.surfaceAt(0), domain: body.domain })),
  );
  const boundsDomain = (face: number): boolean =>
    range(SAMPLES.face).some((k) => {
      const shares = spreadPoint(k).with(face >> 1, face % 2 ? 1 - 1e-6 : 1e-6);
      const point = low.map((from, axis) => from + shares[axis] * (high[axis] - from));
      return cutter.classify(point, point) === 'inside';
    });
  return FACES.slice(0, 2 * dimension).filter(
    (_, face) => frame.movesAlong[face >> 1] && !mesh.periodic[face >> 1] && boundsDomain(face),
  );
}

function objectionToBox(theCase: Case, frame: RigidBody, bodies: readonly Body[]): string | undefined {
  const { mesh, boundaries, physics } = theCase;
  const followed = quoted(frame.name);
  const wrapping = mesh.periodic.findIndex((wraps, axis) => wraps && turnsAcross(frame, axis));
  if (wrapping >= 0) return `${followed} would turn the periodic axis ${AXES[wrapping]} with it.`;
  const isWall = (face: string): boolean => {
    const type = boundaries.get(entryFor(boundaries, face))?.type ?? (physics.exact === undefined ? 'wall' : 'given');
    return type === 'wall' || type === 'slip';
  };
  const wall = sweepingFaces(theCase, frame, bodies).find(
    (face) => turnsAcross(frame, FACES.indexOf(face) >> 1) && isWall(face),
  );
  if (!wall) return undefined;
  const lock = frame instanceof FreeBody ? ' Or lock its rotation.' : '';
  return (
    `the box would turn with ${followed}, so its face ${wall} cannot be a wall at rest. Put a round tank around the body, ` +
    `or give that face the values of the far field, such as a velocity of zero.${lock}`
  );
}

/** Why the mesh cannot be fixed to a body, if it cannot. */
export function objectionToFollowing(theCase: Case, frame: Body, bodies: readonly Body[]): string | undefined {
  if (!frame.rigid) return `body ${quoted(frame.name)} deforms, and the mesh can follow only a rigid one.`;
  return (
    objectionToBox(theCase, frame, bodies) ??
    bodies.reduce<string | undefined>(
      (found, body, index) => found ?? objectionToBody(theCase, frame, body, index),
      undefined,
    ) ??
    (theCase.time ? undefined : unsteadyData(theCase, frame, bodies))
  );
}

/** The body that the mesh is fixed to, unless that is at rest. */
export function frameOf(theCase: Case, bodies: readonly Body[]): RigidBody | undefined {
  const { source, mesh } = theCase;
  if (mesh.follow === undefined) return undefined;
  const frame = bodies.find(({ name }) => name === mesh.follow);
  if (!frame) {
    const advice =
      bodies.length > 0
        ? suggestion(
            mesh.follow,
            bodies.map(({ name }) => name),
          )
        : 'The case has none.';
    throw caseError(source, ['mesh', 'follow'], `no body is named ${quoted(mesh.follow)}. ${advice}`);
  }
  if (!frame.moves) return undefined;
  const objection = objectionToFollowing(theCase, frame, bodies);
  if (objection)
    throw caseError(source, ['mesh', 'follow'], `${objection} Without mesh.follow, any motion can be solved in time.`);
  return frame as RigidBody;
}
