import { describe, expect, it } from 'vitest';
import { StepControl } from '../../src/simulation/step-control.js';
import { solve } from './solve.js';

/** A wall that starts to slide at once. Its stress is √(ν / πt). */
const sliding = (time, timeOrder = 1, speed = '1') => ({
  mesh: {
    box: [
      [0, -0.13],
      [0.2, 0.8],
    ],
    cells: [2, 31],
  },
  bodies: [{ name: 'plate', shape: { type: 'box', min: [-1, -1], max: [2, 0] } }],
  physics: { type: 'stokes', viscosity: 0.01 },
  boundaries: { plate: { velocity: [speed, 0] }, xmin: 'outflow', xmax: 'outflow' },
  time,
  method: { timeOrder },
});
const missOf = (row) => Math.abs(row['plate.fx'] / (-0.2 * Math.sqrt(0.01 / (Math.PI * row.t))) - 1);

describe('a sudden start', () => {
  it.each([0, 1, 2])('has the right force in its first row at order %i, and no further rows', async (order) => {
    const { history, slabs } = await solve(sliding({ end: 1, steps: 4 }, order));
    expect(history.map(({ t }) => t)).toEqual([0.25, 0.5, 0.75, 1]);
    expect(slabs).toBe(4);
    expect(missOf(history[0])).toBeLessThan(order === 0 ? 0.07 : 0.02);
  });

  it('is told from a smooth one, also on a mesh that cannot hold the initial value', async () => {
    expect((await solve(sliding({ end: 1, steps: 2 }, 1, 't'))).innerSlabs).toBe(0);
    const heat = (rest) => ({
      mesh: {
        box: [
          [0, 0],
          [1, 1],
        ],
        cells: 2,
      },
      physics: { type: 'heat', diffusivity: 1, initial: '300 + sin(9*x)' },
      boundaries: { default: { value: `300 + sin(9*x) + ${rest}` } },
      time: { end: 1, steps: 2 },
    });
    expect((await solve(heat('t'))).innerSlabs).toBe(0);
    expect((await solve(heat('0.2'), 2)).innerSlabs).toBe(2);
  });
});

describe('steps that adapt', () => {
  it('keep the rows that the case gives', async () => {
    const { history, innerSlabs } = await solve(sliding({ end: 1, steps: 4, tolerance: 0.003 }));
    expect(history.map(({ t }) => t)).toEqual([0.25, 0.5, 0.75, 1]);
    expect(innerSlabs).toBeGreaterThan(8);
    expect(Math.max(...history.map(missOf))).toBeLessThan(0.01);
  });

  it('are short at a pulse and long around it, alike on three ranks', async () => {
    const pulse = {
      mesh: {
        box: [
          [0, 0],
          [1, 1],
        ],
        cells: 3,
      },
      physics: { type: 'heat', diffusivity: 1, exact: 'x*y + exp(-((t - 0.51) / 0.02)^2) * x^2' },
      time: { end: 1, tolerance: 1e-3 },
    };
    const { history } = await solve(pulse);
    const lengths = history.map(({ t }, k) => t - (history[k - 1]?.t ?? 0));
    const shortest = lengths.indexOf(Math.min(...lengths));
    expect(Math.abs(history[shortest].t - 0.51)).toBeLessThan(0.05);
    expect(lengths[shortest]).toBeLessThan(lengths[0] / 10);
    expect(lengths.at(-1)).toBeGreaterThan(10 * lengths[shortest]);
    for (const { t, integral } of history)
      expect(Math.abs(integral - 0.25 - Math.exp(-(((t - 0.51) / 0.02) ** 2)) / 3)).toBeLessThan(1e-3 / 3);
    expect((await solve(pulse, 3)).history.map(({ t }) => t)).toEqual(history.map(({ t }) => t));
  });

  it('do not soon try again a length that has failed', async () => {
    const control = new StepControl(0.01, 1, 1, 1);
    // Each slab that can be solved has no error, and so asks for a longer one.
    control.excessOf = async () => 0;
    const solved = [];
    let time = 0;
    const attempt = async (end, _, accepts) => {
      solved.push(end - time < 0.02 && (await accepts()));
      return solved.at(-1) ? { time: (time = end) } : undefined;
    };
    for await (const solution of control.advance(0, 1, attempt)) expect(solution.time).toBe(time);
    expect(time).toBe(1);
    const runs = solved.map(Number).join('').split('0').slice(0, -1).filter(Boolean);
    expect(Math.min(...runs.map(({ length }) => length))).toBeGreaterThanOrEqual(8);
  });
});

