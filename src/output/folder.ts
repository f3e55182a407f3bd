import { accessSync, constants, existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { onFile, remove, UNFINISHED } from './files.js';
import { SERIES_NAMES, seriesFiles } from './series.js';

/** What a run writes into its folder, beside the VTK series. */
export const OUTPUT = {
  summary: 'summary.json',
  history: 'history.csv',
  lines: 'lines.csv',
  tracers: 'tracers.csv',
  average: 'average.vtu',
  averageLines: 'average-lines.csv',
  log: 'log.jsonl',
  report: 'report.html',
  frames: 'frames',
  checkpoint: 'checkpoint',
  case: 'case-as-run.yaml',
  surfaces: 'case-as-run',
} as const;

/** The name of a picture that `report --png` draws: a field, perhaps a slice, and a number. */
const FRAME = /^[a-z]+(-[xyz][\d.]+)?-(\d{4}|overview)\.png$/i;

function requireWritable(folder: string): void {
  let nearest = resolve(folder);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  try {
    if (!statSync(nearest).isDirectory()) throw new Error(`${nearest === resolve(folder) ? 'it' : nearest} is a file`);
    accessSync(nearest, constants.W_OK);
  } catch (error) {
    const { message } = error as Error;
    throw new InputError(`${folder} cannot be the output folder: ${message}. Choose another with --out.`);
  }
}

/**
 * The results in a folder that a new run would replace. It refuses a folder that cannot serve, and changes nothing.
 * The saved case is not among them, since it may be the new run's input: `saveCase` replaces it.
 */
export function findResults(folder: string): string[] {
  requireWritable(folder);
  const { summary, history, log, report, checkpoint } = OUTPUT;
  const samples = [OUTPUT.lines, OUTPUT.tracers, OUTPUT.average, OUTPUT.averageLines];
  const results = [checkpoint, summary, history, report, ...samples, ...SERIES_NAMES.map((name) => `${name}.pvd`), log]
    .map((name) => join(folder, name))
    .filter(existsSync)
    .concat(SERIES_NAMES.flatMap((name) => seriesFiles(folder, name).map(({ path }) => path)));
  if (results.length > 0 && ![log, OUTPUT.case].some((name) => existsSync(join(folder, name)))) {
    throw new InputError(
      `${folder} holds ${basename(results[0])}, which a run would replace, but neither the log nor the case of an ` +
        'earlier run. Move it away, or choose another folder with --out.',
    );
  }
  return results;
}

/** A user's folder of this name may hold other things, such as the frames of a motion. */
function clearFrames(frames: string): void {
  if (!statSync(frames, { throwIfNoEntry: false })?.isDirectory()) return;
  const names = onFile('read', frames, () => readdirSync(frames));
  const pictures = names.filter((name) => FRAME.test(name));
  if (pictures.length === names.length) remove(frames);
  else for (const name of pictures) remove(join(frames, name));
}

/** Removes the results in a folder, and leaves other files alone. */
export function clearResults(folder: string): void {
  const results = findResults(folder);
  if (results.length > 0) clearFrames(join(folder, OUTPUT.frames));
  for (const path of results) [path, path + UNFINISHED].forEach(remove);
}
