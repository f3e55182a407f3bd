import { facetTouchesBox, squaredDistanceToFacet } from './cut/proximity.js';
import type { Surface } from './surface.js';

const LEAF_SIZE = 4;
/** Halving keeps the depth below 32, and a walk holds one node per level. */
const STACK_SIZE = 64;
const DIVIDED = -1;

const shared = new WeakMap<Surface, FacetTree>();
/** As a share of a segment: lets it meet bounds whose corner it misses by rounding. */
const GRAZING = 1e-9;

/**
 * A bounding-volume tree over the facets of a surface. Node n has children 2n and 2n + 1, and the root is node 1. A node
 * is divided when a query first enters it, so a rank builds only the branches that are near its cells.
 */
export class FacetTree {
  private readonly dimension: number;
  private readonly firstLeaf: number;
  /** The facets, node by node, and where each node's facets start and end among them. */
  private readonly order: Int32Array;
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  /** Per node: the axis to divide it along, or `DIVIDED`. */
  private readonly axes: Int8Array;
  /** Per node and per facet: the least and the greatest coordinate along each axis in turn. */
  private readonly nodeBounds: Float64Array;
  private readonly facetBounds: Float64Array;
  private readonly stack = new Int32Array(STACK_SIZE);
  private readonly stackDistances = new Float64Array(STACK_SIZE);

  /** The tree that all users of a surface share. */
  static of(surface: Surface): FacetTree {
    if (!shared.has(surface)) shared.set(surface, new FacetTree(surface));
    return shared.get(surface)!;
  }

  constructor(readonly surface: Surface) {
    const count = surface.facets.length / surface.dimension;
    this.dimension = surface.dimension;
    this.firstLeaf = 2 ** Math.ceil(Math.log2(Math.max(1, count / LEAF_SIZE)));
    this.order = new Int32Array(count).map((_, facet) => facet);
    this.starts = new Int32Array(2 * this.firstLeaf);
    this.ends = new Int32Array(2 * this.firstLeaf);
    this.axes = new Int8Array(2 * this.firstLeaf);
    this.nodeBounds = new Float64Array(4 * this.firstLeaf * this.dimension);
    this.facetBounds = boundsOfFacets(surface);
    this.open(1, 0, count);
  }

  /** The unsigned distance from a point to the surface. */
  distance(point: ArrayLike<number>): number {
    return this.nearest(point).distance;
  }

  /** The facet nearest to a point. If none is nearer than `reach`, that is the distance, and the facet is −1. */
  nearest(point: ArrayLike<number>, reach = Infinity): { facet: number; distance: number } {
    const { stack, stackDistances, firstLeaf, starts, ends, order, nodeBounds } = this;
    let best = reach * reach;
    let facet = -1;
    stack[0] = 1;
    stackDistances[0] = 0;
    for (let size = 1; size > 0;) {
      const node = stack[--size];
      if (stackDistances[size] >= best) continue;
      if (node >= firstLeaf) {
        for (let i = starts[node]; i < ends[node]; i++) {
          if (this.squaredGap(this.facetBounds, order[i], point) >= best) continue;
          const squared = squaredDistanceToFacet(this.surface, order[i], point);
          if (squared >= best) continue;
          best = squared;
          facet = order[i];
        }
        continue;
      }
      this.divide(node);
      const left = this.squaredGap(nodeBounds, 2 * node, point);
      const right = this.squaredGap(nodeBounds, 2 * node + 1, point);
      const nearer = left <= right ? 2 * node : 2 * node + 1;
      stack[size] = nearer ^ 1;
      stackDistances[size++] = Math.max(left, right);
      stack[size] = nearer;
      stackDistances[size++] = Math.min(left, right);
    }
    return { facet, distance: Math.sqrt(best) };
  }

  /** Whether a facet touches the closed box, or misses it by no more than rounding. */
  touches(low: ArrayLike<number>, high: ArrayLike<number>): boolean {
    return this.search(low, high, (facet) => facetTouchesBox(this.surface, facet, low, high));
  }

  /**
   * Visits the facets whose bounds meet the closed box until `visit` returns true, and tells whether it did.
   * `visit` must not query this tree.
   */
  search(low: ArrayLike<number>, high: ArrayLike<number>, visit: (facet: number) => boolean | void): boolean {
    const { stack, firstLeaf, starts, ends, order, nodeBounds, facetBounds } = this;
    stack[0] = 1;
    for (let size = 1; size > 0;) {
      const node = stack[--size];
      if (!this.meets(nodeBounds, node, low, high)) continue;
      if (node < firstLeaf) {
        this.divide(node);
        stack[size++] = 2 * node + 1;
        stack[size++] = 2 * node;
        continue;
      }
      for (let i = starts[node]; i < ends[node]; i++) {
        if (this.meets(facetBounds, order[i], low, high) && visit(order[i])) return true;
      }
    }
    return false;
  }

