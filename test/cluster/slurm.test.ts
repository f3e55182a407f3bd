import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { readHistory, readSummary, scratch, start } from '../cli/cutslab.js';
import { CASE, ENDLESS, expectFailure, expectReference, launched, SITE, until, untilRows } from './site.js';
import { slurm, startSlurm } from './slurm.js';

const submit = (script, out, ...options) =>
  slurm(
    'sbatch',
    '--parsable',
    '--ntasks=3',
    '--time=5:00',
    `--output=${SITE}/job-%j.txt`,
    script,
    CASE,
    out,
    ...options,
  );
const untilIdle = () => until(() => slurm('squeue', '-h') === '');

describe('Slurm', () => {
  beforeAll(() => startSlurm(join(SITE, 'slurm')));
  afterEach(async () => {
    slurm('scancel', '--partition=all');
    await untilIdle();
  });

  it('gives the result of one rank under srun', async () => {
    const out = scratch();
    expect(await start('srun', ['-n', 3, 'cutslab', 'run', CASE, '--out', out]).done).toMatchObject({ status: 0 });
    expectReference(out, 3);
  });

  it.each(['pmix', 'pmi2'])('gives it in an interactive shell with %s, also through a further srun', async (mpi) => {
    const [typed, stepped] = [scratch(), scratch()];
    const run = `cutslab run ${CASE} --start-timeout 20 --out`;
    const shell = `srun --mpi=${mpi} -n2 --pty bash -c 'test -t 0 && ${run} ${typed} && srun --overlap ${run} ${stepped}; true'`;
    await start('script', ['--quiet', '--command', shell, '/dev/null'], { stdio: 'pipe' }).done;
    expectReference(typed, 1);
    expectReference(stepped, 2);
  });

  it("uses the processors of srun's single task", async () => {
    const out = scratch();
    const large = [
      'jobs/paper-heat-2d.yaml',
      '--set',
      'mesh.cells=256',
      '--walltime',
      0.001,
      '--set',
      'output.every=0',
    ];
    await start('srun', ['-n1', '-c2', 'cutslab', 'run', ...large, '--out', out]).done;
    expect(readSummary(out).ranks).toBe(Math.min(2, availableParallelism()));
  });

  it.each(['deploy/slurm.sbatch', 'deploy/titani.sbatch'])('gives it with %s', async (script) => {
    slurm('sbatch', '--test-only', '--quiet', script);
    const out = scratch();
    const job = submit(script, out);
    await untilIdle();
    expect(slurm('scontrol', 'show', 'job', job)).toMatch(/JobState=COMPLETED.*Restarts=0/s);
    expectReference(out, 3);
  });

  it('requeues the job when warned of its end, but not when it is cancelled', async () => {
    const out = scratch();
    const job = submit('deploy/slurm.sbatch', out, ...ENDLESS);
    await untilRows(out, 1);
    slurm('scancel', '--signal=USR1', job);
    await until(() => existsSync(join(out, 'summary.json')));
    const { slabs, message } = readSummary(out);
    expect(message).toContain('SIGUSR1');

    await untilRows(out, slabs + 1);
    slurm('scancel', job);
    await untilIdle();
    expect(readSummary(out).message).toContain('SIGTERM');
    expect(slurm('scontrol', 'show', 'job', job)).toMatch(/JobState=CANCELLED.*Restarts=1/s);
    const times = readHistory(out).map(({ t }) => Math.round(t / 0.05));
    expect(times).toEqual(times.map((_, i) => i + 1));
    expect(readFileSync(join(out, 'log.jsonl'), 'utf8')).toContain('"resume"');
  });

  it.each([0, 2])('ends the job when rank %i is killed', async (rank) => {
    const out = scratch();
    const { done } = start('salloc', ['-n', 3, 'deploy/slurm.sbatch', CASE, out, ...ENDLESS]);
    await untilRows(out, 1);
    const [victim] = launched(out, `SLURM_PROCID=${rank}`);
    await expectFailure(done, () => process.kill(victim, 'SIGKILL'), new RegExp(`cutslab: Rank ${rank} .*is gone`));
    expect(launched(out)).toEqual([]);
  });
});
