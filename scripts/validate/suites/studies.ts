// Studies that are scripts of their own, with options to run them in part.
import { spawnSync } from 'node:child_process';
import { projectPath } from '../../lib/cutslab.js';
import { atMost, type Finding } from '../findings.js';
import type { Suite } from '../validation.js';

function study(script: string, ...args: string[]): Finding[] {
  const command = ['--import', import.meta.resolve('tsx'), projectPath(`scripts/validate/${script}`), ...args];
  const { status } = spawnSync(process.execPath, command, { stdio: 'inherit' });
  return [atMost(`exit status of ${script}`, status ?? NaN, 0)];
}

export default {
  paper: { about: "the paper's convergence study", run: () => study('paper-study.ts') },
  corpus: {
    about: 'cuts and solves around real surfaces',
    data: ['geometry'],
    run: (folder) => study('corpus.ts', folder),
  },
} satisfies Suite;
