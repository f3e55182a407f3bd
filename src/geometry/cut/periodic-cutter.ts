import type { SimplexCut, Solid } from '../cut-types.js';
import { isPeriodic, type PeriodicBox, withImages } from '../periodic.js';
import type { Dimension } from '../surface.js';
import { Cutter } from './cutter.js';

/** Cuts by all images of the solids, and names each wall by the facet that it is an image of. */
class PeriodicCutter extends Cutter {
  private readonly facetCounts: number[];

  constructor(dimension: Dimension, solids: readonly Solid[], space: PeriodicBox, margin: number) {
    super(
      dimension,
      solids.map((solid) => ({ ...solid, surface: withImages(solid.surface, space, margin) })),
    );
    this.facetCounts = solids.map(({ surface }) => surface.facets.length / dimension);
  }

  override cut(low: ArrayLike<number>, high: ArrayLike<number>): SimplexCut[] {
    const cuts = super.cut(low, high);
    for (const { wallSolids, wallFacets } of cuts.flatMap((cut) => (cut === 'whole' ? [] : cut)))
      wallSolids.forEach((solid, wall) => (wallFacets[wall] %= this.facetCounts[solid]));
    return cuts;
  }
}

/** The cutter for a box. It knows the solids up to `margin` beyond the faces that wrap. */
export function cutterIn(space: PeriodicBox, solids: readonly Solid[], margin = 0): Cutter {
  const dimension = space.box[0].length as Dimension;
  return isPeriodic(space) ? new PeriodicCutter(dimension, solids, space, margin) : new Cutter(dimension, solids);
}
