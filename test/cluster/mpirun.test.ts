import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readSummary, scratch, start } from '../cli/cutslab.js';
import { CASE, ENDLESS, expectFailure, expectReference, launched, SITE, untilRows } from './site.js';

const OPEN_MPI = { OMPI_ALLOW_RUN_AS_ROOT: 1, OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: 1, OMPI_MCA_rmaps_base_oversubscribe: 1 };

describe.each([
  ['mpirun.openmpi', 'OMPI_COMM_WORLD_RANK'],
  ['mpirun.mpich', 'PMI_RANK'],
])('deploy/mpirun.sh with %s', (MPIRUN, rankVariable) => {
  const mpirun = (...args) => start('deploy/mpirun.sh', [3, ...args], { env: { ...process.env, ...OPEN_MPI, MPIRUN } });

  it('gives the result of one rank', async () => {
    const out = scratch();
    expect(await mpirun('run', CASE, '--out', out).done).toMatchObject({ status: 0 });
    expectReference(out, 3);
  });

  it('reports wrong input once', async () => {
    const { status, stderr } = await mpirun('run', CASE, '--out', scratch(), '--set', 'mesh.cels=4').done;
    expect(stderr.match(/cutslab: .*cells/g)).toHaveLength(1);
    expect(status).toBe(2);
  });

  it('stops on SIGUSR1, and ends when a rank is killed', async () => {
    const out = scratch();
    const first = mpirun('run', CASE, '--out', out, ...ENDLESS);
    await untilRows(out, 1);
    first.child.kill('SIGUSR1');
    expect((await first.done).status).toBe(0);
    const { status, slabs } = readSummary(out);
    expect(status).toBe('stopped');

    const { done } = mpirun('resume', out);
    await untilRows(out, slabs + 1);
    const [victim] = launched(out, `${rankVariable}=2`);
    const strike = () => process.kill(victim, 'SIGKILL');
    await expectFailure(done, strike, /cutslab: Rank 2 /);
    expect(launched(out)).toEqual([]);
  });
});

describe('deploy/gadi.pbs', () => {
  it('asks for whole nodes, and stops before its time is up', () => {
    const script = readFileSync('deploy/gadi.pbs', 'utf8');
    expect(/^#PBS -l ncpus=(\d+)$/m.exec(script)[1] % 48).toBe(0);
    expect(/^walltime=(.*)$/m.exec(script)[1] < /^#PBS -l walltime=(.*)$/m.exec(script)[1]).toBe(true);
  });

  it('leaves the ranks unbound', () => {
    expect(readFileSync('deploy/gadi.pbs', 'utf8')).toMatch(/^mpirun --bind-to none /m);
  });

  it('gives the result of one rank, when run as PBS would run it', async () => {
    writeFileSync(join(SITE, 'bin/module'), '#!/bin/sh\n', { mode: 0o755 });
    const OUT = scratch();
    const env = { ...process.env, ...OPEN_MPI, PBS_NCPUS: 3, PBS_JOBID: '1.gadi-pbs', CASE, OUT };
    expect(await start('deploy/gadi.pbs', [], { env }).done).toMatchObject({ status: 0 });
    expectReference(OUT, 3);
  });
});
