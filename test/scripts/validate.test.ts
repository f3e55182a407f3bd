import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { atMost, near, tableOf } from '../../scripts/validate/findings.js';
import { loadValidations } from '../../scripts/validate/validation.js';
import { scratch, start } from '../cli/cutslab.js';

const validate = (...args) => start(process.execPath, ['--import', 'tsx', 'scripts/validate/main.ts', ...args]).done;

test('every validation is listed, and has its place in the docs', async () => {
  const { status, stdout } = await validate();
  expect(status).toBe(0);
  for (const { name, page } of await loadValidations()) {
    expect(stdout).toContain(`\n  ${name} `);
    if (page) expect(readFileSync(join('docs', page), 'utf8'), page).toContain(`<!-- /${name} -->`);
  }
});

test('a validation writes its table, and fails if the page has no place for it', async () => {
  const docs = scratch();
  const page = join(docs, 'validation-flow.md');
  writeFileSync(page, '<!-- couette -->\n<!-- /couette -->\n');
  expect((await validate('--docs', docs, 'couette')).status).toBe(0);
  expect(readFileSync(page, 'utf8')).toMatch(/\| moment +\| -0\.41/);
  writeFileSync(page, '');
  expect(await validate('--docs', docs, 'couette')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Failed: couette'),
  });
});

test.each([
  [['couette', 'quette'], 'no validation or suite "quette"'],
  [['couette', 'oscillating-cylinder'], 'needs --data'],
  [['--data', 'jobs', 'flow-benchmarks'], 'oscillating-cylinder.csv, which does not exist'],
])('%j is refused before anything runs', async (args, message) => {
  expect(await validate(...args)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
});

test('a figure that is off, or is no number, is marked as missed', () => {
  const table = tableOf([near('a', 1.005, 1, 0.01), near('b', 1.02, 1, 0.01), atMost('c', NaN, 1)]);
  expect(table.split('\n').map((line) => line.includes('missed'))).toEqual([false, false, false, true, true]);
});
