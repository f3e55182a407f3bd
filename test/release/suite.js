// What the tests and the recorder share.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';

export const SUITE = fileURLToPath(import.meta.resolve('./'));
export const CASES = parse(readFileSync(join(SUITE, 'cases.yaml'), 'utf8'));

/** The cases that are kept as stopped runs: the ranks that wrote each, and the ranks that resume it. */
export const STOPPED = { 'heat-3d': [2, 1], 'moving-body': [1, 3], 'free-body': [3, 2] };

export const commandOf = (project) =>
  join(project, JSON.parse(readFileSync(join(project, 'package.json'), 'utf8')).bin.cutslab);
