import { expect, test } from 'vitest';
import { Grid } from '../../src/mesh/grid.js';
import { buildOctree, refine } from '../../src/mesh/octree.js';
import { runLocally } from '../../src/parallel/local.js';
import { noise } from '../simulation/cases.js';

const gridOf = (cells, depth) => {
  const each = (value) => cells.map(() => value);
  return new Grid({ box: [each(0), each(1)], cells, grading: { exponent: each(0.5), center: each(0.4) } }, depth);
};

/** A tree that is as fine as it can be at one point. */
const treesOf = (grid, ranks, weigh = () => 1, previous = undefined) =>
  runLocally(ranks, (comm) => {
    const splits = (octant) => {
      const [low, high] = grid.boundsOf(octant);
      return low.every((from, axis) => from <= 0.37 && high[axis] > 0.37);
    };
    return buildOctree(comm, grid, { splits, alsoSplit: [], weigh, previous });
  });

test.each([
  [[5, 3], 5],
  [[3, 2, 3], 3],
  [[1, 1], 1],
])('a tree over %j cells tiles the box, is balanced, and is the same on any ranks', async (cells, depth) => {
  const grid = gridOf(cells, depth);
  const all = [...(await treesOf(grid, 1))[0].leaves];
  const bounds = new Map(all.map((leaf) => [leaf, grid.boundsOf(leaf)]));
  const touch = (a, b) =>
    cells.every((_, k) => bounds.get(a)[0][k] <= bounds.get(b)[1][k] && bounds.get(b)[0][k] <= bounds.get(a)[1][k]);
  const volumeOf = ([low, high]) => low.reduce((product, from, k) => product * (high[k] - from), 1);
  expect([...bounds.values()].reduce((sum, box) => sum + volumeOf(box), 0)).toBeCloseTo(1, 13);
  expect(Math.max(...all.map((leaf) => grid.levelOf(leaf)))).toBe(depth);
  expect(all.filter((a) => all.some((b) => touch(a, b) && grid.levelOf(a) > grid.levelOf(b) + 1))).toEqual([]);

  for (const ranks of [2, 3, 7]) {
    const trees = await treesOf(grid, ranks);
    expect(trees.flatMap(({ leaves }) => [...leaves])).toEqual(all);
    for (const { comm, partition, leaves, ghosts } of trees) {
      expect(leaves.every((leaf) => partition.owner(grid.codeOf(leaf)) === comm.rank)).toBe(true);
      const around = all.filter((other) => !leaves.includes(other) && leaves.some((leaf) => touch(leaf, other)));
      expect([...ghosts].sort((a, b) => a - b)).toEqual(around);
    }
  }
});

test('stretches have equal weights, and are handed out anew only when the balance is upset', async () => {
  const grid = gridOf([61, 47], 3);
  const heaviest = (trees, weigh) => {
    const loads = trees.map(({ leaves }) => leaves.reduce((sum, leaf) => sum + weigh(leaf), 0));
    return (Math.max(...loads) * loads.length) / loads.reduce((a, b) => a + b);
  };
  const heavyBelow = (height) => (leaf) => (grid.boundsOf(leaf)[0][1] < height ? 5 : 1);
  const first = await treesOf(grid, 7, heavyBelow(0.3));
  expect(heaviest(first, heavyBelow(0.3))).toBeLessThan(1.02);
  const { partition } = first[0];
  const [kept] = await treesOf(grid, 7, (leaf) => heavyBelow(0.3)(leaf) * (1 + 0.1 * noise(leaf)), partition);
  expect(kept.partition.starts).toEqual(partition.starts);
  expect(heaviest(await treesOf(grid, 7, heavyBelow(0.6), partition), heavyBelow(0.6))).toBeLessThan(1.02);
});

test('four ranks get the quarters of a grid whose counts are no powers of two', async () => {
  const grid = gridOf([10, 10], 0);
  const trees = await treesOf(grid, 4);
  const quarters = trees.map(
    ({ leaves }) => new Set(Array.from(leaves, (leaf) => String(grid.cornerOf(leaf).map((at) => at >= 5)))),
  );
  expect(quarters.map(({ size }) => size)).toEqual([1, 1, 1, 1]);
});

test('on 256 ranks, a fine tree within one base cell is shared out over few links', async () => {
  const grid = gridOf([3, 3], 9);
  const results = await runLocally(256, async (comm) => {
    let asked = 0;
    const splits = (octant) => {
      asked++;
      const [low, high] = grid.boundsOf(octant);
      return low.every((from, axis) => from < 0.12 && high[axis] > 0.07);
    };
    const leaves = await refine(comm, grid, { splits, alsoSplit: [] });
    return { asked, leaves: leaves.length, links: comm.traffic.sockets };
  });
  const most = (figure) => Math.max(...results.map((own) => own[figure]));
  const mean = (figure) => results.reduce((sum, own) => sum + own[figure], 0) / results.length;
  expect(mean('leaves')).toBeGreaterThan(10);
  expect(most('leaves')).toBeLessThan(mean('leaves') + 1);
  expect(most('asked')).toBeLessThan(mean('asked') + grid.depth);
  expect(most('links')).toBe(8);
});
