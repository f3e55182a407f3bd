import { describe, expect, test } from 'vitest';
import { InputError, solve } from '../../src/library/index.js';
import { ball, largestDifference, moving, unitMesh } from '../simulation/cases.js';

const VISCOSITY = 0.3;

/** Stokes flow with the body at a speed along x. `open` faces are free of traction, and `factor` scales the constraint. */
const stokes =
  (speed, open, factor = 1) =>
  ({
    vector,
    value,
    test,
    formula,
    add,
    sub,
    mul,
    grad,
    dot,
    minus,
    scale,
    divergence,
    strain,
    times,
    inner,
    ...on
  }) => {
    const { normal, penalty, inflow } = on;
    const [{ value: u, rate, test: v }, p, q] = [vector('u'), value('p'), mul(factor, test('p'))];
    const traction = (velocity, pressure) =>
      minus(scale(VISCOSITY, times(strain(velocity), normal)), scale(pressure, normal));
    return {
      initial: {},
      vectors: { u: u.map(() => 0) },
      multiplier: 'p',
      volume: sub(
        add(dot(rate, v), mul(VISCOSITY, inner(strain(u), v.map(grad)))),
        add(mul(p, divergence(v)), mul(q, divergence(u))),
      ),
      boundary(name) {
        if (open.includes(name)) return 0;
        const miss = u.with(0, sub(u[0], name === 'body1' ? formula(speed) : 0));
        return sub(
          mul(add(mul(VISCOSITY, penalty), inflow), dot(miss, v)),
          add(dot(traction(u, p), v), dot(traction(v, q), miss)),
        );
      },
    };
  };

describe('an equation with a vector field and a multiplier', () => {
  test.each([
    [2, [], 1],
    [2, ['xmax'], -2],
    [3, [], -2],
    [3, ['xmax'], 1],
  ])(
    'matches the built-in Stokes flow across remaps, in %dD with the open faces %j',
    async (dimension, open, factor) => {
      const points = { a: [0.2, 0.7, 0.4], b: [0.85, 0.3, 0.6] };
      const data = {
        mesh: unitMesh(dimension, dimension === 2 ? 12 : 6),
        bodies: [ball(dimension, [0.48, 0.5, 0.52], 0.14, moving(dimension, '0.2*t^2'))],
        time: { end: 0.4, steps: 2 },
        method: { remap: 0, tolerance: 1e-11 },
        output: {
          probes: Object.fromEntries(Object.entries(points).map(([name, at]) => [name, at.slice(0, dimension)])),
        },
      };
      const builtIn = await solve({
        ...data,
        physics: { type: 'stokes', viscosity: VISCOSITY },
        boundaries: Object.fromEntries(open.map((face) => [face, { traction: Array(dimension).fill(0) }])),
      });
      const own = await solve(data, { equation: stokes('0.4*t', open, factor) });
      const probed = ({ history }) =>
        history.flatMap((row) => ['a.ux', 'a.uy', 'a.p', 'b.ux', 'b.p'].map((key) => row[key]));
      expect(Math.max(...probed(builtIn).map(Math.abs))).toBeGreaterThan(0.1);
      expect(largestDifference(probed(own), probed(builtIn))).toBeLessThan(1e-7);
    },
  );

  test('is refused if its data cannot conserve mass', async () => {
    const data = { mesh: unitMesh(2, 6), bodies: [ball(2, [0, 0.5], 0.3)] };
    await expect(solve(data, { equation: stokes('1', []) })).rejects.toThrow(/cannot conserve mass.* flows in/);
  });
});

test('fields of different orders are each carried exactly across remaps', async () => {
  const equation = ({ rate, test, formula, add, mul }) => ({
    initial: { a: formula('x + 2*y'), b: formula('x*y') },
    orders: { a: 1 },
    volume: add(mul(rate('a'), test('a')), mul(rate('b'), test('b'))),
  });
  const turning = { motion: { translate: ['0.01*t', 0] } };
  const data = { mesh: unitMesh(2, 12), time: { end: 1, steps: 3 }, output: { probes: { at: [0.2, 0.7] } } };
  const { history } = await solve(
    { ...data, bodies: [ball(2, [0.5, 0.5], 0.14, turning)], method: { remap: 0 } },
    { equation },
  );
  expect(history.at(-1)['at.a']).toBeCloseTo(1.6, 9);
  expect(history.at(-1)['at.b']).toBeCloseTo(0.14, 9);

  const quadratic = (language) => ({ ...equation(language), initial: { a: language.formula('x*x'), b: 0 } });
  const coarse = await solve({ ...data, mesh: unitMesh(2, 2) }, { equation: quadratic });
  expect(Math.abs(coarse.history.at(-1)['at.a'] - 0.04)).toBeGreaterThan(1e-3);
});

test.each([
  [{ initial: { u: 0 }, orders: { u: 3 } }, /order 3.*method.spaceOrder/],
  [{ initial: { u: 0 }, orders: { w: 1 } }, /"w", which is none of its fields/],
  [{ initial: {}, vectors: { u: [0, 0, 0] } }, /3 components, but the case is 2D/],
  [{ initial: { ux: 0 }, vectors: { u: [0, 0] } }, /two fields or components named "ux"/],
  [{ initial: {}, vectors: { u: [0, 0] }, multiplier: 'p' }, /must constrain the divergence/],
])('the equation %j is refused', async (fields, message) => {
  const solved = solve({ mesh: unitMesh(2, 2) }, { equation: () => ({ ...fields, volume: 0 }) });
  await expect(solved).rejects.toThrow(message);
  await expect(solved).rejects.toBeInstanceOf(InputError);
});
