import { describe, expect, test } from 'vitest';
import { ball, box, moving, rateOf } from './cases.js';
import { wholeAndResumed } from './resumed.js';
import { solve } from './solve.js';

const looksBack = ({ epoch }) => epoch.looksBack;
const column = ({ history }, name) => history.map((row) => row[name]);
const largest = (values) => Math.max(...values.map(Math.abs));

test('a shaft that whirls has its exact force at every step', async () => {
  const { history, inspected } = await solve(
    {
      mesh: {
        box: [
          [-2.2, -2.3],
          [2.3, 2.2],
        ],
        cells: 10,
      },
      bodies: [
        ball(2, [0, 0], 2, { domain: 'inside' }, 1024),
        ball(2, [0, 0.99], 1, { name: 'shaft', ...moving(2, '-0.99*sin(t)', '0.99*(cos(t) - 1)') }, 512),
      ],
      physics: { type: 'stokes', viscosity: 1e5, density: 1e-5 },
      time: { end: 0.3, steps: 3 },
    },
    1,
    looksBack,
  );
  // From the series in bipolar coordinates.
  const drag = 634.3627 * 0.99;
  expect(inspected).toEqual([true]);
  expect(history).toHaveLength(3);
  for (const { t, 'shaft.fx': fx, 'shaft.fy': fy } of history)
    expect(Math.hypot(fx - drag * Math.cos(t), fy - drag * Math.sin(t))).toBeLessThan(0.01 * drag);
});

test.each([2, 3])('the force on a piston that overlaps its cylinder is of second order, in %sD', async (dimension) => {
  const errorIn = async (steps) => {
    const { last } = await solve({
      mesh: {
        box: [
          [0, 0, 0],
          [2, 1.2, 1.2],
        ].map((corner) => corner.slice(0, dimension)),
        cells: [5, 2, 2].slice(0, dimension),
      },
      bodies: [
        box(dimension, [-1, 0.1, 0.1], [4, 1.1, 1.1], { name: 'cylinder', domain: 'inside' }),
        box(dimension, [-2, 0.05, 0.05], [0.5, 1.15, 1.15], { name: 'piston', ...moving(dimension, 'exp(t) - 1 - t') }),
      ],
      physics: { type: 'navier-stokes', viscosity: 0.05 },
      boundaries: { cylinder: 'slip', xmax: 'outflow' },
      time: { end: 0.8, steps },
    });
    const length = 1.5 - (Math.exp(0.8) - 1.8);
    return Math.abs(last['piston.fx'] / (-length * Math.exp(0.8)) - 1);
  };
  const [coarse, fine] = [await errorIn(4), await errorIn(8)];
  expect(fine).toBeLessThan(0.004);
  expect(rateOf(coarse, fine)).toBeGreaterThan(1.8);
});

describe('a gate', () => {
  const gate = (boundaries, more = {}) => ({
    mesh: {
      box: [
        [0, 0],
        [2, 1],
      ],
      cells: [10, 5],
    },
    bodies: [box(2, [0.93, 1.04], [1.11, 3], { name: 'gate', ...moving(2, 0, '-1.2*sin(pi*t)') })],
    physics: { type: 'navier-stokes', viscosity: 1e6, density: 1e-6 },
    boundaries: { xmax: 'outflow', ...boundaries },
    time: { end: 1, steps: 10 },
    ...more,
  });

  test('comes in through the box, shuts the flow and lets it pass again, each in the step when it does', async () => {
    const driven = { xmin: { traction: [1e6, 0] } };
    const flow = column(await solve(gate(driven)), 'xmax.flow');
    const open = (await solve(gate(driven, { time: undefined }))).last['xmax.flow'];
    expect(largest(flow.slice(3, 6))).toBeLessThan(1e-9 * open);
    expect(flow[0]).toBeLessThan(0.9 * open);
    // Creeping flow has no memory.
    for (const k of [0, 1, 2]) expect(flow[8 - k] / flow[k]).toBeCloseTo(1, 2);
    expect(flow[9] / open).toBeCloseTo(1, 3);
  });

  test('that shuts on a given inflow ends the run', async () => {
    await expect(solve(gate({ xmin: { velocity: ['y*(1 - y)', 0] } }))).rejects.toThrow(
      /t = 0\.4.*"gate" touches .*ymin.*shut in/,
    );
  });
});

