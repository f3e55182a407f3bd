import type { z } from 'zod';
import type { Dimension } from '../geometry/surface.js';
import {
  boundaryNames,
  CASE_VERSION,
  conditionsOf,
  FACES,
  type BodySettings,
  type Case,
  type CaseSource,
} from './case.js';
import { caseError, type KeyPath } from './messages.js';
import { quoted, suggestion } from '../schema/words.js';
import { resolveParameters } from './parameters.js';
import { caseSchema, parametersSchema, type CaseSections } from './schema.js';

type Issue = z.core.$ZodIssue;

const OPTIONAL_SECTIONS = ['parameters', 'bodies', 'boundaries', 'time', 'method', 'output'];

const isOtherKind = ({ code, path, ...rest }: Issue): boolean =>
  path.length === 0 && (code === 'invalid_type' || ('errors' in rest && rest.errors.flat().every(isOtherKind)));

/** The issue that helps most. An unknown key comes first, since it often explains a missing one. */
function mainIssue(issues: readonly Issue[], outer: KeyPath): { path: KeyPath; message: string } {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...outer, ...issue.path];
  if (issue.code === 'unrecognized_keys') path.push(issue.keys[0]);
  const meant = issue.code === 'invalid_union' && issue.errors.find((branch) => !branch.every(isOtherKind));
  return meant ? mainIssue(meant, path) : { path, message: issue.message };
}

function validate<T>(source: CaseSource, schema: z.ZodType<T>, data: unknown, outer: KeyPath = []): T {
  // Compiling a parser costs more than it saves on one small document.
  const result = schema.safeParse(data, { jitless: true });
  if (result.success) return result.data;
  const { path, message } = mainIssue(result.error.issues, outer);
  throw caseError(source, path, message);
}

/** The top level of a case. An optional section with nothing under it counts as left out. */
function topLevel(source: CaseSource): Record<string, unknown> {
  const { data } = source;
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    throw caseError(source, [], `this is no case: expected keys such as mesh and physics, found ${quoted(data)}.`);
  }
  const entries = Object.entries(data).filter(([key, value]) => value !== null || !OPTIONAL_SECTIONS.includes(key));
  return Object.fromEntries(entries);
}

function dimensionOf(source: CaseSource, mesh: unknown): Dimension {
  const corner = (mesh as { box?: unknown[] } | undefined)?.box?.[0];
  if (!Array.isArray(corner) || corner.length === 3) return 3;
  if (corner.length === 2) return 2;
  throw caseError(source, ['mesh', 'box', 0], `expected 2 or 3 coordinates, found ${quoted(corner)}.`);
}

function completeBodies(source: CaseSource, { bodies, mesh }: CaseSections): BodySettings[] {
  const taken = new Set([...FACES, 'default']);
  return bodies.map((body, index) => {
    const name = body.name?.normalize() ?? `body${index + 1}`;
    if (taken.has(name)) {
      const message = `${quoted(name)} already names a body or a boundary of the box. Choose another name.`;
      throw caseError(source, ['bodies', index, 'name'], message);
    }
    taken.add(name);
    return { ...body, name, refine: { levels: mesh.refine.levels, distance: mesh.refine.distance, ...body.refine } };
  });
}

function checkBoundaries(theCase: Case, section: string, boundaries: Case['boundaries']): void {
  const { source, physics } = theCase;
  const names = [...boundaryNames(theCase), 'default'];
  const equation = section === 'boundaries' ? physics.type : 'heat';
  const isHeat = equation === 'heat';
  const fitting = isHeat
    ? '{value: ...} or {flux: ...}'
    : 'wall, slip, outflow, {velocity: [...]} or {traction: [...]}';
  for (const [name, { type }] of boundaries) {
    const path = [...section.split('.'), name];
    if (!names.includes(name)) {
      if (FACES.includes(name)) throw caseError(source, path, 'a 2D case has no such face. Remove it.');
      throw caseError(source, path, `no body or face has this name. ${suggestion(name, names)}`);
    }
    if (isHeat !== (type === 'value' || type === 'flux')) {
      const elsewhere = isHeat ? '' : ' Conditions on carried heat go in physics.heat.boundaries.';
      throw caseError(source, path, `${type} is no condition for ${equation}. Use ${fitting}.${elsewhere}`);
    }
  }
}

