import { z } from 'zod';
import type { Shape } from '../geometry/shapes.js';
import { conductorSchema } from '../physics/conduction/schema.js';
import { elasticSchema } from '../physics/solid/schema.js';
import type { Nearness } from '../problem/problem.js';
import {
  choice,
  direction,
  expecting,
  filled,
  formula,
  NOT_NEGATIVE,
  number,
  oneType,
  point,
  POSITIVE,
  reject,
  type Scope,
  section,
  vector,
  whole,
} from '../schema/values.js';
import { LIMITS } from '../support/limits.js';
import { TIME } from '../symbolic/expression.js';
import type { BodySettings, Motion } from './case.js';
import { freeSchema } from './schema-free.js';
import { patchKeys } from './schema-patches.js';

/** A body before it has taken its name from its place, and its refinement from the mesh. */
export type BodyEntry = Omit<BodySettings, 'name' | 'refine'> & { name?: string; refine?: Partial<Nearness> };

function shapeSchema(scope: Scope): z.ZodType<Shape> {
  const radius = number(scope, POSITIVE);
  const segments = number(scope, whole(3)).optional().describe('Straight pieces around the circle.');
  const points = z.array(point(scope), expecting('a list of points'));
  const flatOnly = z.never('a polygon needs a 2D case. In 3D use a box, a ball, a cylinder or a file.');
  return z.discriminatedUnion(
    'type',
    [
      section({ type: z.literal('box'), min: point(scope), max: point(scope) }),
      section({ type: z.literal('ball'), center: point(scope), radius, segments }),
      section({ type: z.literal('cylinder'), from: point(scope), to: point(scope), radius, segments }),
      section({ type: z.literal('polygon'), points: scope.dimension === 2 ? points : flatOnly }),
    ],
    oneType('box', 'ball', 'cylinder', 'polygon'),
  );
}

function framesSchema(scope: Scope): z.ZodType<NonNullable<Motion['frames']>> {
  return section({
    files: z.array(z.string(expecting('a path')), expecting('a list of paths')).min(2, 'give two files or more.'),
    times: z.array(number(scope), expecting('a list of times')).describe('One for each file, increasing.'),
    period: number(scope, POSITIVE).optional().describe('The time after which the series repeats.'),
  }).transform((frames, context) => {
    const { files, times, period = Infinity } = frames;
    if (times.length !== files.length)
      return reject(context, `give one for each of the ${files.length} files.`, 'times');
    if (times.some((time, k) => time <= times[k - 1])) return reject(context, 'they must increase.', 'times');
    if (times.at(-1)! - times[0] < period * (1 - 1e-9)) return frames;
    return reject(
      context,
      'it must exceed the span of the times. Leave out a last frame that repeats the first.',
      'period',
    );
  });
}

function motionSchema(scope: Scope): z.ZodType<Motion> {
  const ofTime = formula(scope, TIME);
  const turn = section({
    center: point(scope).describe('A point on the axis, before the shift.'),
    axis: direction(scope).optional().describe('Its direction, by default z. Not in 2D.'),
    angle: ofTime.describe('In radians, counterclockwise, as a formula of t.'),
  }).transform(({ axis = [0, 0, 1], ...rest }) => ({ ...rest, axis }));
  const turns = z
    .array(turn)
    .max(LIMITS.turns, `use at most ${LIMITS.turns} turns.`)
    .describe('The first is applied first.');
  return section({
    translate: vector(scope, ofTime).optional().describe('The shift from the start, as formulas of t.'),
    rotate: z.union([turn, turns], expecting('{center, axis, angle}, or a list of such turns')).optional(),
    displacement: vector(scope, formula(scope)).optional().describe('Formulas of the starting position and t.'),
    frames: framesSchema(scope).optional().describe('Surfaces with one connectivity, joined smoothly in time.'),
    elastic: elasticSchema(scope).optional().describe('The flow bends the body.'),
    free: freeSchema(scope).optional().describe('The flow moves the body.'),
  }).transform((motion, context) => {
    const kinds = [motion.translate ?? motion.rotate, motion.displacement, motion.frames, motion.free, motion.elastic];
    if (kinds.filter(Boolean).length > 1)
      return reject(context, 'give only one of: translate and rotate; displacement; frames; free; elastic.');
    return { ...motion, translate: motion.translate ?? filled(scope, 0) };
  });
}

export function bodySchema(scope: Scope): z.ZodType<BodyEntry> {
  const name = z.union([z.string().min(1, 'it is empty. Give a name.'), z.number()], expecting('a name'));
  return section({
    name: name.transform(String).optional().describe('Names the body in boundaries and results.'),
    file: z.string(expecting('a path')).optional().describe('An STL, OBJ, PLY or STEP file, relative to the case.'),
    shape: shapeSchema(scope).optional().describe('A built-in shape, in place of a file.'),
    ...patchKeys(scope),
    tolerance: number(scope, POSITIVE).optional().describe('How far the facets may lie from a STEP surface.'),
    scale: number(scope, POSITIVE).default(1).describe('x = scale * x_file + offset.'),
    offset: point(scope).default(filled(scope, 0)).describe('x = scale * x_file + offset.'),
    slice: number(scope).optional().describe('The height of the section that a 2D case takes, after scaling.'),
    domain: choice('outside', 'inside').default('outside').describe('The side on which the equations hold.'),
    motion: motionSchema(scope).optional().describe('How the body moves.'),
    heat: conductorSchema(scope).optional().describe('The body conducts, and has a temperature of its own.'),
    markers: z
      .record(z.string(), point(scope), expecting('names with points, such as {tip: [1, 0]}'))
      .optional()
      .describe('Points of the body, whose displacements the history keeps.'),
    refine: section({
      levels: number(scope, whole(0, LIMITS.levels)).optional(),
      distance: number(scope, NOT_NEGATIVE).optional(),
    })
      .optional()
      .describe('Replaces the levels and distance of mesh.refine for this body.'),
  }).transform((body, context) => {
    if (body.motion?.frames) {
      if (body.shape) return reject(context, 'the frames give the surface. Leave it out.', 'shape');
      if (body.files)
        return reject(context, 'the frames give the surface. Name its patches in them, or with patches.', 'files');
    } else if (body.files) {
      if (body.file !== undefined || body.shape)
        return reject(context, 'it stands in place of file and shape. Give only one.', 'files');
    } else if ((body.file === undefined) === (body.shape === undefined)) {
      return reject(context, 'give either a file or a shape.');
    }
    if (body.caps && body.shape) {
      return reject(context, 'a shape has no open ends. Name its ends with patches: {NAME: {near: point}}.', 'caps');
    }
    if (body.slice !== undefined && (scope.dimension === 3 || body.shape)) {
      return reject(context, 'only a file in a 2D case is sliced. Leave it out.', 'slice');
    }
    if ((body.motion?.free || body.motion?.elastic) && body.domain === 'inside') {
      return reject(context, 'a free or elastic body is a solid with the fluid outside it. Leave this out.', 'domain');
    }
    return body;
  });
}
