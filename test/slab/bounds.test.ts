import { expect, test } from 'vitest';
import { probe } from '../../src/measure/probes.js';
import { range } from '../../src/support/arrays.js';
import { spreadPoint } from '../../src/support/sampling.js';
import { solve } from '../simulation/solve.js';

const unitBox = (dimension, cells) => ({ box: [0, 1].map((end) => Array(dimension).fill(end)), cells });

/** The last solution's extremes at scattered points, whether the limiter has changed it, and the warnings. */
async function inspect(solution) {
  const { physics, warnings } = solution.epoch.problem;
  const { state, slab } = solution;
  const points = range(500).map((k) => spreadPoint(k).slice(0, state.configuration.dimension));
  const values = (await probe(solution, physics.probes, points)).flatMap((found) => found ?? []);
  return {
    low: Math.min(...values),
    high: Math.max(...values),
    isLimited: state.value.some((value, i) => value !== slab.nodes.at(-1).value[i]),
    warnings: warnings.list.filter(({ code }) => code === 'bounds'),
  };
}

test.each([
  [2, 10, 3],
  [3, 5, 1],
])('in %iD, a layer far thinner than a cell stays within its data', async (dimension, cells, ranks) => {
  const { inspected } = await solve(
    {
      mesh: unitBox(dimension, cells),
      bodies: [{ name: 'hot', shape: { type: 'ball', center: Array(dimension).fill(0.45), radius: 0.22 } }],
      physics: { type: 'heat', diffusivity: 1e-3, velocity: [1, 0.3, 0].slice(0, dimension), initial: 20 },
      boundaries: { hot: { value: 120 }, xmin: { value: 20 }, ymin: { value: 20 } },
      time: { end: 0.1, steps: 2 },
    },
    ranks,
    inspect,
  );
  expect(inspected.some(({ isLimited }) => isLimited)).toBe(true);
  expect(inspected[0].low).toBeGreaterThan(19);
  expect(inspected[0].high).toBeLessThan(121);
  expect(inspected[0].warnings).toEqual([]);
});

const time = { end: 0.5, steps: 5 };

test.each([
  ['a peak at the end of the range', { initial: 'sin(pi*x) * sin(pi*y)' }, { default: { value: 0 } }, time],
  ['extremes in the corners', {}, { default: { value: 'x + y' } }, undefined],
  ['a source', { source: 1 }, { default: { value: 0 } }, undefined],
  ['a sink that stops', { source: '-x * (t < 0.25)', initial: 5 }, {}, time],
  ['a flux that stops', { initial: 5 }, { xmin: { flux: 't < 0.25' } }, time],
  ['a value that rises', {}, { xmin: { value: 't' } }, time],
])('a smooth field with %s is left alone', async (_, data, boundaries, span) => {
  const physics = { type: 'heat', diffusivity: 0.5, ...data };
  const { inspected } = await solve({ mesh: unitBox(2, 8), physics, boundaries, time: span }, 1, inspect);
  expect(inspected[0]).toMatchObject({ isLimited: false, warnings: [] });
});

test('a field whose very mean is out of range gives a warning', async () => {
  // One step that is far too long for the decay overshoots it everywhere.
  const { inspected } = await solve(
    {
      mesh: unitBox(2, 4),
      physics: { type: 'heat', diffusivity: 1, initial: 'sin(pi*x) * sin(pi*y)' },
      boundaries: { default: { value: 0 } },
      time: { end: 0.4, steps: 1 },
    },
    2,
    inspect,
  );
  expect(inspected[0].warnings[0].message).toMatch(
    /^u is -0\.\d+ near \(.*\) at t = 0.4, outside the range of its data, 0 to 1\./,
  );
});
