import { expect, test } from 'vitest';
import { Layout } from '../../src/algebra/layout.js';
import { Arena } from '../../src/kernels/memory.js';
import { inLanes } from '../../src/parallel/lanes.js';
import { runLocally } from '../../src/parallel/local.js';
import { range } from '../../src/support/arrays.js';
import { noise } from '../simulation/cases.js';

/** Rank 2 holds nothing, and the others hold overlapping sets, each in its own order. */
const keysOf = (rank) =>
  range(60)
    .filter((key) => rank !== 2 && noise(key, rank) > -0.3)
    .sort((a, b) => noise(a, rank) - noise(b, rank));

test.each([1, 2, 3, 7])('copies on %d ranks are summed, compared and counted once', (ranks) => {
  const holders = (key) => range(ranks).filter((rank) => keysOf(rank).includes(key));
  const all = range(60).filter((key) => holders(key).length > 0);
  return runLocally(ranks, async (comm) => {
    const keys = Float64Array.from(keysOf(comm.rank));
    const layout = await Layout.connect(comm, keys, (key) => key % ranks);
    expect(await layout.count()).toBe(all.length);

    const summed = keys.map((key) => noise(key, comm.rank + 9));
    const largest = summed.slice();
    await layout.accumulate(summed);
    await layout.maximize(largest);
    const shares = (key) => holders(key).map((rank) => noise(key, rank + 9));
    expect(summed).toEqual(keys.map((key) => shares(key).reduce((a, b) => a + b)));
    expect(largest).toEqual(keys.map((key) => Math.max(...shares(key))));

    const vector = new Arena().float64(keys);
    expect(await layout.norm(vector)).toBeCloseTo(Math.hypot(...all), 10);
    layout.scatter(vector);
    await layout.accumulate(vector);
    expect([...vector]).toEqual([...keys]);

    const even = layout.select(Int32Array.from(range(keys.length).filter((i) => keys[i] % 2 === 0)));
    const joined = Layout.concatenate([even, layout]);
    const copies = new Float64Array(joined.size).fill(1);
    await joined.accumulate(copies);
    expect([...copies]).toEqual([...even.keys, ...keys].map((key) => holders(key).length));
  });
});

test('work goes on after a halo has left and before it has arrived, also in lanes', () =>
  runLocally(2, async (comm) => {
    const layout = await Layout.connect(comm, Float64Array.of(7, comm.rank), () => 0);
    const before = comm.traffic.messages;
    const vectors = range(3).map((lane) => Float64Array.of(lane + comm.rank, 1));
    const tasks = vectors.map(
      (vector) => (lane) =>
        layout.accumulate(vector, lane, () => {
          expect(comm.traffic.messages).toBe(before + 1);
          expect(vector[0]).toBe(0);
          vector[0] += 10;
          vector[1] += 20;
        }),
    );
    await inLanes(comm, tasks);
    expect(vectors).toEqual([11, 13, 15].map((sum) => Float64Array.of(sum, 21)));
  }));
