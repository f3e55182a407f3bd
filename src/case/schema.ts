import { z } from 'zod';
import type { Method } from '../problem/problem.js';
import {
  choice,
  expecting,
  filled,
  formulaText,
  NOT_NEGATIVE,
  number,
  perAxis,
  point,
  POSITIVE,
  type Range,
  reject,
  type Scope,
  section,
  whole,
} from '../schema/values.js';
import { LIMITS } from '../support/limits.js';
import { type Case, CASE_VERSION, type MeshSettings } from './case.js';
import { accuracySchema, baseCellsOf, timeSchema } from './schema-accuracy.js';
import { periodicSchema } from './periodic.js';
import { type BodyEntry, bodySchema } from './schema-bodies.js';
import { contactSchema } from './schema-free.js';
import { type GivenOutput, outputSchema } from './schema-output.js';
import { boundariesSchema, physicsSchema } from './schema-physics.js';
import { tablesSchema } from './schema-tables.js';

/** What the schema makes of a case, before the checks that look at several sections. */
export type CaseSections = Pick<Case, 'mesh' | 'physics' | 'boundaries' | 'contact' | 'time' | 'accuracy'> & {
  method: GivenMethod;
  bodies: BodyEntry[];
  output: GivenOutput;
};

/** Parameters are read first, since every other value may use them. */
export const parametersSchema = z
  .record(z.string(), formulaText, expecting('names with values, such as {speed: 0.2}'))
  .default({})
  .describe('Named numbers and formulas, for use in any other.');

const isOrdered = (min: number[], max: number[]): boolean => min.every((low, axis) => low < max[axis]);

function refineSchema(scope: Scope): z.ZodType<MeshSettings['refine']> {
  const levels = number(scope, whole(0, LIMITS.levels));
  const box = section({ min: point(scope), max: point(scope), levels: levels.default(1) }).transform((box, context) =>
    isOrdered(box.min, box.max) ? box : reject(context, 'it must be greater than min on every axis.', 'max'),
  );
  return section({
    levels: levels.default(0).describe('How often the cells near a body are halved.'),
    distance: number(scope, NOT_NEGATIVE).default(0).describe('How near to a body those cells are.'),
    boxes: z.array(box, expecting('a list of boxes')).default([]).describe('Regions whose cells are halved.'),
    gaps: levels.optional().describe('How many more times a cell may be halved for a narrow gap; 0 for none.'),
    adapt: section({
      unknowns: number(scope, whole(1)).default(100_000).describe('The most unknowns to refine to.'),
      levels: levels.default(3).describe('How often a cell is halved at most.'),
      every: number(scope, whole(1)).default(5).describe('The most slabs between two adaptations.'),
    })
      .optional()
      .describe('Refinement by an error indicator.'),
  });
}

export function meshSchema(scope: Scope): z.ZodType<MeshSettings> {
  const fraction: Range = ['a fraction of the box, from 0 to 1', (value) => value >= 0 && value <= 1];
  return section({
    box: z
      .tuple([point(scope), point(scope)], expecting('two corners, such as [[0, 0], [2, 1]]'))
      .describe('The lower and the upper corner. Two coordinates each make a 2D case.'),
    cells: perAxis(scope, whole(1, LIMITS.cellsPerAxis))
      .optional()
      .describe('Cells along each axis. `accuracy` can choose them.'),
    grading: section({
      exponent: perAxis(scope, POSITIVE).default(filled(scope, 1)).describe('Below 1, cells gather at the center.'),
      center: perAxis(scope, fraction).default(filled(scope, 0.5)).describe('In fractions of the box.'),
    }).prefault({}),
    periodic: periodicSchema(scope),
    follow: z
      .union([z.string(), z.number()], expecting("a body's name"))
      .transform((name) => String(name).normalize())
      .optional()
      .describe('The body that the mesh is fixed to.'),
    refine: refineSchema(scope).prefault({}),
  }).transform((given, context) => {
    if (!isOrdered(...given.box)) {
      return reject(context, 'give the lower corner first: the second must be greater on every axis.', 'box');
    }
    const mesh = { ...given, cells: given.cells ?? baseCellsOf(given.box) };
    const count = mesh.cells.reduce((a, b) => a * b);
    if (count <= LIMITS.cells) return mesh;
    return reject(context, `${count} cells exceed the limit of ${LIMITS.cells}. Use fewer, with mesh.refine.`, 'cells');
  });
}

/** The default tolerance depends on the physics. */
type GivenMethod = Omit<Method, 'tolerance'> & { readonly tolerance?: number };

function methodSchema(scope: Scope): z.ZodType<GivenMethod> {
  const share: Range = ['greater than 0 and at most 1', (value) => value > 0 && value <= 1];
  const small: Range = ['between 0 and 1', (value) => value > 0 && value < 1];
  return section({
    spaceOrder: number(scope, whole(1, 3)).default(2).describe("1 to 3. For flow the velocity's order, 2 or 3."),
    timeOrder: number(scope, whole(0, 3)).default(1).describe('0 to 3.'),
    stabilization: choice('aggregation', 'ghost').default('aggregation').describe('The remedy for small cuts.'),
    rootFraction: number(scope, share).default(0.5).describe('The share of a root cell that lies in the domain.'),
    map: choice('auto', 'elastic', 'rigid').default('auto').describe('How the mesh follows the bodies.'),
    remap: number(scope, NOT_NEGATIVE).default(0.5).describe('The distortion above which the mesh is cut anew.'),
    tolerance: number(scope, small)
      .optional()
      .describe(
        "The solver's relative tolerance. Without it heat is solved to 1e-12, and flow until its error is harmless.",
      ),
  });
}

/** The schema of a case. It checks each value, and turns it into what a `Case` holds. `ofFields` is for the equation's data. */
export function caseSchema(scope: Scope, ofFields = scope): z.ZodType<CaseSections> {
  const readable: Range = [`${CASE_VERSION}`, (value) => value === CASE_VERSION];
  return section({
    version: number(scope, readable).optional().describe('The version of the case format.'),
    parameters: parametersSchema,
    tables: tablesSchema(scope),
    mesh: meshSchema(scope).describe('The background grid.'),
    bodies: z
      .array(bodySchema(scope), expecting('a list of bodies, each starting with "- "'))
      .max(LIMITS.bodies, `use at most ${LIMITS.bodies}. One file may hold many solids.`)
      .default([])
      .describe('The domain is the box, cut down by every body.'),
    physics: physicsSchema(ofFields).describe('The equation and its data.'),
    boundaries: boundariesSchema(ofFields),
    contact: contactSchema(scope).prefault({}).describe('How free bodies touch.'),
    time: timeSchema(scope).optional().describe('The time from t = 0. Left out, the problem is steady.'),
    accuracy: accuracySchema(scope).optional().describe('With it, the run chooses its mesh and its steps.'),
    method: methodSchema(scope).prefault({}).describe('The discretization and the solver.'),
    output: outputSchema(scope).prefault({}).describe('What a run writes.'),
  });
}

/** The JSON Schema of a case file, for editors. */
export function caseJsonSchema(): object {
  const forms = ([2, 3] as const).map((dimension) => caseSchema({ dimension, parameters: {} }));
  return z.toJSONSchema(z.union(forms), { io: 'input', target: 'draft-7' });
}
