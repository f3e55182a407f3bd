import { ACROSS, BACK, COPLANAR, FRONT, half, locate, splitPolyhedron } from './convex.js';
import type { Polygon, Polyhedron } from './convex.js';
import { sign } from './exact.js';
import type { Facet, Fragment } from './facet.js';
import type { Plane } from './plane.js';
import type { Vertex } from './vertex.js';

/** A polygon and the facets that cover all of it; no other facet covers any of its area. */
export interface Patch {
  readonly polygon: Polygon;
  readonly facets: readonly Facet[];
}

/** The area that two regions share, one on either side of its plane. */
export interface Portal {
  readonly front: number;
  readonly back: number;
  readonly patches: readonly Patch[];
}

/** A split, or the index of a region. */
type Node = number | { readonly plane: Plane; readonly front: Node; readonly back: Node };

/** With more fragments than this, halving them is cheaper than peeling them off one by one. */
const FEW_FRAGMENTS = 12;
const SEPARATORS_TRIED = 6;
const FRAGMENTS_SAMPLED = 24;
/** The greatest share of the fragments that a separator may leave on one side. */
const WORST_BALANCE = 0.85;

/** A binary space partition of a polyhedron into convex regions that no facet enters. */
export class BinaryPartition {
  readonly regions: Polyhedron[] = [];
  readonly portals: Portal[] = [];
  private readonly root: Node;

  /** No fragment may lie in a face of the polyhedron. */
  constructor(polyhedron: Polyhedron, fragments: readonly Fragment[]) {
    this.root = this.divide(polyhedron, fragments);
  }

  /** The region that holds a point after it is nudged by ε, ε², ε³ along the axes in turn. */
  regionAt(point: Vertex, axes: readonly number[]): number {
    let node = this.root;
    while (typeof node !== 'number') {
      let side = point.side(node.plane);
      for (let k = 0; side === 0 && k < axes.length; k++) side = sign(node.plane.exact()[axes[k]]);
      node = side > 0 ? node.front : node.back;
    }
    return node;
  }

  private divide(polyhedron: Polyhedron, fragments: readonly Fragment[]): Node {
    if (fragments.length === 0) return this.regions.push(polyhedron) - 1;
    const plane = (fragments.length > FEW_FRAGMENTS && separator(fragments)) || gentlestPlane(fragments);
    const inFront: Fragment[] = [];
    const behind: Fragment[] = [];
    const coplanar: Fragment[] = [];
    for (const fragment of fragments) {
      const { facet, polygon } = fragment;
      const sides = facet.plane === plane ? COPLANAR : locate(polygon, plane);
      if (sides === ACROSS) {
        inFront.push({ facet, polygon: half(polygon, plane, 1) });
        behind.push({ facet, polygon: half(polygon, plane, -1) });
      } else (sides === FRONT ? inFront : sides === BACK ? behind : coplanar).push(fragment);
    }
    const parts = splitPolyhedron(polyhedron, plane);
    const front = this.divide(parts.front, inFront);
    const back = this.divide(parts.back, behind);
    this.connect(parts.section, front, back, coplanar);
    return { plane, front, back };
  }

  /** Divides a section among the regions on either side of it. */
  private connect(polygon: Polygon, front: Node, back: Node, coplanar: readonly Fragment[]): void {
    if (typeof front !== 'number') {
      const sides = locate(polygon, front.plane);
      if (sides !== ACROSS) return this.connect(polygon, sides === FRONT ? front.front : front.back, back, coplanar);
      this.connect(half(polygon, front.plane, 1), front.front, back, coplanar);
      this.connect(half(polygon, front.plane, -1), front.back, back, coplanar);
    } else if (typeof back !== 'number') {
      const sides = locate(polygon, back.plane);
      if (sides !== ACROSS) return this.connect(polygon, front, sides === FRONT ? back.front : back.back, coplanar);
      this.connect(half(polygon, back.plane, 1), front, back.front, coplanar);
      this.connect(half(polygon, back.plane, -1), front, back.back, coplanar);
    } else this.portals.push({ front, back, patches: overlay(polygon, coplanar) });
  }
}

/** Divides a polygon by the fragments in its plane, which were clipped to a region that holds it. */
export function overlay(polygon: Polygon, fragments: readonly Fragment[]): Patch[] {
  const patches: Patch[] = [{ polygon, facets: [] }];
  for (const fragment of fragments) {
    for (let i = patches.length - 1; i >= 0; i--) {
      const { polygon, facets } = patches[i];
      const uncovered: Polygon[] = [];
      const covered = intersect(polygon, fragment, uncovered);
      if (!covered) continue;
      patches[i] = { polygon: covered, facets: facets.length === 0 ? [fragment.facet] : [...facets, fragment.facet] };
      for (const part of uncovered) patches.push({ polygon: part, facets });
    }
  }
  return patches;
}

/** The part of a polygon that a fragment covers. If there is one, the rest has been added to `uncovered`. */
function intersect(polygon: Polygon, fragment: Fragment, uncovered: Polygon[]): Polygon | undefined {
  const { edges, inward } = fragment.facet;
  for (let i = 0; i < edges.length; i++) {
    if (!fragment.polygon.edges.includes(edges[i])) continue;
    const sides = locate(polygon, edges[i]);
    if (sides === (inward[i] > 0 ? BACK : FRONT)) return undefined;
    if (sides !== ACROSS) continue;
    uncovered.push(half(polygon, edges[i], -inward[i]));
    polygon = half(polygon, edges[i], inward[i]);
  }
  return polygon;
}

/** Among the planes of the first few fragments, the one that splits the fewest others. */
function gentlestPlane(fragments: readonly Fragment[]): Plane {
  let best = fragments[0].facet.plane;
  let fewest = fragments.length - 1;
  for (let i = 0; fewest > 0 && i < Math.min(fragments.length, FEW_FRAGMENTS); i++) {
    const { plane } = fragments[i].facet;
    let splits = 0;
    for (let j = 0; splits < fewest && j < fragments.length; j++) {
      if (j !== i && locate(fragments[j].polygon, plane) === ACROSS) splits++;
    }
    if (splits === fewest) continue;
    best = plane;
    fewest = splits;
  }
  return best;
}

/** A plane that halves the fragments, sought among their edges because those also part fans and long strips. */
function separator(fragments: readonly Fragment[]): Plane | undefined {
  const stride = Math.ceil(fragments.length / FRAGMENTS_SAMPLED);
  let best: Plane | undefined;
  let bestBalance = WORST_BALANCE;
  for (let trial = 0; trial < SEPARATORS_TRIED; trial++) {
    const { facet } = fragments[Math.floor(((trial + 0.5) * fragments.length) / SEPARATORS_TRIED)];
    for (const edge of facet.edges) {
      let [sampled, inFront, behind] = [0, 0, 0];
      for (let i = 0; i < fragments.length; i += stride, sampled++) {
        const sides = locate(fragments[i].polygon, edge);
        if (sides & FRONT) inFront++;
        if (sides & BACK) behind++;
      }
      const balance = Math.max(inFront, behind) / sampled;
      if (inFront === 0 || behind === 0 || balance >= bestBalance) continue;
      best = edge;
      bestBalance = balance;
    }
  }
  return best;
}
