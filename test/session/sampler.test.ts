import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readGrid } from '../../src/output/vtk.js';
import { runLocally } from '../../src/parallel/local.js';
import { Sampler } from '../../src/session/sampler.js';
import { createProblem } from '../../src/simulation/problem.js';
import { Run } from '../../src/simulation/run.js';
import { cutslab, scratch } from '../cli/cutslab.js';
import { caseOf } from '../simulation/solve.js';

function rowsOf(folder, name) {
  const [header, ...lines] = readFileSync(join(folder, name), 'utf8').trimEnd().split('\n');
  const columns = header.split(',');
  return lines.map((line) => Object.fromEntries(line.split(',').map((cell, k) => [columns[k], parseFloat(cell)])));
}

/** Solves a case, and gives the folder of its samples. */
async function sample(data, ranks = 1) {
  const [theCase, folder] = [caseOf(data), scratch()];
  await runLocally(ranks, async (comm) => {
    const { problem } = await createProblem(comm, theCase);
    const [run, sampler] = [new Run(theCase, problem), new Sampler(theCase, problem, folder, () => {})];
    await run.solve({
      solved: (solution) => sampler.addSlab(solution),
      step: (step) => sampler.write(run.simulation.solution, step),
    });
    await sampler.save(theCase.time.end);
    problem.arena.release();
  });
  return folder;
}

const SQUARE = [
  [-1, -1],
  [1, 1],
];

test('averages are taken at fixed points, over the times at which a moving wall leaves them in the domain', async () => {
  const folder = await sample(
    {
      mesh: {
        box: [
          [0, 0],
          [1, 1],
        ],
        cells: 4,
      },
      bodies: [{ shape: { type: 'box', min: [-1, -1], max: [0.1, 2] }, motion: { translate: ['0.4*t', 0] } }],
      physics: { type: 'heat', diffusivity: 1, exact: 'x + 2*y + 3*t' },
      time: { end: 1, steps: 10 },
      output: { average: { from: 0.2, cells: 10 }, lines: { across: { from: [0, 0.5], to: [1, 0.5], points: 11 } } },
    },
    2,
  );
  // The wall reaches x = 0.3 at t = 0.5.
  const covered = (x) => Math.min(1, (x - 0.1) / 0.4);
  const { points, pointData } = readGrid(join(folder, 'average.vtu'));
  const [u, shares] = pointData.map(({ values }) => values);
  expect(u.length).toBe(9 * 11);
  u.forEach((mean, k) => {
    const [x, y] = points.subarray(2 * k);
    // Where the wall passes within a slab, the time is right to the weight of a node.
    const [slack, until] = [x > 0.45 ? 1e-5 : 0.075, covered(x)];
    expect(Math.abs(0.8 * shares[k] - (until - 0.2))).toBeLessThan(slack);
    expect(Math.abs(mean - x - 2 * y - 1.5 * (0.2 + until))).toBeLessThan(1.5 * slack);
  });
  const [means, last] = [rowsOf(folder, 'average-lines.csv'), rowsOf(folder, 'lines.csv').slice(-11)];
  expect([means[1].u, last[4].u]).toEqual([NaN, NaN]);
  expect(means[8].u).toBeCloseTo(0.8 + 1 + 1.8, 5);
  expect(last[8]).toMatchObject({ t: 1, distance: 0.8, u: expect.closeTo(0.8 + 1 + 3, 5) });
});

test('tracers go round with a turning flow, though a step passes several cells', async () => {
  const folder = await sample({
    mesh: { box: SQUARE, cells: 12 },
    physics: { type: 'stokes', viscosity: 1, exact: { velocity: ['-2*t*y', '2*t*x'], pressure: 0 } },
    time: { end: 2, steps: 4 },
    output: {
      tracers: {
        points: [
          [0.8, 0],
          [0.9, 0.9],
        ],
      },
    },
  });
  // The one in the corner has left through a face.
  const last = rowsOf(folder, 'tracers.csv').filter(({ t }) => t === 2);
  expect(last).toEqual([
    { t: 2, id: 0, x: expect.closeTo(0.8 * Math.cos(4), 1.7), y: expect.closeTo(0.8 * Math.sin(4), 1.7) },
  ]);
});

