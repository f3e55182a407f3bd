import type { Solid } from '../../geometry/cut-types.js';
import { sealContacts } from '../../geometry/cut/seal.js';
import { massProperties } from '../../geometry/mass.js';
import { boundsOf, NO_PATCH, type Surface } from '../../geometry/surface.js';
import type { Arena } from '../../kernels/memory.js';
import { Grid } from '../../mesh/grid.js';
import { buildOctree } from '../../mesh/octree.js';
import { SolitaryCommunicator } from '../../parallel/solitary.js';
import { SOLID_ORDER } from '../../physics/solid/equation.js';
import type { ElasticMaterial } from '../../physics/solid/schema.js';
import { cutSealed } from '../../remap/sealed-cut.js';
import { Discretization } from '../../space/discretization.js';
import { range } from '../../support/arrays.js';
import { Stopwatch } from '../../support/stopwatch.js';
import { AXES, evaluateMany, type Expr } from '../../symbolic/expression.js';

/** By dimension: the cells across the solid's thickness, and the most cells in all unless the case asks for more. */
const CELLS_ACROSS = { 2: 6, 3: 2.5 };
const MOST_CELLS = { 2: 4000, 3: 1200 };
const ROOT_FRACTION = 0.5;
/** The grid reaches this far beyond the solid, in cells. */
const MARGIN = 1e-3;

export const SOLID = 'solid';
export const HELD = 'held';
export const supportName = (index: number): string => `support ${index}`;

/** That of a plate with the same volume and area. */
export function thicknessOf(surface: Surface): number {
  const { volume, area } = massProperties(surface);
  return (2 * volume) / area;
}

/** The edge of a solid's cells, where the fluid's have the edge `fluidCell`. */
export function solidCellOf(surface: Surface, { cell }: ElasticMaterial, fluidCell: number): number {
  const { dimension } = surface;
  const finest = (massProperties(surface).volume / MOST_CELLS[dimension]) ** (1 / dimension);
  return cell ?? Math.max(finest, Math.min(fluidCell, thicknessOf(surface) / CELLS_ACROSS[dimension]));
}

/** The surface with one patch: the facets at whose middle a formula is not 0. */
export function withHeldFacets({ dimension, vertices, facets, overlaps }: Surface, held: Expr): Surface {
  const count = facets.length / dimension;
  const middles = range(dimension).map((axis) =>
    new Float64Array(count).map((_, facet) => {
      const corners = facets.subarray(dimension * facet, dimension * (facet + 1));
      return corners.reduce((sum, vertex) => sum + vertices[dimension * vertex + axis], 0) / dimension;
    }),
  );
  const [values] = evaluateMany([held], Object.fromEntries(middles.map((at, axis) => [AXES[axis], at])), count);
  const ofFacet = Int32Array.from(values, (value) => (value === 0 ? NO_PATCH : 0));
  return { dimension, vertices, facets, overlaps, patches: { names: [HELD], ofFacet } };
}

/**
 * Cuts a solid's shape at rest, less the supports that it overlaps, with a grid of its own. Every rank has the whole of it.
 * Its boundaries are the supports, and the parts of `SOLID`.
 */
export async function cutAtRest(
  surface: Surface,
  supports: readonly Solid[],
  cell: number,
  arena: Arena,
): Promise<Discretization> {
  const { low, high } = boundsOf(surface);
  const box: [number[], number[]] = [low.map((from) => from - MARGIN * cell), high.map((to) => to + MARGIN * cell)];
  const cells = low.map((from, axis) => Math.ceil((high[axis] - from) / cell));
  const grid = new Grid({ box, cells, grading: { exponent: cells.map(() => 1), center: cells.map(() => 0.5) } }, 0);
  const tree = await buildOctree(new SolitaryCommunicator(), grid, {
    splits: () => false,
    alsoSplit: [],
    weigh: () => 1,
  });

  const sealed = sealContacts([...supports, { surface, domain: 'outside' }]);
  const domains = [...supports.map(({ domain }) => domain), 'inside' as const];
  const mesh = await cutSealed(
    tree,
    sealed,
    domains.map((domain, body) => ({ body, domain })),
    (body, facet) => sealed[body].origins?.[facet] ?? facet,
    ROOT_FRACTION,
    new Stopwatch(),
  );
  const bodies = [...supports.map((_, index) => ({ name: supportName(index) })), { name: SOLID, surface }];
  return new Discretization(mesh, bodies, SOLID_ORDER, arena);
}
