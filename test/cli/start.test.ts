import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CUTSLAB, cutslab, readSummary, scratch, start } from './cutslab.js';

function smallRun() {
  const out = scratch();
  const heat = 'physics: {type: heat, diffusivity: 1, exact: x + t}';
  writeFileSync(join(out, 'a.yaml'), `mesh: {box: [[0, 0], [1, 1]], cells: 4}\n${heat}\ntime: {end: 1, steps: 2}`);
  return { out, args: [CUTSLAB, 'run', join(out, 'a.yaml'), '--out', out, '--no-report'] };
}

test("--version gives the package's", async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await cutslab(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test('a run finishes though its output is closed', async () => {
  const { out, args } = smallRun();
  const { child, done } = start(process.execPath, args);
  child.stdout.destroy();
  child.stderr.destroy();
  expect([(await done).status, readSummary(out).status]).toEqual([0, 'finished']);
});

test.runIf(process.platform === 'linux')('a run works under ulimit -v of 4 GiB, and gives its status', async () => {
  const { out, args } = smallRun();
  const confined = () =>
    start('sh', ['-c', 'ulimit -v 4194304 && exec "$@"', 'sh', process.execPath, ...args, '-n', 2]).done;
  expect((await confined()).status).toBe(0);
  expect(readSummary(out)).toMatchObject({ status: 'finished', ranks: 2 });
  expect(await confined()).toMatchObject({ status: 2, stderr: expect.stringContaining('--overwrite') });
});

test.skipIf(process.platform === 'win32').each([
  ['before the command has loaded', "process.kill(process.pid, 'SIGUSR1'); while (!require('inspector').url());"],
  ['before the job has begun', "setImmediate(() => process.kill(process.pid, 'SIGUSR1'));"],
])('SIGUSR1 %s stops the run, and leaves no debugger', async (_, code) => {
  const { out, args } = smallRun();
  const atExit = "process.on('exit', () => console.log(`debugger: ${require('inspector').url()}`));";
  writeFileSync(join(out, 'early.cjs'), `if (require('worker_threads').isMainThread) { ${code} ${atExit} }`);
  const env = { ...process.env, NODE_OPTIONS: `--require ${join(out, 'early.cjs')}` };
  const { status, stdout } = await start(process.execPath, ['--inspect-port=0', ...args], { env }).done;
  expect([status, readSummary(out).message]).toEqual([0, expect.stringContaining('Stopped by SIGUSR1')]);
  expect(stdout).toContain('debugger: undefined');
});
