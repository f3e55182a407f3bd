import { describe, expect, test } from 'vitest';
import { ball, box, unitMesh } from '../simulation/cases.js';
import { solve } from '../simulation/solve.js';

const channel = (dimension, cells = 3) => unitMesh(dimension, cells);
const along = (dimension, ...components) => [...components, 0, 0].slice(0, dimension);
const poiseuille = (dimension) => ({
  xmin: { velocity: along(dimension, '4*y*(1 - y)') },
  ...(dimension === 3 && { zmin: 'slip', zmax: 'slip' }),
});

describe('gravity', () => {
  test.each([2, 3])('adds only a hydrostatic pressure to a level channel, in %iD', async (dimension) => {
    const { last } = await solve(
      {
        mesh: channel(dimension, 2),
        physics: { type: 'navier-stokes', viscosity: 0.1, density: 2, gravity: along(dimension, 0, -10) },
        boundaries: { ...poiseuille(dimension), xmax: 'outflow' },
        output: { probes: { low: along(dimension, 1, 0.25) } },
      },
      2,
    );
    expect(last['low.ux']).toBeCloseTo(0.75, 7);
    expect(last['low.p']).toBeCloseTo(2 * 10 * 0.75, 7);
  });

  test.each([1, 1000])('leaves water still at no cost, with %i units to the metre', async (unit) => {
    const at = (...point) => point.map((value) => unit * value);
    const density = 1000 / unit ** 3;
    const { last, iterations } = await solve({
      mesh: { box: [at(7, 3), at(7.3, 3.2)], cells: 6 },
      bodies: [box(2, at(7.25, 3.15), at(7.4, 3.3)), box(2, at(7.1, 3.05), at(7.2, 3.08), { name: 'block' })],
      physics: { type: 'navier-stokes', viscosity: 1e-6 * unit ** 2, density, gravity: at(0, -9.81) },
      boundaries: { xmin: 'outflow', xmax: 'outflow', ymax: 'outflow' },
      time: { end: 1, steps: 2 },
      output: { probes: { deep: at(7.29, 3.01) } },
    });
    expect([iterations, last.energy]).toEqual([0, 0]);
    expect(last['deep.p'] / (density * 9.81 * 0.19 * unit ** 2)).toBeCloseTo(1, 10);
    expect(last['block.fy'] / (density * 9.81 * 0.003 * unit ** 3)).toBeCloseTo(1, 10);
  });

  test('counts depth from the highest point that the fluid wets', async () => {
    const { last } = await solve({
      mesh: channel(2),
      bodies: [box(2, [-1, 0.6], [2, 2])],
      physics: { type: 'stokes', viscosity: 1, gravity: [0, -10] },
      boundaries: { xmax: 'outflow', ymax: 'outflow' },
    });
    expect(last['xmax.pressure']).toBeCloseTo(3, 10);
  });

  test('drains a pipe between two level outflows', async () => {
    const { last } = await solve({
      mesh: channel(2),
      physics: { type: 'stokes', viscosity: 0.5, gravity: [0, -6] },
      boundaries: { ymin: 'outflow', ymax: 'outflow' },
    });
    expect(last['ymin.flow']).toBeCloseTo(1, 8);
    expect(last['ymin.pressure']).toBeCloseTo(0, 8);
  });

  test('drains no box that turns with a body, as its faces pass through the level', async () => {
    const run = (gravity) =>
      solve({
        mesh: { ...channel(2, 4), follow: 'body1' },
        bodies: [ball(2, [0.5, 0.5], 0.2, { motion: { rotate: { center: [0.5, 0.5], angle: 'pi*t' } } }, 32)],
        physics: { type: 'stokes', viscosity: 1, gravity },
        boundaries: { body1: 'wall', default: 'outflow' },
        time: { end: 0.5, steps: 2 },
      });
    expect((await run([0, -10])).last.energy).toBeCloseTo((await run([0, 0])).last.energy, 8);
  });

  test('leaves a pressure the mean of its boundary, and a traction the true one', async () => {
    const { last } = await solve({
      mesh: channel(2),
      physics: { type: 'stokes', viscosity: 1, gravity: [0, -10] },
      boundaries: { xmin: { pressure: 7 }, xmax: { traction: ['10*y - 12', 0] } },
    });
    expect([last['xmin.pressure'], last['xmax.pressure'], last['xmax.flow']]).toEqual(
      [7, 7, 0].map((value) => expect.closeTo(value, 9)),
    );
  });
});

