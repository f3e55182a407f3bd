import { expect, test } from 'vitest';
import { Drawing } from '../../src/measure/drawing.js';
import { unitMesh } from '../simulation/cases.js';
import { solve } from '../simulation/solve.js';

test('cut cells are drawn on the points of their neighbors, and fill the domain', async () => {
  const bodies = [{ shape: { type: 'box', min: [0.31, 0.28, 0.22], max: [0.71, 0.68, 0.72] } }];
  const data = { mesh: unitMesh(3, 4), bodies, physics: { type: 'heat', diffusivity: 1, exact: 'x' } };
  const { inspected } = await solve(data, 1, (solution) => new Drawing({ outputs: [] }, 3).solution(solution));
  const [{ points, cells }] = inspected;
  const at = (point) => [...points.subarray(3 * point, 3 * point + 3)];
  const places = new Set(Array.from(cells, (point) => String(at(point).map((value) => Math.round(1e9 * value)))));
  expect(places.size).toBe(points.length / 3);

  let volume = 0;
  for (let first = 0; first < cells.length; first += 4) {
    const [origin, ...others] = Array.from(cells.subarray(first, first + 4), at);
    const [a, b, c] = others.map((corner) => corner.map((value, axis) => value - origin[axis]));
    for (const i of [0, 1, 2])
      volume += (a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])) / 6;
  }
  expect(volume).toBeCloseTo(1 - 0.4 * 0.4 * 0.5, 10);
});
