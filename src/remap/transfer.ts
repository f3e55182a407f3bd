import type { PartialVector } from '../algebra/vector.js';
import { writeReference } from '../geometry/kuhn.js';
import { Arena } from '../kernels/memory.js';
import { TransferKernel } from '../kernels/transfer.js';
import type { Cells } from '../mesh/cells.js';
import { simplexRule } from '../numerics/gauss.js';
import type { Assembler } from '../space/assembler.js';
import type { Region } from '../space/region.js';
import { addAtNodes, type Space } from '../space/space.js';
import { indicesWhere, type Lists, positionsByValue } from '../support/arrays.js';
import { RunError } from '../support/errors.js';
import { NumberList } from '../support/number-list.js';
import { type Delivery, type Donors, routeDonors } from './donors.js';
import { donorsInBox } from './periodic-donors.js';

/** In cells. A polynomial says little about the solution further away. */
const WIDEST_MARGIN = 25;

/** For each of this rank's leaves, the donors that may overlap it. */
export function donorsByLeaf(cells: Cells, batches: readonly Delivery[]): Lists {
  const { grid, tree } = cells;
  const [leaves, donors] = [new NumberList(), new NumberList()];
  const first = tree.leaves[0];
  const last = tree.leaves.at(-1)!;
  let [donor, box] = [0, batches[0]?.reach];

  const search = (at: number, level: number, i: number, j: number, k: number, span: number): void => {
    const size = 1 << (grid.depth - level);
    const from = (axis: number, corner: number): number => Math.max(corner, box[at + axis] & -size);
    for (let x = from(0, i); x <= box[at + 3] && x < i + span; x += size) {
      for (let y = from(1, j); y <= box[at + 4] && y < j + span; y += size) {
        for (let z = from(2, k); z <= box[at + 5] && z < k + span; z += size) {
          const octant = grid.octant(x, y, z, level);
          const leaf = cells.leaves.find(octant);
          if (leaf >= 0 && leaf < tree.leaves.length) {
            leaves.push(leaf);
            donors.push(donor);
          } else if (
            leaf < 0 &&
            size > 1 &&
            octant <= last &&
            grid.codeOf(octant) + size ** grid.dimension > grid.codeOf(first)
          ) {
            search(at, level + 1, x, y, z, size);
          }
        }
      }
    }
  };
  for ({ reach: box } of batches) for (let at = 0; at < box.length; at += 6, donor++) search(at, 0, 0, 0, 0, Infinity);
  const { start, items } = positionsByValue(leaves.values, tree.leaves.length);
  return { start, items: items.map((pair) => donors.data[pair]) };
}

/** Writes the simplices of a cell's piece in its reference coordinates, and gives their count. */
function writePiece(to: Float64Array, cells: Cells, cell: number): number {
  const { dimension } = cells;
  const axes = cells.axesOf(cell);
  const { simplices } = cells.piece[cell]!;
  for (let at = 0, point = 0; at < simplices.length; at += dimension, point += 3)
    writeReference(to, point, axes, simplices, at);
  return simplices.length / (dimension * (dimension + 1));
}

/** Adds the tests of the old solution on some cells to `nodal`, by node and field. Gives the cells that no donor serves. */
function integrateCells(
  { reference }: Region,
  space: Space,
  wanted: Int32Array,
  batches: readonly Delivery[],
  fields: number,
  nodal: Float64Array,
): Int32Array {
  const {
    basis,
    ofCell,
    mesh: { cells },
  } = space.nodes;
  const { dimension, cellVertices, positions } = reference;
  using arena = new Arena();
  const donors = arena.float64(batches.reduce((length, { records }) => length + records.length, 0));
  let filled = 0;
  for (const { records } of batches) {
    donors.set(records, filled);
    filled += records.length;
  }
  const { start, items } = donorsByLeaf(cells, batches);
  const candidates = arena.int32(items);
  const kernel = new TransferKernel(
    { dimension, monomials: basis.monomials, fields, rule: simplexRule(dimension, 2 * basis.order), donors },
    arena,
  );
  const whole = arena.float64([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]);
  const piece = arena.float64(cells.piece.reduce((most, cut) => Math.max(most, 2 * (cut?.simplices.length ?? 0)), 0));
  const { termStart, termCoefficient } = basis;

  return wanted.filter((cell) => {
    const origin = 3 * cellVertices[cell * (dimension + 1)];
    for (let k = 0; k <= dimension; k++) {
      const vertex = 3 * cellVertices[cell * (dimension + 1) + k];
      for (let axis = 0; axis < 3; axis++)
        kernel.cell[3 * k + axis] = positions[vertex + axis] - (k > 0 ? positions[origin + axis] : 0);
    }
    const near = candidates.subarray(start[cells.leaf[cell]], start[cells.leaf[cell] + 1]);
    const count = cells.piece[cell] ? writePiece(piece, cells, cell) : 1;
    if (!kernel.integrate(cells.piece[cell] ? piece : whole, count, cells.fraction[cell], near)) return true;
    let volume = 1;
    for (let axis = 0; axis < dimension; axis++) volume *= kernel.cell[3 * dimension + axis] / (axis + 1);
    for (let field = 0; field < fields; field++) {
      for (let i = 0; i < basis.size; i++) {
        let sum = 0;
        for (let term = termStart[i], at = field * kernel.stride; term < termStart[i + 1]; term++)
          sum += termCoefficient[term] * kernel.moments[at++];
        nodal[fields * ofCell[cell * basis.size + i] + field] += volume * sum;
      }
    }
    return false;
  });
}

/**
 * The paper's exact transfer: adds to `load` the old solution's integral against each new basis function, summed over
 * the intersections of new cell, moved old cell and domain. Where the moved wall fell short of the true one, the old
 * active mesh is extended from its nearest cut cell, by a margin that grows until every new cell is served.
 */
export async function transferLoad(donors: Donors, assembler: Assembler, load: PartialVector): Promise<void> {
  const { components } = donors;
  const space = assembler.spaceOf(components[0]);
  const fields = components.length;
  const {
    tree: { comm, partition },
    ownCount,
  } = space.nodes.mesh.cells;
  const nodal = new Float64Array(fields * space.nodes.keys.length);
  let wanted = indicesWhere(ownCount, () => true);
  for (let margin = 0.25; await comm.any(wanted.length > 0); margin *= 3) {
    if (margin > WIDEST_MARGIN)
      throw new RunError(
        'The domain has gained a part far from any that the last slab had, so there is no solution to carry there. Use more time steps.',
      );
    const batches = await routeDonors(comm, partition, donorsInBox(donors, partition.grid, margin), margin);
    wanted = integrateCells(assembler.regionOf(components[0]), space, wanted, batches, fields, nodal);
  }
  for (const [k, component] of components.entries())
    addAtNodes(space, assembler.part(load, component), nodal.subarray(k), fields);
}
