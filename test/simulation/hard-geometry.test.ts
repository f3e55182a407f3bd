import { describe, expect, test } from 'vitest';
import { RunError } from '../../src/support/errors.js';
import { ball, box, moving, rateOf, unitMesh, waves } from './cases.js';
import { solve } from './solve.js';

/** Heat and flow whose solutions the spaces hold, for a model of some size at some place. */
function polynomials(dimension, origin = 0, size = 1) {
  const [x, y] = ['x', 'y'].map((axis) => `((${axis} - ${origin}) / ${size})`);
  const velocity = [`${size} * ${y}^2`, `${size} * ${x}`, 0].slice(0, dimension);
  return [
    { type: 'heat', diffusivity: size ** 2, exact: `1 + ${x}^2 + 2*${x}*${y}` },
    { type: 'navier-stokes', viscosity: size ** 2, exact: { velocity, pressure: `${size ** 2} * ${x}` } },
  ];
}

describe.each([2, 3])('in %dD', (dimension) => {
  const mesh = unitMesh(dimension, 4);
  const inside = { domain: 'inside' };
  const speck = (more) => box(dimension, [0.41, 0.33, 0.27], [0.44, 0.35, 0.31], more);

  test.each([
    ['faces on grid planes', box(dimension, [0.25, 0.25, 0.25], [0.75, 0.5, 0.5]), 1 - 0.5 * 0.25 ** (dimension - 1)],
    ['a domain equal to the box', box(dimension, [0, 0, 0], [1, 1, 1], inside), 1],
    ['a body inside one cell', speck(), 1 - 6e-4 * 0.04 ** (dimension - 2)],
    ['a domain inside one cell', speck(inside), 6e-4 * 0.04 ** (dimension - 2)],
    // The coarsest ball is a square or an octahedron on its corners.
    ['edges on cell diagonals', ball(dimension, [0.5, 0.5, 0.5], 0.25, {}, 4), dimension === 2 ? 7 / 8 : 47 / 48],
  ])('quadratics are reproduced with %s', async (_, body, volume) => {
    for (const physics of polynomials(dimension)) {
      const { errors, last } = await solve({ mesh, bodies: [body], physics });
      expect(last.volume / volume).toBeCloseTo(1, 11);
      expect(errors.l2 / Math.sqrt(volume), physics.type).toBeLessThan(1e-7);
    }
  });

  test('no heat crosses a moving wall a twentieth of a cell thick', async () => {
    const { last } = await solve({
      mesh,
      bodies: [box(dimension, [0.53, -1, -1], [0.5425, 2, 2], moving(dimension, '0.24*t'))],
      physics: { type: 'heat', diffusivity: 1, initial: 'x < 0.535 ? 1 : 0' },
      time: { end: 1, steps: 3 },
      method: { remap: 0 },
      output: { probes: { hot: [0.76, 0.5, 0.5].slice(0, dimension), cold: [0.79, 0.5, 0.5].slice(0, dimension) } },
    });
    expect(last['hot.u']).toBeCloseTo(1, 9);
    expect(last['cold.u']).toBeCloseTo(0, 9);
  });

  test('no fluid crosses such a wall, or feels the flow beyond it', async () => {
    const { last } = await solve({
      mesh,
      bodies: [box(dimension, [-1, 0.53, -1], [2, 0.5425, 2])],
      physics: { type: 'stokes', viscosity: 1 },
      boundaries: { ymax: { velocity: ['x*(1 - x)', 0, 0].slice(0, dimension) } },
      output: {
        probes: { still: [0.4, 0.52, 0.5].slice(0, dimension), stirred: [0.4, 0.95, 0.5].slice(0, dimension) },
      },
    });
    expect(last['stirred.ux']).toBeGreaterThan(0.1);
    expect(Math.hypot(last['still.ux'], last['still.uy'], last['still.p'])).toBeLessThan(1e-7);
  });

  test('a channel a fifth of a cell wide conducts, with an error that falls as h does', async () => {
    const errorOn = async (cells) => {
      const width = 0.2 / cells;
      const { errors, last } = await solve({
        mesh: unitMesh(dimension, cells),
        bodies: [box(dimension, [-1, 0.41, 0.47], [2, 0.41 + width, 0.47 + width], { name: 'pipe', ...inside })],
        physics: { type: 'heat', diffusivity: 1, exact: 'sin(4*x)' },
        boundaries: { pipe: { flux: 0 } },
      });
      return errors.l2 / Math.sqrt(last.volume);
    };
    const [coarse, fine] = [await errorOn(8), await errorOn(16)];
    expect(fine).toBeLessThan(0.01);
    expect(rateOf(coarse, fine)).toBeGreaterThan(1);
  });

  test("a slit that narrow carries Poiseuille's flow", async () => {
    const { last } = await solve({
      mesh,
      bodies: [box(dimension, [-1, 0.41, -1], [2, 0.46, 2], inside)],
      physics: { type: 'stokes', viscosity: 1 },
      boundaries: {
        xmin: { traction: [3200, '3200 * (y - 0.435)', 0].slice(0, dimension) },
        xmax: 'outflow',
        ...(dimension === 3 && { zmin: 'slip', zmax: 'slip' }),
      },
      output: { probes: { middle: [0.6, 0.435, 0.4].slice(0, dimension) } },
    });
    expect(last['middle.ux']).toBeCloseTo((3200 * 0.05 ** 2) / 8, 6);
  });
});

