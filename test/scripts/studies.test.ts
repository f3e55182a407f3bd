import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { binaryStl, obj } from '../../scripts/parts/formats.js';
import { gear } from '../../scripts/parts/gear.js';
import { shapeSurface } from '../../src/geometry/shapes.js';
import { scratch, start } from '../cli/cutslab.js';

const script = (name, ...args) =>
  start(process.execPath, ['--import', 'tsx', `scripts/validate/${name}.ts`, ...args]).done;

test('the corpus passes on generated surfaces, and fails on a listed file that cannot be read', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'gear.stl'), binaryStl(gear()));
  writeFileSync(join(folder, 'brick.obj'), obj(shapeSurface({ type: 'box', min: [1, 2, 3], max: [5, 4, 4] })));
  writeFileSync(join(folder, 'empty.stl'), 'solid\nendsolid\n');
  const { status, stdout } = await script('corpus', folder, '--poses', 3, '--cells', 4);
  expect(stdout).toMatch(/^brick.obj: volume.*outside.*\nempty.stl: refused.*\ngear.stl: volume.*outside.*\n$/);
  expect(status).toBe(0);
  writeFileSync(join(folder, 'facts.csv'), 'file,volume\nempty.stl,1\n');
  expect((await script('corpus', folder, '--files', 'empty')).status).toBe(1);
});

test("the paper's study writes its table and plots, and fails on a missed rate", async () => {
  const folder = scratch();
  const page = join(folder, 'validation.md');
  copyFileSync('docs/validation.md', page);
  const args = [
    '--dimension',
    2,
    '--settings',
    'defaults',
    '-p',
    2,
    '-q',
    2,
    '--finest',
    16,
    '--out',
    folder,
    '--docs',
    folder,
  ];
  expect((await script('paper-study', ...args)).status).toBe(0);
  expect(readFileSync(page, 'utf8')).toMatch(/\| 2 +\| defaults +\| 2 +\| 2 +\| 16 /);
  expect(existsSync(join(folder, 'images/paper-errors-2d.svg'))).toBe(true);

  const kept = join(folder, '2d-defaults-p2-q2.json');
  const result = JSON.parse(readFileSync(kept, 'utf8'));
  result.levels[1].rates.l2 = 2.79;
  writeFileSync(kept, JSON.stringify(result));
  expect(await script('paper-study', ...args, '--missing')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('l2 is 2.79'),
  });
});
