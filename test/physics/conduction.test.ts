import { describe, expect, test } from 'vitest';
import { ball, box, historyDifference, rateOf, unitMesh } from '../simulation/cases.js';
import { caseOf, solve } from '../simulation/solve.js';

const heat = { type: 'heat', diffusivity: 1 };
const probesAt = (dimension, points) => ({
  probes: Object.fromEntries(Object.entries(points).map(([name, at]) => [name, at.slice(0, dimension)])),
});

describe('walls in series', () => {
  // The layers lie on planes of the grid, touch each other, and reach through the box.
  const layer = (dimension, name, from, to, diffusivity, capacity) =>
    box(dimension, [from, -1, -1], [to, 2, 2], { name, heat: { diffusivity, capacity } });

  test.each([
    [2, 1, {}],
    [2, 3, { stabilization: 'ghost' }],
    [3, 2, {}],
  ])('have the exact temperatures and heat flow in %dD on %d ranks, with %j', async (dimension, ranks, method) => {
    const { last } = await solve(
      {
        mesh: unitMesh(dimension, [8, 2, 2].slice(0, dimension)),
        bodies: [layer(dimension, 'a', 0.25, 0.5, 5, 2), layer(dimension, 'b', 0.5, 0.75, 0.1, 1)],
        physics: heat,
        boundaries: { xmin: { value: 3.025 }, xmax: { value: 0 } },
        method,
        output: probesAt(dimension, { inA: [0.4, 0.3, 0.3], inB: [0.7, 0.6, 0.6], behind: [0.9, 0.5, 0.5] }),
      },
      ranks,
    );
    // The resistances 0.25 + 0.025 + 2.5 + 0.25 pass a flux of 1.
    expect(last['inA.u']).toBeCloseTo(2.76, 8);
    expect(last['inB.u']).toBeCloseTo(0.75, 8);
    expect(last['behind.u']).toBeCloseTo(0.1, 8);
    expect(last['a.heat']).toBeCloseTo(-1, 7);
    expect(last['b.heat']).toBeCloseTo(1, 7);
    expect(last['a.integral']).toBeCloseTo(2 * 0.25 * 2.7625, 8);
  });
});

test.each([1e-4, 1, 1e4])('the rates are optimal for a ratio of conductivities of %d', async (ratio) => {
  const errorsOn = async (cells) => {
    const own = { diffusivity: ratio, exact: `cos(3*x - y) / ${Math.max(1, ratio)}` };
    const bodies = [ball(2, [0.48, 0.53], 0.3, { heat: own }, 64)];
    const physics = { ...heat, exact: `sin(2*x + 3*y) * ${Math.min(1, ratio)}` };
    return (await solve({ mesh: unitMesh(2, cells), bodies, physics })).errors;
  };
  const [coarse, fine] = [await errorsOn(10), await errorsOn(40)];
  expect(rateOf(coarse.l2, fine.l2, 4)).toBeGreaterThan(2.8);
  expect(rateOf(coarse.h1, fine.h1, 4)).toBeGreaterThan(1.8);
});

test('in 3D no ratio needs twice the iterations of a body that does not conduct', async () => {
  const iterationsWith = async (body) => {
    const { meanIterations } = await solve({
      mesh: unitMesh(3, 7),
      bodies: [ball(3, [0.48, 0.53, 0.5], 0.3, body, 12)],
      physics: heat,
      boundaries: { xmin: { value: 1 }, xmax: { value: 0 } },
    });
    return meanIterations;
  };
  const insulated = await iterationsWith({});
  for (const diffusivity of [1e-4, 1, 1e4])
    expect(await iterationsWith({ heat: { diffusivity } })).toBeLessThan(2 * insulated);
});