describe('a run checks itself', () => {
  const warningsOf = async (data, ranks = 1) =>
    (await solve(data, ranks, ({ epoch }) => epoch.problem.warnings.list)).inspected[0];

  it('and warns of a mesh on which the drag is far off', async () => {
    const rod = (levels) => ({
      mesh: {
        box: [
          [0, 0],
          [2.2, 0.41],
        ],
        cells: [22, 4],
        refine: { levels },
      },
      bodies: [{ name: 'rod', shape: { type: 'ball', center: [0.2, 0.2], radius: 0.05, segments: 64 } }],
      physics: { type: 'navier-stokes', viscosity: 0.001 },
      boundaries: { xmin: { velocity: ['1.2*y*(0.41 - y) / 0.41^2', 0] }, xmax: 'outflow' },
    });
    expect(await warningsOf(rod(0), 2)).toEqual([
      { code: 'resolution', message: expect.stringMatching(/velocity at "rod", around \(0\.\d+, 0\.\d+\)/) },
    ]);
    expect(await warningsOf(rod(2))).toEqual([]);
  });

  it('and of a layer that a sudden start leaves thinner than the cells, with the time at which it has grown', async () => {
    const plate = (cells) => ({
      mesh: {
        box: [
          [0, -0.13],
          [1, 1],
        ],
        cells,
      },
      bodies: [{ name: 'plate', shape: { type: 'box', min: [-1, -1], max: [2, 0] } }],
      physics: { type: 'stokes', viscosity: 0.01 },
      boundaries: { plate: { velocity: [1, 0] }, xmin: 'outflow', xmax: 'outflow' },
      time: { end: 1, steps: 16 },
    });
    expect(await warningsOf(plate(3), 2)).toEqual([
      { code: 'resolution', message: expect.stringMatching(/sudden start.*velocity at "plate" until about t = 0\.1/) },
    ]);
    expect(await warningsOf(plate(6))).toEqual([]);
  });

  it('but not of a wall whose flux passes through zero', async () => {
    const pulse = {
      mesh: {
        box: [
          [0, 0],
          [1, 1],
        ],
        cells: 3,
      },
      physics: { type: 'navier-stokes', viscosity: 0.02 },
      boundaries: { xmin: { pressure: 'sin(2*pi*t)' }, xmax: 'outflow' },
      time: { end: 2, steps: 16 },
    };
    expect(await warningsOf(pulse)).toEqual([]);
  });

  it('nor of the corners where a blade scrapes a wall, nor of the slabs that are cut at their ends', async () => {
    const drum = {
      mesh: {
        box: [
          [-1.1, -1.15],
          [1.12, 1.1],
        ],
        cells: 16,
      },
      bodies: [
        { name: 'drum', shape: { type: 'ball', center: [0, 0], radius: 1, segments: 128 }, domain: 'inside' },
        {
          name: 'blade',
          shape: { type: 'box', min: [0.3, -0.1], max: [1.05, 0.1] },
          motion: { rotate: { center: [0, 0], angle: 't' } },
        },
      ],
      physics: { type: 'stokes', viscosity: 0.1 },
      time: { end: 0.9, steps: 3 },
    };
    expect(await warningsOf(drum)).toEqual([]);
  });

  it('and warns of a step that is too long for a vibration', async () => {
    const shaken = (steps) => sliding({ end: 2, steps }, 1, 'sin(2*pi*t)');
    expect(await warningsOf(shaken(6))).toEqual([{ code: 'step', message: expect.stringMatching(/step of 0.3333/) }]);
    expect(await warningsOf(shaken(24))).toEqual([]);
  });
});
