import { expect, test } from 'vitest';
import { inLanes } from '../../src/parallel/lanes.js';
import { runLocally } from '../../src/parallel/local.js';

test('each lane gets its own messages, in a third as many, however the lanes interleave', async () => {
  const results = await runLocally(3, async (comm) => {
    const [next, previous] = [(comm.rank + 1) % 3, (comm.rank + 2) % 3];
    const heard = [[], [], []];
    const task = (k) => async (lane) => {
      if (k === comm.rank) await new Promise(setImmediate);
      for (const word of ['a', 'b']) lane.send(next, `${word}${k}`);
      heard[k].push(await lane.receive(previous), await lane.receive(previous));
      lane.send(previous, comm.rank);
      heard[k].push((await lane.receive(next)) === next);
    };
    await inLanes(comm, [0, 1, 2].map(task));
    return { heard, messages: comm.traffic.messages };
  });
  for (const result of results)
    expect(result).toEqual({ heard: [0, 1, 2].map((k) => [`a${k}`, `b${k}`, true]), messages: 3 });
});
