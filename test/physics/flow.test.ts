import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/support/errors.js';
import { ball, box, historyDifference, moving, rateOf, unitMesh, waves } from '../simulation/cases.js';
import { solve } from '../simulation/solve.js';

const turning = (dimension) =>
  box(dimension, [0.35, 0.4, 0.38], [0.65, 0.6, 0.63], {
    name: 'paddle',
    motion: { rotate: { center: Array(dimension).fill(0.5), angle: 't' } },
  });

test.each([
  [{ timeOrder: 2 }, 8],
  [{ timeOrder: 2, stabilization: 'ghost' }, 8],
  [{ timeOrder: 3, spaceOrder: 3 }, 6],
])('a manufactured flow around a turning body converges at the optimal rates with %j', async (method, cells) => {
  const errorsOn = async (n) => {
    const physics = { type: 'navier-stokes', viscosity: 1, exact: waves(2) };
    const time = { end: 0.1, steps: (2 * n) / cells };
    return (await solve({ mesh: unitMesh(2, n), bodies: [turning(2)], physics, time, method })).errors;
  };
  const [coarse, fine] = [await errorsOn(cells), await errorsOn(2 * cells)];
  const order = method.spaceOrder ?? 2;
  for (const [norm, rate] of Object.entries({ l2: order + 1, h1: order, pressureL2: order }))
    expect(rateOf(coarse[norm], fine[norm]), norm).toBeGreaterThan(rate - 0.2);
});

test.each([
  [2, 'aggregation', { refine: { levels: 1 } }],
  [2, 'ghost', {}],
  // With so few cells the ball is in a narrow gap, where slabs would be cut at their ends and not transferred.
  [3, 'aggregation', { refine: { gaps: 0 } }],
])('a quadratic flow is reproduced through a transfer in %dD, with %s', async (dimension, stabilization, mesh) => {
  const velocity = ['y^2 + t', 'x^2 - x*t', 'x*y'].slice(0, dimension);
  const { errors, transfers } = await solve({
    mesh: unitMesh(dimension, dimension === 2 ? 7 : 3, mesh),
    bodies: [ball(dimension, [0.45, 0.5, 0.5], 0.2, moving(dimension, '0.1*t'))],
    physics: { type: 'navier-stokes', viscosity: 0.05, density: 3, exact: { velocity, pressure: 'x - 2*y + t' } },
    time: { end: 0.4, steps: 2 },
    method: { timeOrder: 2, remap: 0, stabilization },
  });
  expect(transfers).toBe(1);
  expect(Math.max(errors.h1, errors.pressureL2)).toBeLessThan(1e-6);
});

describe('a channel between cut walls', () => {
  // Poiseuille's flow between y = 0.13 and 0.83, of a fluid with ρ ν = 0.3.
  const inlet = { velocity: ['(y - 0.13) * (0.83 - y)', 0] };
  const shear = '0.3 * (0.96 - 2*y)';
  const channel = (boundaries, top = 0.83) =>
    solve({
      mesh: unitMesh(2, 4),
      bodies: [box(2, [-1, -1], [2, 0.13], { name: 'floor' }), box(2, [-1, top], [2, 2], { name: 'roof' })],
      physics: { type: 'navier-stokes', viscosity: 0.1, density: 3 },
      boundaries,
      output: { probes: { at: [0.3, 0.33] } },
    });

  test.each([
    ['an outflow', { xmin: inlet, xmax: 'outflow' }, 0],
    ['a traction at each end', { xmin: { traction: [2.6, `-${shear}`] }, xmax: { traction: [-2, shear] } }, 2],
    ['a velocity at each end, and so a mean pressure of 0', { xmin: inlet, xmax: inlet }, -0.3],
  ])('has the exact flow and forces with %s', async (_, boundaries, endPressure) => {
    const { last } = await channel(boundaries);
    const expected = {
      'at.ux': 0.2 * 0.5,
      'at.uy': 0,
      'at.p': endPressure + 0.6 * 0.7,
      'floor.fx': 0.3 * 0.7,
      'floor.fy': -(endPressure + 0.3),
      'roof.fy': endPressure + 0.3,
    };
    for (const [column, value] of Object.entries(expected)) expect(last[column], column).toBeCloseTo(value, 7);
  });

  test('is halved by a slip wall, which feels no drag', async () => {
    const { last } = await channel({ xmin: inlet, xmax: 'outflow', roof: 'slip' }, 0.48);
    expect(last['at.ux']).toBeCloseTo(0.1, 7);
    expect(last['roof.fx']).toBeCloseTo(0, 7);
  });

  test('refuses an inflow that has no way out', async () => {
    const error = await channel({ xmin: inlet }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/cannot conserve mass.*0\.05717 per unit time flows in/);
  });
});

