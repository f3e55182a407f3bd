import { chmodSync, existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { ensureKeyFile } from '../../src/parallel/control/secrets.js';
import { runJob } from '../../src/parallel/job.js';
import { InputError } from '../../src/support/errors.js';
import { freeAddress, newFolder, startRank } from './processes.js';

const local = (ranks, program, more = {}) => startRank({ start: { kind: 'local', ranks }, program, ...more });
const saying = (pattern, more = {}) => [expect.objectContaining({ message: expect.stringMatching(pattern), ...more })];

// These tests mostly wait, so they run side by side.
describe.concurrent('local ranks', () => {
  test.each([1, 5])('%i of them reduce and exit cleanly', async (ranks) => {
    expect(await local(ranks, 'sum').done).toMatchObject({ status: 0, stderr: '', sum: (ranks * (ranks + 1)) / 2 });
  });

  test.each([
    ['InputError', 2, 2, { error: 'InputError', message: 'no such luck' }],
    ['RunError', undefined, 1, { error: 'RunError', message: 'no such luck' }],
    ['TypeError', 1, 1, { error: 'RunError', message: 'Rank 1 failed: no such luck' }],
  ])('%s on rank %s is reported once', async (error, culprit, status, reported) => {
    expect(await local(3, 'throws', { error, culprit }).done).toMatchObject({ status, stderr: '', errors: [reported] });
  });

  test('a killed worker ends a rank 0 that is computing', async () => {
    const job = local(2, 'computes');
    process.kill((await job.said('pids'))[1], 'SIGKILL');
    expect(await job.done).toMatchObject({
      status: 1,
      stderr: '',
      errors: saying(/^Rank 1 .*gone/, { aborted: true }),
    });
  });

  test("a killed worker leaves a library's busy host alive, to catch the error", async () => {
    const job = local(2, 'computesAWhile', { asLibrary: true });
    process.kill((await job.said('pids'))[1], 'SIGKILL');
    expect(await job.done).toMatchObject({ status: 1, errors: saying(/^Rank 1 /, { error: 'RunError' }) });
  });

  test('they meet over loopback TCP on Windows', async () => {
    // The sockets are chosen as on Windows, once the binding for this system has been loaded.
    const preload = join(newFolder(), 'windows.cjs');
    writeFileSync(preload, "require('zeromq'); Object.defineProperty(process, 'platform', { value: 'win32' });");
    const env = { NODE_OPTIONS: `--require ${preload}`, TMPDIR: join(newFolder(), 'é'.repeat(100)) };
    const job = startRank({ start: { kind: 'local', ranks: 2 }, program: 'sum' }, env);
    // An inbox, a link and a sentinel.
    expect(await job.done).toMatchObject({ status: 0, sum: 3, sockets: [3, 3] });
  });

  test('a killed rank 0 ends workers that are computing', async () => {
    const job = local(3, 'computes');
    process.kill((await job.said('pids'))[0], 'SIGKILL');
    expect(await job.done).toMatchObject({ stderr: '', errors: saying(/^Rank 0 is gone/) });
  });

  test.each([0, 1])('a frozen rank %i ends the job', async (rank) => {
    const job = local(2, 'waits', { options: { silenceTimeout: 1.5 } });
    process.kill((await job.said('pids'))[rank], 'SIGSTOP');
    expect(await job.done).toMatchObject({ status: 1, errors: saying(`^Rank ${rank} .*no sign of life for 1.5 s`) });
  });

  test('a busy rank is not taken for dead', async () => {
    expect(await local(2, 'dawdles', { options: { silenceTimeout: 1.5 } }).done).toMatchObject({ status: 0 });
  });

  test('a worker that exits before joining ends the start', async () => {
    const script = join(newFolder(), 'broken.js');
    writeFileSync(script, 'process.exit(7)');
    const job = startRank({ start: { kind: 'local', ranks: 2, script }, program: 'sum' });
    expect(await job.done).toMatchObject({ status: 1, errors: saying(/^Rank 1 exited with status 7/) });
  });

  test.each([
    ['SIGUSR1', 1, 0],
    ['SIGTERM', 2, 1],
  ])('%s only asks %i ranks to stop', async (signal, ranks, rank) => {
    const job = local(ranks, 'stops');
    process.kill((await job.said('pids'))[rank], signal);
    expect(await job.done).toMatchObject({ status: 0, stderr: '', signal });
  });

  test('a second Ctrl-C ends a computation', async () => {
    const job = local(1, 'ignoresStop');
    await job.said('pids');
    process.kill(job.pid, 'SIGINT');
    await job.said('computing');
    process.kill(job.pid, 'SIGINT');
    expect(await job.done).toMatchObject({ status: 'SIGINT', signal: 'SIGINT' });
  });
});

describe.concurrent("a launcher's ranks", () => {
  const launched = (folder, rank, options) =>
    startRank(
      { start: { kind: 'launcher', folder, network: '127.0.0.1' }, program: 'sum', options },
      { PMI_RANK: rank, PMI_SIZE: 2, SLURM_JOB_ID: 17 },
    );

  test("meet in spite of a killed run's file", async () => {
    const folder = join(newFolder(), 'out');
    const file = join(folder, '.rendezvous-17');
    const earlier = launched(folder, 0);
    await vi.waitUntil(() => existsSync(file), { timeout: 60_000 });
    expect(statSync(file).mode & 0o777).toBe(0o600);
    process.kill(earlier.pid, 'SIGKILL');
    await earlier.done;

    const misled = await launched(folder, 1, { startTimeout: 0.3 }).done;
    expect(misled).toMatchObject({ status: 1, errors: saying(/^Rank 0 did not answer at tcp:/) });
    const worker = launched(folder, 1);
    await new Promise((resolve) => setTimeout(resolve, 1000));
    expect(await launched(folder, 0).done).toMatchObject({ status: 0, sum: 3 });
    expect(await worker.done).toMatchObject({ status: 0 });
    expect(readdirSync(folder)).toEqual([]);
  });

  test('stop waiting on SIGTERM', async () => {
    const folder = newFolder();
    const job = launched(folder, 0);
    await vi.waitUntil(() => readdirSync(folder).length > 0, { timeout: 60_000 });
    process.kill(job.pid, 'SIGTERM');
    expect(await job.done).toMatchObject({ status: 1, errors: saying(/^Stopped by SIGTERM before all ranks/) });
    expect(readdirSync(folder)).toEqual([]);
  });

  test('name one that never comes', async () => {
    const folder = newFolder();
    const result = await launched(folder, 0, { startTimeout: 1 }).done;
    expect(result).toMatchObject({ status: 1, errors: saying(/^Rank 1 of 2 did not join within 1 s/) });
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe.concurrent('a coordinator', () => {
  const worker = (coordinator, keyFile, program) =>
    startRank({ start: { kind: 'worker', coordinator, keyFile }, program });

  test('takes workers with its key until it has enough, and they all exit with 1 when one is killed', async () => {
    const [listen, folder] = [await freeAddress(), newFolder()];
    const [keyFile, otherKey] = [join(folder, 'key'), join(folder, 'other')];
    ensureKeyFile(otherKey);
    const first = worker(listen, keyFile, 'computes');
    const coordinator = startRank({ start: { kind: 'coordinator', ranks: 3, listen, keyFile }, program: 'waits' });
    expect(await worker(listen, otherKey, 'sum').done).toMatchObject({ status: 2, errors: saying(/turned .* away/) });
    const second = worker(listen, keyFile, 'waits');
    const pids = await coordinator.said('pids');
    expect(await worker(listen, keyFile, 'sum').done).toMatchObject({
      status: 2,
      errors: saying(/all of its 3 ranks/),
    });

    process.kill(second.pid, 'SIGKILL');
    expect(await coordinator.done).toMatchObject({
      status: 1,
      errors: saying(`^Rank ${pids.indexOf(second.pid)} .*gone`),
    });
    expect(await first.done).toMatchObject({ status: 1, stderr: '', errors: [] });
  });

  test('refuses a key file that others can read', async () => {
    const keyFile = join(newFolder(), 'key');
    ensureKeyFile(keyFile);
    chmodSync(keyFile, 0o644);
    const job = startRank({ start: { kind: 'coordinator', ranks: 2, listen: await freeAddress(), keyFile } });
    expect(await job.done).toMatchObject({ status: 2, errors: saying(/chmod 600/) });
  });
});

test.each([
  [{ kind: 'local', ranks: 1.5, script: '' }, /whole number/],
  [{ kind: 'local', ranks: 1e6, script: '' }, /no memory for 1000000 ranks/],
  [{ kind: 'spawned' }, /cannot run alone/],
  [{ kind: 'worker', coordinator: 'no-port', keyFile: '' }, /HOST:PORT/],
  [{ kind: 'worker', coordinator: '127.0.0.1:1', keyFile: '', network: 'nowhere0' }, /Choose one of .*127\.0\.0\.1/],
])('the start %j is an input error', async (start, message) => {
  const error = await runJob(start, async () => {}).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
