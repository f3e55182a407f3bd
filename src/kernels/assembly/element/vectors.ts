// From global vectors to the values at a cell's nodes, and back.
import { addReal, real, setReal, word } from '../shared/access';
import { List } from './list';

/** The arrays of ElementMap in kernels/element.ts. */
@unmanaged
export class ElementMap {
  dofStart: usize;
  dofs: usize;
  firstRow: usize;
  rowStart: usize;
  column: usize;
  weight: usize;
}

/** A field's vector, and the program's numbers for its nodes. */
@unmanaged
export class Nodal extends ElementMap {
  vector: usize;
  size: usize;
  numbers: usize;
}

/** Where the rows of the cell's constraints start, or 0 if its nodes are its unknowns. */
export function constraintRows(map: ElementMap, cell: usize): usize {
  const first = load<i32>(map.firstRow + 4 * cell);
  return first < 0 ? 0 : map.rowStart + 4 * first;
}

export function cellDofs(map: ElementMap, cell: usize): usize {
  return map.dofs + 4 * word(map.dofStart, cell);
}

/** How many of the vectors from `first` on have one map and go together, up to three. Walking a map is most of the work. */
function groupAt(list: List<Nodal>, first: usize): usize {
  const most = min<usize>(3, list.length - first);
  let count: usize = 1;
  while (count < most && list.at(first + count).dofs == list.at(first).dofs) count++;
  return count;
}

export function gather(fields: List<Nodal>, cell: usize): void {
  for (let k: usize = 0; k < fields.length;) {
    const count = groupAt(fields, k);
    if (count == 1) inline.always(gatherGroup(1, fields, k, cell));
    else if (count == 2) inline.always(gatherGroup(2, fields, k, cell));
    else inline.always(gatherGroup(3, fields, k, cell));
    k += count;
  }
}

export function scatter(vectors: List<Nodal>, cell: usize): void {
  for (let k: usize = 0; k < vectors.length;) {
    const count = groupAt(vectors, k);
    if (count == 1) inline.always(scatterGroup(1, vectors, k, cell));
    else if (count == 2) inline.always(scatterGroup(2, vectors, k, cell));
    else inline.always(scatterGroup(3, vectors, k, cell));
    k += count;
  }
}

function gatherGroup(count: usize, fields: List<Nodal>, first: usize, cell: usize): void {
  const a = fields.at(first),
    b = fields.at(first + usize(count > 1)),
    c = fields.at(first + count - 1);
  const dofs = cellDofs(a, cell),
    rows = constraintRows(a, cell),
    columns = a.column,
    weights = a.weight;
  const x = a.vector,
    y = b.vector,
    z = c.vector;
  for (let i: usize = 0, size = a.size; i < size; i++) {
    let ofA: f64 = 0,
      ofB: f64 = 0,
      ofC: f64 = 0;
    if (rows) {
      for (let e = word(rows, i), end = word(rows, i + 1); e < end; e++) {
        const dof = word(dofs, word(columns, e));
        const weight = real(weights, e);
        ofA += weight * real(x, dof);
        if (count > 1) ofB += weight * real(y, dof);
        if (count > 2) ofC += weight * real(z, dof);
      }
    } else {
      const dof = word(dofs, i);
      ofA = real(x, dof);
      if (count > 1) ofB = real(y, dof);
      if (count > 2) ofC = real(z, dof);
    }
    setReal(a.numbers, i, ofA);
    if (count > 1) setReal(b.numbers, i, ofB);
    if (count > 2) setReal(c.numbers, i, ofC);
  }
}

function scatterGroup(count: usize, vectors: List<Nodal>, first: usize, cell: usize): void {
  const a = vectors.at(first),
    b = vectors.at(first + usize(count > 1)),
    c = vectors.at(first + count - 1);
  const dofs = cellDofs(a, cell),
    rows = constraintRows(a, cell),
    columns = a.column,
    weights = a.weight;
  const x = a.vector,
    y = b.vector,
    z = c.vector;
  for (let i: usize = 0, size = a.size; i < size; i++) {
    const ofA = real(a.numbers, i),
      ofB = count > 1 ? real(b.numbers, i) : 0,
      ofC = count > 2 ? real(c.numbers, i) : 0;
    if (rows) {
      for (let e = word(rows, i), end = word(rows, i + 1); e < end; e++) {
        const dof = word(dofs, word(columns, e));
        const weight = real(weights, e);
        addReal(x, dof, weight * ofA);
        if (count > 1) addReal(y, dof, weight * ofB);
        if (count > 2) addReal(z, dof, weight * ofC);
      }
    } else {
      const dof = word(dofs, i);
      addReal(x, dof, ofA);
      if (count > 1) addReal(y, dof, ofB);
      if (count > 2) addReal(z, dof, ofC);
    }
  }
}
