import { expect, test } from 'vitest';
import { caseOf, solve } from './solve.js';

const disk = (motion, center = [0.03, 0]) => ({
  name: 'disk',
  shape: { type: 'ball', center, radius: 0.3, segments: 48 },
  motion,
});
const tank = (motion, changes = {}) => ({
  mesh: {
    box: [
      [-1, -1],
      [1, 1],
    ],
    cells: 8,
  },
  bodies: [disk(motion)],
  physics: { type: 'navier-stokes', viscosity: 0.1, gravity: [0, -1] },
  time: { end: 0.3, steps: 3 },
  ...changes,
});

test('a neutrally buoyant body stays still', async () => {
  const { last } = await solve(tank({ free: { density: 1 } }));
  expect(Math.hypot(last['disk.vx'], last['disk.vy'], last['disk.wz'])).toBeLessThan(1e-8);
});

test('a light body rises steadily, alike on two ranks', async () => {
  const [one, two] = [
    await solve(tank({ free: { density: 0.05 } })),
    await solve(tank({ free: { density: 0.05 } }), 2),
  ];
  const speeds = one.history.map((row) => row['disk.vy']);
  speeds.forEach((speed, k) => expect(speed).toBeGreaterThan(speeds[k - 1] ?? 0));
  expect(two.last['disk.vy']).toBeCloseTo(one.last['disk.vy'], 7);
});

test('a hinged body with a spring and a damper, in nearly no fluid, is a damped oscillator', async () => {
  const mass = 24 * 0.09 * Math.sin(Math.PI / 24);
  const inertia = mass * ((0.09 * (2 + Math.cos(Math.PI / 24))) / 6 + 0.2 ** 2);
  const free = {
    density: 1,
    hinge: [0.03, 0.2],
    spin: 0.1,
    spring: { rotation: 5 * inertia },
    damper: { rotation: 2 * inertia },
  };
  const physics = { type: 'stokes', viscosity: 0.1, density: 1e-9 };
  const { last } = await solve(tank({ free }, { physics }));
  expect(last['disk.rz']).toBeCloseTo(0.05 * Math.exp(-0.3) * Math.sin(0.6), 4);
  expect(last['disk.x']).toBeCloseTo(0.03 + 0.2 * Math.sin(last['disk.rz']), 12);
});

test('in a steady problem the fluid balances an applied torque', async () => {
  const { last } = await solve(tank({ free: { density: 1, torque: 0.02, lock: ['x', 'y'] } }, { time: undefined }));
  expect(last['disk.mz']).toBeCloseTo(-0.02, 7);
});

test.each([{ end: 0.3, steps: 3 }, undefined])('a displacement that is rigid gives the rigid force', async (time) => {
  const changes = { time, method: { map: 'elastic', remap: 0 } };
  const rigid = await solve(tank({ translate: ['0.2*t', 0] }, changes));
  const deformed = await solve(tank({ displacement: ['0.2*t', 0] }, changes), 2);
  expect(deformed.last['disk.fx'] / rigid.last['disk.fx']).toBeCloseTo(1, 2);
});

test('a box bends, and a closed tank refuses a body that swells', async () => {
  const beam = {
    shape: { type: 'box', min: [-0.6, -0.2], max: [0.6, 0.2] },
    motion: { displacement: [0, 't*y*cos(pi*x/1.2)'] },
  };
  const changes = {
    bodies: [beam],
    mesh: {
      box: [
        [-1, -1],
        [1, 1],
      ],
      cells: 16,
    },
  };
  const { last } = await solve(tank(undefined, { ...changes, physics: { type: 'heat', diffusivity: 1 } }));
  expect(last.volume).toBeCloseTo(4 - 0.48 * (1 + (0.3 * 2) / Math.PI), 2);
  await expect(solve(tank({ displacement: ['t*x', 't*y'] }))).rejects.toThrow(/cannot conserve mass/);
});

test('a buoyant flow whose solution lies in the spaces is exact, on a moving mesh', async () => {
  const heat = { diffusivity: 0.5, expansion: 3, exact: 'x*y + x' };
  const physics = { ...tank().physics, exact: { velocity: ['y', 'x'], pressure: 'x' }, heat };
  const { errors } = await solve(tank({ translate: ['0.1*t', 0] }, { physics, method: { timeOrder: 2 } }));
  expect(Math.max(errors.l2, errors.temperatureL2)).toBeLessThan(1e-7);
});

test('the heat that a body gives off leaves through the box', async () => {
  const heat = { diffusivity: 0.1, expansion: 1, boundaries: { disk: { value: 1 }, ymax: { value: 0 } } };
  const { last } = await solve(tank(undefined, { physics: { ...tank().physics, heat }, time: undefined }));
  expect(last['disk.heat']).toBeGreaterThan(0.1);
  expect(last['ymax.heat'] / last['disk.heat']).toBeCloseTo(-1, 1);
});

test.each([
  [{ free: { density: 1 }, translate: ['t', 0] }, {}, /only one of/],
  [{ free: { density: 1, lock: ['x'], velocity: [1, 0] } }, {}, /velocity: it moves the body in a way that is held/],
  [{ free: { density: 1 } }, { boundaries: { default: 'outflow' } }, /wall or slip/],
  [{ free: { density: 1 } }, { physics: { type: 'heat', diffusivity: 1 } }, /only a flow/],
  [{ displacement: ['t*x', 0] }, { method: { map: 'rigid' } }, /deforms/],
  [undefined, { bodies: [{ motion: { frames: { files: ['a', 'b'], times: [0, 0.1] } } }] }, /the run spans 0 to 0.3/],
])('%j is refused', (motion, changes, message) => {
  expect(() => caseOf(tank(motion, changes))).toThrow(message);
});
