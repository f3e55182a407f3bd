import { listAt, type Lists, positionsByValue } from '../../support/arrays.js';
import type { Surface } from '../surface.js';
import { pointAt } from '../vector.js';

export const facetOf = (side: number): number => (side / 3) | 0;

/** The next side round the same facet. */
export const nextSide = (side: number): number => (side % 3 === 2 ? side - 2 : side + 1);

/** Which facets meet at each edge. Side 3f + k of facet f runs from its corner k to the next one. */
export class Edges {
  readonly count: number;
  /** The edge of each side. */
  readonly ofSide: Int32Array;
  /** The edges with an odd number of facets. A surface is closed if there are none. */
  readonly open: number[] = [];
  readonly sides: Lists;

  constructor(readonly surface: Surface) {
    const { vertices, facets } = surface;
    const lower = new Int32Array(facets.length);
    const upper = new Int32Array(facets.length);
    for (let side = 0; side < facets.length; side++) {
      lower[side] = Math.min(facets[side], facets[nextSide(side)]);
      upper[side] = Math.max(facets[side], facets[nextSide(side)]);
    }
    const { items } = positionsByValue(lower, vertices.length / 3, positionsByValue(upper, vertices.length / 3).items);
    const starts = new Int32Array(facets.length + 1);
    this.ofSide = new Int32Array(facets.length);
    let count = 0;
    for (let at = 0; at < items.length; at++) {
      const side = items[at];
      if (at === 0 || lower[side] !== lower[items[at - 1]] || upper[side] !== upper[items[at - 1]])
        starts[count++] = at;
      this.ofSide[side] = count - 1;
    }
    starts[count] = items.length;
    this.count = count;
    this.sides = { start: starts, items };
    for (let edge = 0; edge < count; edge++) if (this.degree(edge) % 2) this.open.push(edge);
  }

  degree(edge: number): number {
    return this.sides.start[edge + 1] - this.sides.start[edge];
  }

  sidesOf(edge: number): Int32Array {
    return listAt(this.sides, edge);
  }

  firstSide(edge: number): number {
    return this.sides.items[this.sides.start[edge]];
  }

  /** The side of the one other facet at the same edge, or -1 if there are more or none. */
  twin(side: number): number {
    const edge = this.ofSide[side];
    const at = this.sides.start[edge];
    return this.degree(edge) === 2 ? this.sides.items[at] + this.sides.items[at + 1] - side : -1;
  }

  /** 1 or -1, by the way that a side runs along its edge. */
  direction(side: number): number {
    const { facets } = this.surface;
    return facets[side] < facets[nextSide(side)] ? 1 : -1;
  }

  /** In the direction of its first side. */
  ends(edge: number): [number, number] {
    const side = this.firstSide(edge);
    return [this.surface.facets[side], this.surface.facets[nextSide(side)]];
  }

  place(edge: number): number[] {
    return pointAt(this.surface.vertices, this.ends(edge)[0]);
  }

  openVertices(): Uint8Array {
    const isOpen = new Uint8Array(this.surface.vertices.length / 3);
    for (const edge of this.open) for (const vertex of this.ends(edge)) isOpen[vertex] = 1;
    return isOpen;
  }
}
