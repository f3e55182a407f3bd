import { expect, test } from 'vitest';
import { normalOf } from '../../src/geometry/facets.js';
import { cross, minus, norm, plus, scale } from '../../src/geometry/vector.js';
import { drawWalls } from '../../src/measure/wall-drawing.js';
import { solve } from '../simulation/solve.js';

/** The force, the moment about a center and the heat, from the linear point data of the ranks' pieces, as ParaView has them. */
function loadsOf(pieces, center, isCounted = () => true) {
  const sums = { force: [0, 0, 0], moment: [0, 0, 0], heat: 0, area: 0 };
  for (const { dimension, points, cells, pointData, cellData } of pieces) {
    const fields = Object.fromEntries([...pointData, ...cellData].map(({ name, values }) => [name, values]));
    const vector = (values, point) => [0, 1, 2].map((k) => (k < dimension ? values[dimension * point + k] : 0));
    for (let cell = 0; cell < cells.length / dimension; cell++) {
      if (!isCounted(fields.body[cell], fields.patch[cell])) continue;
      const corners = [...cells.subarray(dimension * cell, dimension * (cell + 1))];
      const facet = scale(1 / (dimension - 1), normalOf(corners.map((point) => vector(points, point))));
      sums.area += norm(facet);
      for (const i of corners) {
        sums.heat += (norm(facet) * (fields.heatFlux?.[i] ?? 0)) / dimension;
        if (!fields.shear) continue;
        const force = minus(scale(norm(facet), vector(fields.shear, i)), scale(fields.pressure[i], facet));
        sums.force = plus(sums.force, scale(1 / dimension, force));
        for (const j of corners) {
          const share = (i === j ? 2 : 1) / (dimension * (dimension + 1));
          sums.moment = plus(sums.moment, scale(share, cross(minus(vector(points, j), center), force)));
        }
      }
    }
  }
  return sums;
}

const expectNear = (found, wanted, share = 1e-6) =>
  expect(norm(minus(found, wanted))).toBeLessThan(share * norm(wanted));
const columns = (row, stem) => [...'xyz'].map((axis) => row[stem + axis] ?? 0);

test('the stress on twelve large facets in a coarse mesh has the force and the moment of the history', async () => {
  const center = [0.45, 0.5, 0.52];
  const { last, inspected } = await solve(
    {
      mesh: {
        box: [
          [0, 0, 0],
          [1, 1, 1],
        ],
        cells: 3,
      },
      bodies: [
        {
          name: 'paddle',
          shape: { type: 'box', min: [0.2, 0.4, 0.3], max: [0.7, 0.55, 0.6] },
          motion: { rotate: { center, axis: [1, 2, 3], angle: '0.3 + t' } },
          patches: { tip: { near: [0.7, 0.6, 0.45] } },
        },
      ],
      physics: { type: 'stokes', viscosity: 1, density: 3, gravity: [0, 0, -2] },
      boundaries: { xmin: { velocity: [1, 0, 0] }, xmax: { pressure: 50 } },
    },
    3,
    drawWalls,
  );
  const whole = loadsOf(inspected, center);
  expect(whole.area).toBeCloseTo(2 * (0.5 * 0.15 + 0.5 * 0.3 + 0.15 * 0.3), 9);
  expectNear(whole.force, columns(last, 'paddle.f'));
  expectNear(whole.moment, columns(last, 'paddle.m'));
  expectNear(loadsOf(inspected, center, (_, patch) => patch === 0).force, columns(last, 'paddle/tip.f'));
});

test('so has that on a rotor that the mesh follows, and the heat flux of a conducting one has its heat', async () => {
  const { last, inspected } = await solve(
    {
      mesh: {
        box: [
          [-1.1, -1.1],
          [1.1, 1.1],
        ],
        cells: 7,
        follow: 'rotor',
      },
      bodies: [
        {
          name: 'rotor',
          shape: { type: 'box', min: [-0.3, -0.2], max: [0.6, 0.2] },
          motion: { rotate: { center: [0, 0], angle: 't' } },
          heat: { diffusivity: 2, source: 5 },
        },
        { name: 'tank', domain: 'inside', shape: { type: 'ball', center: [0, 0], radius: 1 } },
      ],
      physics: {
        type: 'navier-stokes',
        viscosity: 0.1,
        heat: { diffusivity: 0.1, boundaries: { tank: { value: 0 } } },
      },
      time: { end: 0.4, steps: 2 },
    },
    2,
    drawWalls,
  );
  const [rotor, tank] = [0, 1].map((index) => loadsOf(inspected, [0, 0, 0], (body) => body === index));
  // The upwind term at a wall is no polynomial, and the history integrates it at fewer points.
  expectNear(rotor.force, columns(last, 'rotor.f'), 1e-4);
  expectNear(rotor.moment, columns(last, 'rotor.m'), 1e-4);
  expect(rotor.heat / last['rotor.heat']).toBeCloseTo(1, 4);
  expect(tank.heat / last['tank.heat']).toBeCloseTo(1, 4);
});

test("each corner has the pressure and the shear of Poiseuille's flow", async () => {
  const { inspected } = await solve(
    {
      mesh: {
        box: [
          [0, 0],
          [2, 1],
        ],
        cells: [5, 3],
        periodic: ['x'],
      },
      bodies: [{ name: 'floor', shape: { type: 'box', min: [-1, -1], max: [3, 0.2] } }],
      physics: { type: 'stokes', viscosity: 0.5, density: 2, source: [3, 0] },
    },
    1,
    drawWalls,
  );
  const [pressure, shear] = inspected[0].pointData.map(({ values }) => [...values]);
  expect(pressure.length).toBeGreaterThan(9);
  for (const value of pressure) expect(value).toBeCloseTo(0, 7);
  shear.forEach((value, at) => expect(value).toBeCloseTo(at % 2 === 0 ? 2 * 3 * 0.4 : 0, 6));
});
