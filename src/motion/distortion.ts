import type { Configuration } from '../kernels/element.js';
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

/** Over all cells of all ranks, and some configurations. */
export async function measureDistortion(
  { mesh: { cells }, reference }: Discretization,
  configurations: readonly Configuration[],
): Promise<Distortion> {
  const { dimension, cellVertices } = reference;
  // By columns. Each edge of a Kuhn simplex runs along one axis, so it gives one column.
  const f = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  const product = (a: number, b: number): number => f[a] * f[b] + f[a + 1] * f[b + 1] + f[a + 2] * f[b + 2];
  let [largest, determinant, worst] = [0, Infinity, 0];
  for (const { positions } of configurations) {
    for (let cell = 0; cell < cells.ownCount; cell++) {
      const axes = cells.axesOf(cell);
      for (let k = 0, at = cell * (dimension + 1); k < dimension; k++, at++) {
        const from = 3 * cellVertices[at];
        const to = 3 * cellVertices[at + 1];
        const length = reference.positions[to + axes[k]] - reference.positions[from + axes[k]];
        for (let i = 0; i < dimension; i++) f[3 * axes[k] + i] = (positions[to + i] - positions[from + i]) / length;
      }
      const volume =
        f[0] * (f[4] * f[8] - f[5] * f[7]) - f[3] * (f[1] * f[8] - f[2] * f[7]) + f[6] * (f[1] * f[5] - f[2] * f[4]);
      if (!(volume >= determinant)) {
        determinant = volume || 0;
        worst = 3 * cellVertices[cell * (dimension + 1)];
      }
      const xx = product(0, 0) - 1,
        yy = product(3, 3) - 1,
        zz = product(6, 6) - 1;
      const xy = product(0, 3),
        xz = product(0, 6),
        yz = product(3, 6);
      // The Frobenius norm bounds every |σ² − 1|, which spares most cells the cubic.
      const bound = Math.sqrt(xx * xx + yy * yy + zz * zz + 2 * (xy * xy + xz * xz + yz * yz));
      if (bound > Math.min(1, largest * (2 - Math.min(1, largest))))
        largest = Math.max(largest, stretch(xx, yy, zz, xy, xz, yz));
    }
  }
  const where = Array.from(reference.positions.subarray(worst, worst + dimension));
  return cells.tree.comm.reduce<Distortion>({ largest, determinant, where }, (a, b) => ({
    ...(b.determinant < a.determinant ? b : a),
    largest: Math.max(a.largest, b.largest),
  }));
}
