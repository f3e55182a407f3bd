import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { curveKeyPair } from 'zeromq';
import { readHistory, readSummary, scratch, start } from '../cli/cutslab.js';
import { createHosts } from './hosts.js';
import { CASE, ENDLESS, expectFailure, expectReference, untilRows } from './site.js';

const NAMES = ['coordinator', 'worker1', 'worker2'];

/** Runs the commands of the Compose file with its volumes, each on a host of its own. */
function compose(hosts, out, args) {
  const variables = { CUTSLAB_ARGUMENTS: args.join(' '), CUTSLAB_CASE_FOLDER: dirname(CASE), CUTSLAB_OUT: out };
  const env = { ...process.env, ...variables, CUTSLAB_RANKS: hosts.length };
  const { services } = parse(`${execFileSync('docker-compose', ['-f', 'docker/compose.yaml', 'config'], { env })}`);
  const key = scratch();
  const jobs = hosts.map((host, i) => {
    const { command, volumes } = i === 0 ? services.coordinator : services.worker;
    return host.cutslab(command.split(' '), {
      volumes: volumes.map((volume) => (volume.source === 'key' ? { ...volume, source: key } : volume)),
    });
  });
  return { jobs, keyFile: join(key, 'job.key') };
}

const RUN = ['/mnt/case/case.yaml', '--out', '/mnt/out'];
const statuses = (jobs) => Promise.all(jobs.map(async ({ done }) => (await done).status));

describe('the commands of docker/compose.yaml, on three hosts with no shared folder', () => {
  it('give the result of one rank, also across a checkpoint', async () => {
    const [hosts, out] = [createHosts(NAMES), join(scratch(), 'at-12:00')];
    mkdirSync(out);
    const { jobs, keyFile } = compose(hosts, out, [...RUN, '--set', 'time.end=0.2', '--set', 'time.steps=4']);
    expect(await statuses(jobs)).toEqual([0, 0, 0]);
    expect(statSync(keyFile).mode & 0o777).toBe(0o600);
    expect(await statuses(compose(hosts, out, ['/mnt/out', '--resume', '--set', 'time.end=0.4']).jobs)).toEqual([
      0, 0, 0,
    ]);
    expectReference(out, 3);
  });

  it('turn away a worker with another key, and end when the coordinator is killed', async () => {
    const [hosts, out] = [createHosts(NAMES), scratch()];
    const { jobs } = compose(hosts, out, [...RUN, ...ENDLESS]);
    await untilRows(out, 1);
    const keyFile = join(scratch(), 'other.key');
    writeFileSync(keyFile, JSON.stringify(curveKeyPair()), { mode: 0o600 });
    const stranger = await hosts[1].cutslab(['worker', 'coordinator:7373', '--key-file', keyFile]).done;
    expect(stranger).toMatchObject({ status: 2, stderr: expect.stringContaining('turned this worker away') });

    await expectFailure(jobs[1].done, () => jobs[0].child.kill('SIGKILL'), /Rank 0 /);
    expect(await statuses(jobs)).toEqual(['SIGKILL', 1, 1]);
  });

  it('go on after being suspended for longer than the silence timeout', async () => {
    const [hosts, out] = [createHosts(NAMES), scratch()];
    const { jobs } = compose(hosts, out, [...RUN, ...ENDLESS, '--silence-timeout', '4']);
    await untilRows(out, 1);
    for (const [signal, pause] of [
      ['SIGSTOP', 6000],
      ['SIGCONT', 3000],
    ]) {
      for (const { child } of jobs) await setTimeout(child.kill(signal) && 600);
      await setTimeout(pause);
    }
    await untilRows(out, readHistory(out).length + 2);
    jobs[0].child.kill('SIGTERM');
    expect(await statuses(jobs)).toEqual([0, 0, 0]);
  });

  it('end when two workers lose each other, but not the coordinator', async () => {
    const [hosts, out] = [createHosts(NAMES), scratch()];
    const { jobs } = compose(hosts, out, [...RUN, ...ENDLESS, '--silence-timeout', '4']);
    await untilRows(out, 1);
    await expectFailure(jobs[0].done, () => hosts.slice(1).forEach((host) => host.isolate()), /cannot be reached/);
  });

  it('end when a link is cut', async () => {
    const [hosts, out] = [createHosts(NAMES), scratch()];
    const { jobs } = compose(hosts, out, [...RUN, ...ENDLESS, '--silence-timeout', '4']);
    await untilRows(out, 1);
    await expectFailure(jobs[0].done, hosts[2].unplug, /Rank [12] /);
    expect(await statuses(jobs)).toEqual([1, 1, 1]);
    expect(readSummary(out).status).toBe('failed');
  });
});

describe("a launcher's ranks on three hosts", () => {
  it('meet through the output folder, whatever an earlier run has left there', async () => {
    const out = scratch();
    const stale = { endpoint: 'tcp://10.0.0.1:1', key: curveKeyPair().publicKey };
    writeFileSync(join(out, '.rendezvous-'), JSON.stringify(stale));
    const jobs = createHosts(NAMES).map((host, rank) =>
      host.cutslab(['run', CASE, '--out', out, '--network', 'eth0'], { env: { PMI_RANK: rank, PMI_SIZE: 3 } }),
    );
    expect(await statuses(jobs)).toEqual([0, 0, 0]);
    expectReference(out, 3);
  });
});

describe('npm run compose', () => {
  it("starts the workers, gives the coordinator's status, and removes the key", async () => {
    const bin = scratch();
    const mock = `#!/bin/sh\necho "$CUTSLAB_RANKS $*" >>${bin}/calls\ncase "$*" in *exit-code-from*) exit 2; esac\n`;
    writeFileSync(join(bin, 'docker'), mock, { mode: 0o755 });
    const args = ['run', '-s', 'compose', '--', CASE, '--workers', 3, '--out', scratch()];
    const { status } = await start('npm', args, { env: { ...process.env, PATH: `${bin}:${process.env.PATH}` } }).done;
    expect(readFileSync(join(bin, 'calls'), 'utf8').trim().split('\n')).toEqual(
      [
        'build coordinator',
        'up --scale worker=3 -d worker',
        'up --abort-on-container-exit --exit-code-from coordinator coordinator',
        'down --volumes',
      ].map((call) => expect.stringMatching(new RegExp(`^4 compose .*compose.yaml ${call}$`))),
    );
    expect(status).toBe(2);
  });
});
