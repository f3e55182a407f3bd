import { afterEach, describe, expect, it } from 'vitest';
import { factorLength, frontal, padded, PANEL_WIDTH, scratchLength } from '../../src/kernels/frontal.js';
import { Arena } from '../../src/kernels/memory.js';

const arena = new Arena();
afterEach(() => arena.clear());

const range = (n) => Array.from({ length: n }, (_, i) => i);
const noise = (i, j) => Math.sin((1 + i) ** 2 * 1.7 + (2 + j) ** 2 * (i + 0.3));
const distance = (a, b) => a.reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0);

function frontOf(size, value) {
  const front = arena.float64(padded(size) ** 2);
  for (const i of range(size)) for (const j of range(size)) front[i + j * padded(size)] = value(i, j);
  return front;
}

function eliminated(size, pivots, value) {
  const front = frontOf(size, value);
  const rows = arena.int32(range(size));
  const scratch = arena.float64(scratchLength(size)).fill(NaN);
  frontal.eliminate(front.byteOffset, size, pivots, rows.byteOffset, scratch.byteOffset, PANEL_WIDTH, 1e-12);
  return { front, rows, at: (i, j) => front[i + j * padded(size)] };
}

describe.each([
  [1, 1],
  [3, 2],
  [7, 0],
  [8, 4],
  [13, 5],
  [22, 22],
  [41, 19],
  [70, PANEL_WIDTH],
  [75, PANEL_WIDTH + 1],
  [161, 134],
])('a front of %i entries with %i pivots', (size, pivots) => {
  it('is eliminated as by plain loops, to rounding', () => {
    const { front, rows } = eliminated(size, pivots, noise);
    expect([...rows.subarray(pivots)]).toEqual(range(size).slice(pivots));
    const plain = [...rows].map((row) => range(size).map((j) => noise(row, j)));
    for (const p of range(pivots)) {
      for (let i = p + 1; i < size; i++) {
        plain[i][p] *= 1 / plain[p][p];
        if (i < pivots) expect(Math.abs(plain[i][p])).toBeLessThanOrEqual(4);
        for (let j = p + 1; j < size; j++) plain[i][j] -= plain[i][p] * plain[p][j];
      }
    }
    expect(
      distance(
        front,
        frontOf(size, (i, j) => plain[i][j]),
      ),
    ).toBeLessThan(1e-11 * Math.hypot(...plain.flat()));
  });

  it('substitutes as plain loops do with the rounded factors', () => {
    const { front, rows, at } = eliminated(size, pivots, noise);
    const [lower, upper] = range(2).map(() => arena.float32(factorLength(size, pivots)).byteOffset);
    frontal.storeFactors(front.byteOffset, size, pivots, lower, upper);
    const vector = arena.float64(range(size).map(Math.cos));
    const indices = arena.int32(range(size)).byteOffset;
    const work = arena.float64(padded(size)).fill(NaN).byteOffset;
    const plain = [...rows].map(Math.cos);
    for (const p of range(pivots)) for (let i = p + 1; i < size; i++) plain[i] -= Math.fround(at(i, p)) * plain[p];
    const record = arena.int32([size, pivots, lower, upper, rows.byteOffset, indices]).byteOffset;
    frontal.forward(record, 1, vector.byteOffset, 1, work);
    expect(distance(vector, plain)).toBeLessThan(1e-10);
    for (const p of range(pivots).reverse()) {
      for (let j = p + 1; j < size; j++) plain[p] -= Math.fround(at(p, j)) * plain[j];
      plain[p] *= Math.fround(1 / at(p, p));
    }
    frontal.backward(record, 1, vector.byteOffset, 1, work);
    expect(distance(vector, plain)).toBeLessThan(1e-10 * Math.hypot(...plain));
  });

  it('passes its Schur complement to its parent', () => {
    const parentSize = size + 2;
    const parent = frontOf(parentSize, noise);
    const child = frontOf(size, noise);
    const [place, offsets] = range(2).map(() => arena.int32(parentSize).byteOffset);
    frontal.openFront(parent.byteOffset, parentSize, arena.int32(range(parentSize).reverse()).byteOffset, place);
    const indices = arena.int32(range(size)).byteOffset;
    frontal.addChild(parent.byteOffset, parentSize, place, child.byteOffset, size, pivots, indices, offsets);
    const passed = (i, j) => (Math.min(i, j) >= pivots && Math.max(i, j) < size ? noise(i, j) : 0);
    expect(
      distance(
        parent,
        frontOf(parentSize, (i, j) => passed(size + 1 - i, size + 1 - j)),
      ),
    ).toBe(0);
  });
});

it('bounds the growth from a zero pivot that has no substitute', () => {
  const { at } = eliminated(2, 1, (i, j) => (i + j === 0 ? 0 : 1));
  expect(at(1, 0)).toBeCloseTo(1e5);
});

it('gives an empty column a unit pivot, and lets NaN through', () => {
  expect(eliminated(2, 2, () => 1).at(1, 1)).toBe(1);
  expect(eliminated(2, 2, () => NaN).at(1, 1)).toBeNaN();
});
