export type Dimension = 2 | 3;

/**
 * The boundary of a solid: closed, with no flat facet. In 3D a facet is a triangle that turns counterclockwise seen from
 * outside; in 2D it is a segment with the solid on its left. The solid is where the winding number is positive, so
 * shells may overlap (their union), and a shell that faces inward is a cavity.
 */
export interface Surface {
  readonly dimension: Dimension;
  /** `dimension` coordinates per vertex. */
  readonly vertices: Float64Array;
  /** `dimension` vertex indices per facet. */
  readonly facets: Int32Array;
  /** Set if some facets may lie inside the solid. */
  readonly overlaps?: boolean;
  readonly patches?: Patches;
  /** Per facet: the face of the box that it lies in and is counted as a part of, or −1. */
  readonly boxFaces?: Int8Array;
}

/** Named parts of a surface. A name may have no facets, as when a section misses its patch. */
export interface Patches {
  readonly names: readonly string[];
  /** Per facet: the place of its patch among the names, or `NO_PATCH`. */
  readonly ofFacet: Int32Array;
}

export const NO_PATCH = -1;

/** The patches of new facets, each of which stems from the facet of the surface that `origins` gives. */
export function inheritedPatches({ patches }: Surface, origins: ArrayLike<number>): Patches | undefined {
  return patches && { ...patches, ofFacet: Int32Array.from(origins, (facet) => patches.ofFacet[facet]) };
}

export interface Bounds {
  readonly low: number[];
  readonly high: number[];
}

export function boundsOf({ dimension, vertices }: Surface): Bounds {
  const low = new Array<number>(dimension).fill(Infinity);
  const high = new Array<number>(dimension).fill(-Infinity);
  for (let at = 0; at < vertices.length; at += dimension) {
    for (let axis = 0; axis < dimension; axis++) {
      low[axis] = Math.min(low[axis], vertices[at + axis]);
      high[axis] = Math.max(high[axis], vertices[at + axis]);
    }
  }
  return { low, high };
}

/** The diagonal of the bounding box. */
export function sizeOf(surface: Surface): number {
  const { low, high } = boundsOf(surface);
  return Math.hypot(...high.map((value, axis) => value - low[axis]));
}

/** The distance below which a few operations on the coordinates cannot tell two points apart. */
export function roundingOf(surface: Surface): number {
  const { low, high } = boundsOf(surface);
  return 4 * Number.EPSILON * Math.max(...low.map(Math.abs), ...high.map(Math.abs));
}

export function vertexOf({ dimension, vertices }: Surface, vertex: number): number[] {
  const point: number[] = [];
  for (let axis = 0; axis < dimension; axis++) point.push(vertices[dimension * vertex + axis]);
  return point;
}

/** The same facets on moved vertices. The map must not mirror, which would turn the solid inside out. */
export function mapVertices(surface: Surface, map: (point: number[]) => number[]): Surface {
  const { dimension } = surface;
  const vertices = new Float64Array(surface.vertices.length);
  for (let vertex = 0; dimension * vertex < vertices.length; vertex++) {
    vertices.set(map(vertexOf(surface, vertex)), dimension * vertex);
  }
  return { ...surface, vertices };
}
