import { InputError } from '../../support/errors.js';
import { MAX_CORNERS, triangulate } from '../repair/triangulate.js';
import { NO_PATCH, type Patches, type Surface } from '../surface.js';

export const MAX_FACETS = 5_000_000;

/** Far beyond any unit of length, and small enough that moments of the coordinates do not overflow. */
const MAX_COORDINATE = 1e30;

/** Triangles as a file lists them, before any repair. */
export interface Soup extends Surface {
  /** Why the file may lack facets. A hole in such a file is a sign of loss, and is not closed. */
  readonly doubt?: string;
  /** The parts that the file names, if it names any. */
  readonly groups?: Patches;
}

export function isCoordinate(value: number): boolean {
  return Math.abs(value) <= MAX_COORDINATE;
}

export function checkFacetCount(count: number): void {
  if (count <= MAX_FACETS) return;
  throw new InputError(
    `there are more than ${MAX_FACETS.toLocaleString('en-US')} facets, which is the limit. Export a coarser surface.`,
  );
}

/** Collects the vertices and polygons of a file. */
export class SoupBuilder {
  private readonly coordinates: number[] = [];
  private readonly corners: number[] = [];
  private readonly sizes: number[] = [];
  /** The name that holds from a polygon on, by that polygon's number. */
  private readonly groupFrom = new Map<number, string>();

  get vertexCount(): number {
    return this.coordinates.length / 3;
  }

  addVertex(x: number, y: number, z: number): void {
    checkFacetCount(this.coordinates.push(x, y, z) / 9);
  }

  /** Names the polygons that follow. An empty name ends a group. */
  startGroup(name: string): void {
    this.groupFrom.set(this.sizes.length, name);
  }

  /** The vertices may be added later. Fewer than three corners are a line or a point, which bound nothing. */
  addPolygon(corners: readonly number[]): void {
    if (corners.length < 3) return;
    if (corners.length > MAX_CORNERS) {
      throw new InputError(`a face has ${corners.length} corners, and the limit is ${MAX_CORNERS}. Export triangles.`);
    }
    for (const corner of corners) this.corners.push(corner);
    this.sizes.push(corners.length);
    checkFacetCount(this.corners.length - 2 * this.sizes.length);
  }

  finish(): Soup {
    const vertices = new Float64Array(this.coordinates);
    const facets = new Int32Array(3 * (this.corners.length - 2 * this.sizes.length));
    const groups = new Map<string, number>();
    const ofFacet = new Int32Array(facets.length / 3);
    let [read, written, group] = [0, 0, NO_PATCH];
    for (let polygon = 0; polygon < this.sizes.length; polygon++) {
      const size = this.sizes[polygon];
      const name = this.groupFrom.get(polygon);
      if (name && !groups.has(name)) groups.set(name, groups.size);
      if (name !== undefined) group = groups.get(name) ?? NO_PATCH;
      for (const corner of triangulate(vertices, this.corners.slice(read, read + size))) {
        ofFacet[Math.floor(written / 3)] = group;
        facets[written++] = corner;
      }
      read += size;
    }
    const soup: Soup = { dimension: 3, vertices, facets: facets.subarray(0, written) };
    if (groups.size === 0) return soup;
    return { ...soup, groups: { names: [...groups.keys()], ofFacet: ofFacet.subarray(0, written / 3) } };
  }
}
