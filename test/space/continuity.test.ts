import { describe, expect, it } from 'vitest';
import { Calculus } from '../../src/forms/calculus.js';
import { ds, dx } from '../../src/forms/form.js';
import { valueOf } from '../../src/forms/symbols.js';
import { boundaryNames } from '../../src/mesh/boundaries.js';
import { mul } from '../../src/symbolic/expression.js';
import { noise, unitMesh } from '../simulation/cases.js';
import { onMesh } from './discretize.js';

/** For a random function, by axis: how far Gauss's theorem fails, as it does at any jump. And the count of unknowns. */
async function survey(data, ranks) {
  const [found] = await onMesh(data, ranks, async ({ problem, assembler, state, interpolate }) => {
    const { grad, normal } = new Calculus(problem.grid.cells.length);
    const u = valueOf('u');
    const boundaries = boundaryNames({ bodies: problem.bodies, dimension: normal.length });
    const forms = grad(u).map((slope, axis) => [
      ...dx(slope),
      ...boundaries.flatMap((name) => ds(name, mul(-1, u, normal[axis]))),
    ]);
    const misses = await assembler.totals(forms, { ...state, value: interpolate((_, key) => noise(key, 1)) });
    return { miss: Math.hypot(...misses), unknowns: await assembler.layout.count() };
  });
  return found;
}

const refined = (dimension, cells, ...boxes) => ({
  ...unitMesh(dimension, cells),
  refine: { gaps: 0, boxes: boxes.map(([min, max]) => ({ min, max, levels: 1 })) },
});

describe('the space has no crack', () => {
  it.each([
    [
      'where fine cells join two coarse ones along half of an edge',
      {
        mesh: refined(
          3,
          4,
          [
            [0.3, 0, 0],
            [0.45, 1, 1],
          ],
          [
            [0.55, 0.55, 0],
            [0.7, 0.7, 1],
          ],
          [
            [0, 0.3, 0.8],
            [1, 0.45, 1],
          ],
        ),
        bodies: [
          {
            name: 'bore',
            shape: { type: 'ball', center: [0.48, 0.52, 0.51], radius: 0.45, segments: 8 },
            domain: 'inside',
          },
        ],
      },
    ],
    [
      'where a plate parts a coarse cell and ends in a fine one',
      {
        mesh: refined(2, 4, [
          [0.5, 0],
          [1, 1],
        ]),
        bodies: [{ name: 'plate', shape: { type: 'box', min: [0.1, 0.41], max: [0.51, 0.42] } }],
        method: { rootFraction: 0.05 },
      },
    ],
  ])('%s', async (_, data) => {
    const [alone, shared] = [await survey(data, 1), await survey(data, 3)];
    expect(Math.max(alone.miss, shared.miss)).toBeLessThan(1e-11);
    expect(shared.unknowns).toBe(alone.unknowns);
  });
});
