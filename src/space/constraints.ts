import { KUHN_AXES, barycentric } from '../geometry/kuhn.js';
import { leafOfKey, shapeOfKey } from '../mesh/cells.js';
import { range } from '../support/arrays.js';
import { RunError } from '../support/errors.js';
import { Groups } from '../support/groups.js';
import type { Nodes } from './nodes.js';

/** A node's value as a sum of free nodes' values, which may be on other ranks. */
export interface Row {
  readonly keys: number[];
  readonly weights: number[];
}

export const ownRow = (key: number): Row => ({ keys: [key], weights: [1] });

/** The sum of rows times factors. A row whose factor is zero need not be known. */
export function combineRows(rows: readonly (Row | undefined)[], factors: readonly number[]): Row | undefined {
  const sum: Row = { keys: [], weights: [] };
  for (const [i, row] of rows.entries()) {
    if (factors[i] === 0) continue;
    if (!row) return undefined;
    row.keys.forEach((key, k) => {
      const at = sum.keys.includes(key) ? sum.keys.indexOf(key) : sum.keys.push(key) - 1;
      sum.weights[at] = (sum.weights[at] ?? 0) + factors[i] * row.weights[k];
    });
  }
  return sum;
}

/** The basis of a cell, known by its key, at a node. Lattice arithmetic keeps zeros exact, but holds only where the spacing is even. */
function basisAt({ basis, lattice, keys }: Nodes, node: number, cell: number): number[] {
  const { grid, order } = lattice;
  const corner = grid.cornerOf(leafOfKey(cell));
  const size = grid.sizeOf(leafOfKey(cell));
  const scaled = lattice.pointOf(keys[node]).map((wrapped, axis) => {
    const value = grid.nearest(axis, wrapped, order * (corner[axis] + size / 2), order);
    const steps = (value - order * corner[axis]) / size;
    return grid.isEven(axis) || (steps >= 0 && steps <= order)
      ? steps
      : order * grid.share(axis, value / order, corner[axis], size);
  });
  const coordinates = barycentric(KUHN_AXES[grid.dimension][shapeOfKey(cell)], scaled);
  return basis.valuesAt(coordinates.with(0, coordinates[0] + order - 1));
}

/**
 * The rows of the hanging nodes and, if `aggregated`, of the nodes outside every root. Both take the polynomial of
 * another cell, whose own nodes may be constrained in turn, so its owner is asked until all are resolved.
 */
export async function resolveConstraints(nodes: Nodes, aggregated: boolean): Promise<Map<number, Row>> {
  const { cells } = nodes.mesh;
  const { comm } = cells.tree;
  const { size } = nodes.basis;
  const pending = new Map([...nodes.dependences].filter(([, { hanging }]) => hanging || aggregated));
  const rows = new Map<number, Row>();
  const rowsOfCell = (key: number): (Row | undefined)[] => {
    const first = cells.find(key) * size;
    return range(size).map((i) => {
      const node = nodes.ofCell[first + i];
      return pending.has(node) ? undefined : (rows.get(node) ?? ownRow(nodes.keys[node]));
    });
  };

  for (let before = Infinity; ;) {
    const [left] = await comm.sum([pending.size]);
    if (left === 0) return rows;
    if (left === before) throw new RunError('the constraints on the nodes depend on each other in a cycle');
    before = left;
    const questions = new Groups<number>();
    for (const key of new Set([...pending.values()].map(({ cell }) => cell))) questions.add(cells.ownerOf(key), key);
    const answers = await comm.ask(questions, (keys) => keys.map(rowsOfCell));
    const known = new Map(
      [...questions].flatMap(([rank, keys]) => keys.map((key, i) => [key, answers.get(rank)![i]] as const)),
    );
    for (const [node, { cell }] of pending) {
      const row = combineRows(known.get(cell)!, basisAt(nodes, node, cell));
      if (!row) continue;
      rows.set(node, row);
      pending.delete(node);
    }
  }
}
