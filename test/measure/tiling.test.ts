import { expect, test } from 'vitest';
import { Drawing } from '../../src/measure/drawing.js';
import { unitMesh } from '../simulation/cases.js';
import { solve } from '../simulation/solve.js';

test('cut cells are drawn on the points of their neighbors, and fill the domain', async () => {
  const bodies = [{ shape: { type: 'box', min: [0.31, 0.28, 0.22], max: [0.71, 0.68, 0.72] } }];
  const refine = { gaps: 0, boxes: [{ min: [0, 0, 0], max: [0.4, 0.4, 0.2], levels: 1 }] };
  const data = { mesh: { ...unitMesh(3, 4), refine }, bodies, physics: { type: 'heat', diffusivity: 1, exact: 'x' } };
  const { inspected } = await solve(data, 1, (solution) => new Drawing({ outputs: [] }, 3).solution(solution));
  const [{ points, cells, cellData }] = inspected;
  const at = (point) => [...points.subarray(3 * point, 3 * point + 3)];
  const placeOf = (point) => String(at(point).map((value) => Math.round(1e9 * value)));
  // Cells of different levels do not conform, and need not share points.
  const levels = cellData.find(({ name }) => name === 'level').values;
  for (const level of [0, 1]) {
    const used = new Set(cells.filter((_, corner) => levels[corner >> 2] === level));
    expect(used.size).toBeGreaterThan(100);
    expect(new Set(Array.from(used, placeOf)).size).toBe(used.size);
  }

  let volume = 0;
  for (let first = 0; first < cells.length; first += 4) {
    const [origin, ...others] = Array.from(cells.subarray(first, first + 4), at);
    const [a, b, c] = others.map((corner) => corner.map((value, axis) => value - origin[axis]));
    for (const i of [0, 1, 2])
      volume += (a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])) / 6;
  }
  expect(volume).toBeCloseTo(1 - 0.4 * 0.4 * 0.5, 10);
});
