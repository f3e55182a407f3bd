// Typed entries to assembly/sparse.ts. Every array must lie in kernel memory.
import { inStretches, loadKernels } from './load.js';
import { Arena } from './memory.js';

type Kernel = (...countsAndAddresses: number[]) => number;
const kernels = loadKernels<Record<string, Kernel>>('sparse');

interface Matrix<Values> {
  readonly pattern: { readonly rows: number; readonly rowStart: Int32Array; readonly column: Int32Array };
  readonly values: Values;
}

const addresses = ({ pattern, values }: Matrix<Float32Array | Float64Array>): number[] => [
  pattern.rowStart.byteOffset,
  pattern.column.byteOffset,
  values.byteOffset,
];

/** y += factor × A x. */
export function addProduct(
  y: Float64Array,
  matrix: Matrix<Float32Array | Float64Array>,
  x: Float64Array,
  factor = 1,
): void {
  kernels.multiply(
    matrix.pattern.rows,
    ...addresses(matrix),
    matrix.values.BYTES_PER_ELEMENT,
    factor,
    x.byteOffset,
    y.byteOffset,
  );
}

/** factor × A x. */
export interface Product {
  readonly matrix: Matrix<Float64Array>;
  readonly x: Float64Array;
  readonly factor: number;
}

const scratch = new Arena();
let both = scratch.float64(0);

/** Adds products to y. Two with one pattern go in one pass, which looks up each column once. */
export function addProducts(y: Float64Array, products: readonly Product[]): void {
  for (const waiting = [...products]; waiting.length > 0;) {
    const { matrix, x, factor } = waiting.pop()!;
    const twin = waiting.findIndex((other) => other.matrix.pattern === matrix.pattern);
    if (twin < 0) {
      addProduct(y, matrix, x, factor);
      continue;
    }
    const [other] = waiting.splice(twin, 1);
    if (both.length < 2 * x.length) {
      scratch.clear();
      both = scratch.float64(3 * x.length);
    }
    kernels.interleave(x.length, factor, x.byteOffset, other.factor, other.x.byteOffset, both.byteOffset);
    kernels.multiplyTwo(y.length, ...addresses(matrix), other.matrix.values.byteOffset, both.byteOffset, y.byteOffset);
  }
}

/** ILU(0) in place. `diagonal` has the place of each row's diagonal entry. */
export function factorIncomplete(matrix: Matrix<Float32Array>, diagonal: Int32Array, work: Float32Array): void {
  const arrays = [...addresses(matrix), diagonal.byteOffset, work.byteOffset];
  inStretches(diagonal.length, (first, end) => kernels.factorIncomplete(first, end, ...arrays));
}

export function solveIncomplete(factors: Matrix<Float32Array>, diagonal: Int32Array, x: Float64Array): void {
  kernels.solveIncomplete(diagonal.length, ...addresses(factors), diagonal.byteOffset, x.byteOffset);
}

/** y = factor × x, rounded to single precision. */
export function narrow(y: Float32Array, x: Float64Array, factor: number): void {
  kernels.narrow(y.length, factor, x.byteOffset, y.byteOffset);
}

export function dot(x: Float64Array, y: Float64Array): number {
  return kernels.dot(x.length, x.byteOffset, y.byteOffset);
}

/** y = factor × x. */
export function assign(y: Float64Array, x: Float64Array, factor = 1): void {
  kernels.combine(y.length, factor, x.byteOffset, 0, y.byteOffset);
}

/** y += factor × x. */
export function addScaled(y: Float64Array, x: Float64Array, factor = 1): void {
  if (factor !== 0) kernels.combine(y.length, factor, x.byteOffset, 1, y.byteOffset);
}

/** z = x y, entry by entry. */
export function assignTimes(z: Float64Array, x: Float64Array, y: Float64Array): void {
  kernels.times(z.length, x.byteOffset, y.byteOffset, z.byteOffset);
}

/** z = x / y, entry by entry. */
export function assignQuotient(z: Float64Array, x: Float64Array, y: Float64Array): void {
  kernels.quotient(z.length, x.byteOffset, y.byteOffset, z.byteOffset);
}

export function clear(x: Float64Array): void {
  kernels.clear(x.length, x.byteOffset);
}
