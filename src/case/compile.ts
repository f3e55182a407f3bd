import type { z } from 'zod';
import type { Dimension } from '../geometry/surface.js';
import { boundaryNames, FACES, patchName } from '../mesh/boundaries.js';
import type { ConditionSection } from '../physics/model.js';
import { modelOf } from '../physics/models.js';
import type { Functions } from '../schema/formula.js';
import type { Scope } from '../schema/values.js';
import { quoted, suggestion } from '../schema/words.js';
import {
  type BodySettings,
  type Case,
  CASE_VERSION,
  type CaseSource,
  conditionsOf,
  settingOf,
  type Table,
} from './case.js';
import { caseError, type KeyPath } from './messages.js';
import { resolveParameters } from './parameters.js';
import { checkPeriodicAxes, positionIn } from './periodic.js';
import { checkAccuracy } from './schema-accuracy.js';
import { completeOutput } from './schema-output.js';
import { tablesSchema } from './schema-tables.js';
import { caseSchema, type CaseSections, meshSchema, parametersSchema } from './schema.js';
import { checkTableSpans } from './table-spans.js';
import { functionsOf, loadTable, unreadFunctions } from './tables.js';

type Issue = z.core.$ZodIssue;

const OPTIONAL_SECTIONS = [
  'parameters',
  'tables',
  'bodies',
  'boundaries',
  'contact',
  'time',
  'accuracy',
  'method',
  'output',
];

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

function checkConditions(theCase: Case, { key, equation, given, kinds }: ConditionSection, scope: Scope): void {
  const { source } = theCase;
  const names = [...boundaryNames(theCase), 'default'];
  const fitting = [...kinds.words, ...Object.keys(kinds.keys(scope))];
  for (const [name, { type }] of given) {
    const path = [...key.split('.'), name];
    // A file's patches are known only once it is read.
    const isPatch = theCase.bodies.some((body) => name.startsWith(patchName(body.name, '')));
    if (!names.includes(name) && !isPatch) {
      if (FACES.includes(name)) throw caseError(source, path, 'a 2D case has no such face. Remove it.');
      throw caseError(source, path, `no body or face has this name. ${suggestion(name, names)}`);
    }
    if (!fitting.includes(type))
      throw caseError(source, path, `${type} is no condition for ${equation}. ${kinds.advice}`);
  }
}

function checkPhysics(theCase: Case): void {
  const { source, physics, bodies } = theCase;
  const model = modelOf(physics);
  const objection = model.objection(theCase, settingOf(theCase));
  if (objection) throw caseError(source, objection.path, objection.message);
  for (const [index, { name, motion }] of bodies.entries()) {
    if (!motion?.free && !motion?.elastic) continue;
    const reason = model.objectionToFree
      ? model.objectionToFree(theCase, name)
      : 'only a flow moves a body. Use stokes or navier-stokes.';
    if (reason) throw caseError(source, ['bodies', index, 'motion', motion.free ? 'free' : 'elastic'], reason);
  }
}

function checkDeformingBodies({ source, bodies, method, time }: Case): void {
  for (const [index, { name, motion }] of bodies.entries()) {
    if ((motion?.displacement || motion?.frames || motion?.elastic) && method.map === 'rigid')
      throw caseError(source, ['method', 'map'], `body ${quoted(name)} deforms, so no map is rigid. Use auto.`);
    if (!motion?.frames || motion.frames.period) continue;
    const [first, last, end] = [motion.frames.times[0], motion.frames.times.at(-1)!, time?.end ?? 0];
    if (first <= 0 && last >= end * (1 - 1e-9)) continue;
    const message = `they span ${first} to ${last}, but the run spans 0 to ${end}. Add frames, or give a period.`;
    throw caseError(source, ['bodies', index, 'motion', 'frames', 'times'], message);
  }
}

/** The parameters and the tables, which every other value may use. */
function readScope(
  source: CaseSource,
  data: Record<string, unknown>,
  known?: readonly Table[],
): [Scope, readonly Table[]] {
  const dimension = dimensionOf(source, data.mesh);
  const texts = validate(source, parametersSchema, data.parameters, ['parameters']);
  const scopeWith = (functions: Functions): Scope => ({
    dimension,
    parameters: resolveParameters(source, texts, functions),
    functions,
  });
  const early = scopeWith(unreadFunctions(data.tables));
  if (data.tables === undefined) return [early, []];
  const entries = validate(source, tablesSchema(early), data.tables, ['tables']);
  const tables = known ?? Object.entries(entries).map(([name, entry]) => loadTable(source, name, entry));
  return [scopeWith(functionsOf(tables)), tables];
}

/** Validates a case, fills in its defaults, reads its tables unless they are `known`, and parses its formulas. */
export function compileCase(source: CaseSource, known?: readonly Table[]): Case {
  const data = topLevel(source);
  if (typeof data.version !== 'object' && Number(data.version) > CASE_VERSION) {
    const message = `this cutslab reads version ${CASE_VERSION} of the case format, not ${data.version}. Update cutslab.`;
    throw caseError(source, ['version'], message);
  }
  const [scope, tables] = readScope(source, data, known);
  const { dimension } = scope;
  const wraps = (data.mesh as { periodic?: unknown } | undefined)?.periodic !== undefined;
  const ofFields = wraps
    ? { ...scope, position: positionIn(validate(source, meshSchema(scope), data.mesh, ['mesh'])) }
    : scope;
  const sections = validate(source, caseSchema(scope, ofFields), data);
  const { mesh, physics, boundaries, time, accuracy } = sections;
  const method = {
    ...sections.method,
    tolerance: sections.method.tolerance ?? modelOf(physics).tolerance,
    harmlessError:
      time && !sections.method.tolerance ? modelOf(physics).harmlessError?.(physics, dimension) : undefined,
  };
  const bodies = completeBodies(source, sections);
  const stated = {
    source,
    dimension,
    tables,
    mesh,
    bodies,
    physics,
    boundaries,
    contact: sections.contact,
    time,
    accuracy,
    method,
  };
  const theCase = { ...stated, output: completeOutput(stated, sections.output) };
  checkAccuracy(theCase);
  for (const section of conditionsOf(theCase)) checkConditions(theCase, section, scope);
  checkPhysics(theCase);
  checkDeformingBodies(theCase);
  checkTableSpans(theCase);
  checkPeriodicAxes(theCase);
  return theCase;
}
