// Makes a fresh checkout ready to run. Plain JavaScript, since nothing is installed yet.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

/** @type {(path: string) => number} */
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const installed = modified('node_modules/.package-lock.json') >= modified('package-lock.json');
// Installing builds too, through the prepare script.
execSync(installed ? 'npm run --silent build' : 'npm install --include=dev --no-audit --no-fund', { stdio: 'inherit' });
