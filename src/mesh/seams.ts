// A seam is the two faces of an axis that wraps.
import { simplexDeterminant } from '../geometry/simplex.js';
import { range } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { rounded } from '../support/wording.js';
import { AXES } from '../symbolic/expression.js';
import type { Cells } from './cells.js';

/** The two faces may differ by this share of their open area, since the facets of a curved wall seldom match. */
const TOLERATED_MISMATCH = 2e-3;
/** The slopes of a linear function on a face, for which no symmetry makes different openings alike. */
const SLOPES = [Math.SQRT1_2, 1 / Math.PI];

/** The integrals of 1, of that function and of its square, over this rank's openings in a face. The face is the unit square. */
function momentsOf(cells: Cells, axis: number, upper: number): number[] {
  const { dimension, grid, corner, size } = cells;
  const across = range(dimension).filter((other) => other !== axis);
  const moments = [0, 0, 0];
  for (let cell = 0; cell < cells.ownCount; cell++) {
    const leaf = cells.leaf[cell];
    if (corner[3 * leaf + axis] + upper * size[leaf] !== upper * grid.extent[axis]) continue;
    if (cells.axesOf(cell)[upper ? 0 : dimension - 1] !== axis) continue;
    const opening = cells.openingOf(cell, upper ? 0 : dimension);
    for (let at = 0; at < opening.length; at += dimension ** 2) {
      const points = range(dimension).map((k) =>
        across.map(
          (along) => (corner[3 * leaf + along] + size[leaf] * opening[at + k * dimension + along]) / grid.extent[along],
        ),
      );
      const area = Math.abs(
        dimension === 2 ? points[1][0] - points[0][0] : simplexDeterminant(points.flat(), 0, 2) / 2,
      );
      const values = points.map((point) => point.reduce((sum, value, k) => sum + SLOPES[k] * value, 0));
      const sum = values.reduce((a, b) => a + b);
      moments[0] += area;
      moments[1] += (area * sum) / dimension;
      moments[2] +=
        (area * values.reduce((total, value) => total + value ** 2, sum ** 2)) / (dimension * (dimension + 1));
    }
  }
  return moments;
}

/** Refuses a domain that leaves the box through one face of a seam, and does not come back in at the same place. */
export async function checkSeams(cells: Cells): Promise<void> {
  for (const axis of range(cells.dimension).filter((k) => cells.grid.periods[k] > 0)) {
    const moments = await cells.tree.comm.sum([0, 1].flatMap((upper) => momentsOf(cells, axis, upper)));
    const [lower, upper] = [moments.slice(0, 3), moments.slice(3)];
    const tolerance = TOLERATED_MISMATCH * Math.max(lower[0], upper[0]) + Number.EPSILON ** 0.5;
    if (lower.every((moment, k) => Math.abs(moment - upper[k]) <= tolerance)) continue;
    const name = AXES[axis];
    const [first, second] = [lower, upper].map(([area]) => `${rounded(100 * area, 4)}%`);
    throw new InputError(
      `mesh.periodic: the domain takes ${first} of the face ${name}min and ${second} of ${name}max, and not at the same places. ` +
        `A body that reaches out through both faces must have the same section in each. Check its place, and the box's length along ${name}.`,
    );
  }
}
