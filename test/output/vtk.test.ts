import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Series } from '../../src/output/series.js';
import { readGrid, writeGrid } from '../../src/output/vtk.js';
import { XmlFile } from '../../src/output/xml.js';
import { RunError } from '../../src/support/errors.js';
import { scratchFolder } from '../case/scratch.js';

const NAME = '<b> & "é"';

/** Unit simplices in a row along x. */
function simplices(dimension, count) {
  const cellSize = dimension + 1;
  const points = new Float64Array(count * cellSize * dimension);
  for (let point = 0; point < count * cellSize; point++) {
    points[point * dimension] = Math.floor(point / cellSize);
    if (point % cellSize > 0) points[point * dimension + (point % cellSize) - 1] += 1;
  }
  return {
    dimension,
    points,
    cellSize,
    cells: new Int32Array(count * cellSize).map((_, index) => index),
    pointData: [{ name: 'velocity', components: dimension, values: Float32Array.from(points) }],
    cellData: [{ name: NAME, components: 1, values: new Int32Array(count).fill(7) }],
  };
}

describe('a grid file', () => {
  it.each([
    [2, 5],
    [3, 5],
    [3, 0],
  ])('in %iD with %i cells reads back the same', (dimension, count) => {
    const path = join(scratchFolder(), 'a.vtu');
    writeGrid(path, simplices(dimension, count));
    expect(readGrid(path)).toEqual(simplices(dimension, count));
  });

  it('holds arrays of several blocks, compressed', () => {
    const path = join(scratchFolder(), 'a.vtu');
    const grid = simplices(3, 1 << 15);
    writeGrid(path, grid);
    expect(Buffer.from(readGrid(path).points.buffer).equals(Buffer.from(grid.points.buffer))).toBe(true);
    expect(readFileSync(path).length).toBeLessThan(grid.points.byteLength / 2);
    truncateSync(path, 5000);
    expect(() => readGrid(path)).toThrow(RunError);
  });

  it('is named when it cannot be written', () => {
    const file = join(scratchFolder(), 'file');
    writeFileSync(file, '');
    expect(() => writeGrid(join(file, 'a.vtu'), simplices(2, 1))).toThrow(/Cannot write .*a\.vtu/);
  });
});

describe('a series', () => {
  function writeStep(series, step, grids) {
    const written = grids.map((grid, rank) => series.writePiece(step, rank, grid));
    series.publish(step, step / 3, written, grids[0]);
  }

  it('goes on from a time on fewer ranks, with no gap, repeat or stray piece', () => {
    const folder = scratchFolder();
    const grid = simplices(2, 1);
    const first = new Series(folder, 'solution');
    for (const step of [0, 1, 2]) writeStep(first, step, [grid, grid]);
    first.writePiece(3, 1, grid);
    const second = new Series(folder, 'solution');
    second.reopen([0, 1 / 3]);
    writeStep(second, 2, [grid]);
    const entries = new XmlFile(join(folder, 'solution.pvd')).attributesOf('DataSet');
    expect(entries.map(({ timestep }) => Number(timestep))).toEqual([0, 1 / 3, 2 / 3]);
    expect(readdirSync(join(folder, 'fields'))).toHaveLength(3 + 3 + 2);
  });

  it('has no file for an empty piece', () => {
    const folder = scratchFolder();
    writeStep(new Series(folder, 'solution'), 0, [simplices(2, 0), simplices(2, 1)]);
    expect(readdirSync(join(folder, 'fields'))).toEqual(['solution-000000-1.vtu', 'solution-000000.pvtu']);
  });

  it.each([
    ['empty', (path) => truncateSync(path, 0)],
    ['cut short', (path) => truncateSync(path, 150)],
    ['missing', rmSync],
  ])('keeps its fields, and lists them again, if the list is %s', (_, damage) => {
    const folder = scratchFolder();
    const list = join(folder, 'solution.pvd');
    const first = new Series(folder, 'solution');
    for (const step of [0, 2]) writeStep(first, step, [simplices(2, 1)]);
    const before = [readFileSync(list, 'utf8'), readdirSync(join(folder, 'fields'))];
    writeStep(first, 4, [simplices(2, 1)]);
    damage(list);
    new Series(folder, 'solution').reopen([0, 1 / 3, 2 / 3, 1]);
    expect([readFileSync(list, 'utf8'), readdirSync(join(folder, 'fields'))]).toEqual(before);
  });

  const python = (code, ...args) => spawnSync('/usr/bin/python3', ['-c', code, ...args], { encoding: 'utf8' });
  const READ = `
import json, os, sys, xml.etree.ElementTree as xml
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
results = []
for entry in xml.parse(sys.argv[1] + '/solution.pvd').iter('DataSet'):
    reader, integrals = vtkXMLPUnstructuredGridReader(), vtkIntegrateAttributes()
    reader.SetFileName(os.path.join(sys.argv[1], entry.get('file')))
    integrals.SetInputConnection(reader.GetOutputPort())
    integrals.Update()
    sums = integrals.GetOutput()
    results.append([sums.GetCellData().GetArray(sys.argv[2]).GetValue(0), sums.GetPointData().GetArray('velocity').GetTuple3(0)[1]])
print(json.dumps(results))`;

  it.skipIf(python('import vtkmodules').status !== 0)('opens in VTK, also with empty pieces', () => {
    const folder = scratchFolder();
    const series = new Series(folder, 'solution');
    writeStep(
      series,
      0,
      [0, 4, 0, 2].map((count) => simplices(2, count)),
    );
    writeStep(
      series,
      1,
      [1 << 15, 4, 0].map((count) => simplices(3, count)),
    );
    const { stdout, stderr } = python(READ, folder, NAME);
    expect(stderr).toBe('');
    const volume = ((1 << 15) + 4) / 6;
    const integrals = [7 * 3, 3 / 3, 7 * volume, volume / 4];
    expect(JSON.parse(stdout).flat()).toEqual(integrals.map((value) => expect.closeTo(value, 6)));
  });
});
