import { ds } from '../forms/form.js';
import { valueOf } from '../forms/symbols.js';
import { momentsOf, spreadOf } from '../measure/spread.js';
import type { Solution } from '../slab/solution.js';
import { range } from '../support/arrays.js';
import { substitute } from '../symbolic/expression.js';
import { dot } from '../symbolic/vector.js';

/** A miss below this share of the field's spread is no jump: the facets of a round wall cause as much. */
const LEAST_JUMP = 0.02;

/** Whether the initial value misses what some boundary holds it to, as a stream does at a body that is put into it. */
export async function startsSuddenly({ epoch, assembler, state }: Solution): Promise<boolean> {
  const { misses = [], initial } = epoch.problem.physics;
  // The formula is judged, since its projection also misses on a coarse mesh.
  const given = Object.fromEntries(Object.entries(initial).map(([component, value]) => [valueOf(component), value]));
  for (const field of new Set(misses.map((miss) => miss.field))) {
    const held = misses.filter((miss) => miss.field === field);
    const squares = held.map(({ boundary, miss }) => ds(boundary, substitute(dot(miss, miss), given)));
    if (squares.every((form) => form.length === 0)) continue;
    const areas = held.map(({ boundary }) => ds(boundary, 1));
    const totals = await assembler.totals([...squares, ...areas, ...momentsOf(field)], state);
    const least = LEAST_JUMP * spreadOf(totals.slice(2 * held.length));
    // A speed that is not finite at the start counts too.
    if (held.some((_, k) => !(totals[k] <= least ** 2 * totals[held.length + k]))) return true;
  }
  return false;
}

/**
 * The ends of the slabs that make up the first step after a sudden start. Fluxes then fall as 1/√t. One slab answers that
 * with any size and sign, the second with 10% too much, and the third within 2%. At order 0 the eighth is within 5%.
 */
export function slabsAfterSuddenStart(end: number, timeOrder: number): number[] {
  const count = timeOrder === 0 ? 8 : 3;
  return range(count).map((k) => ((k + 1) / count) * end);
}
