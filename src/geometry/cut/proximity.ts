import type { Surface } from '../surface.js';

/** A bound on the rounding of a projection, relative to the sum of the sizes of its terms. */
const PROJECTION_ERROR = 8 * Number.EPSILON;

/** The facet at hand as a triangle in space, seen from the query's origin. A segment repeats its last corner. */
const corners = new Float64Array(9);
const normal = new Float64Array(3);
const boxSize = new Float64Array(3);
const reach = new Float64Array(3);

function loadFacet({ dimension, vertices, facets }: Surface, facet: number, origin: ArrayLike<number>): void {
  for (let corner = 0; corner < 3; corner++) {
    const at = dimension * facets[dimension * facet + Math.min(corner, dimension - 1)];
    corners[3 * corner] = vertices[at] - origin[0];
    corners[3 * corner + 1] = vertices[at + 1] - origin[1];
    corners[3 * corner + 2] = dimension === 3 ? vertices[at + 2] - origin[2] : 0;
  }
  const ux = corners[3] - corners[0];
  const uy = corners[4] - corners[1];
  const uz = corners[5] - corners[2];
  const vx = corners[6] - corners[0];
  const vy = corners[7] - corners[1];
  const vz = corners[8] - corners[2];
  normal[0] = uy * vz - uz * vy;
  normal[1] = uz * vx - ux * vz;
  normal[2] = ux * vy - uy * vx;
}

/** Whether a facet whose bounds meet a closed box touches the box itself. Rounding can only err towards true. */
export function facetTouchesBox(
  surface: Surface,
  facet: number,
  low: ArrayLike<number>,
  high: ArrayLike<number>,
): boolean {
  loadFacet(surface, facet, low);
  for (let axis = 0; axis < 3; axis++) {
    boxSize[axis] = axis < surface.dimension ? high[axis] - low[axis] : 0;
    reach[axis] = boxSize[axis] + Math.abs(corners[axis]) + Math.abs(corners[3 + axis]) + Math.abs(corners[6 + axis]);
  }
  if (separates(normal[0], normal[1], normal[2])) return false;
  for (let from = 6, to = 0; to < 9; from = to, to += 3) {
    const x = corners[to] - corners[from];
    const y = corners[to + 1] - corners[from + 1];
    const z = corners[to + 2] - corners[from + 2];
    if (separates(y, -x, 0) || separates(0, z, -y) || separates(-z, 0, x)) return false;
  }
  return true;
}

/** Whether the facet and the box are apart along a direction. */
function separates(x: number, y: number, z: number): boolean {
  const centre = (x * boxSize[0] + y * boxSize[1] + z * boxSize[2]) / 2;
  const radius =
    Math.abs(x) * (boxSize[0] / 2 + PROJECTION_ERROR * reach[0]) +
    Math.abs(y) * (boxSize[1] / 2 + PROJECTION_ERROR * reach[1]) +
    Math.abs(z) * (boxSize[2] / 2 + PROJECTION_ERROR * reach[2]);
  const a = x * corners[0] + y * corners[1] + z * corners[2] - centre;
  const b = x * corners[3] + y * corners[4] + z * corners[5] - centre;
  const c = x * corners[6] + y * corners[7] + z * corners[8] - centre;
  return (a > radius && b > radius && c > radius) || (a < -radius && b < -radius && c < -radius);
}

export function squaredDistanceToFacet(surface: Surface, facet: number, point: ArrayLike<number>): number {
  loadFacet(surface, facet, point);
  const { 0: nx, 1: ny, 2: nz } = normal;
  // The nearest point is on an edge that has the query on its outer side, or else within the triangle.
  let best = Infinity;
  for (let from = 6, to = 0; to < 9; from = to, to += 3) {
    const px = corners[from];
    const py = corners[from + 1];
    const pz = corners[from + 2];
    const ex = corners[to] - px;
    const ey = corners[to + 1] - py;
    const ez = corners[to + 2] - pz;
    if (nx * (py * ez - pz * ey) + ny * (pz * ex - px * ez) + nz * (px * ey - py * ex) > 0) continue;
    const along = -(px * ex + py * ey + pz * ez);
    const t = along > 0 ? Math.min(1, along / (ex * ex + ey * ey + ez * ez)) : 0;
    best = Math.min(best, (px + t * ex) ** 2 + (py + t * ey) ** 2 + (pz + t * ez) ** 2);
  }
  if (best < Infinity) return best;
  return (nx * corners[0] + ny * corners[1] + nz * corners[2]) ** 2 / (nx * nx + ny * ny + nz * nz);
}
