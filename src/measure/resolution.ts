import { Calculus } from '../forms/calculus.js';
import { ds, type Form } from '../forms/form.js';
import { valueOf } from '../forms/symbols.js';
import { FACES } from '../mesh/boundaries.js';
import type { Miss } from '../physics/physics.js';
import { NITSCHE_PENALTY } from '../physics/transport.js';
import type { Solution } from '../slab/solution.js';
import { memoized } from '../support/memo.js';
import { mul, sqrt } from '../symbolic/expression.js';
import { dot } from '../symbolic/vector.js';
import { momentsOf, spreadOf } from './spread.js';

/** A wall's flux counts as at least this share of the largest, since one that bears next to no load cannot spoil it. */
const LEAST_FLUX = 0.2;
/** A miss below this share of the field's spread is harmless, whatever the flux. */
const LEAST_MISS = 0.05;

/** How well the mesh resolves the layer at a wall. */
export interface WallResolution {
  readonly field: string;
  readonly boundary: string;
  /** The flux that Nitsche's penalty makes up, over that of the field's own gradient. It vanishes with the cells' size. */
  readonly penaltyShare: number;
  /** The center of the miss. */
  readonly where: number[];
}

const formsOf = memoized(({ field, boundary, miss }: Miss, dimension: number): Form[] => {
  const { grad, normal, position, overWallDistance } = new Calculus(dimension);
  const slope = field.components.map((component) => dot(grad(valueOf(component)), normal));
  const size = sqrt(dot(miss, miss));
  const penalty = mul(NITSCHE_PENALTY * field.order ** 2, overWallDistance, size);
  const integrands = [1, size, penalty, sqrt(dot(slope, slope)), ...position.map((axis) => mul(axis, size))];
  return integrands.map((integrand) => ds(boundary, integrand));
});

/** The wall that is resolved worst, of those that bear loads. A wall that the field cannot follow is left to slip past it. */
export async function worstWallOf({ epoch, assembler, state }: Solution): Promise<WallResolution | undefined> {
  const { physics, grid } = epoch.problem;
  const { misses = [] } = physics;
  const walls: WallResolution[] = [];
  for (const field of new Set(misses.map((miss) => miss.field))) {
    const all = misses.filter((miss) => miss.field === field);
    // The box's faces have no forces in the history. They matter to a flow if they are all that it has.
    const ofBodies = all.filter(({ boundary }) => !FACES.includes(boundary));
    const held = field.components.length > 1 && ofBodies.length > 0 ? ofBodies : all;
    const forms = held.map((miss) => formsOf(miss, grid.cells.length));
    const totals = await assembler.totals([...forms.flat(), ...momentsOf(field)], state);
    const figures = forms.map(({ length }) => totals.splice(0, length));
    const leastFlux = LEAST_FLUX * Math.max(...figures.map(([, , , flux]) => flux));
    for (const [k, [area, miss, penalty, flux, ...moments]] of figures.entries()) {
      if (!(miss > LEAST_MISS * area * spreadOf(totals))) continue;
      const penaltyShare = penalty / Math.max(flux, leastFlux);
      walls.push({
        field: field.name,
        boundary: held[k].boundary,
        penaltyShare,
        where: moments.map((sum) => sum / miss),
      });
    }
  }
  return walls.sort((a, b) => b.penaltyShare - a.penaltyShare)[0];
}
