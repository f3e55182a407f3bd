import { ElasticBody } from '../bodies/elastic/body.js';
import { type Case, settingOf } from '../case/case.js';
import { checkPatchNames } from '../case/patches.js';
import { frameOf } from '../case/follow.js';
import { checkImages } from '../case/periodic.js';
import { type Loaded, loadSurfaces, withBoundaries } from '../case/surfaces.js';
import type { Body } from '../geometry/motion/body.js';
import { DeformingBody, displacedBy } from '../geometry/motion/deforming.js';
import { throughFrames } from '../geometry/motion/frames.js';
import { FreeBody } from '../geometry/motion/free.js';
import { withNearestImage } from '../geometry/motion/images.js';
import { PrescribedBody } from '../geometry/motion/prescribed.js';
import { periodsOf } from '../geometry/periodic.js';
import { boundsOf } from '../geometry/surface.js';
import { Arena } from '../kernels/memory.js';
import type { Communicator } from '../parallel/communicator.js';
import { usageOf } from '../parallel/usage.js';
import { modelOf } from '../physics/models.js';
import type { Problem, Refinement } from '../problem/problem.js';
import { solvedInside } from '../remap/interiors.js';
import { Stopwatch } from '../support/stopwatch.js';
import { Warnings } from '../support/warnings.js';
import { formatPoint } from '../support/wording.js';
import { registerSpline } from '../symbolic/splines.js';
import { checkMotionFormulas } from './formula-check.js';
import { idleConditions } from './idle-conditions.js';
import { markersOf, prepareSolids } from './solids.js';

function bodyOf({ bodies }: Case, index: number, { surface, frames }: Loaded): Body {
  const { name, domain, motion } = bodies[index];
  const outline = { name, surface, domain };
  if (motion?.free) return new FreeBody(outline, motion.free, index);
  if (motion?.elastic) return new ElasticBody(outline, motion.elastic, index);
  if (motion?.displacement) return new DeformingBody(outline, displacedBy(surface, motion.displacement), index);
  if (motion?.frames)
    return new DeformingBody(outline, throughFrames(frames!, surface.dimension, motion.frames), index);
  return new PrescribedBody(outline, motion);
}

/** A warning, if a body's bounds lie beside the box or all around it whenever it is looked at. */
function missesBox(body: Body, { mesh: { box, periodic }, time }: Case): string[] {
  const looks = time && body.moves ? Math.min(time.steps, 16) : 0;
  const spans = Array.from({ length: looks + 1 }, (_, k) =>
    boundsOf(body.surfaceAt(k === 0 ? 0 : (k * time!.end) / looks)),
  );
  const beside = spans.every(({ low, high }) =>
    low.some((from, axis) => !periodic[axis] && (from >= box[1][axis] || high[axis] <= box[0][axis])),
  );
  const around = spans.every(({ low, high }) =>
    low.every((from, axis) => from < box[0][axis] && high[axis] > box[1][axis]),
  );
  const size = (low: number[], high: number[]): number => Math.max(...low.map((from, axis) => high[axis] - from));
  const speck = size(spans[0].low, spans[0].high) < 2e-3 * size(...box);
  if (!beside && !around && !speck) return [];
  const span = (low: number[], high: number[]): string => `${formatPoint(low, 5)} to ${formatPoint(high, 5)}`;
  return [
    `Body "${body.name}" ${beside ? 'misses the box' : around ? 'is larger than the box' : 'is tiny beside the box'}: it spans ${span(spans[0].low, spans[0].high)}, ` +
      `and mesh.box ${span(...box)}. Are they in the same units? See \`scale\` and \`offset\`.`,
  ];
}

export const refinementOf = ({ mesh, bodies }: Case): Refinement => ({
  ...mesh.refine,
  bodies: bodies.map(({ refine }) => refine),
});

/**
 * Reads the surfaces and writes the equation. `notes` are sentences for the user: repairs and warnings. Unless its process
 * ends with the run, the caller releases the problem's arena.
 */
export async function createProblem(comm: Communicator, theCase: Case): Promise<{ problem: Problem; notes: string[] }> {
  const { mesh, method, time } = theCase;
  // A rank that was sent the case has not read its tables.
  for (const { spline } of theCase.tables) registerSpline(spline);
  checkMotionFormulas(theCase);
  const clock = new Stopwatch(() => usageOf(comm));
  const surfaces = await clock.time('read', () => loadSurfaces(theCase));
  const bodies = surfaces.map((loaded, index) =>
    withBoundaries(theCase, index, loaded.surface, (surface) => bodyOf(theCase, index, { ...loaded, surface })),
  );
  checkPatchNames(theCase, bodies);
  checkImages(theCase, bodies);
  const frame = frameOf(theCase, bodies);
  const notes = bodies.flatMap((body, i) => [
    ...surfaces[i].repairs.map((repair) => `Body "${body.name}": ${repair}`),
    ...missesBox(body, theCase),
  ]);
  notes.push(...(await clock.time('read', () => idleConditions(theCase, bodies))));
  const refinement = refinementOf(theCase);
  const images = bodies.map((body) => withNearestImage(body, periodsOf(mesh)));
  const physics = modelOf(theCase.physics).create(theCase, { ...settingOf(theCase), frame }, images);
  const problem: Problem = {
    comm,
    clock,
    warnings: new Warnings(),
    arena: new Arena(),
    // The cells on the two sides of an interface must lie in one simplex.
    grid: { ...mesh, isNudged: solvedInside({ bodies, physics }).length > 0 },
    refinement,
    bodies,
    frame,
    contact: theCase.contact,
    physics,
    method,
    steady: !time,
    markers: [],
  };
  try {
    await prepareSolids(theCase, problem);
    return { problem: { ...problem, markers: markersOf(theCase, bodies) }, notes };
  } catch (error) {
    problem.arena.release();
    throw error;
  }
}
