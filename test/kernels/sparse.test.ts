import { afterEach, expect, test } from 'vitest';
import { GalerkinProduct } from '../../src/algebra/galerkin.js';
import { entryOf } from '../../src/algebra/sparse.js';
import { Arena } from '../../src/kernels/memory.js';
import * as kernels from '../../src/kernels/sparse.js';
import { range } from '../../src/support/arrays.js';
import { largestDifference, noise } from '../simulation/cases.js';

const arena = new Arena();
afterEach(() => arena.clear());

const randomVector = (length, seed) => arena.float64(range(length).map((i) => noise(i, seed)));
const inner = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const times = (dense, x) => dense.map((row) => inner(row, x));
const denseOf = (rows, columns, isEntry) =>
  range(rows).map((i) => range(columns).map((j) => (isEntry(i, j) ? Math.fround(noise(i * columns + j)) : 0)));

function compressed(dense, precision = 'float64') {
  const columns = dense.map((row) => range(row.length).filter((j) => row[j] !== 0));
  let count = 0;
  const rowStart = arena.int32([0, ...columns.map(({ length }) => (count += length))]);
  return {
    pattern: { rows: dense.length, columns: dense[0].length, rowStart, column: arena.int32(columns.flat()) },
    values: arena[precision](dense.flat().filter((value) => value !== 0)),
  };
}

test.each([0, 1, 2, 3, 7, 8, 9, 33])('vector kernels of length %d match loops, and write no further', (length) => {
  const [x, whole] = [randomVector(length, 1), randomVector(length + 3, 2)];
  const y = whole.subarray(1, -2);
  const beside = () => [whole[0], ...whole.slice(-2)];
  const untouched = beside();
  expect(kernels.dot(x, y)).toBeCloseTo(inner(x, y), 13);
  for (const [run, entry] of [
    [() => kernels.addScaled(y, x, -3), (a, b) => b - 3 * a],
    [() => kernels.assignTimes(y, x, y), (a, b) => a * b],
    [() => kernels.assignQuotient(y, y, x), (a, b) => b / a],
    [() => kernels.assign(y.fill(NaN), x, 2), (a) => 2 * a],
    [() => kernels.clear(y), () => 0],
  ]) {
    const expected = x.map((value, i) => entry(value, y[i]));
    run();
    expect(largestDifference(y, expected)).toBeLessThan(1e-15);
    expect(beside()).toEqual(untouched);
  }
  const single = arena.float32(length);
  kernels.narrow(single, x, 0.3);
  expect(single).toEqual(Float32Array.from(x, (value) => 0.3 * value));
});

test.each(['float64', 'float32'])('a %s product matches loops for rows of every length', (precision) => {
  const dense = denseOf(21, 23, (i, j) => (7 * j) % 23 < i);
  const [x, y] = [randomVector(23, 1), randomVector(21, 2)];
  const expected = times(dense, x).map((value, i) => y[i] - 2 * value);
  kernels.addProduct(y, compressed(dense, precision), x, -2);
  expect(largestDifference(y, expected)).toBeLessThan(1e-14);
});

test('products that share a pattern, and go two at a time, match loops', () => {
  const dense = denseOf(21, 23, (i, j) => (7 * j) % 23 < i);
  const { pattern, values } = compressed(dense);
  const products = [1, 2, 3].map((k) => ({
    matrix: { pattern, values: arena.float64(values.map((value) => value ** k)) },
    x: randomVector(23, k),
    factor: k - 0.5,
  }));
  const y = randomVector(21, 4);
  const term = (i, { x, factor }, power) =>
    factor *
    inner(
      dense[i].map((value) => value ** power),
      x,
    );
  const expected = y.map((value, i) => products.reduce((sum, product, k) => sum + term(i, product, k + 1), value));
  kernels.addProducts(y, products);
  expect(largestDifference(y, expected)).toBeLessThan(1e-14);
});

test('ILU(0) solves a band matrix, which has no fill, to single precision', () => {
  const dense = denseOf(30, 30, (i, j) => Math.abs(i - j) <= 5).map((row, i) => row.with(i, 12));
  const matrix = compressed(dense, 'float32');
  const diagonal = arena.int32(range(30).map((i) => entryOf(matrix.pattern, i, i)));
  const x = randomVector(30, 1);
  const solution = arena.float64(times(dense, x));
  kernels.factorIncomplete(matrix, diagonal, arena.float32(30));
  kernels.solveIncomplete(matrix, diagonal, solution);
  expect(largestDifference(solution, x)).toBeLessThan(1e-6);
});

test('the Galerkin product is Pᵀ A P', () => {
  const fine = denseOf(19, 19, (i, j) => i === j || (i * j) % 7 === 1);
  const prolongation = denseOf(19, 8, (i, j) => (i + 2 * j) % 9 === 0 || j === i - 11);
  const { pattern, values } = compressed(fine);
  const product = new GalerkinProduct(pattern, compressed(prolongation), arena);
  const { coarse } = product.compute(values, arena);
  const column = (j) => prolongation.map((row) => row[j]);
  for (const i of range(8)) {
    for (const j of range(8))
      expect(coarse[entryOf(product.pattern, i, j)] ?? 0).toBeCloseTo(inner(column(i), times(fine, column(j))), 13);
  }
});

test('an arena hands out freed memory again as zeros, and its views outlast growth', () => {
  const kept = arena.float64([1, 2, 3]);
  const child = new Arena(arena);
  const { byteOffset } = child.float64(1e7).fill(5, 0, 100);
  child.release();
  const again = arena.float64(1e7);
  expect([again.byteOffset, again[99], ...kept]).toEqual([byteOffset, 0, 1, 2, 3]);
  expect(() => arena.float64(2 ** 29)).toThrow(/4 GiB/);
});
