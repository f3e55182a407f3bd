import { afterEach, describe, expect, test, vi } from 'vitest';
import { SlabSystem } from '../../src/slab/system.js';
import { Assembler } from '../../src/space/assembler.js';
import { ball, largestDifference, moving, unitMesh } from '../simulation/cases.js';
import { caseOf, solve } from '../simulation/solve.js';

const assembleSlab = SlabSystem.prototype.assemble;

afterEach(() => vi.restoreAllMocks());

/** Eight slabs in a cavity whose lid has this speed, and the slabs in which the equation's Jacobian was assembled. */
async function cavity(speed, method = {}) {
  const assemble = vi.spyOn(Assembler.prototype, 'assemble');
  assemble.mockClear();
  const { history } = await solve({
    mesh: unitMesh(3, 3),
    physics: { type: 'navier-stokes', viscosity: 0.1 },
    boundaries: { zmax: { velocity: [`16*x*(1 - x)*y*(1 - y) * (${speed})`, 0, 0] } },
    time: { end: 0.8, steps: 8 },
    method,
    output: { probes: { at: [0.4, 0.5, 0.6] } },
  });
  const linearized = assemble.mock.calls.filter(
    ([form, , , jacobian]) => jacobian && form.some(({ oftenZero }) => oftenZero),
  );
  const slabs = new Set(linearized.map(([, { uniforms }]) => Math.ceil(10 * uniforms.t - 1e-6)));
  return { speeds: history.map((row) => row['at.ux']), slabs: [...slabs] };
}

test('a 3D flow keeps its Jacobian over slabs until it changes abruptly, with the same result', async () => {
  const speed = 't < 0.51 ? 0.01 : 10';
  const kept = await cavity(speed);
  expect(kept.slabs.slice(0, 2)).toEqual([1, 6]);
  const anew = await cavity(speed, { remap: 0 });
  expect(anew.slabs).toHaveLength(8);
  // The cavity is closed, so this also needs each solve to keep the free pressure from drifting.
  expect(largestDifference(kept.speeds, anew.speeds)).toBeLessThan(5e-8);
});

/** A run, and the kind of each Jacobian that its slabs assembled. */
async function withJacobians(data, ranks = 1) {
  const linearize = vi.spyOn(SlabSystem.prototype, 'assemble');
  linearize.mockClear();
  const kinds = [];
  linearize.mockImplementation(function (...parameters) {
    if (parameters[3]) kinds.push(this.operator.kind);
    return assembleSlab.apply(this, parameters);
  });
  return { ...(await solve(data, ranks)), kinds };
}

const loadsOf = ({ history }) => history.flatMap((row) => [row['body1.fx'], row['body1.fy']]);
const missOf = (run, tight) =>
  largestDifference(loadsOf(run), loadsOf(tight)) / Math.max(...loadsOf(tight).map(Math.abs));

describe('without a stated tolerance', () => {
  const shaken = (more, method) => ({
    mesh: unitMesh(2, 8, { refine: { gaps: 0 } }),
    bodies: [ball(2, [0.42, 0.53], 0.15, moving(2, '0.1*(1 - cos(6*t))'))],
    physics: { type: 'navier-stokes', viscosity: 0.01 },
    time: { end: 0.5, steps: 6 },
    method: { remap: 0.2, ...method },
    ...more,
  });
  const stream = { xmin: { velocity: [5, 0] }, xmax: 'outflow', body1: 'wall', default: 'slip' };

  test.each([
    ['through remaps', {}, 1],
    ['on 3 ranks', {}, 3],
    ['in very short steps', { time: { end: 1e-4, steps: 4 } }, 1],
    ['in creeping flow', { physics: { type: 'stokes', viscosity: 100 } }, 1],
    [
      'in a fast stream',
      { boundaries: stream, physics: { type: 'navier-stokes', viscosity: 0.2, initial: [5, 0] } },
      1,
    ],
  ])('loads lie within 1e-4 of a tight solve, for fewer iterations: %s', async (_, more, ranks) => {
    const tight = await solve(shaken(more, { tolerance: 1e-12 }));
    const loose = await solve(shaken(more, { tolerance: undefined }), ranks);
    expect(missOf(loose, tight)).toBeLessThan(1e-4);
    expect(loose.iterations).toBeLessThan(0.7 * tight.iterations);
  });

  test('only a flow in time, with no exact solution, stops early', () => {
    const stopsEarly = (more, method) => caseOf(shaken(more, method)).method.harmlessError !== undefined;
    expect(stopsEarly({})).toBe(true);
    expect(stopsEarly({}, { tolerance: 1e-10 })).toBe(false);
    expect(stopsEarly({ time: undefined, bodies: [] })).toBe(false);
    expect(stopsEarly({ physics: { type: 'heat', diffusivity: 1 } })).toBe(false);
    expect(stopsEarly({ physics: { type: 'stokes', viscosity: 1, exact: { velocity: [1, 0], pressure: 0 } } })).toBe(
      false,
    );
  });
});