function checkPhysics({ source, physics, method, time }: Case): void {
  if (physics.type !== 'heat') {
    if (method.spaceOrder < 2) throw caseError(source, ['method', 'spaceOrder'], 'flow needs order 2 or 3.');
    if (physics.heat && (physics.heat.exact === undefined) !== (physics.exact === undefined))
      throw caseError(
        source,
        ['physics', 'heat'],
        'give an exact solution for both the flow and the heat, or for neither.',
      );
    if (physics.heat?.expansion && physics.gravity.every((component) => component === 0))
      throw caseError(
        source,
        ['physics', 'heat', 'expansion'],
        'there is no buoyancy without physics.gravity. Set that too.',
      );
  } else if (!time && physics.diffusivity === 0 && physics.velocity.every((component) => component === 0)) {
    const message = 'a steady problem with no velocity needs a diffusivity greater than 0.';
    throw caseError(source, ['physics', 'diffusivity'], message);
  }
}

function checkFreeBodies({ source, bodies, physics, boundaries }: Case): void {
  for (const [index, { name, motion }] of bodies.entries()) {
    if (!motion?.free) continue;
    const path = ['bodies', index, 'motion', 'free'];
    if (physics.type === 'heat')
      throw caseError(source, path, 'only a flow moves a body. Use stokes or navier-stokes.');
    const { type } = boundaries.get(name) ?? boundaries.get('default') ?? { type: physics.exact ? 'velocity' : 'wall' };
    if (type !== 'wall' && type !== 'slip')
      throw caseError(source, path, `the fluid must feel this body move. Set boundaries.${name} to wall or slip.`);
  }
}

function checkDeformingBodies({ source, bodies, method, time }: Case): void {
  for (const [index, { name, motion }] of bodies.entries()) {
    if ((motion?.displacement || motion?.frames) && method.map === 'rigid')
      throw caseError(source, ['method', 'map'], `body ${quoted(name)} deforms, so no map is rigid. Use auto.`);
    if (!motion?.frames || motion.frames.period) continue;
    const [first, last, end] = [motion.frames.times[0], motion.frames.times.at(-1)!, time?.end ?? 0];
    if (first <= 0 && last >= end * (1 - 1e-9)) continue;
    const message = `they span ${first} to ${last}, but the run spans 0 to ${end}. Add frames, or give a period.`;
    throw caseError(source, ['bodies', index, 'motion', 'frames', 'times'], message);
  }
}

/** Validates a case, fills in its defaults and parses its formulas. */
export function compileCase(source: CaseSource): Case {
  const data = topLevel(source);
  if (typeof data.version !== 'object' && Number(data.version) > CASE_VERSION) {
    const message = `this cutslab reads version ${CASE_VERSION} of the case format, not ${data.version}. Update cutslab.`;
    throw caseError(source, ['version'], message);
  }
  const dimension = dimensionOf(source, data.mesh);
  const parameters = resolveParameters(source, validate(source, parametersSchema, data.parameters, ['parameters']));
  const sections = validate(source, caseSchema({ dimension, parameters }), data);
  const { mesh, physics, boundaries, time, output } = sections;
  const method = {
    ...sections.method,
    tolerance: sections.method.tolerance ?? (physics.type === 'heat' ? 1e-12 : 1e-10),
  };
  const bodies = completeBodies(source, sections);
  const theCase = { source, dimension, mesh, bodies, physics, boundaries, time, method, output };
  for (const [section, given] of Object.entries(conditionsOf(theCase))) checkBoundaries(theCase, section, given);
  checkPhysics(theCase);
  checkFreeBodies(theCase);
  checkDeformingBodies(theCase);
  return theCase;
}
