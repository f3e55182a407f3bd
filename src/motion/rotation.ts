import type { Configuration } from '../kernels/element.js';
import { type Dense, multiplied, transposed } from '../numerics/dense.js';
import type { Discretization } from '../space/discretization.js';
import { range } from '../support/arrays.js';

/** Rounding, in a mesh that is far larger than its first cell. */
const SLACK = 1e-6;
const AXES = range(3);

/** The largest difference between the entries of a matrix and those of the identity. */
export const distanceFromIdentity = (matrix: Dense): number =>
  Math.max(...matrix.flatMap((row, i) => row.map((entry, j) => Math.abs(entry - Number(i === j)))));

const areAlike = (a: Dense, b: Dense): boolean => distanceFromIdentity(multiplied(a, transposed(b))) < SLACK;

/** Each edge of a Kuhn simplex runs along one axis, so it gives one column of the deformation gradient. */
function gradientOfFirstCell({ mesh, reference }: Discretization, { positions }: Configuration): Dense {
  const axes = mesh.cells.axesOf(0);
  const columns = AXES.map((axis) => {
    const [from, to] = [0, 1].map((end) => 3 * reference.cellVertices[axes.indexOf(axis) + end]);
    const length = reference.positions[to + axis] - reference.positions[from + axis];
    return AXES.map((i) => (positions[to + i] - positions[from + i]) / length);
  });
  return transposed(columns);
}

/** Whether all vertices keep their places beside the first, once that is turned. */
function carriesAll(rotation: Dense, before: Float64Array, after: Float64Array): boolean {
  for (let at = 3; at < before.length; at += 3) {
    const x = before[at] - before[0];
    const y = before[at + 1] - before[1];
    const z = before[at + 2] - before[2];
    const slack = SLACK * (Math.abs(x) + Math.abs(y) + Math.abs(z) + Math.abs(before[3] - before[0]));
    for (let i = 0; i < 3; i++) {
      const row = rotation[i];
      if (Math.abs(row[0] * x + row[1] * y + row[2] * z - (after[at + i] - after[i])) > slack) return false;
    }
  }
  return true;
}

/** Of a mesh in 3D: its rotation since the cut in each configuration, if in all of them it has moved as one rigid body. */
export async function rigidRotations(
  discretization: Discretization,
  configurations: readonly Configuration[],
): Promise<Dense[] | undefined> {
  const { mesh, reference } = discretization;
  const own = mesh.cells.ownCount > 0 ? configurations.map((moved) => gradientOfFirstCell(discretization, moved)) : [];
  const isRigid = own.every(
    (rotation, k) =>
      areAlike(rotation, rotation) && carriesAll(rotation, reference.positions, configurations[k].positions),
  );
  const all = await mesh.cells.tree.comm.reduce({ rotations: own, isRigid }, (a, b) => ({
    rotations: a.rotations.length > 0 ? a.rotations : b.rotations,
    isRigid:
      a.isRigid && b.isRigid && a.rotations.every((rotation, k) => areAlike(rotation, b.rotations[k] ?? rotation)),
  }));
  return all.isRigid ? all.rotations : undefined;
}