test('a linear problem at rest is assembled once, unless a coefficient changes', async () => {
  const channel = (viscosity, timeOrder) => ({
    method: { timeOrder },
    mesh: unitMesh(2, 3),
    physics: { type: 'stokes', viscosity, exact: { velocity: ['t*y^2', 'x*t'], pressure: 'x*t' } },
    time: { end: 4, steps: 4 },
  });
  for (const [viscosity, timeOrder, kinds] of [
    [1, 1, ['constant']],
    ['1 + t', 0, Array(4).fill('constant')],
    ['1 + t', 1, Array(4).fill('exact')],
  ]) {
    const run = await withJacobians(channel(viscosity, timeOrder));
    expect(run.kinds, String(viscosity)).toEqual(kinds);
    expect(run.errors.h1).toBeLessThan(1e-7);
  }
});

test('where one Jacobian cannot serve all time nodes, the exact ones take over within the slab', async () => {
  const { kinds, slabs, errors } = await withJacobians({
    mesh: unitMesh(2, 3),
    physics: {
      type: 'navier-stokes',
      viscosity: 'exp(2*sin(9*t))',
      exact: { velocity: ['t*y^2', 'x*t'], pressure: 'x*t' },
    },
    time: { end: 1, steps: 1 },
    method: { timeOrder: 3 },
  });
  expect([kinds[0], kinds.at(-1), slabs]).toEqual(['approximate', 'exact', 1]);
  expect(errors.h1).toBeLessThan(1e-6);
});

test.each([1e-5, 1e-15])('a 3D flow in a box of size %d is that of the unit box', async (size) => {
  const speedIn = async (length) => {
    const { last } = await solve({
      mesh: {
        box: [
          [0, 0, 0],
          [length, length, length],
        ],
        cells: 2,
      },
      physics: { type: 'navier-stokes', viscosity: 0.1 * length ** 2 },
      boundaries: { zmax: { velocity: [`t * ${length}`, 0, 0] } },
      time: { end: 0.5, steps: 1 },
      output: { probes: { at: [0.4, 0.5, 0.8].map((share) => share * length) } },
    });
    return last['at.ux'] / length;
  };
  expect((await speedIn(size)) / (await speedIn(1))).toBeCloseTo(1, 6);
});

test('a Jacobian turns with a mesh that turns, so one serves a creeping flow for a quarter turn', async () => {
  const stirred = {
    mesh: unitMesh(3, 4, { follow: 'paddle', refine: { gaps: 0 } }),
    bodies: [
      {
        name: 'tank',
        domain: 'inside',
        shape: { type: 'cylinder', from: [0.5, 0.5, -0.1], to: [0.5, 0.5, 1.1], radius: 0.48 },
      },
      {
        name: 'paddle',
        shape: { type: 'box', min: [0.35, 0.42, 0.3], max: [0.7, 0.58, 0.7] },
        motion: { rotate: { center: [0.5, 0.5, 0], axis: [0, 0, 1], angle: 't*t*pi/2' } },
      },
    ],
    physics: { type: 'stokes', viscosity: 1 },
    time: { end: 1, steps: 4 },
  };
  const turned = await withJacobians({ ...stirred, method: { tolerance: undefined } }, 2);
  expect(turned.kinds).toEqual(['approximate', 'approximate']);
  const exact = await solve(stirred);
  const [forces, wanted] = [turned, exact].map(({ history }) => history.map((row) => row['paddle.fx']));
  expect(largestDifference(forces, wanted)).toBeLessThan(1e-4 * Math.max(...wanted.map(Math.abs)));
});
