import { describe, expect, test } from 'vitest';
import { runLocally } from '../../src/parallel/local.js';

describe.each([1, 2, 3, 7])('on %i ranks', (size) => {
  const ranks = [...Array(size).keys()];
  const everywhere = (value) => ranks.map(() => value);

  test('reductions combine in rank order', async () => {
    const results = await runLocally(size, async (comm) => [
      await comm.gather(comm.rank),
      await comm.sum([1, comm.rank]),
      await comm.max([comm.rank, -comm.rank - 1]),
      await comm.any(comm.rank === size - 1),
      await comm.broadcast(`from ${comm.rank}`),
    ]);
    expect(results).toEqual(everywhere([ranks, [size, (size * (size - 1)) / 2], [size - 1, -1], true, 'from 0']));
  });

  test('all get the same sum to the last bit', async () => {
    const sums = await runLocally(size, (comm) => comm.sum([Math.PI * (-10) ** comm.rank]));
    expect(sums).toEqual(everywhere(sums[0]));
  });

  test('exchange swaps copies', async () => {
    const results = await runLocally(size, async (comm) => {
      const mine = Int32Array.of(comm.rank);
      const others = ranks.filter((rank) => rank !== comm.rank);
      const incoming = comm.exchange(new Map(others.map((rank) => [rank, mine])));
      mine[0] = -1;
      return [...(await incoming)].map(([from, array]) => array[0] - from);
    });
    expect(results).toEqual(everywhere(Array(size - 1).fill(0)));
  });

  test('ask reaches ranks that do not expect it', async () => {
    const results = await runLocally(size, (comm) =>
      comm.ask(new Map([[comm.rank >> 1, 'q']]), (question, from) => [question, from, comm.rank]),
    );
    expect(results).toEqual(ranks.map((rank) => new Map([[rank >> 1, ['q', rank, rank >> 1]]])));
  });

  test('prefix sums count the lower ranks', async () => {
    const total = 2 ** size - 1;
    const sums = await runLocally(size, (comm) => comm.prefixSum(2 ** comm.rank));
    expect(sums).toEqual(ranks.map((rank) => ({ before: 2 ** rank - 1, total })));
  });

  test('rank 0 alone collects', async () => {
    expect(await runLocally(size, (comm) => comm.collect(comm.rank))).toEqual(ranks.map((rank) => (rank ? [] : ranks)));
  });

  test('a relay reaches all from all, over the links of a reduction', async () => {
    const results = await runLocally(size, async (comm) => {
      const arrived = await comm.relay(new Map(ranks.toReversed().map((to) => [to, `${comm.rank} to ${to}`])));
      expect(comm.traffic.sockets).toBeLessThanOrEqual(Math.ceil(Math.log2(size)));
      return [...arrived];
    });
    expect(results).toEqual(ranks.map((to) => ranks.map((from) => [from, `${from} to ${to}`])));
  });

  test('messages in a row are counted along their chain', async () => {
    const counts = await runLocally(size, async (comm) => {
      if (comm.rank > 0) await comm.receive(comm.rank - 1);
      for (const to of ranks.slice(comm.rank + 1)) comm.send(to, 'next');
      return comm.messagesInARow;
    });
    expect(counts).toEqual(ranks);
  });

  test('a reduction takes a logarithmic number of messages', async () => {
    const counts = await runLocally(size, async (comm) => (await comm.any(true)) && comm.traffic.messages);
    expect(Math.max(...counts)).toBe(Math.ceil(Math.log2(size)));
  });
});
