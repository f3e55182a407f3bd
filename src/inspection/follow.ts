import type { Case } from '../case/case.js';
import { objectionToFollowing, sweepingFaces } from '../case/follow.js';
import type { Body, RigidBody } from '../geometry/motion/body.js';
import { PrescribedBody } from '../geometry/motion/prescribed.js';
import { boundsOf } from '../geometry/surface.js';
import { symbolsOf } from '../symbolic/expression.js';

const GAIN = 'the mesh is then cut only once, and the loads are smooth';

/** Whether a body keeps one velocity, and stays clear of the faces that it moves towards. */
function isTowed(body: RigidBody, { mesh: { box } }: Case): boolean {
  const { low, high } = boundsOf(body.surfaceAt(0));
  const isClear = (axis: number): boolean => low[axis] > box[0][axis] && high[axis] < box[1][axis];
  return (
    symbolsOf(...body.velocity).size === 0 &&
    body.domain === 'outside' &&
    body.movesAlong.every((moves, axis) => !moves || isClear(axis))
  );
}

/** Suggests `mesh.follow`, where it would solve the same problem or the one that is most likely meant. */
export function suggestFollowing(theCase: Case, bodies: readonly Body[]): string | undefined {
  const moving = bodies.filter((body) => body instanceof PrescribedBody && body.moves) as RigidBody[];
  if (theCase.mesh.follow !== undefined) return undefined;
  for (const frame of moving.slice(0, 2)) {
    const isSame = sweepingFaces(theCase, frame, bodies).length === 0;
    if (!(isSame || isTowed(frame, theCase)) || objectionToFollowing(theCase, frame, bodies)) continue;
    const gain = theCase.time ? GAIN : 'the solution is then steady as the body sees it, and not frozen at one instant';
    return `Consider mesh.follow: ${frame.name}${isSame ? '' : ', if the box may travel with that body'}: ${gain}.`;
  }
  return undefined;
}
