// From global vectors to the values at a cell's nodes, and back.
import { addTo, real, word } from './batch';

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
  const size = field.size;
  const vector = field.vector;
  const numbers = field.numbers;
  const dofs = cellDofs(field, cell);
  const rows = constraintRows(field, cell);
  if (!rows) {
    for (let i: usize = 0; i < size; i++) store<f64>(numbers + 8 * i, real(vector, word(dofs, i)));
    return;
  }
  for (let i: usize = 0; i < size; i++) {
    let value: f64 = 0;
    for (let e = word(rows, i), end = word(rows, i + 1); e < end; e++)
      value += real(field.weight, e) * real(vector, word(dofs, word(field.column, e)));
    store<f64>(numbers + 8 * i, value);
  }
}

export function scatter(field: Nodal, cell: usize): void {
  const size = field.size;
  const vector = field.vector;
  const numbers = field.numbers;
  const dofs = cellDofs(field, cell);
  const rows = constraintRows(field, cell);
  if (!rows) {
    for (let i: usize = 0; i < size; i++) addTo(vector + 8 * word(dofs, i), real(numbers, i));
    return;
  }
  for (let i: usize = 0; i < size; i++) {
    for (let e = word(rows, i), end = word(rows, i + 1); e < end; e++)
      addTo(vector + 8 * word(dofs, word(field.column, e)), real(field.weight, e) * real(numbers, i));
  }
}
