import { describe, expect, test } from 'vitest';
import { BOUNDARY_ELEMENTS, expansionFor, HARMONICS } from '../../src/physics/flow/poiseuille.js';
import { add } from '../../src/symbolic/expression.js';
import { box, unitMesh } from '../simulation/cases.js';
import { caseOf, solve } from '../simulation/solve.js';

describe("Poiseuille's profile", () => {
  const loop = (points, isWall = () => true) =>
    points.map((point, k) => ({ points: [point, points[(k + 1) % points.length]], isWall: isWall(k) }));
  const polygon = (corners, radius, turn = 1) =>
    loop(
      Array.from({ length: corners }, (_, k) =>
        [Math.cos, Math.sin].map((wave) => radius * wave((2 * turn * Math.PI * k) / corners)),
      ),
    );
  const circle = (radius, turn?) => polygon(400, radius, turn);
  const rectangle = (x, y, isWall?) =>
    loop(
      [
        [-x, -y],
        [x, -y],
        [x, y],
        [-x, y],
      ].map((point) => point.map((value) => value / 2)),
      isWall,
    );
  const ofAnnulus = (r) => (0.25 - r * r - (0.21 * Math.log(0.5 / r)) / Math.log(2.5)) / 4;

  test.each([
    ['a circle', circle(0.5), [0.3, 0.1], (0.25 - 0.1) / 4],
    ['an annulus', [...circle(0.5), ...circle(0.2, -1)], [0, 0.33], ofAnnulus(0.33)],
    ['a square', rectangle(0.7, 0.7), [0, 0], 0.0736714 * 0.49],
    ['a quarter of a square', rectangle(0.7, 0.7, (side) => side < 2), [-0.34, 0.34], 0.0736714 * 1.96 - 0.0002 / 4],
    ['a slot', rectangle(0.9, 0.01), [0.1, 0.003], (0.002 * 0.008) / 2],
    ['a triangle', polygon(3, 0.5), [0, 0], 0.75 / 36],
  ])('of %s is the exact one', (name, rim, point, exact) => {
    expect(expansionFor(3, [rim])).toBe(['an annulus', 'a slot'].includes(name) ? BOUNDARY_ELEMENTS : HARMONICS);
    for (const expansion of new Set([BOUNDARY_ELEMENTS, expansionFor(3, [rim])])) {
      const terms = expansion.coefficients(rim, expansion.countFor(rim)).map((own) => expansion.term(point, own));
      const factor = expansion === HARMONICS ? 1 : 2 * Math.PI;
      expect(Math.abs(add(...terms) / (factor * exact) - 1)).toBeLessThan(0.003);
    }
  });
});

describe('a flow rate', () => {
  const stokes = { type: 'stokes', viscosity: 1 };
  /** A duct 1 long and 0.5 wide, along (0.8, 0.6). */
  const duct = (more = {}) => ({
    name: 'duct',
    shape: { type: 'cylinder', from: [0, 0], to: [0.8, 0.6], radius: 0.25 },
    domain: 'inside',
    patches: { in: { near: [0, 0] }, out: { where: '0.8*x + 0.6*y > 0.99' } },
    ...more,
  });
  const around = {
    box: [
      [-0.5, -0.5],
      [1.5, 1.5],
    ],
    cells: 9,
  };

  test('gives the exact flow in a tilted duct, whose patches share its load', async () => {
    const boundaries = { 'duct/in': { flowRate: 0.25 }, 'duct/out': { pressure: 2 } };
    const { last } = await solve({ mesh: around, bodies: [duct()], physics: stokes, boundaries }, 3);
    const exact = { 'duct/in.flow': -0.25, 'duct/out.flow': 0.25, 'duct/in.pressure': 26, 'duct/out.pressure': 2 };
    const loads = { 'duct/in.fx': -13 * 0.8, 'duct/out.fy': 0.6, 'duct.fx': 0, 'duct.fy': 0 };
    for (const [column, value] of Object.entries({ ...exact, ...loads }))
      expect(last[column], column).toBeCloseTo(value, 6);
  });

  test('is relative to a duct that moves', async () => {
    const { last, transfers } = await solve({
      mesh: around,
      bodies: [duct({ motion: { translate: ['0.3*t', '-0.2*t'] } })],
      physics: { type: 'navier-stokes', viscosity: 1, initial: ['0.3 + 0.8*w', '-0.2 + 0.6*w'] },
      parameters: { w: '12 * (0.0625 - (0.8*y - 0.6*x)^2)' },
      boundaries: { 'duct/in': { flowRate: 0.25 }, 'duct/out': { windkessel: { proximal: 8 } } },
      time: { end: 1, steps: 2 },
      method: { remap: 0 },
    });
    expect(transfers).toBe(1);
    expect(last['duct/in.pressure']).toBeCloseTo(26, 5);
  });

  test('is shared by the pieces of a face as by pipes side by side, and is steepest off a slip wall', async () => {
    const { last } = await solve({
      mesh: unitMesh(2, 5),
      bodies: [box(2, [-1, 0.5], [2, 0.75])],
      physics: stokes,
      boundaries: { xmin: { flowRate: 1.5 / 96 }, xmax: 'outflow', ymax: 'slip' },
      output: { probes: { low: [0, 0.25], high: [0, 1] } },
    });
    expect([last['low.ux'], last['high.ux'], last['xmin.pressure']]).toEqual(
      [1 / 32, 1 / 32, 1].map((value) => expect.closeTo(value, 8)),
    );
  });

  test('is developed on what a pipe and a plane of symmetry leave of a face', async () => {
    const { last } = await solve(
      {
        mesh: {
          box: [
            [0, 0, -0.55],
            [0.4, 0.55, 0.55],
          ],
          cells: [2, 3, 5],
        },
        bodies: [
          {
            shape: { type: 'cylinder', from: [0, 0, 0], to: [0.4, 0, 0], radius: 0.5, segments: 64 },
            domain: 'inside',
          },
        ],
        physics: stokes,
        boundaries: { xmin: { flowRate: Math.PI / 16 }, xmax: 'outflow', ymin: 'slip' },
        output: { probes: { side: [0, 0.1, 0.2] } },
      },
      2,
    );
    expect(last['xmax.flow']).toBeCloseTo(Math.PI / 16, 8);
    expect(last['side.ux']).toBeCloseTo(0.8, 2);
    expect(last['xmin.pressure'] / 6.4).toBeCloseTo(1, 1.8);
  });

  test('may be flat, and must be on a round body', async () => {
    const source = (condition) => ({
      mesh: unitMesh(2, 8),
      bodies: [{ name: 'well', shape: { type: 'ball', center: [0.5, 0.5], radius: 0.2 } }],
      physics: stokes,
      boundaries: { well: condition, default: 'outflow' },
    });
    const { last } = await solve(source({ flowRate: 2, profile: 'flat' }));
    expect(last['xmin.flow'] + last['ymin.flow']).toBeCloseTo(1, 7);
    await expect(solve(source({ flowRate: 2 }))).rejects.toThrow(
      /well has no developed profile.*not flat.*profile: flat/,
    );
  });
});