test.each([
  ['a million lengths from the origin', 1e6, 1],
  ['1e-7 across', 0, 1e-7],
])('a moving model %s is solved', async (_, origin, size) => {
  const at = (share) => Array(2).fill(origin + share * size);
  for (const physics of polynomials(2, origin, size)) {
    const { errors } = await solve({
      mesh: { box: [at(0), at(1)], cells: 8 },
      bodies: [ball(2, at(0.5), 0.2 * size, moving(2, `${0.1 * size} * t`))],
      physics,
      time: { end: 1, steps: 2 },
      method: { remap: 0, timeOrder: 2 },
    });
    expect(errors.l2 / size ** (physics.type === 'heat' ? 1 : 2), physics.type).toBeLessThan(1e-7);
  }
});

describe.each([
  { type: 'heat', diffusivity: 1, exact: 'sin(2*x + t) * cos(2*y)' },
  { type: 'navier-stokes', viscosity: 0.1, exact: waves(2) },
])('with $type', (physics) => {
  const disk = (name, x, speed) => ball(2, [x, 0.5], 0.15, { name, ...moving(2, `${speed} * t`) });
  const around = (bodies) => solve({ mesh: unitMesh(2, 10), bodies, physics, time: { end: 1, steps: 10 } });

  test.each([
    // A flow cuts these slabs at their ends, and has a test of its own below.
    ...(physics.type === 'heat' ? [['a body that enters and leaves the box', [disk('a', -0.2, 1.4)]]] : []),
    ['a gap that narrows to a tenth of a cell', [disk('a', 0.25, 0.095), disk('b', 0.75, -0.095)]],
    ['a heaving foil a twentieth of a cell thick', [box(2, [0.31, 0.47], [0.69, 0.475], moving(2, 0, '0.2*sin(3*t)'))]],
  ])('%s costs less than a digit of accuracy', async (_, bodies) => {
    const [{ errors, last }, plain] = [await around(bodies), await around([])];
    expect(last.t).toBe(1);
    expect(errors.l2).toBeLessThan(10 * plain.errors.l2);
  });
});

test('a body that enters and leaves a flow is where it should be at each step, and costs second order in time', async () => {
  const inSteps = (steps) =>
    solve({
      mesh: unitMesh(2, 10),
      bodies: [ball(2, [-0.2, 0.5], 0.15, moving(2, '1.4 * t'), 512)],
      physics: { type: 'navier-stokes', viscosity: 0.1, exact: waves(2) },
      time: { end: 1, steps },
    });
  const [coarse, fine] = [await inSteps(10), await inSteps(20)];
  for (const { t, volume } of coarse.history) {
    const depth = Math.max(-1, Math.min(1, (0.5 - Math.abs(1.4 * t - 0.7)) / 0.15));
    const segment = 0.15 ** 2 * (Math.acos(-depth) + depth * Math.sqrt(1 - depth ** 2));
    expect(volume).toBeCloseTo(1 - segment, 5);
  }
  expect(rateOf(coarse.errors.l2, fine.errors.l2)).toBeGreaterThan(1.8);
  expect(fine.errors.l2).toBeLessThan(5e-4);
});

test('bodies that collide in a fluid stop the run, with the time and their names', async () => {
  const error = await solve({
    mesh: unitMesh(2, 8),
    bodies: [
      box(2, [0.2, 0.4], [0.4, 0.6], { name: 'hammer', ...moving(2, '0.4*t') }),
      box(2, [0.6, 0.3], [0.8, 0.7], { name: 'anvil' }),
    ],
    physics: { type: 'stokes', viscosity: 1 },
    time: { end: 1, steps: 5 },
  }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(RunError);
  for (const part of [/t = 0\.(49|5|6)/, /"hammer"/, /"anvil"/]) expect(error.message).toMatch(part);
});
