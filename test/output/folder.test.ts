import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compileCase } from '../../src/case/compile.js';
import { readCaseFile } from '../../src/case/load.js';
import { clearResults, findResults, OUTPUT } from '../../src/output/folder.js';
import { openLog } from '../../src/output/log.js';
import { saveCase } from '../../src/output/saved-case.js';
import { writeSummary } from '../../src/output/summary.js';
import { InputError } from '../../src/support/errors.js';
import { scratchFolder } from '../case/scratch.js';

/** A folder whose files hold their own names. */
function folderWith(...names) {
  const folder = scratchFolder();
  for (const name of names) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), name);
  }
  return folder;
}
const text = (...path) => readFileSync(join(...path), 'utf8');

describe('the output folder', () => {
  const others = ['.rendezvous', 'case.yaml', 'fields/mine.vtu'];

  it('may hold other files', () => expect(findResults(folderWith(...others))).toEqual([]));

  it('loses its results, and nothing else', () => {
    const folder = folderWith(...others, 'log.jsonl', 'history.csv', 'checkpoint/a', 'fields/bodies-000001-0.vtu');
    expect(findResults(folder)).toHaveLength(4);
    clearResults(folder);
    expect(readdirSync(folder, { recursive: true }).sort()).toEqual([...others, 'fields'].sort());
  });

  it('keeps files of the same names that no run wrote', () => {
    expect(() => clearResults(folderWith('checkpoint/model'))).toThrow('Move it away');
  });

  it('cannot be a file', () => expect(() => findResults(join(folderWith('a'), 'a'))).toThrow(InputError));

  it('gets a versioned summary and a log that grows', () => {
    const folder = scratchFolder();
    writeSummary(folder, { status: 'finished' });
    expect(JSON.parse(text(folder, 'summary.json'))).toEqual({ version: 1, status: 'finished' });
    for (const slab of [1, 2]) openLog(folder).info({ slab }, 'solved');
    const lines = text(folder, 'log.jsonl').trim().split('\n');
    expect(lines.map((line) => JSON.parse(line))).toEqual(
      [1, 2].map((slab) => ({ level: 'info', time: expect.any(String), slab, msg: 'solved' })),
    );
  });
});

describe('the saved case', () => {
  const CASE = `mesh: {box: [[0, 0], [1, 1]], cells: 4}
bodies: [{file: a/part.stl}, {file: b\\part.stl}]
physics: {type: heat, diffusivity: 1}`;

  it('has the overrides and its surfaces wherever the folder goes', () => {
    const folder = folderWith('a/part.stl', 'b/part.stl');
    writeFileSync(join(folder, 'case.yaml'), CASE);
    saveCase(folder, readCaseFile(join(folder, 'case.yaml'), ['mesh.cells=8']));
    expect(text(folder, 'case.yaml')).toBe(CASE);

    const moved = scratchFolder();
    for (const name of [OUTPUT.case, OUTPUT.surfaces]) renameSync(join(folder, name), join(moved, name));
    const { mesh, bodies } = compileCase(readCaseFile(join(moved, OUTPUT.case)));
    expect(mesh.cells).toEqual([8, 8]);
    expect(bodies.map(({ file }) => text(moved, file))).toEqual(['a/part.stl', 'b/part.stl']);

    clearResults(moved);
    saveCase(moved, readCaseFile(join(moved, OUTPUT.case), ['bodies.0=null']));
    expect(readdirSync(join(moved, OUTPUT.surfaces)).map((name) => `${OUTPUT.surfaces}/${name}`)).toEqual([
      bodies[1].file,
    ]);
  });
});