describe('round walls slide under the mesh', () => {
  test('so a vane in its drum needs no new cut, and keeps the volume', async () => {
    const run = await solve({
      mesh: {
        box: [
          [0, 0],
          [5, 5],
        ],
        cells: 10,
      },
      bodies: [
        ball(2, [2.4, 2.6], 2, { domain: 'inside' }, 32),
        box(2, [2.2, 3.3], [2.5, 4.9], { name: 'vane', motion: { rotate: { center: [2.4, 2.6], angle: '-3*t' } } }),
      ],
      physics: { type: 'stokes', viscosity: 1e4 },
      time: { end: 1, steps: 5 },
    });
    expect(run).toMatchObject({ slabs: 5, transfers: 0 });
    for (const volume of column(run, 'volume')) expect(volume).toBeCloseTo(run.last.volume, 11);
    expect(run.history[1]['vane.mz'] / run.last['vane.mz']).toBeCloseTo(1, 5);
  });

  test('so a rotor far from its round tank needs none, and has a steady torque', async () => {
    const center = [0.52, 0.49];
    const run = await solve({
      mesh: {
        box: [
          [0, 0],
          [1, 1],
        ],
        cells: 16,
      },
      bodies: [
        ball(2, center, 0.45, { domain: 'inside' }, 64),
        box(2, [0.37, 0.46], [0.67, 0.52], { name: 'rotor', motion: { rotate: { center, angle: '3*t' } } }),
      ],
      physics: { type: 'stokes', viscosity: 1e4 },
      time: { end: 1, steps: 5 },
    });
    expect(run).toMatchObject({ slabs: 5, transfers: 0 });
    expect(run.history[1]['rotor.mz'] / run.last['rotor.mz']).toBeCloseTo(1, 5);
  });

  test('so a shaft that conducts needs none either, and keeps the heat', async () => {
    const spin = { rotate: { center: [0.42, 0], angle: '3*t' } };
    const run = await solve({
      mesh: {
        box: [
          [-1.1, -1.12],
          [1.13, 1.1],
        ],
        cells: 8,
        refine: { gaps: 2 },
      },
      bodies: [
        ball(2, [0, 0], 1, { domain: 'inside' }, 128),
        ball(2, [0.42, 0], 0.5, { name: 'shaft', motion: spin, heat: { diffusivity: 1e-3, capacity: 100 } }, 64),
      ],
      physics: { type: 'stokes', viscosity: 1, heat: { diffusivity: 0.01, initial: '2 + y' } },
      time: { end: 0.3, steps: 3 },
      output: { probes: { inside: [0.67, 0] } },
    });
    const heats = run.history.map((row) => row.integral + row['shaft.integral']);
    expect(run.transfers).toBe(0);
    expect(heats[2] / heats[0]).toBeCloseTo(1, 5);
    expect(run.last['inside.T']).toBeCloseTo(2 - 0.25 * Math.sin(0.9), 2);
  });

  test.each([0.36, 0.39])('so a wheel at the height %s moves the far fluid evenly', async (height) => {
    const motion = { translate: ['t', 0], rotate: { center: [1.3, height], angle: '-t/0.4' } };
    const run = await solve({
      mesh: {
        box: [
          [0, 0],
          [4, 1.5],
        ],
        cells: [20, 8],
      },
      bodies: [ball(2, [1.3, height], 0.4, { motion }, 128)],
      physics: { type: 'stokes', viscosity: 0.1 },
      boundaries: { ymax: 'outflow' },
      time: { end: 0.6, steps: 6 },
      output: { probes: { far: [3.2, 0.8] } },
    });
    const rises = column(run, 'far.ux').map((speed, k, all) => speed - all[k - 1]);
    for (const k of [2, 3, 4, 5]) expect(Math.abs(rises[k] / rises[k - 1] - 1)).toBeLessThan(0.25);
  });
});

test('a blade that scrapes a floor keeps the integral of a dye', async () => {
  const run = await solve(
    {
      mesh: {
        box: [
          [0, 0],
          [2, 1],
        ],
        cells: [10, 5],
      },
      bodies: [box(2, [-1, -1], [3, 0.07]), box(2, [0.43, -0.1], [0.61, 0.62], moving(2, 't^2'))],
      physics: {
        type: 'stokes',
        viscosity: 0.1,
        scalars: { dye: { diffusivity: 0.01, initial: 'tanh(4*(x - 1)) + 1' } },
      },
      time: { end: 0.6, steps: 3 },
    },
    2,
    looksBack,
  );
  expect(run.inspected).toEqual([true, true]);
  expect(run.last['dye.integral']).toBeCloseTo(run.history[0]['dye.integral'], 9);
});

test('a block that slides just above a floor has the same history after a resume, and on other ranks', async () => {
  const data = {
    mesh: {
      box: [
        [0, 0],
        [2, 1],
      ],
      cells: [10, 5],
    },
    bodies: [box(2, [0.5, 0.03], [0.9, 0.5], { name: 'block', ...moving(2, 't^2', '0.02*t') })],
    physics: { type: 'navier-stokes', viscosity: 0.05, heat: { diffusivity: 0.1, initial: 'x*y' } },
    boundaries: { ymax: 'outflow' },
    time: { end: 0.6, steps: 4 },
  };
  const [whole, resumed] = await wholeAndResumed(data, ({ simulation }) =>
    expect(simulation.solution.epoch).toMatchObject({ looksBack: true, gaps: { depth: 3 } }),
  );
  whole.forEach((value, k) => expect(resumed[k]).toBeCloseTo(value, 6));
});
