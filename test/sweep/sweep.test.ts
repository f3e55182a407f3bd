import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { parseCase } from '../../src/case/load.js';
import { combinationsOf, parseVariations } from '../../src/sweep/combinations.js';
import { cutslab, readSummary, scratch } from '../cli/cutslab.js';

const ROD = `
parameters: { heat: 1, conductivity: 1 }
mesh: { box: [[0, 0], [1, 1]], cells: 2 }
physics: { type: heat, diffusivity: conductivity, source: heat }
boundaries: { xmin: { value: 0 } }
output: { every: 0, probes: { tip: [1, 0.5] } }`;

function withCase(text = ROD) {
  const cwd = scratch();
  writeFileSync(join(cwd, 'case.yaml'), text);
  return {
    cwd,
    sweep: (...options) => cutslab(['sweep', 'case.yaml', '--out', 'all', ...options], { cwd }),
    rows: () => parse(readFileSync(join(cwd, 'all/sweep.csv')), { columns: true }),
  };
}

test('values are split outside brackets and quotes, and each combination has a folder of its own', () => {
  const options = ['mesh.cells=[2, 3], [2,3]', 'physics.source=min(x, y),"a,b",../A,../a'];
  const variations = parseVariations(options, parseCase(ROD));
  expect(variations.map(({ values }) => values)).toEqual([
    ['[2, 3]', '[2,3]'],
    ['min(x, y)', '"a,b"', '../A', '../a'],
  ]);
  const names = combinationsOf(variations).map(({ name }) => name);
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(8);
  expect(names.join('')).toMatch(/^[\w.=+-]+$/);
});

test.each([
  [['parameters.haet=1,2'], /no such parameter.*"heat"/],
  [['heat=1,2'], /Write parameters.heat/],
  [['parameters.heat=1,,2'], /write KEY=A,B/],
  [['parameters.heat=1,2,1'], /1 is given twice/],
  [['mesh.cells=1', 'mesh.cells=2'], /mesh.cells twice/],
])('--vary %j is refused', (options, message) => {
  expect(() => parseVariations(options, parseCase(ROD))).toThrow(message);
});

test('a sweep goes on after a failure, skips what has finished, and keeps the results of another case', async () => {
  const { cwd, sweep, rows } = withCase();
  const heats = ['--vary', 'parameters.heat=-2,4'];
  const first = await sweep(...heats, '--vary', 'parameters.conductivity=-1,2');
  expect(first).toMatchObject({ status: 1, stderr: expect.stringMatching(/diffusivity.*2 of 4 combinations failed/s) });
  expect(rows().map(({ status }) => status)).toEqual(['failed', 'finished', 'failed', 'finished']);
  expect(rows()[1]['parameters.heat']).toBe('-2');
  expect(Number(rows()[1]['tip.u'])).toBeCloseTo(-0.5, 9);
  expect(readFileSync(join(cwd, 'all/sweep.html'), 'utf8')).toContain('Sweep of parameters.heat');

  const written = () => statSync(join(cwd, 'all/heat=4+conductivity=2/summary.json')).mtimeMs;
  const before = written();
  const more = [...heats, '--vary', 'parameters.conductivity=2,4'];
  expect((await sweep(...more)).status).toBe(0);
  expect(rows().map((row) => Number(Number(row['tip.u']).toFixed(9)))).toEqual([-0.5, -0.25, 1, 0.5]);
  expect(await sweep(...more, '--set', 'mesh.cells=3')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/another case.*--overwrite/),
  });
  expect(written()).toBe(before);
});

test('parts share the work, and the whole finishes what a run has left', async () => {
  const { cwd, sweep, rows } = withCase(`${ROD}\ntime: { end: 1, steps: 3 }`);
  const heats = ['--vary', 'parameters.heat=1,2'];
  expect((await sweep(...heats, '--part', '2/2')).status).toBe(0);
  expect(['heat=1', 'heat=2', 'sweep.csv'].map((name) => existsSync(join(cwd, 'all', name)))).toEqual([
    false,
    true,
    false,
  ]);
  const early = ['--set', 'parameters.heat=1', '--out', 'all/heat=1', '--walltime', '0.01s', '-n', 1];
  await cutslab(['run', 'case.yaml', ...early], { cwd });
  expect(readSummary(join(cwd, 'all/heat=1')).status).toBe('stopped');

  expect((await sweep(...heats)).status).toBe(0);
  expect(rows().map(({ t }) => t)).toEqual(['1', '1']);
  expect(rows()[1]['tip.u'] / rows()[0]['tip.u']).toBeCloseTo(2, 9);
});
