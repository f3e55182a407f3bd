import { expect, test } from 'vitest';
import { checkCase } from '../../src/inspection/check.js';
import { misfit, requireFits, unknownsFor } from '../../src/inspection/estimate.js';
import { countLeaves } from '../../src/inspection/leaf-count.js';
import { InputError } from '../../src/support/errors.js';
import { caseOf } from '../simulation/solve.js';

const box = [
  [0, 0, 0],
  [1, 1, 1],
];
const ball = (radius, rest = {}) => ({ shape: { type: 'ball', center: [0.51, 0.52, 0.53], radius }, ...rest });
const heat = (mesh, bodies = []) =>
  caseOf({ mesh: { box, ...mesh }, bodies, physics: { type: 'heat', diffusivity: 1, exact: 1 } });

test('the estimate is near the unknowns of a refined cut', async () => {
  const theCase = caseOf({
    mesh: {
      box: [
        [0, 0],
        [2, 1],
      ],
      cells: [20, 10],
      refine: { levels: 3, distance: 0.03 },
    },
    bodies: [{ shape: { type: 'ball', center: [0.71, 0.52], radius: 0.2 } }],
    physics: { type: 'stokes', viscosity: 1 },
    time: { end: 1, steps: 1 },
  });
  const { unknowns, cutter } = await checkCase(theCase, () => {});
  expect(Math.abs(unknownsFor(theCase, countLeaves(theCase, cutter)) / unknowns - 1)).toBeLessThan(0.15);
});

test('a billion cells are counted from samples', async () => {
  const inner = { shape: { type: 'box', min: [0.1, 0.2, 0.3], max: [0.6, 0.7, 0.8] }, domain: 'inside' };
  const theCase = heat({ cells: [1000, 1000, 1000] }, [inner]);
  const { cutter } = await checkCase(theCase, () => {});
  expect(countLeaves(theCase, cutter) / 500 ** 3).toBeCloseTo(1, 1);
});

test('a mesh that cannot fit is refused, be it the base or the refinement', async () => {
  for (const mesh of [{ cells: [1000, 1000, 1000] }, { cells: [8, 8, 8], refine: { levels: 12 } }]) {
    const refusal = requireFits(heat(mesh, [ball(0.3)]), 2);
    await expect(refusal).rejects.toThrow(InputError);
    await expect(refusal).rejects.toThrow(/mesh\.cells: about [\d,]+ unknowns/);
  }
});

test('only the cells in the domain count, and only those near a body are refined', async () => {
  await expect(
    requireFits(heat({ cells: [500, 500, 500] }, [ball(0.02, { domain: 'inside' })]), 1),
  ).resolves.toBeUndefined();
  await expect(
    requireFits(heat({ cells: [8, 8, 8], refine: { levels: 8 } }, [ball(0.003)]), 1),
  ).resolves.toBeUndefined();
});

test('a rank holds 4 GiB, and a machine only its share of the ranks', () => {
  const theCase = heat({ cells: [8, 8, 8] });
  expect(misfit(theCase, 1e7, 2, 0)).toMatch(/at least 4 ranks/);
  expect(misfit(theCase, 1e10, 1e5, 1)).toBeUndefined();
  expect(misfit(theCase, 1e10, 1e5)).toMatch(/this machine has/);
});
