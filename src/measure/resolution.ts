import { Calculus } from '../forms/calculus.js';
import type { Field } from '../forms/field.js';
import { ds, type Form } from '../forms/form.js';
import { valueOf } from '../forms/symbols.js';
import { FACES } from '../mesh/boundaries.js';
import type { Miss, Physics } from '../physics/physics.js';
import { NITSCHE_PENALTY } from '../physics/transport.js';
import type { Solution } from '../slab/solution.js';
import { memoized } from '../support/memo.js';
import { mul, sqrt } from '../symbolic/expression.js';
import { dot } from '../symbolic/vector.js';
import { momentsOf, spreadOf } from './spread.js';

/** How a mesh resolves the layer of a field at a wall that holds its value. Sizes are means over the wall. */
export interface WallLayer {
  readonly field: string;
  readonly boundary: string;
  /** Whether the history has a load on this wall. The box's faces have no forces there. */
  readonly hasLoad: boolean;
  /** By how much the field misses the wall's value, and its spread in the whole domain. */
  readonly miss: number;
  readonly spread: number;
  /** The flux that Nitsche's penalty makes up, which vanishes with the cells' size, and that of the field's own gradient. */
  readonly penaltyFlux: number;
  readonly flux: number;
  /** h² / ν: the time in which a layer grows as thick as a cell. */
  readonly diffusionTime: number;
  /** The center of the miss. */
  readonly where: number[];
}

/**
 * The integrals of 1, and of the roots of the miss, the penalty's flux, the gradient's, and ν / h². Roots make little of the
 * corners at which walls of different speeds meet, where no mesh lessens the miss. Then the moments of the miss's root.
 */
function formsAt({ field, boundary, miss, diffusivity }: Miss, dimension: number): Form[] {
  const { grad, normal, position, overWallDistance } = new Calculus(dimension);
  const slope = field.components.map((component) => dot(grad(valueOf(component)), normal));
  const size = sqrt(dot(miss, miss));
  const penalty = mul(NITSCHE_PENALTY * field.order ** 2, overWallDistance, size);
  const diffusionRate = mul(diffusivity, overWallDistance, overWallDistance);
  const roots = [size, penalty, sqrt(dot(slope, slope)), diffusionRate].map(sqrt);
  return [1, ...roots, ...position.map((axis) => mul(axis, roots[0]))].map((integrand) => ds(boundary, integrand));
}

const hasLoad = ({ field, boundary }: Miss): boolean => field.components.length === 1 || !FACES.includes(boundary);

/** For each field: the walls that have loads, or else all, and their forms followed by its moments. */
const surveysOf = memoized(({ misses = [] }: Physics, dimension: number) =>
  [...new Set(misses.map(({ field }) => field))].map((field: Field) => {
    const all = misses.filter((miss) => miss.field === field);
    const held = all.some(hasLoad) ? all.filter(hasLoad) : all;
    return { field, held, forms: [...held.flatMap((miss) => formsAt(miss, dimension)), ...momentsOf(field)] };
  }),
);

/** A wall that the field cannot follow is left to slip past it, and that is what these measure. */
export async function wallLayersOf({ epoch, assembler, state }: Solution): Promise<WallLayer[]> {
  const { physics, grid } = epoch.problem;
  const dimension = grid.cells.length;
  const layers: WallLayer[] = [];
  for (const { field, held, forms } of surveysOf(physics, dimension)) {
    const totals = await assembler.totals(forms, state);
    const ofWalls = held.map(() => totals.splice(0, 5 + dimension));
    const spread = spreadOf(totals);
    held.forEach((wall, k) => {
      const [area, ...roots] = ofWalls[k].splice(0, 5);
      if (!(area > 0)) return;
      const [miss, penaltyFlux, flux, diffusionRate] = roots.map((root) => (root / area) ** 2);
      const where = ofWalls[k].map((sum) => sum / roots[0]);
      const names = { field: field.name, boundary: wall.boundary, hasLoad: hasLoad(wall) };
      layers.push({ ...names, miss, spread, penaltyFlux, flux, diffusionTime: 1 / diffusionRate, where });
    });
  }
  return layers;
}
