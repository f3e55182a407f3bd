import { expect, test } from 'vitest';
import { splineDerivative, splineThrough, splineValue } from '../../src/numerics/spline.js';
import { range } from '../../src/support/arrays.js';

/** Uneven knots from 0 to 1. */
const knotsOf = (pieces) =>
  Float64Array.from(range(pieces + 1), (k) => k / pieces + 0.1 * Math.sin((2 * Math.PI * k) / pieces));
const through = (f, pieces, repeats) => splineThrough(knotsOf(pieces), knotsOf(pieces).map(f), repeats);
const errorOf = (spline, f, from = 0) =>
  Math.max(...range(501).map((k) => Math.abs(splineValue(spline, from + k / 500) - f(from + k / 500))));

test.each([1, 2, 3, 9])('%d pieces reproduce the polynomial that their knots fix, up to a cubic', (pieces) => {
  const f = (x) => [0.3, -1, 2, 1.5].slice(0, pieces + 1).reduce((sum, c, power) => sum + c * x ** power, 0);
  expect(errorOf(through(f, pieces, false), f)).toBeLessThan(1e-14);
});

test.each([false, true])('the error is of fourth order; repeating: %s', (repeats) => {
  const f = (x) => Math.exp(Math.sin(2 * Math.PI * x + 1));
  const [coarse, fine] = [80, 160].map((pieces) => errorOf(through(f, pieces, repeats), f, repeats ? -3.4 : 0));
  expect(Math.log2(coarse / fine)).toBeGreaterThan(3.8);
});

test.each([2, 3, 7])('two derivatives are continuous at all knots of a period of %d pieces', (pieces) => {
  let spline = through((x) => Math.cos(2 * Math.PI * x + 0.4), pieces, true);
  for (let order = 0; order <= 2; order++, spline = splineDerivative(spline)) {
    for (const knot of spline.knots)
      expect(splineValue(spline, knot - 1e-12)).toBeCloseTo(splineValue(spline, knot + 1e-12), 7);
  }
});