describe('neither the answer nor the work depends on', () => {
  /** A rod sways in a stream. The results are in the units of the plain case. */
  async function swayingRod({ outlet = 'outflow', length = 1, time = 1, mass = 1, origin = 0, free = false }) {
    const at = (...point) => point.map((value) => length * (origin + value));
    const [speed, density] = [length / time, mass / length ** 3];
    const sway = { translate: [0, `${0.05 * length} * (1 - cos(${3 / time} * t))`] };
    const { last, iterations, slabs } = await solve({
      mesh: { box: [at(0, 0), at(2, 1)], cells: [10, 5] },
      bodies: [
        ball(2, at(0.73, 0.46), 0.17 * length, {
          name: 'rod',
          motion: free ? { free: { density: 2 * density } } : sway,
        }),
      ],
      physics: {
        type: 'navier-stokes',
        viscosity: 0.02 * speed * length,
        density,
        initial: [speed, 0],
        gravity: [0, (-0.1 * speed) / time],
      },
      boundaries: { xmin: { velocity: [speed, 0] }, xmax: outlet, ymin: 'slip', ymax: 'slip' },
      time: { end: 0.2 * time, steps: 2 },
      method: { tolerance: 1e-6 },
      output: { probes: { wake: at(1.2, 0.6) } },
    });
    const force = density * speed ** 2 * length;
    return { values: [last['rod.fx'] / force, last['rod.fy'] / force, last['wake.ux'] / speed], iterations, slabs };
  }

  async function expectAlike(plain, ...variations) {
    const { values, iterations, slabs } = await swayingRod(plain);
    for (const variation of variations) {
      const found = await swayingRod({ ...plain, ...variation });
      expect(found.values, JSON.stringify(variation)).toEqual(values.map((value) => expect.closeTo(value, 5)));
      expect(found.slabs).toBe(slabs);
      expect(Math.abs(found.iterations - iterations), JSON.stringify(variation)).toBeLessThanOrEqual(1);
    }
  }

  test('a constant in the pressure', async () => {
    await expectAlike({}, ...[1, -1e6, 1e12].map((pressure) => ({ outlet: { pressure } })));
    await expectAlike({ outlet: { traction: [0, 0] } }, { outlet: { traction: [-1e12, 0] } });
    await expectAlike({ free: true }, { outlet: { pressure: 1e12 } });
    const windkessel = { proximal: 1, capacitance: 0.1, distal: 2 };
    await expectAlike({ outlet: { windkessel } }, { outlet: { windkessel: { ...windkessel, pressure: 1e9 } } });
  });

  test('the units', () =>
    expectAlike({}, { length: 1e-6, time: 1e6, mass: 1e-6 }, { length: 1e6, time: 1e-6, mass: 1e6 }));

  test('the origin', () => expectAlike({}, { origin: 1e6 }));
});

describe('fluid that enters an open boundary', () => {
  test.each([
    ['outflow', { end: 4, steps: 16 }],
    [{ traction: [0, 0] }, { end: 4, steps: 16 }],
    [{ pressure: 5 }, undefined],
  ])('cannot feed itself through %j', async (ymin, time) => {
    const { history } = await solve({
      mesh: {
        box: [
          [0, 0],
          [5, 2],
        ],
        cells: [15, 6],
      },
      bodies: [ball(2, [3.2, 1.25], 0.5, { name: 'rod' })],
      physics: { type: 'navier-stokes', viscosity: 0.04, initial: [1, 0] },
      boundaries: { ymin, rod: 'wall', default: { velocity: [1, 0] } },
      time,
    });
    // The undisturbed stream has an energy of 5.
    expect(Math.max(...history.map(({ energy }) => energy))).toBeLessThan(7);
    expect(history.at(-1)['rod.fx']).toBeGreaterThan(0.5);
  });

  test.each([{ pressure: 1 }, { traction: [1, 0] }])(
    'has the stress of %j at an inlet, even at a slant',
    async (xmin) => {
      const { last } = await solve({
        mesh: channel(2, 6),
        bodies: [box(2, [0.15, -1], [0.4, 0.6], { name: 'step' })],
        physics: { type: 'navier-stokes', viscosity: 0.05 },
        boundaries: { xmin, xmax: 'outflow', ymin: 'slip', ymax: 'slip' },
      });
      // Damping would take the dynamic pressure off, which is at least half the square of the mean speed.
      expect(Math.abs(last['xmin.pressure'] - 1)).toBeLessThan(0.1 * last['xmin.flow'] ** 2);
    },
  );

  test.each([
    [{ pressure: 0.08 }, 'outflow'],
    ['outflow', { pressure: -0.08 }],
  ])("keeps Poiseuille's profile from %j to %j", async (xmin, xmax) => {
    const { last } = await solve({
      mesh: channel(2, 4),
      physics: { type: 'navier-stokes', viscosity: 0.005, density: 2 },
      boundaries: { xmin, xmax },
      output: { probes: { middle: [0, 0.5] } },
    });
    expect(last['middle.ux']).toBeCloseTo(1, 7);
    expect(last['xmin.pressure'] - last['xmax.pressure']).toBeCloseTo(0.08, 8);
  });
});
