import { loadKernels } from './load.js';

/** The `byteOffset` of an array in kernel memory. */
type Address = number;
type Lists = [start: Address, items: Address];
type MatrixPass = [rows: number, rowStart: Address, columns: Address, values: Address, sums: Address];

/** The loops of the multifrontal solver, each described in `assembly/frontal/`. */
interface FrontalKernels {
  contract(
    nodes: number,
    ...arrays: [...entries: Lists, ...pattern: Lists, nodeOf: Address, seenBy: Address, ...result: Lists]
  ): number;
  transpose(nodes: number, ...arrays: [...given: Lists, ...result: Lists]): void;
  unite(nodes: number, ...arrays: [...first: Lists, ...second: Lists, seenBy: Address, ...result: Lists]): void;
  sortNonzeros(
    rows: number,
    rowStart: Address,
    columns: Address,
    fronts: number,
    frontOf: Address,
    ...result: Lists
  ): void;
  openFront(front: Address, size: number, indices: Address, place: Address): void;
  addNonzeros(
    front: Address,
    size: number,
    place: Address,
    nonzeros: Address,
    count: number,
    columns: Address,
    values: Address,
    rowScale: Address,
    columnScale: Address,
  ): void;
  addChild(
    front: Address,
    size: number,
    place: Address,
    child: Address,
    childSize: number,
    childPivots: number,
    childIndices: Address,
    offsets: Address,
  ): void;
  eliminate(
    front: Address,
    size: number,
    pivots: number,
    rows: Address,
    scratch: Address,
    panelWidth: number,
    negligible: number,
  ): void;
  storeFactors(front: Address, size: number, pivots: number, lower: Address, upper: Address): void;
  forward(fronts: Address, count: number, vectors: Address, width: number, work: Address): void;
  backward(fronts: Address, count: number, vectors: Address, width: number, work: Address): void;
  addDiagonal(...pass: MatrixPass): void;
  countOutweighing(...pass: [...MatrixPass, scale: Address, limit: number]): void;
  addColumnSquares(...pass: [...MatrixPass, rowScale: Address]): void;
  addRowSquares(...pass: [...MatrixPass, columnScale: Address]): void;
}

export const frontal = loadKernels<FrontalKernels>('frontal');

/** The columns eliminated at a time: enough to pay for a pass over the front, and few enough to stay in the cache. */
export const PANEL_WIDTH = 64;

/** The rows and columns that a front of `size` entries is stored with. */
export function padded(size: number): number {
  return (size + 3) & ~3;
}

/** The values of scratch that `eliminate` needs. */
export function scratchLength(size: number): number {
  return PANEL_WIDTH * (padded(size) + 4);
}

/** The values that `storeFactors` writes for each of L and U. */
export function factorLength(size: number, pivots: number): number {
  return padded(pivots) * (padded(size) - padded(pivots) / 2 + 2);
}
