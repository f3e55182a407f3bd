// A surface with few enough vertices for a page, by clustering them in the cubes of a grid.
import { type Bounds, boundsOf } from '../../geometry/surface.js';
import { cross, minus, norm, pointAt } from '../../geometry/vector.js';
import { KeyIndex } from '../../support/key-index.js';
import { NumberList } from '../../support/number-list.js';

/** Triangles with three corners each of their own, and fields at those. */
export interface Soup {
  readonly corners: Float64Array;
  readonly fields: readonly { readonly components: number; readonly values: Float64Array }[];
}

export interface Thinned {
  readonly vertices: Float64Array;
  readonly triangles: Uint16Array;
  /** By field and vertex. Of a vector, its length. */
  readonly values: Float32Array[];
}

const FINEST_CUBES = 2048;
const COARSENING = 0.8;

export const boundsOfPoints = (vertices: Float64Array): Bounds =>
  boundsOf({ dimension: 3, vertices, facets: new Int32Array() });

/** Per triangle: its unit normal and its area. */
function planesOf(corners: Float64Array): Float64Array {
  const planes = new Float64Array((4 * corners.length) / 9);
  for (let triangle = 0; 4 * triangle < planes.length; triangle++) {
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(corners, 3 * triangle + k));
    const normal = cross(minus(b, a), minus(c, a));
    const length = norm(normal);
    if (length > 0) planes.set([...normal.map((value) => value / length), length / 2], 4 * triangle);
  }
  return planes;
}

/** Per corner: its cube, and its vertex. Corners of one cube that face other ways stay apart, as on a blade's two sides. */
interface Clusters {
  readonly cubes: Int32Array;
  readonly vertices: Int32Array;
  readonly count: number;
}

function cluster(corners: Float64Array, planes: Float64Array, most: number): Clusters {
  const { low, high } = boundsOfPoints(corners);
  const extent = Math.max(...low.map((from, axis) => high[axis] - from)) || 1;
  const [cubes, vertices] = [0, 1].map(() => new Int32Array(corners.length / 3));
  for (let perSide = FINEST_CUBES; ; perSide = Math.floor(COARSENING * perSide)) {
    const [cubeIndex, vertexIndex] = [new KeyIndex(), new KeyIndex()];
    for (let corner = 0; corner < cubes.length && vertexIndex.size <= most; corner++) {
      let [cube, facing] = [0, 0];
      for (let axis = 0; axis < 3; axis++) {
        cube = cube * (perSide + 1) + Math.round(((corners[3 * corner + axis] - low[axis]) / extent) * perSide);
        facing = 3 * facing + 1 + Math.round(planes[4 * Math.floor(corner / 3) + axis]);
      }
      cubes[corner] = cubeIndex.add(cube);
      vertices[corner] = vertexIndex.add(27 * cubes[corner] + facing);
    }
    if (vertexIndex.size <= most) return { cubes, vertices, count: vertexIndex.size };
  }
}

/** Per cube: the corner that lies nearest to the planes of all its triangles. That keeps sharp edges straight. */
function leadersOf(corners: Float64Array, planes: Float64Array, { cubes, count }: Clusters): Int32Array {
  const origin = pointAt(corners, 0);
  const offset = (corner: number, axis: number): number => (axis < 3 ? corners[3 * corner + axis] - origin[axis] : 1);
  // Garland and Heckbert's quadrics.
  const quadrics = new Float64Array(16 * count);
  const plane = new Float64Array(4);
  for (let corner = 0; corner < cubes.length; corner++) {
    const at = 4 * Math.floor(corner / 3);
    plane[3] = 0;
    for (let axis = 0; axis < 3; axis++) plane[3] -= (plane[axis] = planes[at + axis]) * offset(corner, axis);
    for (let k = 0; k < 16; k++) quadrics[16 * cubes[corner] + k] += planes[at + 3] * plane[k >> 2] * plane[k & 3];
  }
  const [leaders, least] = [new Int32Array(count), new Float64Array(count).fill(Infinity)];
  for (let corner = 0; corner < cubes.length; corner++) {
    const cube = cubes[corner];
    let error = 0;
    for (let k = 0; k < 16; k++) error += quadrics[16 * cube + k] * offset(corner, k >> 2) * offset(corner, k & 3);
    if (error >= least[cube]) continue;
    leaders[cube] = corner;
    least[cube] = error;
  }
  return leaders;
}

/** A field's mean around each vertex, weighted by the vertex's hat function. */
function meansOf(
  { components, values }: Soup['fields'][number],
  planes: Float64Array,
  { vertices, count }: Clusters,
): Float32Array {
  const [sums, areas] = [new Float64Array(components * count), new Float64Array(count)];
  for (let corner = 0; corner < vertices.length; corner++) {
    const first = corner - (corner % 3);
    const area = planes[(4 * first) / 3 + 3];
    areas[vertices[corner]] += area;
    for (let k = 0; k < components; k++) {
      let sum = values[components * corner + k];
      for (let other = first; other < first + 3; other++) sum += values[components * other + k];
      sums[components * vertices[corner] + k] += (area * sum) / 4;
    }
  }
  return Float32Array.from(
    areas,
    (area, vertex) => (components === 1 ? sums[vertex] : norm(pointAt(sums, vertex))) / area,
  );
}

/** On the finest grid that leaves at most `most` vertices, which must fit in 16 bits. */
export function thin({ corners, fields }: Soup, most: number): Thinned {
  const planes = planesOf(corners);
  const clusters = cluster(corners, planes, most);
  const { cubes, vertices, count } = clusters;
  const leaders = leadersOf(corners, planes, clusters);
  const places = new Float64Array(3 * count);
  for (let at = 0; at < corners.length; at++) {
    const [corner, axis] = [Math.floor(at / 3), at % 3];
    places[3 * vertices[corner] + axis] = corners[3 * leaders[cubes[corner]] + axis];
  }
  const triangles = new NumberList();
  for (let at = 0; at < cubes.length; at += 3) {
    if (cubes[at] !== cubes[at + 1] && cubes[at + 1] !== cubes[at + 2] && cubes[at + 2] !== cubes[at])
      triangles.append(vertices.subarray(at, at + 3));
  }
  return {
    vertices: places,
    triangles: Uint16Array.from(triangles.values),
    values: fields.map((field) => meansOf(field, planes, clusters)),
  };
}
