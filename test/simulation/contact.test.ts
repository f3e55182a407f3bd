import { expect, test } from 'vitest';
import { solve } from './solve.js';

const RADIUS = 0.25;
const tank = (body, physics, time, more = {}) => ({
  mesh: {
    box: [
      [0, 0],
      [1.25, 1],
    ],
    cells: [10, 8],
    refine: { gaps: 0 },
  },
  bodies: [{ name: 'it', ...body }],
  physics: { type: 'navier-stokes', viscosity: 0.05, gravity: [0, -1], ...physics },
  time,
  ...more,
});
const disk = (height, free) => ({ shape: { type: 'ball', center: [0.6, height], radius: RADIUS }, motion: { free } });
const block = (free) => ({ shape: { type: 'box', min: [0.2, 0], max: [0.7, 0.2] }, motion: { free } });

test('a block that starts on the floor rests there, with all its buoyancy', async () => {
  const { last } = await solve(tank(block({ density: 3 }), {}, { end: 1, steps: 2 }));
  expect(last['it.y']).toBeCloseTo(0.1005, 6);
  expect(last['it.fy']).toBeCloseTo(0.1, 5);
  expect(last['it.contact.fy']).toBeCloseTo(0.2, 5);
});

test('a block slides down a slope as Coulomb says, alike on two ranks', async () => {
  const slope = tank(
    block({ density: 100 }),
    { viscosity: 1e-4, gravity: [0.6, -0.8] },
    { end: 0.5, steps: 2 },
    { contact: { friction: 0.5 } },
  );
  const [one, two] = [await solve(slope), await solve(slope, 2)];
  expect(one.last['it.vx'] / (0.5 * 0.99 * (0.6 - 0.5 * 0.8))).toBeCloseTo(1, 1);
  expect(two.last['it.vx']).toBeCloseTo(one.last['it.vx'], 4);
});

test('a disk rolls by far more than its gap in each slab, and gains two thirds of the speed of a free fall', async () => {
  const slope = tank(
    disk(RADIUS, { density: 1, velocity: [0.5, 0], spin: -0.5 / RADIUS }),
    { density: 1e-4, gravity: [0.6, -0.8] },
    { end: 0.4, steps: 4 },
    { contact: { friction: 0.5, roughness: 0.004 } },
  );
  slope.mesh.refine.gaps = 2;
  const { last, history } = await solve(slope);
  expect(history).toHaveLength(4);
  expect(last['it.vx']).toBeCloseTo(0.5 + (2 / 3) * 0.6 * 0.4, 2);
  expect(last['it.x']).toBeCloseTo(0.6 + 0.5 * 0.4 + (1 / 3) * 0.6 * 0.4 ** 2, 2);
  expect(last['it.y']).toBeCloseTo(RADIUS + 0.004, 3);
});

test('a disk bounces from the floor at the speed that its restitution gives', async () => {
  const more = { contact: { restitution: 0.7 } };
  const { last } = await solve(tank(disk(0.3755, { density: 1 }), { density: 1e-7 }, { end: 0.6, steps: 3 }, more));
  expect(last['it.vy']).toBeCloseTo(0.7 * 0.5 - 0.1, 2);
  expect(last['it.y']).toBeCloseTo(0.2505 + 0.035 - 0.005, 2);
});

test('below the mesh, a disk sinks as its film lets it', async () => {
  const [from, force, end] = [0.002, 400, 0.1];
  const physics = { type: 'stokes', viscosity: 1, gravity: [0, 0] };
  const { last } = await solve(
    tank(disk(RADIUS + from, { density: 1, force: [0, -force] }), physics, { end, steps: 4 }),
  );
  const exact = (from ** -0.5 + (force * end) / (6 * Math.SQRT2 * Math.PI * RADIUS ** 1.5)) ** -2;
  expect(Math.abs((last['it.y'] - RADIUS) / exact - 1)).toBeLessThan(0.1);
  expect(last['it.lubrication.fy']).toBeGreaterThan(0.8 * force);
});

test('a light disk under a heavy load does not hover above the floor', async () => {
  const pressed = disk(RADIUS + 0.004, { density: 1e-3, force: [0, -400] });
  const { last } = await solve(tank(pressed, { type: 'stokes', density: 1e-3 }, { end: 0.05, steps: 3 }));
  expect(Math.abs((last['it.y'] - RADIUS) / 0.0005 - 1)).toBeLessThan(0.2);
});

test('a body leaves through an open face with the stream', async () => {
  const boundaries = { xmin: { velocity: [1, 0] }, xmax: 'outflow', it: 'wall', default: 'slip' };
  const physics = { gravity: [0, 0], initial: [1, 0] };
  const { last } = await solve(
    tank(disk(0.5, { density: 1, velocity: [1, 0] }), physics, { end: 1, steps: 6 }, { boundaries }),
  );
  expect(last['it.x']).toBeCloseTo(1.6, 6);
});
