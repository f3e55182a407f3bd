import fc from 'fast-check';
import { expect, test } from 'vitest';
import { preciseMeet, precisePlane, preciseSide } from '../../../src/geometry/cut/double-double.js';
import { evaluate, meet, planeThrough, sign } from '../../../src/geometry/cut/exact.js';

const coordinates = (length) =>
  fc.array(
    fc.integer({ min: 1, max: 2 ** 40 }).map((seed) => Math.sin(seed)),
    { minLength: length, maxLength: length },
  );

test('a side that it gives is exact, and it gives nearly all that are one rounding from a tie', () => {
  let [apart, decided] = [0, 0];
  fc.assert(
    fc.property(coordinates(27), fc.constantFrom(1e-9, 1, 1e7), fc.integer({ min: -1, max: 1 }), (at, unit, nudge) => {
      const [shared, ...others] = [0, 3, 9, 15, 21].map((from) =>
        at.slice(from, from + (from ? 6 : 3)).map((value) => unit * (value + 30)),
      );
      const [p, q, r] = others.map((two) => planeThrough([...shared, ...two]));
      const fourth = planeThrough([...shared.with(0, shared[0] * (1 + nudge * Number.EPSILON)), ...others[3]]);
      const point = meet(p, q, r);
      fc.pre(point[3] !== 0n);
      const exact = sign(evaluate(fourth, point));
      const side = preciseSide(precisePlane(fourth), preciseMeet(...[p, q, r].map(precisePlane)));
      expect([0, exact]).toContain(side);
      apart += Math.abs(exact);
      decided += Math.abs(side);
    }),
    { numRuns: 2000, seed: 1 },
  );
  expect(decided).toBeGreaterThan(0.95 * apart);
});
