import { Layout } from '../algebra/layout.js';
import type { ElementMap } from '../kernels/element.js';
import type { Arena } from '../kernels/memory.js';
import { KeyIndex } from '../support/key-index.js';
import { NumberList } from '../support/number-list.js';
import { combineRows, ownRow, resolveConstraints, type Row } from './constraints.js';
import type { Nodes } from './nodes.js';

export type Stabilization = 'aggregation' | 'ghost';

/** A scalar finite element space. Its unknowns are the values at the free nodes. */
export interface Space {
  readonly nodes: Nodes;
  /** The free nodes of this rank's cells, and those that its constraints name. */
  readonly layout: Layout;
  readonly elements: ElementMap;
  /** Per node: its unknown, or −1 if it has a row of `constraints`, which are over the unknowns. */
  readonly unknownOf: Int32Array;
  readonly constraints: ReadonlyMap<number, Constraint>;
  /** With the ghost penalty: the function less its extension from the roots, on the cells that are no roots. */
  readonly defects?: ElementMap;
}

/** A node's value as a sum over unknowns. */
interface Constraint {
  readonly unknowns: number[];
  readonly weights: number[];
}

function elementMap(
  nodes: Nodes,
  dof: Int32Array,
  constraints: ReadonlyMap<number, Constraint>,
  size: number,
  arena: Arena,
): ElementMap {
  const { basis, ofCell } = nodes;
  const cellCount = ofCell.length / basis.size;
  const dofStart = arena.int32(cellCount + 1);
  const firstRow = arena.int32(cellCount).fill(-1);
  const [dofs, rowStart, column, weight] = [2, 1, 1, 1].map((times) => new NumberList(times * ofCell.length));
  // Where each unknown last stood in `dofs`.
  const listed = new Int32Array(size).fill(-1);
  let widest = basis.size;
  rowStart.push(0);
  let first = 0;
  const addTerm = (unknown: number, factor: number): void => {
    if (listed[unknown] < first) {
      listed[unknown] = dofs.length;
      dofs.push(unknown);
    }
    column.push(listed[unknown] - first);
    weight.push(factor);
  };
  for (let cell = 0; cell < cellCount; cell++) {
    first = dofs.length;
    let slot = cell * basis.size;
    const end = slot + basis.size;
    while (slot < end && dof[ofCell[slot]] >= 0) dofs.push(dof[ofCell[slot++]]);
    if (slot < end) {
      dofs.length = first;
      firstRow[cell] = rowStart.length - 1;
      for (slot = end - basis.size; slot < end; slot++) {
        const node = ofCell[slot];
        const row = dof[node] < 0 ? constraints.get(node) : undefined;
        if (dof[node] >= 0) addTerm(dof[node], 1);
        else if (row) for (let k = 0; k < row.unknowns.length; k++) addTerm(row.unknowns[k], row.weights[k]);
        rowStart.push(column.length);
      }
    }
    dofStart[cell + 1] = dofs.length;
    widest = Math.max(widest, dofs.length - first);
  }
  return {
    basis,
    dofStart,
    firstRow,
    widest,
    dofs: arena.int32(dofs.values),
    rowStart: arena.int32(rowStart.values),
    column: arena.int32(column.values),
    weight: arena.float64(weight.values),
  };
}

/** The difference between each node's value and its value in the aggregated space, where there is one. */
async function defectRows(nodes: Nodes, plain: ReadonlyMap<number, Row>): Promise<Map<number, Row>> {
  const defects = new Map<number, Row>();
  for (const [node, extended] of await resolveConstraints(nodes, true)) {
    const difference = combineRows([plain.get(node) ?? ownRow(nodes.keys[node]), extended], [1, -1])!;
    if (difference.weights.some((weight) => weight !== 0)) defects.set(node, difference);
  }
  return defects;
}

/** Without a stabilization, only the hanging nodes are constrained. */
export async function buildSpace(nodes: Nodes, stabilization: Stabilization | undefined, arena: Arena): Promise<Space> {
  const { comm, partition } = nodes.mesh.cells.tree;
  const rows = await resolveConstraints(nodes, stabilization === 'aggregation');
  const defects = stabilization === 'ghost' ? await defectRows(nodes, rows) : undefined;
  const index = new KeyIndex(nodes.keys.length);
  const unknownOf = new Int32Array(nodes.keys.length);
  for (const node of rows.keys()) unknownOf[node] = -1;
  for (let node = 0; node < unknownOf.length; node++)
    if (unknownOf[node] === 0) unknownOf[node] = index.add(nodes.keys[node]);
  const numbered = (byKey: ReadonlyMap<number, Row>): Map<number, Constraint> =>
    new Map(
      [...byKey].map(([node, { keys, weights }]) => [node, { unknowns: keys.map((key) => index.add(key)), weights }]),
    );
  const [constraints, differences] = [numbered(rows), defects && numbered(defects)];
  return {
    nodes,
    unknownOf,
    constraints,
    layout: await Layout.connect(comm, index.keys, (key) => partition.ownerNear(nodes.lattice.gridPointOf(key))),
    elements: elementMap(nodes, unknownOf, constraints, index.size, arena),
    defects:
      differences &&
      elementMap(
        nodes,
        unknownOf.map(() => -1),
        differences,
        index.size,
        arena,
      ),
  };
}

/** Sets `values[stride × node]` to the value of a function of the space at each node. */
export function valuesAtNodes(
  { unknownOf, constraints }: Space,
  vector: Float64Array,
  values: Float64Array,
  stride: number,
): void {
  for (let node = 0; node < unknownOf.length; node++)
    if (unknownOf[node] >= 0) values[stride * node] = vector[unknownOf[node]];
  for (const [node, { unknowns, weights }] of constraints) {
    values[stride * node] = weights.reduce((sum, weight, k) => sum + weight * vector[unknowns[k]], 0);
  }
}

/** The transpose: adds what was tested with each node's function to a partial vector on the unknowns. */
export function addAtNodes(
  { unknownOf, constraints }: Space,
  vector: Float64Array,
  values: Float64Array,
  stride: number,
): void {
  for (let node = 0; node < unknownOf.length; node++)
    if (unknownOf[node] >= 0) vector[unknownOf[node]] += values[stride * node];
  for (const [node, { unknowns, weights }] of constraints) {
    weights.forEach((weight, k) => (vector[unknowns[k]] += weight * values[stride * node]));
  }
}
