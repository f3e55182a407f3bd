import { describe, expect, it } from 'vitest';
import { DirectSolver } from '../../../src/algebra/direct/solver.js';
import { Layout } from '../../../src/algebra/layout.js';
import { Arena } from '../../../src/kernels/memory.js';
import { runLocally } from '../../../src/parallel/local.js';
import { generate, multiply } from './problems.js';

async function norm(layout, partial) {
  const whole = partial.slice();
  await layout.accumulate(whole);
  layout.scatter(whole);
  return Math.sqrt((await layout.comm.sum([whole.reduce((sum, x) => sum + x * x, 0)]))[0]);
}

/** The relative residuals after one solve and after each step of iterative refinement. */
async function refine(problem, solver, arena, steps = 2) {
  const { layout } = problem;
  const rhs = multiply(
    problem,
    layout.keys.map((key) => Math.sin(key * key)),
  );
  const residual = arena.float64(rhs);
  const correction = arena.float64(layout.size);
  const residuals = [];
  for (let step = 0; step < steps; step++) {
    await solver.solve(residual, correction);
    multiply(problem, correction).forEach((value, i) => (residual[i] -= value));
    residuals.push((await norm(layout, residual)) / (await norm(layout, rhs)));
  }
  return residuals;
}

function withSolver(ranks, options, use) {
  return runLocally(ranks, async (comm) => {
    const arena = new Arena();
    const problem = await generate(comm, arena, options);
    const { layout, pattern, coordinates, values } = problem;
    const solver = (await DirectSolver.plan(layout, pattern, coordinates, options.dimension, arena))();
    await solver.factor(values);
    const result = await use(problem, solver, arena);
    arena.release();
    return result;
  });
}

const radius = (cell, middle) => Math.hypot(...cell.map((x) => x + 0.5 - middle));
const problems = {
  'P1 Laplace': { dimension: 2, cells: 21, order: 1 },
  'P2 Laplace': { dimension: 2, cells: 17 },
  'P3 convection': { dimension: 2, cells: 9, order: 3, wind: 50 },
  'Oseen flow around a hole': { dimension: 2, cells: 14, flow: true, wind: 20, keep: (cell) => radius(cell, 6) > 3 },
  'two separate channels': { dimension: 2, cells: 11, flow: true, keep: ([, y]) => y !== 4 },
  'one cell': { dimension: 2, cells: 1 },
  '3D convection': { dimension: 3, cells: 5, wind: 10 },
  '3D Stokes': { dimension: 3, cells: 3, flow: true },
  '3D shell': { dimension: 3, cells: 8, keep: (cell) => Math.abs(radius(cell, 4) - 3.4) < 0.6 },
};

describe.each([1, 2, 3, 7])('on %i ranks', (ranks) => {
  it.each(Object.entries(problems))('solves %s to single precision, and to double in two steps', async (_, options) => {
    const [[first, second]] = await withSolver(ranks, options, refine);
    expect(first).toBeLessThan(1e-5);
    expect(second).toBeLessThan(1e-10);
  });

  it('leaves the right-hand side alone and gives every holder the same bits', async () => {
    const copies = new Map();
    await withSolver(ranks, problems['two separate channels'], async ({ layout }, solver, arena) => {
      const given = layout.keys.map((key) => Math.cos(key + layout.comm.rank));
      const [rhs, solution] = [arena.float64(given), arena.float64(layout.size)];
      await solver.solve(rhs, solution);
      expect([...rhs]).toEqual([...given]);
      layout.keys.forEach((key, i) => {
        if (copies.has(key)) expect(solution[i]).toBe(copies.get(key));
        copies.set(key, solution[i]);
      });
    });
  });
});

it('factors new values on the same pattern', async () => {
  const options = { dimension: 2, cells: 8, flow: true };
  const [[residual]] = await withSolver(3, options, async (problem, solver, arena) => {
    const changed = await generate(problem.layout.comm, arena, { ...options, wind: 30 });
    await solver.factor(changed.values);
    return refine(changed, solver, arena);
  });
  expect(residual).toBeLessThan(1e-5);
});

it.each([
  { viscosity: 1e-9, pressureUnit: 1 },
  { viscosity: 1e6, pressureUnit: 1e-9 },
  { viscosity: 1, pressureUnit: 1e5, compressibility: 1e-14 },
])('finds velocity and pressure whatever their units: %o', async (units) => {
  await withSolver(2, { dimension: 2, cells: 10, flow: true, ...units }, async (problem, solver, arena) => {
    const { keys } = problem.layout;
    const unit = (key) => (key < 2 * 21 ** 2 ? 1 : units.viscosity / units.pressureUnit);
    const exact = keys.map((key) => unit(key) * Math.sin(key * key));
    const solution = arena.float64(keys.length);
    await solver.solve(arena.float64(multiply(problem, exact)), solution);
    expect(Math.max(...solution.map((x, i) => Math.abs(x - exact[i]) / unit(keys[i])))).toBeLessThan(1e-4);
  });
});

it.each([1, 3])('solves a singular system that has a solution, on %i ranks', async (ranks) => {
  const floating = { dimension: 2, cells: 12, keep: (cell) => cell.every((x) => x > 0 && x < 11 && x !== 5) };
  const [[, residual]] = await withSolver(ranks, floating, refine);
  expect(residual).toBeLessThan(1e-10);
});

it.each([1, 3])('does not blow up the free pressure level of a closed flow, on %i ranks', async (ranks) => {
  await withSolver(ranks, { dimension: 2, cells: 20, flow: true, closed: true }, async (problem, solver, arena) => {
    const { keys } = problem.layout;
    const exact = keys.map((key) => (key < 2 * 41 ** 2 ? 0 : Math.sin(key * key)));
    const solution = arena.float64(keys.length);
    await solver.solve(arena.float64(multiply(problem, exact)), solution);
    const shifts = solution.map((x, i) => x - exact[i]).filter((_, i) => exact[i] !== 0);
    expect(Math.max(...shifts) - Math.min(...shifts)).toBeLessThan(1e-3);
    expect(Math.max(...shifts.map(Math.abs))).toBeLessThan(2);
  });
});

it('solves a matrix whose pattern is not symmetric', async () => {
  const size = 400;
  const [[residual]] = await runLocally(1, async (comm) => {
    const arena = new Arena();
    const keys = Float64Array.from({ length: size }, (_, i) => i);
    const rows = [...keys].map((i) => [...new Set([i, (i + 1) % size, Math.max(i - 7, 0)])].sort((a, b) => a - b));
    const rowStart = arena.int32(size + 1);
    rows.forEach((row, i) => (rowStart[i + 1] = rowStart[i] + row.length));
    const pattern = { rows: size, columns: size, rowStart, column: arena.int32(rows.flat()) };
    const values = arena.float64(rows.flatMap((row, i) => row.map((j) => (i === j ? 3 : -1))));
    const layout = new Layout(comm, keys, []);
    const solver = (await DirectSolver.plan(layout, pattern, keys, 1, arena))();
    await solver.factor(values);
    return refine({ layout, pattern, values }, solver, arena);
  });
  expect(residual).toBeLessThan(1e-6);
});

it('needs the n^1.5 operations of nested dissection, not the n² of a band', async () => {
  const operations = async (cells) =>
    (await withSolver(1, { dimension: 2, cells }, (_, solver) => solver.operations))[0];
  expect(Math.log((await operations(64)) / (await operations(32))) / Math.log(4)).toBeLessThan(1.7);
});
