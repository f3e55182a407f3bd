import { expect, test } from 'vitest';
import { solveLinear } from '../../src/algebra/gmres.js';
import { Layout } from '../../src/algebra/layout.js';
import { Arena } from '../../src/kernels/memory.js';
import { runLocally } from '../../src/parallel/local.js';
import { range } from '../../src/support/arrays.js';
import { largestDifference, noise } from '../simulation/cases.js';

/** Solves, with no preconditioner, for a known vector. Every rank holds all entries, and some of the rows. */
async function solveDense(
  size,
  entry,
  { ranks = 1, most = 1000, start = 0, exact = noise, offset = 0, goal = { target: 1e-11, verify: true } } = {},
) {
  const results = await runLocally(ranks, async (comm) => {
    const arena = new Arena();
    const layout = await Layout.connect(comm, Float64Array.from(range(size)), () => 0);
    const rowTimes = (i, x) => x.reduce((sum, value, j) => sum + entry(i, j) * value, 0);
    let products = 0;
    const system = {
      scale: arena.float64(size).fill(2),
      operator: {
        layout,
        addProduct(y, x) {
          products++;
          for (let i = comm.rank; i < size; i += ranks) y[i] += rowTimes(i, x);
        },
      },
      preconditioner: {
        apply(rhs, solution) {
          solution.set(rhs);
          return layout.accumulate(solution);
        },
      },
    };
    const wanted = range(size).map((i) => exact(i));
    const rhs = arena.float64(range(size).map((i) => 2 * (rowTimes(i, wanted) + offset)));
    const solution = arena.float64(size).fill(start);
    const outcome = await solveLinear(system, rhs, solution, goal, most);
    const trueResidual = Math.hypot(...rhs.map((value, i) => value - 2 * rowTimes(i, solution)));
    const error = largestDifference(solution, wanted);
    arena.release();
    return { ...outcome, trueResidual, error, products };
  });
  return results.at(-1);
}

const convection = (i, j) => [-1.3, 2.05, -0.7][j - i + 1] ?? 0;

test('GMRES takes as many steps as there are distinct eigenvalues', async () => {
  const outcome = await solveDense(40, (i, j) => (i === j ? [1, -2, 3, 5][i % 4] : 0));
  expect(outcome).toMatchObject({ converged: true, iterations: 4 });
  expect(outcome.error).toBeLessThan(1e-11);
});

test('it gets through the cyclic shift, where no step but the last makes progress', async () => {
  const outcome = await solveDense(12, (i, j) => Number(i === (j + 1) % 12), { exact: (i) => Number(i === 0) });
  expect(outcome).toMatchObject({ converged: true, iterations: 12 });
});

test.each([1, 3])('it restarts, from a given start, on %d ranks', async (ranks) => {
  const outcome = await solveDense(90, convection, { ranks, start: 3 });
  expect(outcome.iterations).toBeGreaterThan(60);
  expect(outcome.converged).toBe(true);
  expect(outcome.trueResidual).toBeLessThan(1.01e-11);
  expect(outcome.error).toBeLessThan(1e-9);
});

test('it gives the true residual when its steps run out', async () => {
  const outcome = await solveDense(90, convection, { most: 7 });
  expect(outcome).toMatchObject({ converged: false, iterations: 7 });
  expect(outcome.residual).toBeCloseTo(outcome.trueResidual, 12);
});

test('unverified, it takes one product per step and still knows its residual', async () => {
  const outcome = await solveDense(40, convection, { goal: { target: 0.01, verify: false } });
  expect(outcome).toMatchObject({ converged: true, products: outcome.iterations });
  expect(outcome.residual).toBeCloseTo(outcome.trueResidual, 8);
});

test('it gives up on a system without a solution, and on NaN', async () => {
  expect((await solveDense(9, (i, j) => (i === j ? i : 0), { offset: 1 })).converged).toBe(false);
  expect((await solveDense(9, () => NaN)).converged).toBe(false);
});

test('a short first cycle that gains nothing does not end the solve', async () => {
  const outcome = await solveDense(12, (i, j) => Number(i === (j + 1) % 12), {
    exact: (i) => Number(i === 0),
    goal: { target: 1e-11, verify: true, firstRestart: 5 },
  });
  expect(outcome).toMatchObject({ converged: true, iterations: 5 + 12 });
});
