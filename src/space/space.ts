import type { Layout } from '../algebra/layout.js';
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

function sumAt(values: Int32Array, indices: Int32Array): number {
  let sum = 0;
  for (let i = 0; i < indices.length; i++) sum += values[indices[i]];
  return sum;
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
  const termsOf = new Int32Array(dof.length);
  for (const [node, { unknowns }] of constraints) termsOf[node] = unknowns.length;
  const dofs = arena.int32(ofCell.length + sumAt(termsOf, ofCell));
  const [rowStart, column, weight] = [0, 1, 2].map(() => new NumberList());
  // Where each unknown last stood in `dofs`.
  const listed = new Int32Array(size).fill(-1);
  let length = 0;
  let widest = basis.size;
  rowStart.push(0);

  /** Lists a cell's nodes as its unknowns, if they are all free. */
  const addFreeCell = (cell: number): boolean => {
    for (let k = 0; k < basis.size; k++) {
      const unknown = dof[ofCell[cell * basis.size + k]];
      if (unknown < 0) return false;
      dofs[length + k] = unknown;
    }
    length += basis.size;
    return true;
  };
  const addTerm = (cell: number, unknown: number, factor: number): void => {
    if (listed[unknown] < dofStart[cell]) {
      listed[unknown] = length;
      dofs[length] = unknown;
      length++;
    }
    column.push(listed[unknown] - dofStart[cell]);
    weight.push(factor);
  };
  const addConstrainedCell = (cell: number): void => {
    firstRow[cell] = rowStart.length - 1;
    for (const node of ofCell.subarray(cell * basis.size, (cell + 1) * basis.size)) {
      const row = constraints.get(node);
      if (dof[node] >= 0) addTerm(cell, dof[node], 1);
      else row?.unknowns.forEach((unknown, k) => addTerm(cell, unknown, row.weights[k]));
      rowStart.push(column.length);
    }
    widest = Math.max(widest, length - dofStart[cell]);
  };
  for (let cell = 0; cell < cellCount; cell++) {
    if (!addFreeCell(cell)) addConstrainedCell(cell);
    dofStart[cell + 1] = length;
  }
  return {
    basis,
    dofStart,
    firstRow,
    widest,
    dofs: dofs.subarray(0, length),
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
  const rows = await resolveConstraints(nodes, stabilization === 'aggregation');
  const defects = stabilization === 'ghost' ? await defectRows(nodes, rows) : undefined;
  const unknownOf = new Int32Array(nodes.keys.length);
  for (const node of rows.keys()) unknownOf[node] = -1;
  const keys = new NumberList(nodes.keys.length);
  for (let node = 0; node < unknownOf.length; node++) {
    if (unknownOf[node] < 0) continue;
    unknownOf[node] = keys.length;
    keys.push(nodes.keys[node]);
  }
  // The nodes of other ranks' cells that constraints name come last.
  const [own, foreign] = [keys.length, new KeyIndex()];
  const unknownWith = (key: number): number => {
    const node = nodes.index.find(key);
    return node < 0 ? own + foreign.add(key) : unknownOf[node];
  };
  const numbered = (byKey: ReadonlyMap<number, Row>): Map<number, Constraint> =>
    new Map([...byKey].map(([node, row]) => [node, { unknowns: row.keys.map(unknownWith), weights: row.weights }]));
  const [constraints, differences] = [numbered(rows), defects && numbered(defects)];
  keys.append(foreign.keys);
  return {
    nodes,
    unknownOf,
    constraints,
    layout: await nodes.lattice.connect(nodes.mesh.cells.tree, keys.values),
    elements: elementMap(nodes, unknownOf, constraints, keys.length, arena),
    defects:
      differences &&
      elementMap(
        nodes,
        unknownOf.map(() => -1),
        differences,
        keys.length,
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
