import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { History } from '../../src/output/history.js';
import { historyCharts } from '../../src/output/report/charts.js';
import { readHistory } from '../../src/output/report/results.js';
import { scratchFolder } from '../case/scratch.js';

const COLUMNS = ['t', '=A1,"x".fx', 'é.u'];
const HEADER = `t,"'=A1,""x"".fx",é.u\n`;

it('keeps names as text and numbers in full', () => {
  const folder = scratchFolder();
  History.create(folder, COLUMNS).append([0.1 + 0.2, undefined, -1e-300]);
  expect(readFileSync(join(folder, 'history.csv'), 'utf8')).toBe(`${HEADER}0.30000000000000004,,-1e-300\n`);
});

it('goes on after a given row, even if the last was cut short', () => {
  const folder = scratchFolder();
  const history = History.create(folder, COLUMNS);
  for (const t of [1, 2]) history.append([t, 0, 0]);
  appendFileSync(join(folder, 'history.csv'), '3,0');
  expect(() => History.reopen(folder, COLUMNS, { rows: 3 })).toThrow('only 2 of 3 rows');
  expect(() => History.reopen(folder, ['t'], { rows: 1 })).toThrow('columns');
  History.reopen(folder, COLUMNS, { rows: 1 }).append([2, 5, 5]);
  expect(readFileSync(join(folder, 'history.csv'), 'utf8')).toBe(`${HEADER}1,0,0\n2,5,5\n`);
});

function folderWith(text) {
  const folder = scratchFolder();
  const path = join(folder, 'history.csv');
  writeFileSync(path, text);
  return { folder, read: () => readFileSync(path, 'utf8') };
}

it('puts new columns last, and leaves them empty in the old rows and their charts', () => {
  const { folder, read } = folderWith(`${HEADER}1,0.1,\n2,1e-7,3\n3,9,9\n`);
  History.reopen(folder, ['t', 'energy', ...COLUMNS.slice(1), 'a\nb'], { rows: 2 }).append([3, 4, 5, 6, 0]);
  expect(read()).toBe(`${HEADER.trim()},energy,"a\nb"\n1,0.1,,,\n2,1e-7,3,,\n3,5,6,4,0\n`);
  const curves = historyCharts({ physics: {}, bodies: [], output: { probes: [] } }, readHistory(folder), {
    slabs: [],
  }).flatMap(({ curves }) => curves);
  expect(curves.slice(2).map(({ values }) => values)).toEqual([
    [null, null, 4],
    [null, null, 0],
  ]);

  const widened = read();
  History.reopen(folder, ['t', 'energy', ...COLUMNS.slice(1), 'a\nb'], { rows: 3 });
  expect(read()).toBe(widened);
});

it('keeps a column that is no longer measured, through further resumes', () => {
  const { folder, read } = folderWith('t,xmax.flow,energy\n1,2,3\n');
  const history = History.reopen(folder, ['t', 'energy'], { rows: 1, columns: ['t', 'xmax.flow', 'energy'] });
  history.append([2, 4]);
  History.reopen(folder, ['t', 'energy'], history.mark).append([3, 5]);
  expect(read()).toBe('t,xmax.flow,energy\n1,2,3\n2,,4\n3,,5\n');
});

it("keeps apart a user's column and a new one of the same name", () => {
  const { folder, read } = folderWith('t,momentum.x\n1,2\n');
  History.reopen(folder, ['t', 'momentum.x', 'momentum.x'], { rows: 1 }).append([2, 3, 4]);
  expect(read()).toBe('t,momentum.x,momentum.x\n1,2,\n2,3,4\n');
});

it.each([
  ['', 'columns'],
  ['t,"a\n1,2\n', 'columns'],
  ['t,other\n1,2\n', 'columns'],
  ['t,a\r\n1,2\r\n', 'columns'],
  ['t,a\n1\n', 'row 1'],
])('refuses %j, and leaves it as it is', (text, reason) => {
  const { folder, read } = folderWith(text);
  expect(() => History.reopen(folder, ['t', 'a', 'b'], { rows: 1 })).toThrow(reason);
  expect(read()).toBe(text);
});

it('leaves the old table whole if the new one cannot be written', () => {
  const { folder, read } = folderWith('t\n1\n2\n');
  mkdirSync(join(folder, 'history.csv.unfinished'));
  expect(() => History.reopen(folder, ['t', 'a'], { rows: 1 })).toThrow('Cannot write');
  expect(read()).toBe('t\n1\n2\n');
});

it.skipIf(!existsSync('/dev/full'))('says when the disk is full', () => {
  const folder = scratchFolder();
  const history = History.create(folder, ['t']);
  rmSync(join(folder, 'history.csv'));
  symlinkSync('/dev/full', join(folder, 'history.csv'));
  expect(() => history.append([1])).toThrow('history.csv: the disk is full');
});
