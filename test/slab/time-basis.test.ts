import { describe, expect, test } from 'vitest';
import { lagrange } from '../../src/numerics/lagrange.js';
import { TimeBasis } from '../../src/slab/time-basis.js';
import { range } from '../../src/support/arrays.js';
import { largestDifference } from '../simulation/cases.js';

const inner = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

describe.each([0, 1, 2, 3])('the time basis of order %d', (order) => {
  const { nodes, weights, derivative, split } = new TimeBasis(order);
  const powers = (degree) => nodes.map((t) => t ** degree);

  test('ends at 1, and integrates up to degree 2q', () => {
    expect(nodes.at(-1)).toBe(1);
    for (const degree of range(2 * order + 1)) expect(inner(weights, powers(degree))).toBeCloseTo(1 / (degree + 1), 14);
  });

  test('has the derivative of the DG method: ∫ u′ v + (u(0) − previous) v(0)', () => {
    const previous = 0.3;
    for (const a of range(order + 1)) {
      const changes = powers(a).map((value) => value - previous);
      const rates = derivative.map((row, i) => weights[i] * inner(row, changes));
      for (const b of range(order + 1)) {
        const expected = (a && a / (a + b)) + (0 ** a - previous) * 0 ** b;
        expect(inner(rates, powers(b))).toBeCloseTo(expected, 12);
      }
    }
  });

  test('extrapolates its polynomials', () => {
    expect(inner(lagrange(nodes, 1.7), powers(order))).toBeCloseTo(1.7 ** order, 12);
  });

  test('splits into a rotation and a triangle with one diagonal value, up to a change of rank one', () => {
    const { rotation, triangle } = split;
    const identity = nodes.flatMap((_, i) => nodes.map((_, j) => Number(i === j)));
    const products = rotation.flatMap((a) => rotation.map((b) => inner(a, b)));
    expect(largestDifference(products, identity)).toBeLessThan(1e-12);
    triangle.forEach((row, i) => {
      const expected = row.slice(i).map((_, k) => (k === 0 ? triangle[0][0] : 0));
      expect(largestDifference(row.slice(i), expected)).toBeLessThan(1e-10);
    });
    const rotated = (a, b) => derivative.reduce((sum, row, k) => sum + a[k] * inner(row, b), 0);
    const change = rotation.map((a, i) => rotation.map((b, j) => rotated(a, b) - triangle[i][j]));
    // Only at rank one or less does the Gram matrix have a norm equal to its trace.
    const gram = change.flatMap((a) => change.map((b) => inner(a, b)));
    expect(Math.hypot(...gram)).toBeCloseTo(inner(gram, identity), 9);
  });
});
