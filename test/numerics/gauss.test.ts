import { expect, test } from 'vitest';
import { gaussJacobi, simplexRule } from '../../src/numerics/gauss.js';
import { range } from '../../src/support/arrays.js';

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const powersOfDegree = (count, degree) =>
  count === 1
    ? [[degree]]
    : range(degree + 1).flatMap((first) => powersOfDegree(count - 1, degree - first).map((rest) => [first, ...rest]));

test.each([0, 1, 2])('n Gauss points are exact to degree 2n − 1 for the weight (1 − s)^%d', (alpha) => {
  for (let count = 1; count <= 8; count++) {
    const { points, weights } = gaussJacobi(count, alpha);
    for (const power of range(2 * count)) {
      const sum = points.reduce((total, s, i) => total + weights[i] * s ** power, 0);
      expect(sum).toBeCloseTo((factorial(power) * factorial(alpha)) / factorial(power + alpha + 1), 13);
    }
  }
});

test.each([1, 2, 3])('simplex rules in %dD are exact, with positive weights and inner points', (dimension) => {
  for (const degree of range(11)) {
    const { points, weights } = simplexRule(dimension, degree);
    expect(Math.min(...weights, ...points.flat())).toBeGreaterThan(0);
    // The barycentric monomials of one degree span all polynomials up to it.
    for (const powers of powersOfDegree(dimension + 1, degree)) {
      const monomial = (point) => powers.reduce((product, power, k) => product * point[k] ** power, 1);
      const sum = points.reduce((total, point, i) => total + weights[i] * monomial(point), 0);
      const exact = powers.reduce((a, b) => a * factorial(b), factorial(dimension)) / factorial(degree + dimension);
      expect(sum / exact).toBeCloseTo(1, 12);
    }
  }
});
