import { InputError } from '../support/errors.js';
import { boundsOf, NO_PATCH, roundingOf, vertexOf, type Surface } from './surface.js';

/** A point of the section, with the points that its segments come from and go to. */
interface Corner {
  readonly point: number[];
  /** The edge that it lies on, and how far along. */
  readonly on: readonly [below: number, above: number, share: number];
  readonly from: Corner[];
  readonly to: Corner[];
  /** The patch of the segment to each of those. */
  readonly patches: number[];
}

/**
 * The 2D section of a solid at a height, by default halfway up. Where facets lie in the plane it is the section just
 * above them, or, at the top of the solid, just below.
 */
export function section(surface: Surface, z?: number): Surface {
  return joined(
    surface,
    outline(surface, z, (corners) => mergeCollinear(corners, roundingOf(surface))),
  );
}

/** The section just above a height. It has no facets if there is no solid there. */
export function sectionAbove(surface: Surface, z: number): Surface {
  const corners = crossings(surface, z, 1);
  mergeCollinear(corners, roundingOf(surface));
  return joined(surface, corners.filter(isUsed));
}

/** The section of a solid, and where frames of the solid's vertices put the section's points, seen along z. */
export function movingSection(
  surface: Surface,
  frames: readonly Float64Array[],
  z?: number,
): { surface: Surface; frames: Float64Array[] } {
  const corners = outline(surface, z);
  const placed = (frame: Float64Array): number[] =>
    corners.flatMap(({ on: [a, b, share] }) =>
      [0, 1].map((axis) => frame[3 * a + axis] + share * (frame[3 * b + axis] - frame[3 * a + axis])),
    );
  return { surface: joined(surface, corners), frames: frames.map((frame) => Float64Array.from(placed(frame))) };
}

const isUsed = (corner: Corner): boolean => corner.to.length > 0;

function joined({ patches }: Surface, corners: readonly Corner[]): Surface {
  const indices = new Map(corners.map((corner, index) => [corner, index]));
  return {
    dimension: 2,
    vertices: Float64Array.from(corners.flatMap((corner) => corner.point)),
    facets: Int32Array.from(corners.flatMap((corner, index) => corner.to.flatMap((end) => [index, indices.get(end)!]))),
    patches: patches && { ...patches, ofFacet: Int32Array.from(corners.flatMap((corner) => corner.patches)) },
  };
}

function outline(surface: Surface, z?: number, simplify?: (corners: Corner[]) => void): Corner[] {
  const { low, high } = boundsOf(surface);
  const height = z ?? (low[2] + high[2]) / 2;
  for (const side of [1, -1]) {
    const corners = crossings(surface, height, side);
    simplify?.(corners);
    const used = corners.filter(isUsed);
    if (used.length > 0) return used;
  }
  throw new InputError(
    `The plane z = ${height} cuts nothing from the surface, which reaches from z = ${low[2]} to ${high[2]}. ` +
      'Set slice to a height at which there is solid.',
  );
}

/** The outline in a plane an infinitesimal step above the height (side 1) or below it (side -1). */
function crossings(surface: Surface, height: number, side: number): Corner[] {
  const { vertices, facets } = surface;
  const corners = new Map<string, Corner>();
  const isAbove = (vertex: number): boolean => (vertices[3 * vertex + 2] - height || -side) > 0;
  const crossing = (below: number, above: number): Corner => {
    const [a, b] = [vertexOf(surface, below), vertexOf(surface, above)];
    const share = (height - a[2]) / (b[2] - a[2]);
    const point = [0, 1].map((axis) => (share === 1 ? b[axis] : a[axis] + share * (b[axis] - a[axis])));
    const key = String(point);
    if (!corners.has(key)) corners.set(key, { point, on: [below, above, share], from: [], to: [], patches: [] });
    return corners.get(key)!;
  };
  for (let at = 0; at < facets.length; at += 3) {
    let start: Corner | undefined;
    let end: Corner | undefined;
    for (let corner = 0; corner < 3; corner++) {
      const [a, b] = [facets[at + corner], facets[at + ((corner + 1) % 3)]];
      if (isAbove(a) && !isAbove(b)) start = crossing(b, a);
      if (isAbove(b) && !isAbove(a)) end = crossing(a, b);
    }
    if (start && end) connect(start, end, surface.patches?.ofFacet[at / 3] ?? NO_PATCH);
  }
  return [...corners.values()];
}

/** Adds a segment. Opposite segments cancel: they are the trace of a ridge that only touches the plane. */
function connect(start: Corner, end: Corner, patch: number): void {
  if (start === end) return;
  if (end.to.includes(start)) return disconnect(end, start);
  start.to.push(end);
  start.patches.push(patch);
  end.from.push(start);
}

function disconnect(start: Corner, end: Corner): void {
  start.patches.splice(start.to.indexOf(end), 1);
  start.to.splice(start.to.indexOf(end), 1);
  end.from.splice(end.from.indexOf(start), 1);
}

function mergeCollinear(corners: Corner[], tolerance: number): void {
  const pending = [...corners];
  for (const corner of pending) {
    if (corner.to.length !== 1) continue;
    const [start, end] = [corner.from[0], corner.to[0]];
    const [patch] = corner.patches;
    if (start.patches[start.to.indexOf(corner)] !== patch) continue;
    const [ux, uy] = corner.point.map((value, axis) => value - start.point[axis]);
    const [vx, vy] = corner.point.map((value, axis) => end.point[axis] - value);
    if (Math.abs(ux * vy - uy * vx) > tolerance * Math.max(Math.hypot(ux, uy), Math.hypot(vx, vy))) continue;
    disconnect(start, corner);
    disconnect(corner, end);
    connect(start, end, patch);
    pending.push(start, end);
  }
}
