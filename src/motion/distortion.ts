import type { Configuration } from '../kernels/element.js';
import type { Cells } from '../mesh/cells.js';
import type { Discretization } from '../space/discretization.js';

export interface Distortion {
  /** The largest |σ − 1| over the singular values of the deformation gradient F. */
  readonly largest: number;
  /** The least det F, and the place of that cell. */
  readonly determinant: number;
  readonly where: number[];
}

/** A cell squeezed below this share of its volume counts as inverted. */
const LEAST_DETERMINANT = 0.05;

export const isInverted = ({ determinant }: Distortion): boolean => determinant < LEAST_DETERMINANT;

/** The largest |σ − 1|, from the invariants of Fᵀ F − I by the trigonometric solution of its cubic. */
function stretch(xx: number, yy: number, zz: number, xy: number, xz: number, yz: number): number {
  const mean = (xx + yy + zz) / 3;
  const [a, b, c] = [xx - mean, yy - mean, zz - mean];
  const radius = Math.sqrt((a * a + b * b + c * c + 2 * (xy * xy + xz * xz + yz * yz)) / 6);
  const determinant = a * (b * c - yz * yz) - xy * (xy * c - yz * xz) + xz * (xy * yz - b * xz);
  const angle = Math.acos(Math.max(-1, Math.min(1, determinant / (2 * radius ** 3) || 0))) / 3;
  const high = 1 + mean + 2 * radius * Math.cos(angle);
  const low = 1 + mean + 2 * radius * Math.cos(angle + (2 * Math.PI) / 3);
  return Math.max(Math.sqrt(high) - 1, 1 - Math.sqrt(Math.max(0, low)));
}

/** Of this rank's cells. */
function distortionOf(cells: Cells, reference: Configuration, { positions }: Configuration): Distortion {
  const { dimension, cellVertices, positions: atRest } = reference;
  // By columns. Each edge of a Kuhn simplex runs along one axis, so it gives one column.
  const f = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  let largest = 0;
  let determinant = Infinity;
  let worst = 0;
  for (let cell = 0; cell < cells.ownCount; cell++) {
    const axes = cells.axesOf(cell);
    for (let k = 0, at = cell * (dimension + 1); k < dimension; k++, at++) {
      const from = 3 * cellVertices[at];
      const to = 3 * cellVertices[at + 1];
      const overLength = 1 / (atRest[to + axes[k]] - atRest[from + axes[k]]);
      for (let i = 0; i < dimension; i++) f[3 * axes[k] + i] = (positions[to + i] - positions[from + i]) * overLength;
    }
    const volume =
      f[0] * (f[4] * f[8] - f[5] * f[7]) - f[3] * (f[1] * f[8] - f[2] * f[7]) + f[6] * (f[1] * f[5] - f[2] * f[4]);
    if (!(volume >= determinant)) {
      determinant = volume || 0;
      worst = 3 * cellVertices[cell * (dimension + 1)];
    }
    const xx = f[0] * f[0] + f[1] * f[1] + f[2] * f[2] - 1;
    const yy = f[3] * f[3] + f[4] * f[4] + f[5] * f[5] - 1;
    const zz = f[6] * f[6] + f[7] * f[7] + f[8] * f[8] - 1;
    const xy = f[0] * f[3] + f[1] * f[4] + f[2] * f[5];
    const xz = f[0] * f[6] + f[1] * f[7] + f[2] * f[8];
    const yz = f[3] * f[6] + f[4] * f[7] + f[5] * f[8];
    // The Frobenius norm bounds every |σ² − 1|, which spares most cells the cubic.
    const bound = Math.sqrt(xx * xx + yy * yy + zz * zz + 2 * (xy * xy + xz * xz + yz * yz));
    if (bound > Math.min(1, largest * (2 - Math.min(1, largest))))
      largest = Math.max(largest, stretch(xx, yy, zz, xy, xz, yz));
  }
  return { largest, determinant, where: Array.from(atRest.subarray(worst, worst + dimension)) };
}

const worseOf = (a: Distortion, b: Distortion): Distortion => ({
  ...(b.determinant < a.determinant ? b : a),
  largest: Math.max(a.largest, b.largest),
});

/** Over all cells of all ranks, and some configurations. */
export function measureDistortion(
  { mesh: { cells }, reference }: Discretization,
  configurations: readonly Configuration[],
): Promise<Distortion> {
  const none: Distortion = { largest: 0, determinant: Infinity, where: [] };
  const own = configurations.map((moved) => distortionOf(cells, reference, moved)).reduce(worseOf, none);
  return cells.tree.comm.reduce(own, worseOf);
}
