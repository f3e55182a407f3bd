import type { SimplexCut, Solid } from '../cut-types.js';
import type { FacetTree } from '../facet-tree.js';
import { KUHN_AXES } from '../kuhn.js';
import type { Dimension } from '../surface.js';
import { Cell } from './cell.js';
import { cornersOf, makeFacet, type Facet, type Fragment } from './facet.js';
import { facetTouchesBox } from './proximity.js';
import { sealContacts, type SealedSurface } from './seal.js';
import { cutSimplex, isInDomain, type Windings } from './simplex-cut.js';
import { windingNumber } from './winding.js';

/** Neighbouring cells meet the same facets, so their planes are kept, up to this many facets. */
const CACHED_FACETS = 1 << 13;

/** Cuts boxes exactly by the domain that some solids leave. A result depends on the box and the solids alone. */
export class Cutter {
  private readonly surfaces: readonly SealedSurface[];
  /** Per solid, over its surface as it is cut. */
  readonly trees: readonly FacetTree[];
  /** Per solid: the name of its first vertex, so that names differ between solids. */
  private readonly firstNames: number[] = [];
  private readonly cache = new Map<number, Facet>();

  constructor(
    private readonly dimension: Dimension,
    private readonly solids: readonly Solid[],
  ) {
    this.surfaces = sealContacts(solids);
    this.trees = this.surfaces.map(({ tree }) => tree);
    let names = 0;
    for (const { surface } of this.trees) {
      this.firstNames.push(names);
      names += surface.vertices.length / dimension;
    }
  }

  /** Whether a box is wholly in or out of the domain, with no facet on its closure, or may touch a facet. */
  classify(low: ArrayLike<number>, high: ArrayLike<number>): 'inside' | 'outside' | 'near' {
    if (this.trees.some((tree) => tree.touches(low, high))) return 'near';
    return isInDomain(this.solids, this.windings(low, KUHN_AXES[this.dimension][0])) ? 'inside' : 'outside';
  }

  /** What the domain leaves of each Kuhn simplex of a box, in the order of `KUHN_AXES`. */
  cut(low: ArrayLike<number>, high: ArrayLike<number>): SimplexCut[] {
    const simplices = KUHN_AXES[this.dimension];
    const facets = this.facetsTouching(low, high);
    if (facets.length === 0) {
      const isWhole = isInDomain(this.solids, this.windings(low, simplices[0]));
      return simplices.map(() => (isWhole ? 'whole' : []));
    }
    const cell = new Cell(this.dimension, low, high);
    const fragments: Fragment[] = [];
    for (const facet of facets) {
      const polygon = cell.admit(facet);
      if (polygon) fragments.push({ facet, polygon });
    }
    // All simplices start from the same windings, unless a facet may pass through the corner that they share.
    const isCornerClear = facets.every(({ plane }) => cell.corners[0].side(plane) !== 0);
    const shared = isCornerClear ? this.windings(low, simplices[0]) : undefined;
    return simplices.map((axes) => cutSimplex(this.solids, cell, axes, fragments, shared ?? this.windings(low, axes)));
  }

  /** The solids that have a facet touching the box. */
  nearSolids(low: ArrayLike<number>, high: ArrayLike<number>): number[] {
    return [...this.trees.keys()].filter((solid) => this.trees[solid].touches(low, high));
  }

  /** How many facets touch the box, counted up to a limit. */
  countFacets(low: ArrayLike<number>, high: ArrayLike<number>, most: number): number {
    let count = 0;
    this.trees.some((tree) =>
      tree.search(low, high, (facet) => facetTouchesBox(tree.surface, facet, low, high) && ++count === most),
    );
    return count;
  }

  private windings(point: ArrayLike<number>, axes: readonly number[]): Windings {
    return this.trees.map((tree) => windingNumber(tree, point, axes));
  }

  private facetsTouching(low: ArrayLike<number>, high: ArrayLike<number>): Facet[] {
    if (this.cache.size > CACHED_FACETS) this.cache.clear();
    const facets: Facet[] = [];
    this.trees.forEach((tree, solid) => {
      tree.search(low, high, (index) => {
        const facet = facetTouchesBox(tree.surface, index, low, high) && this.facet(solid, index);
        if (facet) facets.push(facet);
      });
    });
    return facets;
  }

  private facet(solid: number, index: number): Facet | undefined {
    const key = index * this.solids.length + solid;
    let facet = this.cache.get(key);
    if (!facet) {
      const { tree, origins } = this.surfaces[solid];
      facet = makeFacet(solid, origins?.[index] ?? index, cornersOf(tree.surface, index, this.firstNames[solid]));
      if (facet) this.cache.set(key, facet);
    }
    return facet;
  }
}
