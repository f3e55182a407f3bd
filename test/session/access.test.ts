import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runLocally } from '../../src/parallel/local.js';
import { FileAccess } from '../../src/session/access.js';
import { scratchFolder } from '../case/scratch.js';

test('workers with no shared folder get copies of the surfaces and of their frames', async () => {
  const folder = scratchFolder();
  for (const name of ['a', 'b', 'c']) writeFileSync(join(folder, name), name);
  const theCase = { source: { folder }, bodies: [{ file: 'a' }, { motion: { frames: { files: ['b', 'c'] } } }] };
  const [, ...seen] = await runLocally(3, (comm) =>
    new FileAccess(comm, false).withSurfaces(theCase, async ({ bodies: [first, second] }) =>
      [first.file, ...second.motion.frames.files].map((path) => comm.rank > 0 && readFileSync(path, 'utf8')),
    ),
  );
  expect(seen).toEqual(Array(2).fill(['a', 'b', 'c']));
});

test('rank 0 writes for them, and they take part in nothing else', async () => {
  const results = await runLocally(5, async (comm) => {
    const written = await new FileAccess(comm, false).writeEach(`item ${comm.rank}`, (...both) => both);
    return comm.rank === 0 ? written : comm.traffic.messages;
  });
  expect(results).toEqual([[0, 1, 2, 3, 4].map((rank) => [`item ${rank}`, rank]), 1, 1, 1, 1]);
});
