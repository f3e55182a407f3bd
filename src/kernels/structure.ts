// Typed entries to assembly/structure.ts.
import type { ElementMap, Slots } from './element.js';
import { inStretches, loadKernels } from './load.js';
import { Arena, type KernelFloat64, type KernelInt32 } from './memory.js';

const kernels = loadKernels<Record<string, (...countsAndAddresses: number[]) => void>>('structure');

/** Where a sparse matrix has entries: compressed rows. A square matrix has its columns sorted. */
export interface Pattern {
  readonly rows: number;
  readonly columns: number;
  readonly rowStart: KernelInt32;
  readonly column: KernelInt32;
}

/** An array at address 0, which tells a kernel to count its entries and not to write them. */
const NOWHERE = new Int32Array(new SharedArrayBuffer(0));

const inTurn = (name: string, count: number, ...addresses: number[]): void =>
  inStretches(count, (first, end) => kernels[name](first, end, ...addresses));

/** Runs a kernel with room for its records, which it needs only for the call. */
function withRecords<T>(
  call: (record: (pattern: Pattern, values?: ArrayBufferView) => number, scratch: Arena) => T,
): T {
  using scratch = new Arena();
  return call(
    ({ rows, rowStart, column }, values) =>
      scratch.int32([rows, rowStart.byteOffset, column.byteOffset, values?.byteOffset ?? 0]).byteOffset,
    scratch,
  );
}

/** The transposed pattern, with sorted rows, and the place that each of its entries had. */
export function transpose(from: Pattern, arena: Arena): { pattern: Pattern; source: KernelInt32 } {
  const rowStart = arena.int32(from.columns + 2).subarray(0, -1);
  const pattern = { rows: from.columns, columns: from.rows, rowStart, column: arena.int32(from.column.length) };
  const source = arena.int32(from.column.length);
  withRecords((record) => kernels.transpose(record(from), from.columns, record(pattern, source)));
  return { pattern, source };
}

/** The pattern of A B. Its rows are not sorted. */
export function productPattern(a: Pattern, b: Pattern, arena: Arena): Pattern {
  return withRecords((record, scratch) => {
    const counted = { rows: a.rows, columns: b.columns, rowStart: arena.int32(a.rows + 1), column: NOWHERE };
    inTurn('multiplyPatterns', a.rows, record(a), record(b), record(counted), scratch.int32(b.columns).byteOffset);
    const product = { ...counted, column: arena.int32(counted.rowStart[a.rows]) };
    inTurn('multiplyPatterns', a.rows, record(a), record(b), record(product), scratch.int32(b.columns).byteOffset);
    return product;
  });
}

type Matrix = { readonly pattern: Pattern; readonly values: KernelFloat64 };

/** Sets the values of A B. */
export function multiplyMatrices(product: Matrix, a: Matrix, b: Matrix): void {
  withRecords((record, scratch) => {
    inTurn(
      'multiplyValues',
      a.pattern.rows,
      ...[a, b, product].map(({ pattern, values }) => record(pattern, values)),
      scratch.float64(b.pattern.columns).byteOffset,
    );
  });
}

/** The pattern that pairs of a test and a trial map fill, and for each pair where its cells' entries lie. */
export function elementPattern(
  pairs: readonly (readonly [ElementMap, ElementMap])[],
  rows: number,
  columns: number,
  arena: Arena,
): { pattern: Pattern; slots: Slots[] } {
  const dofsOf = ({ dofStart, dofs }: ElementMap, count: number): Pattern => ({
    rows: dofStart.length - 1,
    columns: count,
    rowStart: dofStart,
    column: dofs,
  });
  const slots = pairs.map(([{ dofStart: test }, { dofStart: trial }]) => {
    const start = arena.int32(test.length);
    for (let cell = 1; cell < test.length; cell++)
      start[cell] = start[cell - 1] + (test[cell] - test[cell - 1]) * (trial[cell] - trial[cell - 1]);
    return { start, places: arena.uint16(start[test.length - 1]) };
  });
  return withRecords((record, scratch) => {
    const list = pairs.map(([test, trial], k) => {
      const uses = transpose(dofsOf(trial, columns), scratch);
      const sides = [record(dofsOf(test, rows)), record(dofsOf(trial, columns)), record(uses.pattern, uses.source)];
      return scratch.int32([...sides, slots[k].start.byteOffset, slots[k].places.byteOffset]).byteOffset;
    });
    const lengths = scratch.int32(2 * rows);
    inTurn('placeEntries', columns, scratch.int32(list).byteOffset, list.length, lengths.byteOffset);
    const rowStart = arena.int32(rows + 1);
    for (let row = 0; row < rows; row++) rowStart[row + 1] = rowStart[row] + lengths[2 * row + 1];
    const column = arena.int32(rowStart[rows]);
    for (const [k, cells] of list.entries())
      inTurn('fillColumns', slots[k].start.length - 1, cells, rowStart.byteOffset, column.byteOffset);
    return { pattern: { rows, columns, rowStart, column }, slots };
  });
}
