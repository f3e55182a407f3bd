// From global vectors to the values at a cell's nodes, and back.
import { addReal, real, setReal, word } from '../shared/access';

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

export function gather(field: Nodal, cell: usize): void {
  const dofs = cellDofs(field, cell);
  const rows = constraintRows(field, cell);
  for (let i: usize = 0, size = field.size, from = field.vector, to = field.numbers; i < size; i++) {
    let value = rows ? 0 : real(from, word(dofs, i));
    if (rows) {
      for (let e = word(rows, i), end = word(rows, i + 1); e < end; e++)
        value += real(field.weight, e) * real(from, word(dofs, word(field.column, e)));
    }
    setReal(to, i, value);
  }
}

export function scatter(field: Nodal, cell: usize): void {
  const dofs = cellDofs(field, cell);
  const rows = constraintRows(field, cell);
  for (let i: usize = 0, size = field.size, from = field.numbers, to = field.vector; i < size; i++) {
    if (!rows) addReal(to, word(dofs, i), real(from, i));
    else {
      for (let e = word(rows, i), end = word(rows, i + 1); e < end; e++)
        addReal(to, word(dofs, word(field.column, e)), real(field.weight, e) * real(from, i));
    }
  }
}
