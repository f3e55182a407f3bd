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

/** A wall's flux counts as at least this share of the largest, since one that bears next to no load cannot spoil it. */
const LEAST_FLUX = 0.2;
/** A miss below this share of the field's spread is harmless, whatever the flux. */
const LEAST_MISS = 0.15;

/** How well the mesh resolves the layer at a wall. */
export interface WallResolution {
  readonly field: string;
  readonly boundary: string;
  /** The flux that Nitsche's penalty makes up, over that of the field's own gradient. It vanishes with the cells' size. */
  readonly penaltyShare: number;
  /** The center of the miss. */
  readonly where: number[];
}

/**
 * The integrals of 1, and of the roots of the miss, the penalty's flux and the gradient's. Roots make little of the corners
 * at which walls of different speeds meet, where no mesh lessens the miss. Then the moments of the miss's root.
 */
function formsAt({ field, boundary, miss }: Miss, dimension: number): Form[] {
  const { grad, normal, position, overWallDistance } = new Calculus(dimension);
  const slope = field.components.map((component) => dot(grad(valueOf(component)), normal));
  const size = sqrt(dot(miss, miss));
  const penalty = mul(NITSCHE_PENALTY * field.order ** 2, overWallDistance, size);
  const roots = [size, penalty, sqrt(dot(slope, slope))].map(sqrt);
  return [1, ...roots, ...position.map((axis) => mul(axis, roots[0]))].map((integrand) => ds(boundary, integrand));
}

/** For each field: the walls that bear its loads, and their forms followed by its moments. */
const surveysOf = memoized(({ misses = [] }: Physics, dimension: number) =>
  [...new Set(misses.map(({ field }) => field))].map((field: Field) => {
    const all = misses.filter((miss) => miss.field === field);
    // The box's faces have no forces in the history. They matter to a flow if they are all that it has.
    const ofBodies = all.filter(({ boundary }) => !FACES.includes(boundary));
    const held = field.components.length > 1 && ofBodies.length > 0 ? ofBodies : all;
    return { field, held, forms: [...held.flatMap((miss) => formsAt(miss, dimension)), ...momentsOf(field)] };
  }),
);

/** The wall that is resolved worst, of those that bear loads. A wall that the field cannot follow is left to slip past it. */
export async function worstWallOf({ epoch, assembler, state }: Solution): Promise<WallResolution | undefined> {
  const { physics, grid } = epoch.problem;
  const dimension = grid.cells.length;
  const walls: WallResolution[] = [];
  for (const { field, held, forms } of surveysOf(physics, dimension)) {
    const totals = await assembler.totals(forms, state);
    const figures = held.map(({ boundary }) => {
      const [area, ...roots] = totals.splice(0, 4);
      const [miss, penalty, flux] = roots.map((root) => root ** 2 / area || 0);
      const where = totals.splice(0, dimension).map((sum) => sum / roots[0]);
      return { boundary, area, miss, penalty, flux, where };
    });
    const leastFlux = LEAST_FLUX * Math.max(...figures.map(({ flux }) => flux));
    for (const { boundary, area, miss, penalty, flux, where } of figures) {
      if (miss > LEAST_MISS * area * spreadOf(totals))
        walls.push({ field: field.name, boundary, penaltyShare: penalty / Math.max(flux, leastFlux), where });
    }
  }
  return walls.sort((a, b) => b.penaltyShare - a.penaltyShare)[0];
}