test('a fin a tenth of a cell thick conducts along itself from the body that it stands on', async () => {
  const { last } = await solve({
    mesh: unitMesh(2, 10),
    bodies: [
      box(2, [0.13, 0.53], [0.87, 0.54], { name: 'fin', heat: { diffusivity: 1e8 } }),
      box(2, [-1, -1], [0.13, 2], { name: 'hot' }),
      box(2, [0.87, -1], [2, 2], { name: 'cold' }),
    ],
    physics: heat,
    boundaries: { hot: { value: 1 }, cold: { value: 0 }, ymin: { value: 0 } },
    output: probesAt(2, { quarter: [0.315, 0.535] }),
  });
  expect(last['quarter.u']).toBeCloseTo(0.75, 4);
});

test("a turning body's heat goes with it, through many remaps", async () => {
  const own = { diffusivity: 1e-9, initial: '(x - 0.5)^2 + y' };
  const motion = { rotate: { center: [0.5, 0.5], angle: 'pi*t' } };
  const { last, transfers } = await solve({
    mesh: unitMesh(2, 16),
    bodies: [ball(2, [0.5, 0.5], 0.3, { heat: own, motion })],
    physics: { ...heat, diffusivity: 1e-9, initial: 1 },
    time: { end: 1, steps: 12 },
    method: { remap: 0 },
    output: probesAt(2, { at: [0.6, 0.55] }),
  });
  expect(transfers).toBe(11);
  expect(last['at.u']).toBeCloseTo(0.01 + 0.45, 4);
});

describe('in a flow', () => {
  const stirred = (body) => ({
    mesh: unitMesh(2, 14),
    bodies: [
      box(2, [0.33, 0.43], [0.67, 0.57], {
        name: 'bar',
        heat: { diffusivity: 0.02, capacity: 3, initial: 1 },
        ...body,
      }),
    ],
    physics: { type: 'navier-stokes', viscosity: 0.05, heat: { diffusivity: 0.01, initial: 0 } },
    time: { end: 1, steps: 11 },
    method: { remap: 0, tolerance: 1e-10 },
    output: probesAt(2, { core: [0.5, 0.5] }),
  });
  const turning = { motion: { rotate: { center: [0.5, 0.5], angle: 't^2' } } };

  test('an insulated tank keeps the heat of the fluid and a stirrer over ten remaps, on any ranks', async () => {
    const alone = await solve(stirred(turning));
    const { last } = alone;
    const start = 3 * 0.34 * 0.14;
    expect(last.integral).toBeGreaterThan(0.2 * start);
    expect(Math.abs((last.integral + last['bar.integral']) / start - 1)).toBeLessThan(1e-3);
    expect(last['core.T']).toBeGreaterThan(0.3);
    expect(last['core.ux']).toBeUndefined();

    const short = { ...stirred(turning), time: { end: 0.2, steps: 2 }, output: {} };
    expect(historyDifference(await solve(short, 3), await solve(short))).toBeLessThan(1e-7);
  });

  test('so does one with a free body', async () => {
    const data = stirred({ motion: { free: { density: 2, force: [0.02, 0] } } });
    const { last } = await solve({ ...data, time: { end: 0.5, steps: 3 } });
    expect(last['bar.x']).toBeGreaterThan(0.502);
    expect(Math.abs((last.integral + last['bar.integral']) / (3 * 0.34 * 0.14) - 1)).toBeLessThan(1e-3);
  });
});

test.each([
  [{ physics: { type: 'stokes', viscosity: 1 } }, {}, /bodies\[0\].heat: the flow carries no heat/],
  [{ boundaries: { disc: { value: 1 } } }, {}, /boundaries.disc: this body conducts/],
  [{}, {}, /boundaries: a steady temperature is not determined/],
  [{}, { motion: { displacement: ['t*x', 0] } }, /deforms cannot conduct/],
  [{}, { heat: { diffusivity: 1, capacity: 0 } }, /heat.capacity: it must be greater than 0/],
])('the case %j with the body %j is refused', (more, body, message) => {
  const bodies = [ball(2, [0.5, 0.5], 0.2, { name: 'disc', heat: { diffusivity: 1 }, ...body })];
  expect(() => caseOf({ mesh: unitMesh(2, 4), bodies, physics: heat, ...more })).toThrow(message);
});
