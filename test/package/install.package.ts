import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { historyDifference } from '../../scripts/cluster/results.js';
import { CUTSLAB, readSummary, scratch, start } from '../cli/cutslab.js';

const BOX = '[[-1,-0.9,-0.5],[1.6,0.9,0.5]]';
const BOX_VOLUME = 2.6 * 1.8 * 1;

const PROGRAM = `
import { solve, type Result } from 'cutslab';

const mesh = { box: [[0, 0], [2, 1]], cells: 4 };
const result: Result = await solve({ mesh, physics: { type: 'heat', diffusivity: 1, exact: 'x * y' } }, { ranks: 2 });
// @ts-expect-error The types are not "any".
const status: number = result.status;
console.log(JSON.stringify({ status, integral: result.history[0].integral }));
`;

/** Runs a program, which must succeed, and gives its output. */
async function outputOf(cwd, program, ...args) {
  const { status, stdout, stderr } = await start(program, args, { cwd }).done;
  expect(status, `${program} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

const sources = {
  async 'npm pack'() {
    const folder = scratch();
    const [{ filename }] = JSON.parse(await outputOf('.', 'npm', 'pack', '-s', '--json', '--pack-destination', folder));
    return join(folder, filename);
  },
  // This one has only what is committed.
  'a git URL': async () => `git+${pathToFileURL('.')}`,
};

test.each(Object.keys(sources))('the package from %s works in an empty folder', async (source) => {
  const cwd = scratch();
  const call = (...words) => outputOf(cwd, ...words);
  const cutslab = (line) => call(join(cwd, 'node_modules/.bin/cutslab'), ...line.split(' '));
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  await call('npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', await sources[source]());
  expect(existsSync(join(cwd, 'node_modules/cutslab/examples/fisher.js'))).toBe(true);

  await cutslab('init gear-heat');
  const overrides = [`mesh.box=${BOX}`, 'mesh.cells=[9,6,4]', 'time.end=0.04', 'time.steps=2', 'output.every=2'];
  await cutslab(`run case.yaml -n 2 --out out --set ${overrides.join(' --set ')}`);
  expect(readSummary(join(cwd, 'out'))).toMatchObject({ status: 'finished', ranks: 2 });
  rmSync(join(cwd, 'out/report.html'));
  await cutslab('report out');
  expect(existsSync(join(cwd, 'out/report.html'))).toBe(true);

  const gear = JSON.parse(await cutslab('cut parts/gear.stl --cells 2 --json'));
  const times = JSON.parse(await call('/usr/bin/python3', resolve('test/package/volumes.py'), 'out/solution.pvd'));
  const domain = { volume: expect.closeTo(BOX_VOLUME - gear.volume, 5), fields: ['u'] };
  expect(times).toEqual([domain, domain]);

  writeFileSync(join(cwd, 'program.ts'), PROGRAM);
  await call(resolve('node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', 'program.ts');
  const answer = JSON.parse(await call(process.execPath, 'program.js'));
  expect(answer).toEqual({ status: 'finished', integral: expect.closeTo(1, 8) });
});

// NEWEST_NODE is the folder of another `node` and its `npm`. .ci/run gives that of conda-forge's newest.
test.runIf(process.env.NEWEST_NODE)('the packed tarball runs a case on two ranks of the newest Node', async () => {
  const [cwd, tarball] = [scratch(), await sources['npm pack']()];
  const newest = (...words) => outputOf(cwd, 'env', `PATH=${process.env.NEWEST_NODE}:${process.env.PATH}`, ...words);
  expect(parseInt(await newest('node', '--print', 'process.versions.node'))).toBeGreaterThanOrEqual(24);
  writeFileSync(join(cwd, 'package.json'), '{}');
  await newest('npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', tarball);

  const paddle = resolve('scripts/cluster/paddle.yaml');
  await newest('node_modules/.bin/cutslab', 'run', paddle, '-n', '2', '--out', 'newest');
  await outputOf(cwd, process.execPath, CUTSLAB, 'run', paddle, '-n', '1', '--out', 'here');
  expect(readSummary(join(cwd, 'newest'))).toMatchObject({ status: 'finished', ranks: 2 });
  expect(historyDifference(join(cwd, 'newest'), join(cwd, 'here'))).toBeLessThan(1e-8);
});
