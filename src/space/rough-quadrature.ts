import { volumeOf } from '../forms/form.js';
import { memoized } from '../support/memo.js';
import type { Discretization } from './discretization.js';
import { type Quadrature, volumeRule } from './quadrature.js';

/**
 * Has about a third of the points in the cut cells, and is still exact for a product of two gradients. A mass or a convection
 * is only close, since it is integrated too roughly over the small simplices. Nitsche's terms keep their rules, or they
 * could lose their sign.
 */
export const roughQuadrature = memoized(({ quadrature, regions, arena }: Discretization): Quadrature => {
  const rough = new Map(quadrature);
  for (const { name, mesh, order } of regions.values())
    rough.set(volumeOf(name), volumeRule(mesh.cells, 2 * order, arena, Math.max(2, 2 * order - 2)));
  return rough;
});
