import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { binaryStl } from '../../scripts/parts/formats.js';
import { shapeSurface } from '../../src/geometry/shapes.js';
import { cutslab, scratch } from './cutslab.js';

const PAPER = 'jobs/paper-heat-2d.yaml';

/** A brick of 40 by 20 by 10, far from the origin and inside out. */
function writeBrick() {
  const brick = shapeSurface({ type: 'box', min: [1000, 0, -5], max: [1040, 20, 5] });
  const path = join(scratch(), 'my "brick" #1.stl');
  writeFileSync(path, binaryStl({ ...brick, facets: brick.facets.toReversed() }));
  return path;
}

test('cut gives the volume, the area and the repairs', async () => {
  const { volume, area, facets, repairs } = JSON.parse(
    (await cutslab(['cut', writeBrick(), '--cells', 5, '--json'])).stdout,
  );
  expect(volume).toBeCloseTo(8000, 7);
  expect(area).toBeCloseTo(2800, 7);
  expect([facets, repairs.length]).toEqual([12, 1]);
});

test('converge prints the rates of theory, on two ranks', async () => {
  const { status, stdout } = await cutslab([
    'converge',
    PAPER,
    '--levels',
    2,
    '-n',
    2,
    '--condition',
    '--set',
    'method.timeOrder=2',
  ]);
  expect(status).toBe(0);
  const [header, , fine] = stdout
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  expect(fine.slice(0, 2)).toEqual(['16x16', '16']);
  for (const [name, rate] of Object.entries({ l2: 3, h1: 2, dg: 2 }))
    expect(Math.abs(fine[header.indexOf(name) + 1] - rate)).toBeLessThan(0.2);
  expect(Number(fine[header.indexOf('stiffness')])).toBeGreaterThan(1);
});

test.each([
  [['converge', PAPER, '--set', 'accuracy=0.01'], /accuracy.*converge halves/],
  [['converge', 'jobs/paper-heat-3d.yaml', '--levels', 10], /mesh\.cells.*--levels \d fits/],
  [['cut', 'none.stl', '--cells', 0], /--cells.*whole number/],
  [['check', PAPER, '--draw', 'mesh.png'], /\.svg/],
  [['report', 'jobs'], /holds no run/],
  [['init', 'gear-heet'], /Did you mean "gear-heat"/],
])('%j is wrong input', async (args, message) => {
  expect(await cutslab(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('init lists the examples, copies one with its surface, and replaces nothing unasked', async () => {
  const cwd = scratch();
  const listed = (await cutslab(['init'], { cwd })).stdout.match(/^\S+/gm);
  expect(listed.map((name) => `${name}.yaml`)).toEqual(readdirSync('jobs').filter((name) => name.endsWith('.yaml')));
  writeFileSync(join(cwd, 'case.yaml'), 'mine');
  expect((await cutslab(['init', 'gear-heat'], { cwd })).status).toBe(2);
  expect(readdirSync(cwd)).toEqual(['case.yaml']);
  expect((await cutslab(['init', 'gear-heat', '--overwrite'], { cwd })).status).toBe(0);
  expect(existsSync(join(cwd, 'parts/gear.stl'))).toBe(true);
  const schema = /\$schema=(.*)/.exec(readFileSync(join(cwd, 'case.yaml'), 'utf8'))[1];
  expect(JSON.parse(readFileSync(join(cwd, schema), 'utf8'))).toHaveProperty('$schema');
});

test('a surface goes from init through check and run to a report', async () => {
  const cwd = scratch();
  await cutslab(['init', writeBrick()], { cwd });
  const { stdout } = await cutslab(['check', 'case.yaml', '--draw', 'mesh.svg'], { cwd });
  expect(Number(/Unknowns: ([\d,]+)/.exec(stdout)[1].replace(',', '')) / 180_000).toBeCloseTo(1, 0);
  const smaller = ['--set', 'mesh.cells=[6,3,3]', '--set', 'time={end: 0.1, steps: 1}'];
  expect((await cutslab(['run', 'case.yaml', '-n', 1, '--out', 'out', ...smaller], { cwd })).status).toBe(0);
  expect((await cutslab(['report', 'out', '--png', '--frames', 1], { cwd })).status).toBe(0);
  for (const path of ['mesh.svg', 'out/report.html', 'out/frames/speed-z0.75-0000.png'])
    expect(existsSync(join(cwd, path)), path).toBe(true);
});
