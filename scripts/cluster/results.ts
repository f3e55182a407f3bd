// Reads and compares the output folders of runs.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { SERIES_NAMES } from '../../src/output/series.js';
import { readGrid } from '../../src/output/vtk.js';
import { XmlFile } from '../../src/output/xml.js';
import { projectPath } from '../lib/cutslab.js';

export const CUTSLAB = projectPath('dist/cli/main.js');

const read = (...path: string[]): string => readFileSync(join(...path), 'utf8');

export function historyOf(folder: string): number[][] {
  const [, ...rows] = read(folder, 'history.csv').trimEnd().split('\n');
  return rows.map((row) => row.split(',').map(Number));
}

/** The largest difference between two histories. Their rows must be at the same times. */
export function historyDifference(folder: string, reference: string): number {
  const [found, expected] = [folder, reference].map(historyOf);
  if (found.length !== expected.length) throw new Error(`The history has ${found.length} of ${expected.length} rows.`);
  return expected.reduce(
    (most, row, i) => Math.max(most, ...row.map((value, column) => Math.abs(found[i][column] - value))),
    0,
  );
}

/** The times of each VTK series that a run has. It reads every piece, and refuses a file that no series lists. */
export function seriesTimes(folder: string): number[][] {
  const unlisted = new Set(readdirSync(join(folder, 'fields')));
  const lists = SERIES_NAMES.map((name) => join(folder, `${name}.pvd`)).filter((path) => existsSync(path));
  const times = lists.map((path) =>
    new XmlFile(path).attributesOf('DataSet').map(({ timestep, file }) => {
      const pieces = new XmlFile(join(folder, file)).attributesOf('Piece').map(({ Source }) => Source);
      for (const piece of pieces) readGrid(join(folder, 'fields', piece));
      for (const listed of [basename(file), ...pieces]) unlisted.delete(listed);
      return Number(timestep);
    }),
  );
  if (unlisted.size > 0) throw new Error(`No series lists ${[...unlisted].join(', ')}.`);
  return times;
}
