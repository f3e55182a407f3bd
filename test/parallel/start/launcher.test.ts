import { expect, test } from 'vitest';
import { allottedProcessors, launcherPlace } from '../../../src/parallel/job.js';
import { InputError } from '../../../src/support/errors.js';

const batch = { SLURM_JOB_ID: '9', SLURM_PROCID: '0', SLURM_NTASKS: '8' };
const step = { ...batch, SLURM_STEP_ID: '2', SLURM_PROCID: '1', SLURM_STEP_NUM_TASKS: '3', SLURM_STEP_NUM_NODES: '2' };

test.each([
  ['a plain shell', {}],
  ['a batch script', batch],
  ["salloc's shell", { ...step, SLURM_STEP_ID: '4294967290' }],
  ['a shell under srun --pty', { ...step, SLURM_PTY_PORT: '40000' }],
  ['one with PMIx', { ...step, SLURM_PTY_PORT: '40000', PMIX_RANK: '0' }],
  ['one with PMI2', { ...step, SLURM_PTY_PORT: '40000', PMI_RANK: '0', PMI_SIZE: '3' }],
  ["salloc's shell with PMIx", { ...step, SLURM_STEP_ID: '4294967290', PMIX_RANK: '0' }],
])('%s is no rank', (_, env) => {
  expect(launcherPlace(env)).toBeUndefined();
});

test.each([
  ['srun', step, { rank: 1, size: 3, oneHost: false, launch: '9-2' }],
  ['srun after a requeue', { ...step, SLURM_RESTART_COUNT: '1' }, { launch: '9-1-2' }],
  [
    'srun, typed in a shell of srun',
    { ...step, SLURM_PTY_PORT: '40000', SLURM_TASK_PID: `${process.pid}` },
    { rank: 1 },
  ],
  [
    'Hydra in that shell',
    { ...step, SLURM_PTY_PORT: '40000', PMI_RANK: '4', PMI_SIZE: '6', MPI_LOCALNRANKS: '3' },
    { rank: 4 },
  ],
  ['srun with PMIx', { ...step, PMIX_RANK: '1' }, { rank: 1, size: 3 }],
  [
    'Open MPI in an allocation',
    { ...step, OMPI_COMM_WORLD_RANK: '5', OMPI_COMM_WORLD_SIZE: '8', OMPI_COMM_WORLD_LOCAL_SIZE: '8' },
    { rank: 5, size: 8, oneHost: true },
  ],
  ['Hydra', { ...step, PMI_RANK: '4', PMI_SIZE: '6', MPI_LOCALNRANKS: '3' }, { rank: 4, size: 6, oneHost: false }],
])('%s gives a place', (_, env, place) => {
  expect(launcherPlace(env)).toMatchObject(place);
});

test.each([{ PMI_RANK: '2', PMI_SIZE: '2' }, { PMIX_RANK: '1' }])('%j is an input error', (env) => {
  expect(() => launcherPlace(env)).toThrow(InputError);
});

test.each([
  ['a plain shell', {}, Infinity],
  ['a batch script', { ...batch, SLURM_CPUS_ON_NODE: '6' }, 6],
  ['srun -c8', { ...step, SLURM_CPUS_PER_TASK: '8', SLURM_CPUS_ON_NODE: '24' }, 8],
  ['srun', { ...step, SLURM_CPUS_ON_NODE: '24' }, 1],
])('%s allots processors', (_, env, processors) => {
  expect(allottedProcessors(env)).toBe(processors);
});
