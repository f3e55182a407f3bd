// The keys that ask for an accuracy, and those that may then be left out.
import { z } from 'zod';
import { expecting, NOT_NEGATIVE, number, POSITIVE, type Range, type Scope, section, whole } from '../schema/values.js';
import { LIMITS } from '../support/limits.js';
import type { AccuracySettings, Case, CaseSource, TimeSettings } from './case.js';
import { caseError } from './messages.js';

const TOLERANCE: Range = ['a share between 0 and 1, such as 0.01 for 1%', (value) => value > 0 && value < 1];
const DEFAULT_UNKNOWNS = 500_000;
const DEFAULT_STEPS = 16;
/** A base grid that the case leaves out has about this many cells, and at least so many along each axis. */
const BASE_GRID = { cells: 64, least: 3 };

export function accuracySchema(scope: Scope): z.ZodType<AccuracySettings> {
  const tolerance = number(scope, TOLERANCE);
  const columns = expecting("a list of the history's columns, such as [rod.fx]");
  const settings = section({
    tolerance: tolerance.describe("The error that is allowed, as a share of a column's peak."),
    of: z.array(z.string(columns), columns).min(1, columns).optional().describe('By default the loads and flows.'),
    from: number(scope, NOT_NEGATIVE).default(0).describe('Earlier rows are not judged.'),
    unknowns: number(scope, whole(1)).default(DEFAULT_UNKNOWNS).describe('The most in a slab.'),
  });
  const alone = tolerance.transform((tolerance) => ({ tolerance, from: 0, unknowns: DEFAULT_UNKNOWNS }));
  return z.union([alone, settings], expecting('a tolerance such as 0.01, or the keys tolerance, of, from, unknowns'));
}

export function timeSchema(scope: Scope): z.ZodType<TimeSettings> {
  return section({
    end: number(scope, POSITIVE),
    steps: number(scope, whole(1, LIMITS.steps)).optional().describe('Equal steps, each ending in a row.'),
    tolerance: number(scope, TOLERANCE).optional().describe('With it, slabs adapt to their error in time.'),
  }).transform(({ steps, ...time }) => (steps ? { ...time, steps } : { ...time, steps: DEFAULT_STEPS, isFree: true }));
}

/** A coarse grid of cells that are near to cubes. */
export function baseCellsOf([low, high]: readonly [number[], number[]]): number[] {
  const sides = high.map((to, axis) => to - low[axis]);
  const edge = (sides.reduce((a, b) => a * b) / BASE_GRID.cells) ** (1 / sides.length);
  const across = Math.min(edge, Math.min(...sides) / BASE_GRID.least);
  // In a thin box the cells are rather stretched than many.
  return sides.map((side) => Math.max(BASE_GRID.least, Math.round(side / Math.max(across, edge / 2))));
}

/** Whether the case has a key itself, and not by default. */
export const isGiven = ({ data }: CaseSource, outer: string, key: string): boolean =>
  (data as Record<string, Record<string, unknown> | undefined>)[outer]?.[key] !== undefined;

/** Refuses what is left out though nothing would choose it, and what is given though `accuracy` chooses it. */
export function checkAccuracy({ source, accuracy, time, mesh }: Case): void {
  const refuse = (key: string, message: string): never => {
    throw caseError(source, key.split('.'), message);
  };
  if (!accuracy) {
    if (!isGiven(source, 'mesh', 'cells'))
      refuse('mesh.cells', 'it is missing. Give the cells along each axis, or let `accuracy: 0.01` choose them.');
    if (time?.isFree && !time.tolerance)
      refuse('time.steps', 'it is missing. Give their number, or let time.tolerance or `accuracy` choose them.');
    return;
  }
  if (time?.tolerance) refuse('time.tolerance', '`accuracy` chooses the steps. Remove one of the two.');
  if (mesh.refine.adapt)
    refuse('mesh.refine.adapt', '`accuracy` adapts the mesh. Give its budget as accuracy.unknowns.');
  if (time && accuracy.from > time.end) refuse('accuracy.from', `it lies after time.end, which is ${time.end}.`);
}
