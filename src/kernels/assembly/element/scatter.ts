// The sum of an element matrix into a sparse matrix, through the constraints.
import { addTo, real, word } from '../shared/access';
import { addScaled, fill } from '../shared/batch';
import { Block } from './matrices';
import { cellDofs, constraintRows, ElementMap } from './vectors';

function dofCount(map: ElementMap, cell: usize): usize {
  return word(map.dofStart, cell + 1) - word(map.dofStart, cell);
}

/** Sets `to` to the element matrix times the constraints, with rows of `wide` bytes. */
function constrainColumns(block: Block, map: ElementMap, rows: usize, to: usize, wide: usize): void {
  const stride = 8 * block.trialBasis.rows;
  const height = block.testBasis.rows;
  const columns = map.column;
  const weights = map.weight;
  fill(to, 0, height * wide);
  // Two rows at a time, which halves the reading of the constraints.
  for (let from = block.element, end = from + height * stride; from < end; from += 2 * stride, to += 2 * wide) {
    for (let j: usize = 0, e = word(rows, 0), size = block.trialBasis.size; j < size; j++) {
      const upper = real(from, j);
      const lower = real(from + stride, j);
      for (const last = word(rows, j + 1); e < last; e++) {
        const at = to + 8 * word(columns, e);
        const weight = real(weights, e);
        addTo(at, weight * upper);
        addTo(at + wide, weight * lower);
      }
    }
  }
}

function addEntry<T>(row: usize, place: u16, value: f64): void {
  const at = row + sizeof<T>() * <usize>place;
  if (sizeof<T>() == 8) addTo(at, value);
  else store<f32>(at, load<f32>(at) + <f32>value);
}

function addEntries<T>(block: Block, cell: usize, matrix: usize, stride: usize, height: usize, width: usize): void {
  const dofs = cellDofs(block, cell);
  const values = block.values;
  const rowStart = block.matrixRowStart;
  let slot = block.slots + 2 * word(block.slotStart, cell);
  for (let i: usize = 0; i < height; i++, matrix += stride) {
    const row = values + sizeof<T>() * word(rowStart, word(dofs, i));
    let at = matrix;
    for (const end = matrix + 8 * (width & ~1); at < end; at += 16, slot += 4) {
      inline.always(addEntry<T>(row, load<u16>(slot), load<f64>(at)));
      inline.always(addEntry<T>(row, load<u16>(slot, 2), load<f64>(at, 8)));
    }
    if (width & 1) {
      inline.always(addEntry<T>(row, load<u16>(slot), load<f64>(at)));
      slot += 2;
    }
  }
}

/** Adds the element matrix to the sparse one, as Cᵀ K C where the cell has constraints C, and clears it. */
export function scatterBlock(block: Block, cell: usize, scratch: usize): void {
  const trialMap = changetype<ElementMap>(changetype<usize>(block) + offsetof<Block>('trialDofStart'));
  const height = dofCount(block, cell);
  const width = dofCount(trialMap, cell);
  let matrix = block.element;
  let stride = 8 * block.trialBasis.rows;

  const trialRows = constraintRows(trialMap, cell);
  if (trialRows) {
    matrix = scratch;
    stride = 8 * (width + (width & 1));
    constrainColumns(block, trialMap, trialRows, matrix, stride);
  }
  const testRows = constraintRows(block, cell);
  if (testRows) {
    const condensed = scratch + block.testBasis.rows * stride;
    fill(condensed, 0, height * stride);
    for (let i: usize = 0, size = block.testBasis.size; i < size; i++) {
      for (let e = word(testRows, i), end = word(testRows, i + 1); e < end; e++)
        addScaled(condensed + word(block.column, e) * stride, real(block.weight, e), matrix + i * stride, stride);
    }
    matrix = condensed;
  }

  if (block.bytes == 8) addEntries<f64>(block, cell, matrix, stride, height, width);
  else addEntries<f32>(block, cell, matrix, stride, height, width);
  fill(block.element, 0, 8 * block.testBasis.rows * block.trialBasis.rows);
}
