import { z } from 'zod';
import {
  expecting,
  NOT_NEGATIVE,
  number,
  perAxis,
  point,
  reject,
  type Scope,
  section,
  whole,
} from '../schema/values.js';
import { LIMITS } from '../support/limits.js';
import { AXES } from '../symbolic/expression.js';
import type { AverageSettings, Case, Line, MeshSettings, OutputSettings, TracerSettings } from './case.js';
import { caseError } from './messages.js';

type Box = MeshSettings['box'];

/** What the case gives. The other defaults depend on its mesh. */
export type GivenOutput = Omit<OutputSettings, 'average' | 'tracers'> & {
  readonly average?: Pick<AverageSettings, 'from'> & Partial<AverageSettings>;
  readonly tracers?: Pick<TracerSettings, 'from' | 'points'> & Partial<TracerSettings>;
};

/** By dimension: the most cells that an average has unless the case says. */
const USUAL_AVERAGE_CELLS = { 2: 60_000, 3: 150_000 };
const USUAL_TRACERS = 500;

function boxSchema(scope: Scope): z.ZodType<Box> {
  return z
    .tuple([point(scope), point(scope)], expecting('two corners, such as [[0, 0], [2, 1]]'))
    .transform(([low, high], context): Box =>
      low.every((value, axis) => value < high[axis])
        ? [low, high]
        : reject(context, 'give the lower corner first: the second must be greater on every axis.'),
    );
}

function slicesSchema(scope: Scope): z.ZodType<OutputSettings['slices']> {
  if (scope.dimension === 2) return z.never('a 2D case is its own slice. Leave the key out.');
  const one = number(scope);
  const places = z.union([z.array(one), one.transform((at) => [at])], expecting('a coordinate or a list of them'));
  return section({ x: places.optional(), y: places.optional(), z: places.optional() }).transform((given, context) => {
    const slices = [2, 1, 0].flatMap((axis) => (given[AXES[axis]] ?? []).map((at) => ({ axis, at })));
    if (slices.length > 0 && slices.length <= LIMITS.slices) return slices;
    return reject(context, `give 1 to ${LIMITS.slices} planes, such as {z: [0.1, 0.4], x: 0}.`);
  });
}

function linesSchema(scope: Scope): z.ZodType<Line[]> {
  const line = section({
    from: point(scope),
    to: point(scope),
    points: number(scope, whole(2, LIMITS.samples)).default(101).describe('Evenly spaced, with both ends.'),
  });
  return z
    .record(z.string(), line, expecting('names with lines, such as {wake: {from: [1, 0], to: [1, 2]}}'))
    .transform((given, context) => {
      const lines = Object.entries(given).map(([name, ends]) => ({ name, ...ends }));
      for (const { name, from, to } of lines) {
        if (/[\n\r]/.test(name)) return reject(context, 'a name must not break the line.', name);
        if (from.every((value, axis) => value === to[axis])) return reject(context, 'it equals from.', name, 'to');
      }
      return lines;
    });
}

export function outputSchema(scope: Scope): z.ZodType<GivenOutput> {
  const from = number(scope, NOT_NEGATIVE).default(0).describe('The time at which it starts.');
  const box = boxSchema(scope).optional().describe('By default mesh.box.');
  return section({
    every: number(scope, whole(0)).default(1).describe('Slabs between field files; 0 writes none.'),
    checkpointEvery: number(scope, whole(0)).optional().describe('Slabs between checkpoints; 0 writes none.'),
    probes: z
      .record(z.string(), point(scope), expecting('names with points, such as {front: [0, 1]}'))
      .transform((probes) => Object.entries(probes).map(([name, point]) => ({ name, point })))
      .prefault({})
      .describe('Named points at which the history records the solution.'),
    slices: slicesSchema(scope)
      .optional()
      .describe("The report's planes. By default they go through the moving bodies."),
    lines: linesSchema(scope).optional().describe('Named lines along which the solution is sampled.'),
    average: section({ from, box, cells: perAxis(scope, whole(1)).optional().describe('Along each axis of that box.') })
      .optional()
      .describe('Averages of the fields over time, at fixed points.'),
    tracers: section({
      from,
      box,
      count: number(scope, whole(0, LIMITS.samples)).optional().describe('How many are spread through that box.'),
      points: z.array(point(scope), expecting('a list of points')).default([]).describe('Where others start.'),
    })
      .optional()
      .describe('Massless points that move with the fluid.'),
  });
}

/** As fine as the nodes of the mesh's finest cells, as far as is affordable. */
function usualCells({ mesh, bodies, method, dimension, accuracy }: Omit<Case, 'output'>, [low, high]: Box): number[] {
  const refined = [...bodies.map(({ refine }) => refine), ...mesh.refine.boxes, mesh.refine.adapt];
  const perCell = method.spaceOrder * 2 ** Math.max(...refined.map((part) => part?.levels ?? 0));
  const finest = mesh.cells.map(
    (cells, axis) => (perCell * cells * (high[axis] - low[axis])) / (mesh.box[1][axis] - mesh.box[0][axis]),
  );
  const affordable = (USUAL_AVERAGE_CELLS[dimension] / finest.reduce((a, b) => a * b)) ** (1 / dimension);
  // With an accuracy, the mesh is yet to be refined.
  const share = accuracy ? affordable : Math.min(1, affordable);
  return finest.map((cells) => Math.max(1, Math.round(share * cells)));
}

function checkOutput({ source, time, physics, mesh }: Omit<Case, 'output'>, given: GivenOutput): void {
  const refusal = (path: string, message: string): Error => caseError(source, ['output', ...path.split('.')], message);
  for (const key of ['average', 'tracers'] as const) {
    if (!given[key]) continue;
    if (!time) throw refusal(key, 'a steady case has no time to follow. Add `time`, or leave this out.');
    if (given[key].from >= time.end) throw refusal(`${key}.from`, `it must be before time.end, which is ${time.end}.`);
  }
  if (given.tracers && physics.type === 'heat')
    throw refusal('tracers', 'only a flow carries them. Use stokes or navier-stokes.');
  const points = given.average?.cells?.reduce((all, cells) => all * (cells + 1), 1) ?? 0;
  if (points > LIMITS.averagePoints)
    throw refusal('average.cells', `${points} points exceed the limit of ${LIMITS.averagePoints}. Use a smaller box.`);
  for (const { axis, at } of mesh.follow === undefined ? (given.slices ?? []) : []) {
    const [low, high] = mesh.box.map((corner) => corner[axis]);
    if (at < low || at > high) throw refusal(`slices.${AXES[axis]}`, `${at} misses mesh.box, from ${low} to ${high}.`);
  }
}

/** Checks what a case says of its output against the rest of it, and fills in the defaults. */
export function completeOutput(theCase: Omit<Case, 'output'>, given: GivenOutput): OutputSettings {
  checkOutput(theCase, given);
  const { average, tracers } = given;
  const boxOf = ({ box }: { box?: Box }): Box => box ?? theCase.mesh.box;
  return {
    ...given,
    average: average && {
      from: average.from,
      box: boxOf(average),
      cells: average.cells ?? usualCells(theCase, boxOf(average)),
    },
    tracers: tracers && {
      from: tracers.from,
      box: boxOf(tracers),
      count: tracers.count ?? (tracers.points.length > 0 && !tracers.box ? 0 : USUAL_TRACERS),
      points: tracers.points,
    },
  };
}