test.each([2, 3])('gravity gives the buoyancy of Archimedes, and its moment, in %dD', async (dimension) => {
  const motion = { rotate: { center: [0.2, 0.5, 0.4].slice(0, dimension), angle: 0 } };
  const { last } = await solve({
    mesh: unitMesh(dimension, 3),
    bodies: [box(dimension, [0.3, 0.4, 0.25], [0.7, 0.6, 0.75], { name: 'block', motion })],
    physics: { type: 'stokes', viscosity: 0.01, density: 900, gravity: [0, -10, 0].slice(0, dimension) },
  });
  const lift = 9000 * (dimension === 2 ? 0.08 : 0.04);
  const expected = { fx: 0, fy: lift, mz: 0.3 * lift, ...(dimension === 3 && { fz: 0, mx: -0.1 * lift, my: 0 }) };
  for (const [name, value] of Object.entries(expected)) expect(last[`block.${name}`], name).toBeCloseTo(value, 5);
});

test('a container that accelerates feels the mass of its fluid', async () => {
  const { history } = await solve({
    mesh: unitMesh(2, 8),
    bodies: [box(2, [0.21, 0.3], [0.61, 0.6], { name: 'tank', domain: 'inside', ...moving(2, '0.1*t^2') })],
    physics: { type: 'navier-stokes', viscosity: 0.01, density: 5 },
    time: { end: 1, steps: 3 },
    method: { remap: 0 },
  });
  for (const row of history) expect(row['tank.fx']).toBeCloseTo(-5 * 0.12 * 0.2, 7);
});

test.each([1, 3])('two closed pieces each have a mean pressure of 0, on %d ranks', async (ranks) => {
  const { last } = await solve(
    {
      mesh: unitMesh(2, 6),
      bodies: [box(2, [-1, 0.4], [2, 0.41])],
      physics: { type: 'stokes', viscosity: 1, density: 2, gravity: [0, -10] },
      output: { probes: { low: [0.3, 0.39], high: [0.3, 0.42] } },
    },
    ranks,
  );
  expect(last['low.p']).toBeCloseTo(-20 * (0.39 - 0.2), 7);
  expect(last['high.p']).toBeCloseTo(-20 * (0.42 - 0.705), 7);
});

test("a turning cylinder feels Couette's moment", async () => {
  const rotor = { name: 'rotor', motion: { rotate: { center: [0.5, 0.5], angle: '3*t' } } };
  const { last } = await solve({
    mesh: unitMesh(2, 24),
    bodies: [
      ball(2, [0.5, 0.5], 0.22, rotor, 256),
      ball(2, [0.5, 0.5], 0.45, { name: 'stator', domain: 'inside' }, 256),
    ],
    physics: { type: 'navier-stokes', viscosity: 0.1, density: 2 },
  });
  const moment = (4 * Math.PI * 0.2 * 3) / (0.22 ** -2 - 0.45 ** -2);
  expect(Math.abs(last['rotor.mz'] / moment + 1)).toBeLessThan(0.002);
  expect(Math.abs(last['stator.mz'] / moment - 1)).toBeLessThan(0.002);
});

