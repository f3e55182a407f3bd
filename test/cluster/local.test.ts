import { execFileSync } from 'node:child_process';
import { readdirSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { historyDifference } from '../../scripts/cluster/results.js';
import { cutslab, readHistory, readSummary, scratch, start } from '../cli/cutslab.js';
import { CASE, childrenOf, ENDLESS, expectFailure, expectReference, untilRows } from './site.js';

async function startEndless(...options) {
  const out = scratch();
  const job = start('cutslab', ['run', CASE, '-n', 3, '--out', out, ...ENDLESS, ...options], { detached: true });
  await untilRows(out, 1);
  return { out, done: job.done, pids: [job.child.pid, ...childrenOf(job.child.pid)] };
}

describe('ranks on one host', () => {
  it('give the result of one', async () => {
    const out = scratch();
    expect((await cutslab(['run', CASE, '-n', 3, '--out', out])).status).toBe(0);
    expectReference(out, 3);
  });

  it('give it when there are more than a page of addresses holds', async () => {
    const short = ['jobs/paper-heat-2d.yaml', '--set', 'time.steps=2', '--set', 'method.remap=0'];
    const [one, many] = [scratch(), scratch()];
    await cutslab(['run', ...short, '-n', 1, '--out', one]);
    expect((await cutslab(['run', ...short, '-n', 66, '--out', many])).status).toBe(0);
    expect(historyDifference(many, one)).toBeLessThan(1e-9);
  }, 240_000);

  it('end when a worker is killed, and record it', async () => {
    const { out, done, pids } = await startEndless();
    await expectFailure(done, () => process.kill(pids[2], 'SIGKILL'), /cutslab: Rank [12] /);
    expect(readSummary(out)).toMatchObject({ status: 'failed', message: expect.stringMatching(/^Rank [12] /) });
  });

  it('end when a worker is frozen', async () => {
    const { done, pids } = await startEndless('--silence-timeout', 4);
    await expectFailure(done, () => process.kill(pids[1], 'SIGSTOP'), /Rank [12] .* no sign of life for 4 s/);
  });

  it.each([
    ['Ctrl-C', (pids) => process.kill(-pids[0], 'SIGINT')],
    ['a signal to one worker', (pids) => process.kill(pids[1], 'SIGUSR1')],
  ])('checkpoint and stop on %s', async (_, signal) => {
    const { out, done, pids } = await startEndless();
    signal(pids);
    expect((await done).status).toBe(0);
    const { status, slabs } = readSummary(out);
    expect(status).toBe('stopped');
    expect(readdirSync(join(out, 'checkpoint')).at(-1)).toMatch(new RegExp(`-0*${slabs}$`));
  });

  it('match an unbroken run after 50 kills', async () => {
    const { status, stdout, stderr } = await start('npx', ['tsx', 'scripts/cluster/kills.ts']).done;
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/^50 kills.* [1-9]\d* left an unfinished checkpoint/);
  }, 420_000);
});

describe('a full disk', () => {
  it.each([
    ['fields', 1],
    ['a checkpoint', 0],
  ])('ends a run that writes %s, and leaves the last checkpoint whole', async (_, every) => {
    const disk = scratch();
    execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=4m', 'tmpfs', disk]);
    try {
      const out = join(disk, 'out');
      const half = ['--set', 'time.end=0.2', '--set', 'time.steps=4'];
      // A report would be removed on resuming, which frees the disk again.
      await cutslab(['run', CASE, '--out', out, '--no-report', ...half, '--set', `output.every=${every}`]);
      const { bavail, bsize } = statfsSync(disk);
      writeFileSync(join(disk, 'ballast'), Buffer.alloc(bavail * bsize - 8192));

      const { status, stderr } = await cutslab(['resume', out, '-n', 2, '--set', 'time.end=0.4']);
      expect(stderr).toMatch(every ? /Cannot write .*fields.*disk is full/ : /Cannot write .*checkpoint.*disk is full/);
      expect(status).toBe(1);
      expect(readdirSync(join(out, 'checkpoint'))).toEqual(['slab-000002', 'slab-000004']);

      writeFileSync(join(disk, 'ballast'), '');
      expect((await cutslab(['resume', out, '-n', 1])).stderr).not.toMatch(/damaged|beginning/);
      expect(readHistory(out)).toHaveLength(8);
      if (every) expectReference(out, 1);
    } finally {
      execFileSync('umount', [disk]);
    }
  });
});
