import { expect, test } from 'vitest';
import { caseOf, solve } from '../simulation/solve.js';

/** Half a channel of half-width 1, driven by a unit force. The shear is zero along its slip side. */
const channel = (viscosity, physics = {}, rest = {}) => ({
  mesh: {
    box: [
      [0, 0],
      [1, 1],
    ],
    cells: [2, 10],
  },
  physics: { type: 'navier-stokes', viscosity, source: [1, 0], ...physics },
  boundaries: { xmin: 'outflow', xmax: 'outflow', ymin: 'slip' },
  output: { probes: { axis: [0.5, 0] } },
  ...rest,
});

const within = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);

test.each([0.3, 1.5])('a power law of index %f has the exact torque between two cylinders', async (n) => {
  const circle = (radius) => ({ type: 'ball', center: [0, 0], radius });
  const { last } = await solve({
    mesh: {
      box: [
        [-1.05, -1.05],
        [1.05, 1.05],
      ],
      cells: 24,
    },
    bodies: [
      { name: 'bore', domain: 'inside', shape: circle(1) },
      { name: 'shaft', shape: circle(0.5), motion: { rotate: { center: [0, 0], angle: 't' } } },
    ],
    physics: { type: 'stokes', viscosity: `shear^(${n} - 1)` },
  });
  within(-last['shaft.mz'], 2 * Math.PI * (2 / n / (2 ** (2 / n) - 1)) ** n, 2e-3);
});

test.each([
  [0.3, 1, 1],
  [0.3, 1e3, 3],
  [1.5, 1e3, 1],
])('a power law of index %f and consistency %f has the exact speed where its shear is zero', async (n, K, ranks) => {
  const { last } = await solve(channel(`${K} * shear^(${n} - 1)`), ranks);
  within(last['axis.ux'], (n / (n + 1)) * K ** (-1 / n), 2e-3);
});

test.each([0.3, 1.5])('a power law of index %f starts from rest, with no slab halved', async (n) => {
  const { last, slabs } = await solve(channel(`shear^(${n} - 1)`, {}, { time: { end: 12, steps: 6 } }));
  expect(slabs).toBe(6);
  within(last['axis.ux'], n / (n + 1), 2e-3);
});

test("Bingham's fluid has a plug of the exact speed", async () => {
  const { last } = await solve(channel('1 + 0.3 * (1 - exp(-1e4 * shear)) / shear'));
  within(last['axis.ux'], 0.7 ** 2 / 2, 2e-3);
});

test.each([
  ['T', { heat: { diffusivity: 1, boundaries: { ymin: { value: 1 }, ymax: { value: 2 } } } }],
  ['c', { scalars: { c: { diffusivity: 1, boundaries: { ymin: { value: 1 }, ymax: { value: 2 } } } } }],
  ['(1 + y)', {}],
])('a viscosity of 1 / %s gives the exact speed', async (variable, physics) => {
  const { last } = await solve(channel(`1 / ${variable}`, physics));
  within(last['axis.ux'], 1 / 2 + 1 / 3, 1e-4);
});

test('upwinding leaves a quadratic flow exact, though the viscosity varies with its shear', async () => {
  const { errors } = await solve({
    mesh: {
      box: [
        [0, 0],
        [1, 1],
      ],
      cells: 3,
    },
    physics: {
      type: 'navier-stokes',
      viscosity: '0.01 * (1 + x) / sqrt(1 + shear)',
      exact: { velocity: ['1 + y + y^2', 'x^2'], pressure: 'x' },
    },
  });
  expect(errors.h1).toBeLessThan(1e-6);
});

test('a parameter named shear or T keeps its meaning', () => {
  const { physics } = caseOf(channel('shear * T', {}, { parameters: { shear: 2, T: 3 } }));
  expect(physics.viscosity).toBe(6);
});

test('a viscosity that has no usable value is named, with its place', async () => {
  const heat = { diffusivity: 1, initial: 1, source: -1 };
  const time = { end: 2, steps: 3 };
  await expect(solve(channel('y - 0.1'))).rejects.toThrow(/physics\.viscosity: the formula gives -0\.0\d+ at \(/);
  await expect(solve(channel('sqrt(T)', { heat }, { time }))).rejects.toThrow(
    /physics\.viscosity: .* NaN .* where T = -/,
  );
  expect(() => caseOf(channel('T'))).toThrow('physics.viscosity: it depends on T, but the flow carries no temperature');
});
