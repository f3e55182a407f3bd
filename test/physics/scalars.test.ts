import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { historyDifference } from '../../scripts/cluster/results.js';
import { cutslab, scratch } from '../cli/cutslab.js';
import { caseOf, solve } from '../simulation/solve.js';

const square = {
  box: [
    [0, 0],
    [1, 1],
  ],
  cells: 4,
};

/** A uniform stream along x. */
const stream = (scalars, rest = {}) => ({
  mesh: square,
  physics: { type: 'stokes', viscosity: 1, initial: [1, 0], scalars },
  boundaries: { xmin: { velocity: [1, 0] }, xmax: 'outflow', default: 'slip' },
  output: { probes: { at: [0.7, 0.4] } },
  ...rest,
});

test('a carried polynomial is exact, and so are its columns', async () => {
  const value = '(x - t)^2 + 0.02 * t';
  const c = { diffusivity: 0.01, initial: value, boundaries: { default: { value } } };
  const { last } = await solve(stream({ c }, { time: { end: 1, steps: 2 }, method: { timeOrder: 2 } }));
  expect(last['at.c']).toBeCloseTo(0.3 ** 2 + 0.02, 8);
  expect(last['c.integral']).toBeCloseTo(1 / 3 + 0.02, 8);
  expect(last['c.variance']).toBeCloseTo(1 / 5 - 1 / 9, 8);
});

test('scalars react at the exact rate, in whatever order they are listed', async () => {
  const scalars = {
    product: { diffusivity: 0, source: 'a * b' },
    a: { diffusivity: 0.1, initial: 1, source: '-a * b' },
    b: { diffusivity: 0.1, initial: 2, source: '-a * b' },
  };
  const { last } = await solve(stream(scalars, { time: { end: 1, steps: 5 }, method: { timeOrder: 2 } }), 2);
  const left = 1 / (2 * Math.E - 1);
  expect(last['at.a']).toBeCloseTo(left, 5);
  expect(last['b.integral']).toBeCloseTo(1 + left, 5);
  expect(last['product.integral']).toBeCloseTo(1 - left, 5);
});

test('a steady scalar decays along a stream', async () => {
  const c = { diffusivity: 1e-6, source: '-c', boundaries: { xmin: { value: 1 } } };
  const { last } = await solve(stream({ c }));
  expect(last['at.c']).toBeCloseTo(Math.exp(-0.7), 3);
});

test('a stirred tank keeps its dye and its flow, on any number of ranks', async () => {
  const tank = (scalars) => ({
    mesh: {
      box: [
        [-1, -1],
        [1, 1],
      ],
      cells: 8,
    },
    bodies: [
      {
        name: 'paddle',
        shape: { type: 'box', min: [-0.5, -0.1], max: [0.5, 0.1] },
        motion: { rotate: { center: [0, 0], angle: 't' } },
      },
    ],
    physics: { type: 'navier-stokes', viscosity: 0.02, scalars },
    time: { end: 1, steps: 5 },
  });
  const dyed = tank({ dye: { diffusivity: 1e-3, initial: 'x > 0.75' } });
  const [clear, one, three] = [await solve(tank({})), await solve(dyed), await solve(dyed, 3)];
  expect(one.transfers).toBeGreaterThan(0);
  expect(one.last['dye.integral']).toBeCloseTo(0.5, 9);
  expect(one.last['dye.variance']).toBeLessThan(one.history[0]['dye.variance']);
  expect(one.last['paddle.mz']).toBeCloseTo(clear.last['paddle.mz'], 8);
  expect(three.last['dye.variance']).toBeCloseTo(one.last['dye.variance'], 7);
});

test.each([
  [{ T: { diffusivity: 1 } }, 'physics.scalars.T: choose another name'],
  [{ c: { diffusivity: 1, source: 'd' } }, 'physics.scalars.c.source: cannot use "d"'],
  [{ c: { diffusivity: 1, boundaries: { xmin: 'wall' } } }, 'physics.scalars.c.boundaries.xmin: wall is no condition'],
  [{ c: { diffusivity: 0 } }, 'physics.scalars.c.diffusivity: a steady scalar needs'],
])('the scalars %j are refused', (scalars, message) => {
  expect(() => caseOf(stream(scalars))).toThrow(message);
});

test('a source that is not finite is named', async () => {
  const c = { diffusivity: 1, source: 'log(c)' };
  await expect(solve(stream({ c }, { time: { end: 1, steps: 1 } }))).rejects.toThrow(
    'physics.scalars.c.source: the formula gives',
  );
});

test('a run with a viscosity of the shear and a limited scalar resumes as if unbroken', async () => {
  const cwd = scratch();
  const c = { diffusivity: 1e-3, boundaries: { xmin: { value: 't < 0.25' } } };
  const data = stream({ c }, { time: { end: 0.8, steps: 4 } });
  data.physics.viscosity = 'shear^(-0.5)';
  data.boundaries.ymin = 'wall';
  writeFileSync(join(cwd, 'case.json'), JSON.stringify(data));
  const call = (line) => cutslab(`${line} --no-report`.split(' '), { cwd });
  await call('run case.json -n 1 --out whole');
  await call('run case.json -n 1 --out half --set time.end=0.4 --set time.steps=2');
  expect((await call('resume half -n 2 --set time.end=0.8 --set time.steps=4')).status).toBe(0);
  expect(historyDifference(join(cwd, 'half'), join(cwd, 'whole'))).toBeLessThan(1e-6);
});
