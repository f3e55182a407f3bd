import { z } from 'zod';
import type { Body } from '../geometry/motion/body.js';
import { entangledAxis, periodsBetween } from '../geometry/motion/images.js';
import { middleOf, periodsOf, shiftsOnto } from '../geometry/periodic.js';
import { boundsOf } from '../geometry/surface.js';
import { FACES } from '../mesh/boundaries.js';
import { choice, expecting, type Scope } from '../schema/values.js';
import { quoted } from '../schema/words.js';
import { sampleTimes } from '../support/sampling.js';
import { AXES, sub } from '../symbolic/expression.js';
import { type Case, conditionsOf, type MeshSettings } from './case.js';
import { caseError } from './messages.js';

const SAMPLED_TIMES = 64;

/** One axis or a list of them, as a flag for each. */
export function periodicSchema({ dimension }: Scope): z.ZodType<boolean[]> {
  const axes = AXES.slice(0, dimension);
  const axis = choice(...axes);
  return z
    .preprocess(
      (given) => (typeof given === 'string' ? [given] : given),
      z.array(axis, expecting('a list of axes, such as [x, y]')),
    )
    .default([])
    .transform((named) => axes.map((name) => named.includes(name)))
    .describe('The axes that wrap around.');
}

/** Formulas see the image of a point that lies in the box, wherever the mesh has drifted to. */
export function positionIn(mesh: MeshSettings): Scope['position'] {
  const middle = middleOf({ low: mesh.box[0], high: mesh.box[1] });
  return Object.fromEntries(
    periodsBetween(AXES, middle, periodsOf(mesh)).map((shift, axis) => [AXES[axis], sub(AXES[axis], shift)]),
  );
}

export function checkPeriodicAxes(theCase: Case): void {
  const { source, mesh, bodies, time } = theCase;
  for (const [axis, name] of AXES.entries()) {
    if (!mesh.periodic[axis]) continue;
    if (mesh.cells[axis] < 2)
      throw caseError(source, ['mesh', 'cells'], `the periodic axis ${name} needs 2 cells or more.`);
    for (const { key, given } of conditionsOf(theCase)) {
      const face = FACES.slice(2 * axis, 2 * axis + 2).find((boundary) => given.has(boundary));
      if (face)
        throw caseError(
          source,
          [...key.split('.'), face],
          `the axis ${name} wraps around, so this face is no boundary. Remove it, or ${name} from mesh.periodic.`,
        );
    }
  }
  if (!time && bodies.length === 0 && mesh.periodic.every(Boolean))
    throw caseError(
      source,
      ['mesh', 'periodic'],
      'with no boundary at all, nothing fixes the level of a steady solution. Add a body, or solve in time.',
    );
}

/** An elastic solid knows no images: a face that wraps would clamp it, and the image of another body would not. */
function objectionToElastic(mesh: MeshSettings, body: Body, bodies: readonly Body[]): string | undefined {
  const own = boundsOf(body.surface);
  const [low, high] = mesh.box;
  const axis = mesh.periodic.findIndex((wraps, k) => wraps && (own.low[k] <= low[k] || own.high[k] >= high[k]));
  if (axis >= 0) return `it must lie between the faces of the periodic axis ${AXES[axis]}. Shift mesh.box.`;
  const distant = bodies.find((other) => {
    const shifts = shiftsOnto(boundsOf(other.surfaceAt(0)), own, periodsOf(mesh));
    return shifts.length > 0 && shifts.every((shift) => shift.some(Boolean));
  });
  return (
    distant && `only an image of ${quoted(distant.name)} could hold it. Move that body by whole periods, to meet it.`
  );
}

export function checkImages({ source, mesh, time, bodies: settings }: Case, bodies: readonly Body[]): void {
  const times = [0, ...(time ? sampleTimes(time, SAMPLED_TIMES) : [])];
  for (const [index, body] of bodies.entries()) {
    const objection = settings[index].motion?.elastic && objectionToElastic(mesh, body, bodies);
    if (objection) throw caseError(source, ['bodies', index, 'motion', 'elastic'], objection);
    const axis = entangledAxis(body, periodsOf(mesh), times);
    if (axis === undefined) continue;
    const message =
      `${quoted(body.name)} turns, and reaches more than half a period along ${AXES[axis]}, into the range of its own image. ` +
      'Lengthen mesh.box, or let it turn only about that axis.';
    throw caseError(source, ['bodies', index, 'motion'], message);
  }
}
