import { basename, join, resolve } from 'node:path';
import { constants, deflateRawSync } from 'node:zlib';
import { writeWhole } from '../files.js';
import { OUTPUT } from '../folder.js';
import { historyCharts } from './charts.js';
import { readFilm } from './film.js';
import { pageOf } from './html.js';
import type { Film } from './model.js';
import { readHistory, readLog, readSavedCase, readSummary } from './results.js';

/** A smooth field's differences are few and small, and deflate far better than its values. */
function pack(bytes: Uint8Array): string {
  const differences = bytes.slice();
  for (let i = 1; i < bytes.length; i++) differences[i] = bytes[i] - bytes[i - 1];
  return deflateRawSync(differences, { strategy: constants.Z_RLE }).toString('base64');
}

function packFilm({ frames, solids, ...rest }: Film): Film<string> {
  return {
    ...rest,
    frames: frames.map((slices) => slices.map(pack)),
    solids: solids && {
      ...solids,
      obstacles: pack(solids.obstacles),
      containers: pack(solids.containers),
      frames: solids.frames.map(pack),
    },
  };
}

/** Writes report.html from what a run has left in its folder so far, and gives its path. `frames` is the most to show. */
export function writeReport(folder: string, frames?: number): string {
  const theCase = readSavedCase(folder);
  const [summary, history, log] = [readSummary(folder), readHistory(folder), readLog(folder)];
  const film = readFilm(folder, theCase, frames);
  const data = { film: film && packFilm(film), charts: historyCharts(theCase, history, log) };
  const path = join(folder, OUTPUT.report);
  const title = basename(resolve(folder));
  writeWhole(path, [pageOf({ title, theCase, summary, history, log, data })]);
  return path;
}
