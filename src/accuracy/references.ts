import { sizeOf } from '../geometry/surface.js';
import { momentsOf, spreadOf } from '../measure/spread.js';
import type { Solution } from '../slab/solution.js';

/** A body's force is taken to be at least this share of the pressure's spread over its section. */
const PRESSURE_SHARE = 0.1;

/** By a column's kind, or its name: the size that the fields suggest for it. Symmetry may leave all of a kind at zero. */
export async function referencesOf({ epoch, assembler, state }: Solution): Promise<Record<string, number>> {
  const { bodies, grid } = epoch.problem;
  const sections = bodies.map(({ surface }) => sizeOf(surface) ** (grid.cells.length - 1));
  const references: Record<string, number> = {};
  for (const field of assembler.fields) {
    const moments = await assembler.totals(momentsOf(field), state);
    const spread = field.scale * spreadOf(moments);
    if (field.name === 'velocity') references.speed = spread;
    else if (field.name === 'pressure') references.pressure = spread;
    else if (field.name === 'u' || field.name === 'temperature') {
      references.temperature = spread;
      references.integral = spread * moments[0];
    } else references[`${field.name}.integral`] = spread * moments[0];
  }
  if (references.pressure && bodies.length > 0)
    references.force = PRESSURE_SHARE * references.pressure * Math.min(...sections);
  return references;
}
