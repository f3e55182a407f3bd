// Typed entries to assembly/sparse.ts.
import { inStretches, loadKernels } from './load.js';
import { Arena, type KernelFloat32, type KernelFloat64, type KernelInt32 } from './memory.js';

type Kernel = (...countsAndAddresses: number[]) => number;
const kernels = loadKernels<Record<string, Kernel>>('sparse');

/** The entries of a matrix, in single or double precision. */
export type Entries = KernelFloat32 | KernelFloat64;

interface Matrix<Values> {
  readonly pattern: { readonly rows: number; readonly rowStart: KernelInt32; readonly column: KernelInt32 };
  readonly values: Values;
}

const addresses = ({ pattern, values }: Matrix<Entries>): number[] => [
  pattern.rowStart.byteOffset,
  pattern.column.byteOffset,
  values.byteOffset,
];

/** y += factor × A x. */
export function addProduct(y: KernelFloat64, matrix: Matrix<Entries>, x: KernelFloat64, factor = 1): void {
  kernels.multiply(
    matrix.pattern.rows,
    ...addresses(matrix),
    matrix.values.BYTES_PER_ELEMENT,
    factor,
    x.byteOffset,
    y.byteOffset,
  );
}

/** y −= A x, in some rows alone. */
export function subtractRows(
  y: KernelFloat64,
  matrix: Matrix<KernelFloat32>,
  x: KernelFloat64,
  rows: KernelInt32,
): void {
  kernels.subtractRows(rows.length, rows.byteOffset, ...addresses(matrix), x.byteOffset, y.byteOffset);
}

/** factor × A x. */
export interface Product {
  readonly matrix: Matrix<Entries>;
  readonly x: KernelFloat64;
  readonly factor: number;
}

const scratch = new Arena();
let interleaved = scratch.float64(0);

/** The address of room for so many numbers, until the next call. */
function roomFor(count: number): number {
  if (interleaved.length < count) {
    scratch.clear();
    interleaved = scratch.float64(Math.ceil(1.2 * count));
  }
  return interleaved.byteOffset;
}

const isDouble = ({ matrix }: Product): boolean => matrix.values.BYTES_PER_ELEMENT === 8;

/** Adds products to y. Two in double precision with one pattern go in one pass, which looks up each column once. */
export function addProducts(y: KernelFloat64, products: readonly Product[]): void {
  for (const waiting = [...products]; waiting.length > 0;) {
    const product = waiting.pop()!;
    const { matrix, x, factor } = product;
    const twin = waiting.findIndex((other) => other.matrix.pattern === matrix.pattern && isDouble(other));
    if (twin < 0 || !isDouble(product)) {
      addProduct(y, matrix, x, factor);
      continue;
    }
    const [other] = waiting.splice(twin, 1);
    const both = roomFor(2 * x.length);
    kernels.interleave(x.length, factor, x.byteOffset, other.factor, other.x.byteOffset, both, 16);
    kernels.multiplyTwo(y.length, ...addresses(matrix), other.matrix.values.byteOffset, both, y.byteOffset);
  }
}

const MATRICES_PER_PASS = 4;
const listed = new Arena().int32(MATRICES_PER_PASS);

/**
 * Adds products to y, and to z those of the same matrices with other vectors. The matrices have one precision. Each is read
 * once for both, and those with one pattern go in one pass.
 */
export function addProductsTwice(
  [y, z]: readonly KernelFloat64[],
  [forY, forZ]: readonly (readonly Product[])[],
): void {
  for (let waiting = [...forY.keys()]; waiting.length > 0;) {
    const { pattern, values } = forY[waiting[0]].matrix;
    const taken = waiting.filter((k) => forY[k].matrix.pattern === pattern).slice(0, MATRICES_PER_PASS);
    waiting = waiting.filter((k) => !taken.includes(k));
    const count = taken.length;
    const { length } = forY[taken[0]].x;
    const pairs = roomFor(2 * count * length);
    for (const [place, k] of taken.entries()) {
      const vectors = [forY[k], forZ[k]].flatMap(({ factor, x }) => [factor, x.byteOffset]);
      kernels.interleave(length, ...vectors, pairs + 16 * place, 16 * count);
      listed[place] = forY[k].matrix.values.byteOffset;
    }
    const matrices = [
      pattern.rowStart.byteOffset,
      pattern.column.byteOffset,
      listed.byteOffset,
      values.BYTES_PER_ELEMENT,
    ];
    kernels.multiplyPairs(count, y.length, ...matrices, pairs, y.byteOffset, z.byteOffset);
  }
}

/** ILU(0) in place. `diagonal` has the place of each row's diagonal entry. */
export function factorIncomplete(matrix: Matrix<KernelFloat32>, diagonal: KernelInt32, work: KernelFloat32): void {
  const arrays = [...addresses(matrix), diagonal.byteOffset, work.byteOffset];
  inStretches(diagonal.length, (first, end) => kernels.factorIncomplete(first, end, ...arrays));
}

export function solveIncomplete(factors: Matrix<KernelFloat32>, diagonal: KernelInt32, x: KernelFloat64): void {
  kernels.solveIncomplete(diagonal.length, ...addresses(factors), diagonal.byteOffset, x.byteOffset);
}

/** y = factor × x, rounded to single precision. */
export function narrow(y: KernelFloat32, x: KernelFloat64, factor: number): void {
  kernels.narrow(y.length, factor, x.byteOffset, y.byteOffset);
}

/** y += factor × x, in whichever precision x is. */
export function addEntries(y: KernelFloat64, x: Entries, factor: number): void {
  if (x instanceof Float64Array) addScaled(y, x, factor);
  else kernels.addWidened(y.length, factor, x.byteOffset, y.byteOffset);
}

/** Adds factor × each row of a matrix to `y`, from that row's place on. */
export function addToRows(y: KernelFloat64, places: KernelInt32, matrix: Matrix<Entries>, factor: number): void {
  const { pattern, values } = matrix;
  const source = [pattern.rowStart.byteOffset, values.byteOffset, values.BYTES_PER_ELEMENT];
  kernels.addToRows(pattern.rows, ...source, factor, places.byteOffset, y.byteOffset);
}

export function dot(x: KernelFloat64, y: KernelFloat64): number {
  return kernels.dot(x.length, x.byteOffset, y.byteOffset);
}

/** y = factor × x. */
export function assign<V extends KernelFloat64>(y: V, x: NoInfer<V>, factor = 1): void {
  kernels.scale(y.length, factor, x.byteOffset, y.byteOffset);
}

/** y = a x + b z. */
export function assignSum<V extends KernelFloat64>(y: V, a: number, x: NoInfer<V>, b: number, z: NoInfer<V>): void {
  kernels.combine(y.length, a, x.byteOffset, b, z.byteOffset, y.byteOffset);
}

/** y += factor × x. */
export function addScaled<V extends KernelFloat64>(y: V, x: NoInfer<V>, factor = 1): void {
  if (factor !== 0) assignSum(y, factor, x, 1, y);
}

/** z = x y, entry by entry. */
export function assignTimes(z: KernelFloat64, x: KernelFloat64, y: KernelFloat64): void {
  kernels.times(z.length, x.byteOffset, y.byteOffset, z.byteOffset);
}

/** z = x / y, entry by entry. */
export function assignQuotient(z: KernelFloat64, x: KernelFloat64, y: KernelFloat64): void {
  kernels.quotient(z.length, x.byteOffset, y.byteOffset, z.byteOffset);
}

export function clear(x: KernelFloat64): void {
  kernels.clear(x.length, x.byteOffset);
}