test('no tracer is lost or enters a paddle, on a coarse mesh that is cut anew', async () => {
  const folder = await sample(
    {
      mesh: { box: SQUARE, cells: 8 },
      bodies: [
        {
          shape: { type: 'box', min: [-0.7, -0.1], max: [0.7, 0.1] },
          motion: { rotate: { center: [0, 0], angle: 't' } },
        },
      ],
      physics: { type: 'stokes', viscosity: 1 },
      boundaries: { ymax: { velocity: [2, 0] } },
      time: { end: 2, steps: 8 },
      output: { tracers: { count: 400 } },
    },
    2,
  );
  const rows = rowsOf(folder, 'tracers.csv');
  expect(rows.length).toBe(9 * 400);
  for (const { t, x, y } of rows) {
    const [along, across] = [x * Math.cos(t) + y * Math.sin(t), y * Math.cos(t) - x * Math.sin(t)];
    expect(Math.max(Math.abs(along) - 0.7, Math.abs(across) - 0.1)).toBeGreaterThan(-1e-6);
    expect(Math.max(Math.abs(x), Math.abs(y))).toBeLessThan(1 + 1e-6);
  }
});

test('samples go on through a periodic face and across a resume on other ranks', async () => {
  const folder = scratch();
  const out = join(folder, 'out');
  const data = {
    mesh: { box: SQUARE, cells: 4, periodic: ['x', 'y'] },
    physics: { type: 'stokes', viscosity: 1, source: [2, 0] },
    time: { end: 1, steps: 2 },
    output: {
      average: { from: 0.5 },
      tracers: { points: [[0.5, 0.1]] },
      lines: { a: { from: [0, 0], to: [3, 1], points: 2 } },
    },
  };
  writeFileSync(join(folder, 'case.json'), JSON.stringify(data));
  await cutslab(['run', join(folder, 'case.json'), '-n', 2, '--out', out, '--no-report']);
  const resume = (...settings) => cutslab(['resume', out, '-n', 1, ...settings.flatMap((set) => ['--set', set])]);
  expect((await resume('time.end=2', 'output.average.from=0')).stderr).toContain('Set output.average.from');
  expect((await resume('time.end=2')).status).toBe(0);

  expect(rowsOf(out, 'tracers.csv').map(({ x }) => x)).toEqual(
    [0, 0.5, 1, 1.5, 2].map((t) => expect.closeTo(0.5 + t * t, 5)),
  );
  expect(rowsOf(out, 'lines.csv').map(({ ux }) => ux)).toEqual(
    [0, 0, 1, 1, 2, 2, 3, 3, 4, 4].map((u) => expect.closeTo(u, 5)),
  );
  const { pointData } = readGrid(join(out, 'average.vtu'));
  pointData[0].values.forEach((value, at) => expect(value).toBeCloseTo(at % 2 === 0 ? 2.5 : 0, 5));
  for (const share of pointData.at(-1).values) expect(share).toBeCloseTo(1, 12);
});

test.each([
  [{ average: {} }, undefined, 'output.average: a steady case has no time'],
  [{ average: { from: 1 } }, { end: 1, steps: 1 }, 'output.average.from: it must be before time.end'],
  [{ average: { cells: 5000 } }, { end: 1, steps: 1 }, 'output.average.cells: 25010001 points exceed'],
  [{ tracers: {} }, { end: 1, steps: 1 }, 'output.tracers: only a flow carries them'],
  [{ lines: { a: { from: [0, 0], to: [0, 0] } } }, undefined, 'output.lines.a.to: it equals from'],
  [{ slices: { x: 0 } }, undefined, 'output.slices: a 2D case is its own slice'],
])('%j is refused', (output, time, message) => {
  const data = { mesh: { box: SQUARE, cells: 2 }, physics: { type: 'heat', diffusivity: 1 }, time, output };
  expect(() => caseOf(data)).toThrow(message);
});
