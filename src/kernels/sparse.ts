// Typed entries to assembly/sparse.ts.
import { inStretches, loadKernels } from './load.js';
import { Arena, type KernelFloat32, type KernelFloat64, type KernelInt32 } from './memory.js';

type Kernel = (...countsAndAddresses: number[]) => number;
const kernels = loadKernels<Record<string, Kernel>>('sparse');

interface Matrix<Values> {
  readonly pattern: { readonly rows: number; readonly rowStart: KernelInt32; readonly column: KernelInt32 };
  readonly values: Values;
}

const addresses = ({ pattern, values }: Matrix<KernelFloat32 | KernelFloat64>): number[] => [
  pattern.rowStart.byteOffset,
  pattern.column.byteOffset,
  values.byteOffset,
];

/** y += factor × A x. */
export function addProduct(
  y: KernelFloat64,
  matrix: Matrix<KernelFloat32 | KernelFloat64>,
  x: KernelFloat64,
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
  readonly matrix: Matrix<KernelFloat64>;
  readonly x: KernelFloat64;
  readonly factor: number;
}

const scratch = new Arena();
let both = scratch.float64(0);

/** Adds products to y. Two with one pattern go in one pass, which looks up each column once. */
export function addProducts(y: KernelFloat64, products: readonly Product[]): void {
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

export function dot(x: KernelFloat64, y: KernelFloat64): number {
  return kernels.dot(x.length, x.byteOffset, y.byteOffset);
}

/** y = factor × x. */
export function assign<V extends KernelFloat64>(y: V, x: NoInfer<V>, factor = 1): void {
  kernels.combine(y.length, factor, x.byteOffset, 0, y.byteOffset);
}

/** y += factor × x. */
export function addScaled<V extends KernelFloat64>(y: V, x: NoInfer<V>, factor = 1): void {
  if (factor !== 0) kernels.combine(y.length, factor, x.byteOffset, 1, y.byteOffset);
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
