// deploy/slurm.sbatch with stand-ins for Slurm's commands, which only tell how they were called.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../cli/cutslab.js';

function commandOf(line, { left = 'UNLIMITED', restarts = 0, openedBy } = {}) {
  const cwd = scratch();
  writeFileSync(join(cwd, 'srun'), '#!/bin/sh\necho "$@"\n', { mode: 0o755 });
  writeFileSync(join(cwd, 'squeue'), `#!/bin/sh\necho ${left}\n`, { mode: 0o755 });
  mkdirSync(join(cwd, 'old'));
  writeFileSync(join(cwd, 'old/case-as-run.yaml'), '');
  writeFileSync(join(cwd, 'old/log.jsonl'), JSON.stringify({ job: openedBy, msg: 'start' }));
  const env = { PATH: `${cwd}:${process.env.PATH}`, SLURM_JOB_ID: '7', SLURM_RESTART_COUNT: `${restarts}` };
  const { stdout } = spawnSync(resolve('deploy/slurm.sbatch'), line.split(' '), { cwd, env, encoding: 'utf8' });
  return stdout.trim().split(' cutslab ')[1];
}

describe('deploy/slurm.sbatch', () => {
  it.each([
    ['a.yaml', 'run a.yaml --out out/a'],
    ['a.yaml b --overwrite', 'run a.yaml --out b --overwrite'],
    ['a.yaml --set x=1', 'run a.yaml --out out/a --set x=1'],
    ['old --set time.end=2', 'resume old --set time.end=2'],
  ])('takes the arguments %s', (line, command) => expect(commandOf(line)).toBe(command));

  it.each(['a.yaml old', 'a.yaml --out old', 'a.yaml --out=old'])('resumes only its own run of %s', (line) => {
    expect(commandOf(`${line} --overwrite`, { restarts: 1, openedBy: '7' })).toBe('resume old');
    for (const openedBy of ['77', undefined])
      expect(commandOf(`${line} --overwrite`, { restarts: 1, openedBy })).toMatch(
        /^run a.yaml --out old .*--overwrite/,
      );
  });

  it.each([
    ['0:59', 54],
    ['10:00', 541],
    ['1:08:09', 3681],
    ['2-00:00:00', 172_200],
  ])('gives the run most of a slot of %s', (left, seconds) => {
    expect(commandOf('old', { left })).toBe(`resume old --walltime ${seconds}`);
  });
});
