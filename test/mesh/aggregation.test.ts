import { expect, test } from 'vitest';
import { ball, box, elbow, unitMesh } from '../simulation/cases.js';
import { onMesh } from '../space/discretize.js';

const CASES = {
  'an elbow in 2D': { mesh: unitMesh(2, [9, 7]), bodies: elbow(2) },
  'an elbow in 3D, with whole roots': { mesh: unitMesh(3, 4), bodies: elbow(3), method: { rootFraction: 1 } },
  'a refined disk': { mesh: unitMesh(2, 5, { refine: { levels: 2 } }), bodies: [ball(2, [0.5, 0.5], 0.3)] },
  'a narrow channel': { mesh: unitMesh(2, 12), bodies: [box(2, [-1, 0.43], [2, 0.44], { domain: 'inside' })] },
  'a domain of four leaves': { mesh: unitMesh(2, 6), bodies: [ball(2, [0.31, 0.3], 0.12, { domain: 'inside' })] },
};

const aggregatesOf = (data, ranks) =>
  onMesh(data, ranks, ({ discretization: { mesh } }) =>
    mesh.cells.keys
      .slice(0, mesh.cells.ownCount)
      .map((key, cell) => ({ key, root: mesh.root[cell], fraction: mesh.cells.fraction[cell] })),
  );

test.each(Object.keys(CASES))('%s has the same aggregates on 1, 2, 3 and 7 ranks', async (name) => {
  const [cells] = await aggregatesOf(CASES[name], 1);
  const roots = new Set(cells.filter(({ key, root }) => key === root).map(({ key }) => key));
  expect(roots.size).toBeLessThan(cells.length);
  expect(cells.every(({ root }) => roots.has(root))).toBe(true);
  for (const ranks of [2, 3, 7]) expect((await aggregatesOf(CASES[name], ranks)).flat()).toEqual(cells);
});

test('the smallest of those domains leaves a rank without an active cell', async () => {
  expect(await aggregatesOf(CASES['a domain of four leaves'], 7)).toContainEqual([]);
});

test.each([0.25, 0.5, 1])('the roots are the cells with a share of %d in the domain', async (rootFraction) => {
  const data = { mesh: unitMesh(2, 12), bodies: [ball(2, [0.48, 0.51], 0.23)], method: { rootFraction } };
  const [cells] = await aggregatesOf(data, 1);
  expect(cells.map(({ key, root }) => key === root)).toEqual(cells.map(({ fraction }) => fraction >= rootFraction));
});

test.each([2, 3])('a sliver beside finer cells leans on their roots, in %dD', async (dimension) => {
  const finer = { min: [0, 0, 0].slice(0, dimension), max: [0.49, 1, 1].slice(0, dimension) };
  const wall = box(dimension, [0.501, -1, -1], [2, 2, 2]);
  const [cells] = await aggregatesOf(
    { mesh: unitMesh(dimension, 4, { refine: { boxes: [finer] } }), bodies: [wall] },
    1,
  );
  expect(cells.some(({ fraction }) => fraction < 0.02)).toBe(true);
  expect(cells.filter(({ key, root, fraction }) => key === root && fraction < 0.5)).toEqual([]);
});
