import { elasticAmong, ElasticBody } from '../bodies/elastic/body.js';
import { cellAt, MaterialPoints } from '../bodies/elastic/material-points.js';
import { solidCellOf, thicknessOf } from '../bodies/elastic/rest-mesh.js';
import { ElasticSolid } from '../bodies/elastic/solid.js';
import { supportsAround } from '../bodies/elastic/supports.js';
import type { BodySettings, Case } from '../case/case.js';
import { caseError } from '../case/messages.js';
import { cellNear } from '../case/surfaces.js';
import { applyAffine } from '../geometry/motion/affine.js';
import type { Body } from '../geometry/motion/body.js';
import { FreeBody } from '../geometry/motion/free.js';
import type { Marker, Problem } from '../problem/problem.js';
import { timeBasisOf } from '../slab/time-basis.js';
import { InputError } from '../support/errors.js';
import { rounded } from '../support/wording.js';
import { AXES, evaluate, expressionNumbering, TIME } from '../symbolic/expression.js';

/** Cells longer than this many thicknesses make a plate too stiff. */
const LONGEST_CELL = 3;
/** A marker may lie this share of a cell outside, as on a curved face that facets stand for. */
const MARKER_SLACK = 0.5;

/** Gives each elastic body its solid, which needs to know all that may hold it. */
export async function prepareSolids(theCase: Case, problem: Problem): Promise<void> {
  const { bodies, grid, physics, steady, arena, warnings } = problem;
  for (const body of elasticAmong(bodies)) {
    const index = bodies.indexOf(body);
    const refuse = (message: string): never => {
      throw caseError(theCase.source, ['bodies', index, 'motion', 'elastic'], message);
    };
    if (bodies.some((other) => other instanceof FreeBody)) refuse('a case cannot have both elastic and free bodies.');
    if (problem.frame)
      refuse('a mesh that follows a body is never cut anew, so nothing in it can bend. Remove mesh.follow.');
    if (problem.contact.friction > 0 || problem.contact.restitution > 0)
      refuse(
        'it touches with no friction, and rebounds as its material does. Remove contact.friction and contact.restitution.',
      );
    const [loads] = physics.medium!.loads.get(body.name)!;
    const numberOf = expressionNumbering();
    if (new Set(loads.map(({ integrand }) => numberOf(integrand))).size > 1)
      refuse('its patches cannot have conditions of their own.');
    const cell = solidCellOf(body.surface, body.material, cellNear(theCase, theCase.bodies[index]));
    const around = {
      supports: supportsAround(body, bodies, grid.box),
      gravity: physics.medium!.gravity,
      derivative: timeBasisOf(problem).derivative,
      steady,
      cell,
    };
    try {
      body.solid = await ElasticSolid.create(body.surface, body.material, around, arena);
    } catch (error) {
      if (error instanceof InputError) refuse(error.message);
      throw error;
    }
    const thickness = thicknessOf(body.surface);
    if (cell <= LONGEST_CELL * thickness) continue;
    const message = `The cells inside body "${body.name}" are ${rounded(cell / thickness, 2)} times its thickness, so it is too stiff. Set motion.elastic.cell to ${rounded(thickness, 2)} or less.`;
    warnings.add({ code: 'resolution', message });
  }
}

/** How far a body's point that starts at a place has moved by a time, or why that is not known. */
function pathOf(body: Body, { motion }: BodySettings, point: number[]): Marker['displacementAt'] | string {
  if (body.rigid) return (time) => point.map((_, axis) => applyAffine(body.motionSince(0, time)[0], axis, point, 0));
  if (body instanceof ElasticBody) {
    const { solid } = body;
    if (cellAt(solid.space.nodes.mesh, point).depth < -MARKER_SLACK)
      return 'it lies outside the part of the body that bends.';
    const marked = new MaterialPoints(solid.space, [point]);
    return (time) => [...solid.read(marked, 1, body.solidAt(time).displacement)];
  }
  const formulas = motion?.displacement;
  if (!formulas) return 'frames move only the surface, so they move no marker. Leave it out.';
  const start = Object.fromEntries(point.map((value, axis) => [AXES[axis], value]));
  return (time) => formulas.map((formula) => evaluate(formula, { ...start, [TIME]: time }));
}

export function markersOf({ source, bodies: settings }: Case, bodies: readonly Body[]): Marker[] {
  const markers: Marker[] = [];
  for (const [index, body] of bodies.entries()) {
    for (const [name, point] of Object.entries(settings[index].markers ?? {})) {
      const isTaken = markers.some((other) => other.name === name);
      const path = isTaken ? 'another body has a marker of this name.' : pathOf(body, settings[index], point);
      if (typeof path === 'string') throw caseError(source, ['bodies', index, 'markers', name], path);
      markers.push({ name, displacementAt: path });
    }
  }
  return markers;
}
