import { basename, join, resolve } from 'node:path';
import { constants, deflateRawSync } from 'node:zlib';
import { RunError } from '../../support/errors.js';
import { writeWhole } from '../files.js';
import { OUTPUT } from '../folder.js';
import { historyCharts } from './charts.js';
import { readAverage, readFilm } from './film.js';
import { pageOf } from './html.js';
import { lineCharts } from './line-charts.js';
import type { Film, Walls } from './model.js';
import { readHistory, readLog, readSavedCase, readSummary } from './results.js';

/** A smooth field's differences are few and small, and deflate far better than its values. */
function pack(bytes: Uint8Array): string {
  const differences = bytes.slice();
  for (let i = 1; i < bytes.length; i++) differences[i] = bytes[i] - bytes[i - 1];
  return deflateRawSync(differences, { strategy: constants.Z_RLE }).toString('base64');
}

const packWalls = ({ vertices, triangles, levels }: Walls<Uint8Array>): Walls<string> => ({
  vertices: pack(vertices),
  triangles: pack(triangles),
  levels: pack(levels),
});

function packFilm({ frames, solids, tracers, ...rest }: Film): Film<string> {
  return {
    ...rest,
    frames: frames.map((slices) => slices.map(pack)),
    tracers: tracers?.map(pack),
    solids: solids && {
      ...solids,
      frames: solids.frames.map(({ part, others }) => ({ part: packWalls(part), others: packWalls(others) })),
    },
  };
}

function readPage(folder: string, frames?: number): string {
  const theCase = readSavedCase(folder);
  const [summary, history, log] = [readSummary(folder), readHistory(folder), readLog(folder)];
  const film = readFilm(folder, theCase, frames);
  const average = log.average && readAverage(folder, theCase, log.average.t, film);
  const data = {
    film: film && packFilm(film),
    average: average && packFilm(average),
    lines: lineCharts(folder, theCase),
    charts: historyCharts(theCase, history, log),
  };
  return pageOf({ title: basename(resolve(folder)), theCase, summary, history, log, data });
}

/** Writes report.html from what a run has left in its folder so far, and gives its path. `frames` is the most to show. */
export function writeReport(folder: string, frames?: number): string {
  let page: string;
  try {
    page = readPage(folder, frames);
  } catch (error) {
    // A run that goes on to a finer mesh replaces its files, perhaps while they are read.
    if (!(error instanceof RunError)) throw error;
    page = readPage(folder, frames);
  }
  const path = join(folder, OUTPUT.report);
  writeWhole(path, [page]);
  return path;
}
