import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { usableMemory, usableProcessors } from '../../src/parallel/resources.js';
import { scratchFolder } from '../case/scratch.js';

function systemWith(groups, files) {
  const root = scratchFolder();
  for (const [name, text] of Object.entries({ '../../../proc/self/cgroup': groups, ...files })) {
    const path = join(root, 'sys/fs/cgroup', name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `${text}\n`);
  }
  return root;
}

test.each([
  [
    'version 2',
    '0::/slurm/job_7/step_0/task_1',
    {
      'slurm/job_7/memory.max': 3e8,
      'slurm/job_7/step_0/memory.max': 5e8,
      'slurm/job_7/step_0/task_1/memory.max': 'max',
      'slurm/job_8/memory.max': 1e8,
      'slurm/cpu.max': '50000 100000',
      'slurm/job_7/cpu.max': 'max 100000',
    },
  ],
  [
    'version 1',
    '4:memory:/slurm/job_7/task_1\n2:cpu,cpuacct:/slurm/job_7\n0::/',
    {
      'memory/slurm/job_7/memory.limit_in_bytes': 3e8,
      'memory/slurm/job_7/task_1/memory.limit_in_bytes': '9223372036854771712',
      'cpu,cpuacct/cpu.cfs_quota_us': 50_000,
      'cpu,cpuacct/cpu.cfs_period_us': 100_000,
      'cpu,cpuacct/slurm/cpu.cfs_quota_us': -1,
      'cpu,cpuacct/slurm/cpu.cfs_period_us': 100_000,
    },
  ],
])("the limits of a control group above the task's own count, in %s", (_, groups, files) => {
  const root = systemWith(groups, files);
  expect([usableMemory(root), usableProcessors(root)]).toEqual([3e8, 0.5]);
});

test('without control groups, the whole machine can be used', () => {
  const root = scratchFolder();
  expect([usableMemory(root), usableProcessors(root)]).toEqual([totalmem(), availableParallelism()]);
});
