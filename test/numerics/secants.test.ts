import { expect, test } from 'vitest';
import { applied } from '../../src/numerics/dense.js';
import { Secants } from '../../src/numerics/secants.js';

const identity = () => [0, 1, 2].map((i) => [0, 1, 2].map((j) => Number(i === j)));

function expectLearned(truth, changes) {
  const secants = new Secants(identity(), [1, 1, 1]);
  for (const change of changes) secants.learn(change, applied(truth, change));
  const probe = [0.3, -2, 1];
  applied(secants.inverse, applied(truth, probe)).forEach((value, k) => expect(value).toBeCloseTo(probe[k], 9));
}

test('one secant teaches a stiff resistance, for all directions', () => {
  const stiff = [10, 20, -5];
  expectLearned(
    identity().map((row, i) => row.map((entry, j) => entry + stiff[i] * stiff[j])),
    [[1, 1, 0]],
  );
});

test('a skew part is learned from as many secants as there are unknowns', () => {
  expectLearned(
    [
      [1, 2, 0],
      [-2, 1, 1],
      [0, -1, 1],
    ],
    [
      [1, 0, 0],
      [1, 1, 0],
      [0, 1, 1],
    ],
  );
});
