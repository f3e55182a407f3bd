import { expect, test } from 'vitest';
import { ball, unitMesh } from '../simulation/cases.js';
import { solve } from '../simulation/solve.js';

test("Poiseuille's flow has the exact flow, pressure, energy, dissipation and momentum", async () => {
  const { last } = await solve(
    {
      mesh: unitMesh(2, 4),
      physics: { type: 'navier-stokes', viscosity: 0.5, density: 3 },
      boundaries: { xmin: { velocity: ['6*y*(1 - y)', 0] }, xmax: 'outflow' },
      output: { probes: { at: [0.5, 0.5] } },
    },
    3,
  );
  const exact = {
    ...{ 'xmin.flow': -1, 'xmin.pressure': 18, 'xmax.flow': 1, 'xmax.pressure': 0 },
    ...{ energy: 1.8, dissipation: 18, 'momentum.x': 3, 'momentum.y': 0 },
  };
  expect(Object.keys(last)).toEqual(['t', 'volume', 'at.ux', 'at.uy', 'at.p', ...Object.keys(exact)]);
  for (const [column, value] of Object.entries(exact)) expect(last[column], column).toBeCloseTo(value, 7);
});

test("a turning rod's power is its moment times its spin, and is all dissipated", async () => {
  const motion = { rotate: { center: [0.5, 0.5], angle: '2*t' } };
  const { last } = await solve({
    mesh: unitMesh(2, 24),
    bodies: [ball(2, [0.5, 0.5], 0.2, { name: 'rod', motion }, 256)],
    physics: { type: 'stokes', viscosity: 0.5, density: 3 },
  });
  expect(last['rod.power']).toBeCloseTo(-2 * last['rod.mz'], 9);
  expect(last.dissipation / last['rod.power']).toBeCloseTo(1, 2);
});

test('a free body named momentum keeps its columns', async () => {
  const { last } = await solve({
    mesh: unitMesh(2, 8),
    bodies: [ball(2, [0.45, 0.5], 0.2, { name: 'momentum', motion: { free: { density: 1 } } })],
    physics: { type: 'stokes', viscosity: 1 },
  });
  expect(last['momentum.x']).toBeCloseTo(0.45, 12);
});