  /** Visits the facets whose bounds the segment from `from` to `to` passes through. `visit` must not query this tree. */
  searchAlong(from: ArrayLike<number>, to: ArrayLike<number>, visit: (facet: number) => void): void {
    const { stack, firstLeaf, starts, ends, order, nodeBounds, facetBounds } = this;
    stack[0] = 1;
    for (let size = 1; size > 0;) {
      const node = stack[--size];
      if (!this.isPierced(nodeBounds, node, from, to)) continue;
      if (node < firstLeaf) {
        this.divide(node);
        stack[size++] = 2 * node + 1;
        stack[size++] = 2 * node;
        continue;
      }
      for (let i = starts[node]; i < ends[node]; i++)
        if (this.isPierced(facetBounds, order[i], from, to)) visit(order[i]);
    }
  }

  private isPierced(bounds: Float64Array, item: number, from: ArrayLike<number>, to: ArrayLike<number>): boolean {
    let enters = 0;
    let leaves = 1;
    for (let axis = 0, at = 2 * this.dimension * item; axis < this.dimension; axis++, at += 2) {
      const run = to[axis] - from[axis];
      const low = bounds[at] - from[axis];
      const high = bounds[at + 1] - from[axis];
      if (run === 0) {
        if (low > 0 || high < 0) return false;
        continue;
      }
      enters = Math.max(enters, (run > 0 ? low : high) / run);
      leaves = Math.min(leaves, (run > 0 ? high : low) / run);
    }
    return enters <= leaves + GRAZING;
  }

  private meets(bounds: Float64Array, item: number, low: ArrayLike<number>, high: ArrayLike<number>): boolean {
    for (let axis = 0, at = 2 * this.dimension * item; axis < this.dimension; axis++, at += 2) {
      if (bounds[at] > high[axis] || bounds[at + 1] < low[axis]) return false;
    }
    return true;
  }

  private squaredGap(bounds: Float64Array, item: number, point: ArrayLike<number>): number {
    let sum = 0;
    for (let axis = 0, at = 2 * this.dimension * item; axis < this.dimension; axis++, at += 2) {
      const below = bounds[at] - point[axis];
      const above = point[axis] - bounds[at + 1];
      if (below > 0) sum += below * below;
      else if (above > 0) sum += above * above;
    }
    return sum;
  }

  private open(node: number, start: number, end: number): void {
    this.starts[node] = start;
    this.ends[node] = end;
    this.axes[node] = this.bound(node, start, end);
  }

  private divide(node: number): void {
    if (this.axes[node] === DIVIDED) return;
    const [start, end] = [this.starts[node], this.ends[node]];
    const middle = (start + end) >> 1;
    this.select(start, end - 1, middle, this.axes[node]);
    this.axes[node] = DIVIDED;
    this.open(2 * node, start, middle);
    this.open(2 * node + 1, middle, end);
  }

  /** Bounds a node, and returns the axis along which the centres of its facets spread most. */
  private bound(node: number, start: number, end: number): number {
    const { dimension, order, facetBounds, nodeBounds } = this;
    let widestAxis = 0;
    let widestSpread = 0;
    for (let axis = 0; axis < dimension; axis++) {
      let low = Infinity;
      let high = -Infinity;
      let firstCentre = Infinity;
      let lastCentre = -Infinity;
      for (let i = start; i < end; i++) {
        const at = 2 * (dimension * order[i] + axis);
        const centre = facetBounds[at] + facetBounds[at + 1];
        if (facetBounds[at] < low) low = facetBounds[at];
        if (facetBounds[at + 1] > high) high = facetBounds[at + 1];
        if (centre < firstCentre) firstCentre = centre;
        if (centre > lastCentre) lastCentre = centre;
      }
      nodeBounds[2 * (dimension * node + axis)] = low;
      nodeBounds[2 * (dimension * node + axis) + 1] = high;
      if (lastCentre - firstCentre > widestSpread) {
        widestSpread = lastCentre - firstCentre;
        widestAxis = axis;
      }
    }
    return widestAxis;
  }

  /** Quickselect: puts the facets with the lower centres before position `middle`. */
  private select(first: number, last: number, middle: number, axis: number): void {
    const { order } = this;
    while (first < last) {
      const pivot = this.centre(order[middle], axis);
      let i = first;
      let j = last;
      while (i <= j) {
        while (this.centre(order[i], axis) < pivot) i++;
        while (this.centre(order[j], axis) > pivot) j--;
        if (i > j) break;
        const facet = order[i];
        order[i++] = order[j];
        order[j--] = facet;
      }
      if (j < middle) first = i;
      if (middle < i) last = j;
    }
  }

  private centre(facet: number, axis: number): number {
    const at = 2 * (this.dimension * facet + axis);
    return this.facetBounds[at] + this.facetBounds[at + 1];
  }
}

function boundsOfFacets({ dimension, vertices, facets }: Surface): Float64Array {
  const bounds = new Float64Array(2 * facets.length);
  for (let first = 0; first < facets.length; first += dimension) {
    for (let axis = 0; axis < dimension; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let corner = 0; corner < dimension; corner++) {
        const coordinate = vertices[dimension * facets[first + corner] + axis];
        low = Math.min(low, coordinate);
        high = Math.max(high, coordinate);
      }
      bounds[2 * (first + axis)] = low;
      bounds[2 * (first + axis) + 1] = high;
    }
  }
  return bounds;
}