test.each([
  [2, 10],
  [3, 4],
])('1 and 3 ranks agree in %dD', async (dimension, cells) => {
  const data = {
    mesh: unitMesh(dimension, cells),
    bodies: [turning(dimension)],
    physics: { type: 'navier-stokes', viscosity: 0.05 },
    boundaries: { xmin: { velocity: ['t*y*(1 - y)', 0, 0].slice(0, dimension) }, xmax: 'outflow' },
    time: { end: 0.2, steps: 2 },
    method: { remap: 0 },
    output: { probes: { wake: [0.8, 0.4, 0.5].slice(0, dimension) } },
  };
  expect(historyDifference(await solve(data, 3), await solve(data))).toBeLessThan(1e-8);
});

test("in 3D, multigrid and the pressure's Schur solver keep Stokes iterations level as h is halved", async () => {
  const iterationsOn = async (cells) => {
    const { meanIterations } = await solve({
      mesh: unitMesh(3, cells),
      bodies: [ball(3, [0.48, 0.52, 0.5], 0.23, {}, 24)],
      physics: { type: 'stokes', viscosity: 1 },
      boundaries: { xmin: { velocity: ['y*(1 - y)*z*(1 - z)', 0, 0] }, xmax: 'outflow' },
      method: { tolerance: 1e-8 },
    });
    return meanIterations;
  };
  // Both have more unknowns than the coarsest level, which is solved exactly.
  const [coarse, fine] = [await iterationsOn(7), await iterationsOn(14)];
  expect(coarse).toBeGreaterThan(10);
  expect(fine).toBeLessThan(1.2 * coarse);
});

test('flow at Re 1000 on a coarse mesh stays bounded, and smooth upstream', async () => {
  const { history } = await solve({
    mesh: {
      box: [
        [0, 0],
        [4, 2],
      ],
      cells: [16, 8],
    },
    bodies: [ball(2, [1.5, 1.03], 0.25, { name: 'rod' })],
    physics: { type: 'navier-stokes', viscosity: 0.0005 },
    boundaries: { xmin: { velocity: [1, 0] }, xmax: 'outflow', rod: 'wall', default: 'slip' },
    time: { end: 5, steps: 20 },
    output: { probes: { ahead: [0.3, 1], wake: [2.5, 1] } },
  });
  for (const row of history) {
    expect(Math.hypot(row['ahead.ux'] - 1, row['ahead.uy'])).toBeLessThan(0.1);
    expect(Math.hypot(row['wake.ux'], row['wake.uy'])).toBeLessThan(2);
    expect(row['rod.fx']).toBeGreaterThan(0);
    expect(row['rod.fx']).toBeLessThan(1);
  }
});

test('a nearly inviscid flow that turns back is solved without halving a slab', async () => {
  const free = { density: 0.05, spring: { translation: 10 }, velocity: [0, 0.01] };
  const { slabs } = await solve({
    mesh: {
      box: [
        [-0.8, -0.8],
        [0.8, 0.8],
      ],
      cells: 24,
    },
    bodies: [
      { shape: { type: 'ball', center: [0, 0], radius: 0.25 }, motion: { free } },
      { shape: { type: 'ball', center: [0, 0], radius: 0.75 }, domain: 'inside' },
    ],
    physics: { type: 'navier-stokes', viscosity: 1e-6 },
    time: { end: 0.4, steps: 8 },
  });
  expect(slabs).toBe(8);
});

test('a steady flow beyond what its mesh can hold says how far it was followed', async () => {
  const cavity = {
    mesh: unitMesh(2, 12),
    physics: { type: 'navier-stokes', viscosity: 2e-4 },
    boundaries: { ymax: { velocity: [1, 0] } },
  };
  await expect(solve(cavity)).rejects.toThrow(/at \d\d% of the convection.*Refine it/);
});

test('in 3D, the pressure is preconditioned with the whole time matrix', async () => {
  const iterations = async (timeOrder) => {
    const { meanIterations } = await solve({
      mesh: unitMesh(3, 6),
      physics: { type: 'stokes', viscosity: 0.01 },
      boundaries: { xmin: { velocity: ['t', 0, 0] }, xmax: 'outflow' },
      time: { end: 0.02, steps: 1 },
      method: { timeOrder },
    });
    return meanIterations;
  };
  // With the shift alone in its place, the ratio is above 3.
  expect((await iterations(2)) / (await iterations(0))).toBeLessThan(2.5);
});
