import { projectPath } from '../../lib/cutslab.js';
import { run } from '../command.js';
import { type Finding, near } from '../findings.js';
import type { Suite } from '../validation.js';

function cavity(): Finding[] {
  const { column } = run(projectPath('jobs/heated-cavity.yaml'));
  return [near('Mean Nusselt number', column('xmin.heat')[0], 4.519, 0.01)];
}

const page = 'validation-moving.md';

export default {
  'heated-cavity': { about: 'natural convection in a square', page, run: cavity },
} satisfies Suite;
