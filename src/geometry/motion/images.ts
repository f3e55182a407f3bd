// How the images of a body move, where axes wrap around. Each turns about its own center.
import { range } from '../../support/arrays.js';
import {
  add,
  apply,
  AXES,
  div,
  evaluate,
  type Expr,
  mul,
  sub,
  substitute,
  symbolsOf,
  TIME,
} from '../../symbolic/expression.js';
import { minus, plus, type Vector } from '../../symbolic/vector.js';
import { middleOf } from '../periodic.js';
import { boundsOf, vertexOf } from '../surface.js';
import type { Body, RigidBody } from './body.js';
import { FreeBody, spinOf } from './free.js';
import { PrescribedBody } from './prescribed.js';

/** The whole periods that lie between a point and its image nearest to another. */
export const periodsBetween = (point: Vector, other: Vector, periods: readonly number[]): Vector =>
  periods.map(
    (period, axis) => period && mul(period, apply('floor', add(0.5, div(sub(point[axis], other[axis]), period)))),
  );

/** A point that moves with a body, and tells its images apart: a wall belongs to the image in which that is nearest. */
const markOf = (body: Body): Vector =>
  body instanceof PrescribedBody ? body.pathOf(middleOf(boundsOf(body.surface))) : body.center;

/** Whether a body's velocity changes along an axis, so that one image moves unlike the next at the same place. */
export function turnsAcross(body: RigidBody, axis: number): boolean {
  if (body instanceof FreeBody)
    return body.motion.freedoms.some((freedom) => spinOf(freedom).some((part, k) => k !== axis && part !== 0));
  return symbolsOf(...body.velocity).has(AXES[axis]);
}

/** The body as an equation sees it: at each point, its center and its velocity are those of the nearest image. */
export function withNearestImage(body: Body, periods: readonly number[]): Body {
  if (!periods.some(Boolean)) return body;
  const position = AXES.slice(0, periods.length);
  const shift = periodsBetween(position, markOf(body), periods);
  const original = Object.fromEntries(minus(position, shift).map((value, axis) => [AXES[axis], value]));
  const velocity = body.rigid ? body.velocity.map((component: Expr) => substitute(component, original)) : undefined;
  return Object.assign(Object.create(body) as Body, { center: plus(body.center, shift), velocity });
}

/** Per axis, how far a body reaches from its mark at some times. One that the flow turns may point any way. */
function reachOf(body: RigidBody, times: readonly number[]): number[] {
  const { dimension, vertices } = body.surface;
  const markAt = (time: number): number[] =>
    markOf(body).map((part) => evaluate(part, { [TIME]: time, ...body.uniformsAt(time) }));
  const spans = times.map((time) => ({ ...boundsOf(body.surfaceAt(time)), mark: markAt(time) }));
  const reach = range(dimension).map((axis) =>
    Math.max(...spans.flatMap(({ low, high, mark }) => [mark[axis] - low[axis], high[axis] - mark[axis]])),
  );
  if (!(body instanceof FreeBody)) return reach;
  const turning = range(dimension).filter((axis) => turnsAcross(body, axis));
  const { mark } = spans[0];
  let radius = 0;
  for (let vertex = 0; vertex < vertices.length / dimension; vertex++) {
    const point = vertexOf(body.surface, vertex);
    radius = Math.max(radius, Math.hypot(...turning.map((axis) => point[axis] - mark[axis])));
  }
  return reach.map((along, axis) => (turning.includes(axis) ? radius : along));
}

/** An axis along which a body turns, and is too long to tell from its next image. */
export function entangledAxis(body: Body, periods: readonly number[], times: readonly number[]): number | undefined {
  const axes = range(periods.length).filter((axis) => periods[axis] > 0 && body.rigid && turnsAcross(body, axis));
  if (axes.length === 0) return undefined;
  const reach = reachOf(body as RigidBody, body instanceof FreeBody ? [0] : times);
  return axes.find((axis) => reach[axis] > (0.5 + 1e-9) * periods[axis]);
}