describe('a Windkessel', () => {
  const channel = (dimension, xmax, more) => ({
    mesh: unitMesh(dimension, 2),
    physics: { type: 'stokes', viscosity: 0.1, density: 3, initial: [2, 0, 0].slice(0, dimension) },
    boundaries: { xmin: { flowRate: 2 }, xmax, default: 'slip' },
    ...more,
  });

  test.each([2, 3])('fills at the order of the time scheme in %iD, across new cuts', async (dimension) => {
    const windkessel = { proximal: 100, capacitance: 1e-3, distal: 500, pressure: '40*t', initial: 300 };
    const errors = [];
    for (const steps of [3, 6]) {
      const { last } = await solve(
        channel(dimension, { windkessel }, { time: { end: 1, steps }, method: { remap: 0 } }),
      );
      errors.push(last['xmax.pressure'] - (200 + 1020 - 680 * Math.exp(-2)));
    }
    expect(Math.abs(errors[1])).toBeLessThan(0.1);
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(3, 0.4);
  });

  test('that is far stiffer than the flow shares it out in one long step, on any number of ranks', async () => {
    const fork = {
      ...channel(2, { windkessel: { proximal: 1e6 } }, { time: { end: 10, steps: 1 } }),
      mesh: unitMesh(2, 4),
    };
    fork.boundaries.ymax = { windkessel: { proximal: 1e6, distal: 2e6 } };
    const [alone, shared] = [await solve(fork), await solve(fork, 3)];
    expect(alone.last['xmax.flow']).toBeCloseTo(1.5, 5);
    expect(alone.mostIterations).toBeLessThan(12);
    expect(shared.last['ymax.flow']).toBeCloseTo(alone.last['ymax.flow'], 8);
  });
});

test.each([
  [{ flowRate: 'y' }, /xmin\.flowRate: .*depends on y/],
  [{ flowRate: 1, profile: 'round' }, /xmin\.profile: .*developed, flat/],
  [{ pressure: 1, profile: 'flat' }, /xmin\.profile: it goes with flowRate/],
  [{ windkessel: {} }, /xmin\.windkessel: give proximal/],
  [{ windkessel: { proximal: -1 } }, /windkessel\.proximal: it must be 0 or greater/],
  [{ windkessel: { capacitance: 1 } }, /windkessel\.distal: a capacitance drains/],
  [{ windkessel: { proximal: 1, initial: 2 } }, /windkessel\.initial: only a capacitance/],
])('%j is refused', (xmin, message) => {
  expect(() =>
    caseOf({ mesh: unitMesh(2, 2), physics: { type: 'stokes', viscosity: 1 }, boundaries: { xmin } }),
  ).toThrow(message);
});
