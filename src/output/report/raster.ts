import type { Grid } from '../grid.js';
import type { Film, Slice } from './model.js';

/** A sample this far outside a triangle, as a share of its height, is on its edge but for rounding. */
const ON_EDGE = 1e-9;
/**
 * A slice is taken this share of the box above its place. It often lies in faces of cells, and the pieces on either side
 * of a face are drawn only to within a smaller share of their cell, so there it could pass between them.
 */
const LIFT = 2e-5;

/** One component of a field at the points of a grid. */
export interface Channel {
  readonly values: ArrayLike<number>;
  readonly stride: number;
  readonly offset: number;
}

/**
 * Samples the linear interpolants of some channels where a grid meets a slice, each into its own raster. Samples that no
 * cell covers are left as they are.
 */
export function rasterize(
  { points, dimension, cells, cellSize }: Grid,
  channels: readonly Channel[],
  [low, high]: Film['box'],
  { axes, at, width, height }: Slice,
  rasters: readonly Float32Array[],
): void {
  const lift = LIFT * (high[axes[2]] - low[axes[2]]);
  const plane = Math.min(at + lift, Math.max(at, high[axes[2]]) - lift);
  // Per corner of a section: its place in samples, and its values.
  const [xs, ys] = [new Float64Array(4), new Float64Array(4)];
  const corners = channels.map(() => new Float64Array(4));
  const coordinate = (point: number, k: number): number => points[dimension * point + axes[k]];
  const [right, up] = [width, height].map((samples, k) => samples / (high[axes[k]] - low[axes[k]]));

  function setCorner(corner: number, from: number, to: number): void {
    const share = from === to ? 0 : (plane - coordinate(from, 2)) / (coordinate(to, 2) - coordinate(from, 2));
    const mix = (a: number, b: number): number => a + share * (b - a);
    xs[corner] = (mix(coordinate(from, 0), coordinate(to, 0)) - low[axes[0]]) * right - 0.5;
    ys[corner] = (mix(coordinate(from, 1), coordinate(to, 1)) - low[axes[1]]) * up - 0.5;
    for (let k = 0; k < channels.length; k++) {
      const { values, stride, offset } = channels[k];
      corners[k][corner] = mix(values[from * stride + offset], values[to * stride + offset]);
    }
  }

  /** The triangle of corner 0, `b` and `c`. */
  function fill(b: number, c: number): void {
    const bx = xs[b] - xs[0];
    const by = ys[b] - ys[0];
    const cx = xs[c] - xs[0];
    const cy = ys[c] - ys[0];
    const inverse = 1 / (bx * cy - by * cx);
    const first = Math.max(0, Math.ceil(Math.min(xs[0], xs[b], xs[c]) - ON_EDGE));
    const last = Math.min(width - 1, Math.max(xs[0], xs[b], xs[c]) + ON_EDGE);
    const top = Math.min(height - 1, Math.max(ys[0], ys[b], ys[c]) + ON_EDGE);
    for (let j = Math.max(0, Math.ceil(Math.min(ys[0], ys[b], ys[c]) - ON_EDGE)); j <= top; j++) {
      for (let i = first; i <= last; i++) {
        const ofB = ((i - xs[0]) * cy - (j - ys[0]) * cx) * inverse;
        const ofC = ((j - ys[0]) * bx - (i - xs[0]) * by) * inverse;
        if (!(ofB >= -ON_EDGE && ofC >= -ON_EDGE && ofB + ofC <= 1 + ON_EDGE)) continue;
        for (let k = 0; k < corners.length; k++) {
          const values = corners[k];
          rasters[k][j * width + i] = values[0] + ofB * (values[b] - values[0]) + ofC * (values[c] - values[0]);
        }
      }
    }
  }

  if (cellSize === 3) {
    for (let cell = 0; cell < cells.length; cell += 3) {
      for (let k = 0; k < 3; k++) setCorner(k, cells[cell + k], cells[cell + k]);
      fill(1, 2);
    }
    return;
  }
  const isAbove = new Uint8Array(points.length / dimension).map((_, point) => Number(coordinate(point, 2) >= plane));
  // A tetrahedron's points: those below the plane from the front, and the others from the back.
  const sorted = new Int32Array(4);
  for (let cell = 0; cell < cells.length; cell += 4) {
    const above = isAbove[cells[cell]] + isAbove[cells[cell + 1]] + isAbove[cells[cell + 2]] + isAbove[cells[cell + 3]];
    if (above % 4 === 0) continue;
    for (let k = 0, front = 0, back = 3; k < 4; k++)
      sorted[isAbove[cells[cell + k]] ? back-- : front++] = cells[cell + k];
    let corner = 0;
    for (let a = 0; a < 4 - above; a++) for (let b = 4 - above; b < 4; b++) setCorner(corner++, sorted[a], sorted[b]);
    if (corner === 4) fill(1, 3);
    fill(2, corner === 4 ? 3 : 1);
  }
}
