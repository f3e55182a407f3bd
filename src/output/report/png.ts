import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Case } from '../../case/case.js';
import { suggestion } from '../../schema/words.js';
import { range } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { remove, writeWhole } from '../files.js';
import { OUTPUT } from '../folder.js';
import { readFilm } from './film.js';
import { type Film, formatNumber, type Scale, TOP_LEVEL } from './model.js';
import { paint, type Picture } from './paint.js';
import { evenlySpaced, readSavedCase } from './results.js';
import { LETTER, Sheet } from './sheet.js';

const GAP = 8;
const LINE = LETTER.height + GAP;
const BODY_GRAY = 190;
const BAR_WIDTH = 400;
const OVERVIEW = { times: 3, slices: 3 };
/** Each is across an axis, at a share of the box. */
const FIXED_PLANES = [
  [2, 0.5],
  [2, 0.75],
  [2, 0.95],
  [1, 0.5],
  [0, 0.5],
] as const;

interface Panel {
  readonly caption: string;
  readonly picture: Picture;
}

/** Rows of pictures of one size, each under its caption, and the color bar below them. */
function compose(rows: readonly (readonly Panel[])[], { low, high, colors }: Scale): Uint8Array {
  const { width, height } = rows[0][0].picture;
  const bottom = GAP + rows.length * (LINE + height + GAP);
  const sheet = new Sheet(Math.max(BAR_WIDTH + GAP, rows[0].length * (width + GAP)) + GAP, bottom + 2 * LINE);
  rows.forEach((row, j) =>
    row.forEach(({ caption, picture }, i) => {
      const [x, y] = [GAP + i * (width + GAP), GAP + j * (LINE + height + GAP)];
      sheet.write(x, y, caption);
      sheet.draw(x, y + LINE, picture, BODY_GRAY);
    }),
  );
  for (const i of range(BAR_WIDTH))
    sheet.fill(GAP + i, bottom, 1, LETTER.height, colors[1 + Math.floor((i * TOP_LEVEL) / BAR_WIDTH)]);
  [low, (low + high) / 2, high].forEach((value, k) => {
    const text = formatNumber(value);
    sheet.write(GAP + (k * (BAR_WIDTH - text.length * LETTER.width)) / 2, bottom + LINE, text);
  });
  return sheet.toPng();
}

/** The film on the fixed planes, unless the case names its own. Scripts rely on the names of those pictures. */
function fixedFilm(folder: string, theCase: Case, frames?: number): Film | undefined {
  const { dimension, mesh, output } = theCase;
  if (dimension === 2 || output.slices) return undefined;
  const [low, high] = mesh.box;
  const slices = FIXED_PLANES.map(([axis, share]) => ({ axis, at: low[axis] + share * (high[axis] - low[axis]) }));
  return readFilm(folder, { ...theCase, output: { ...output, slices } }, frames);
}

/**
 * Writes one quantity as PNG files: one for each time and slice, and an overview of a few. Gives their folder.
 * The quantity is by default the first: u, or the speed.
 */
export function writeFrames(folder: string, { field, frames }: { field?: string; frames?: number } = {}): string {
  const theCase = readSavedCase(folder);
  const film = readFilm(folder, theCase, frames);
  if (!film) throw new InputError(`${folder} holds no fields to draw. A run writes them unless output.every is 0.`);
  const names = film.scales.map(({ name }) => name);
  const name = field ?? names[0];
  const scale = names.indexOf(name);
  if (scale < 0) throw new InputError(`--field: the run has no "${name}". ${suggestion(name, names)}`);

  const target = join(folder, OUTPUT.frames);
  for (const file of existsSync(target) ? readdirSync(target) : [])
    if (file.startsWith(`${name}-`) && /-\d{4}\.png$/.test(file)) remove(join(target, file));
  const save = (parts: string[], rows: Panel[][], { scales }: Film): void =>
    writeWhole(join(target, `${[name, ...parts].filter(Boolean).join('-')}.png`), [compose(rows, scales[scale])]);

  /** Gives each slice's panels for the overview. The start of a run, at rest or uniform, shows the least. */
  function saveEach(shown: Film): Panel[][] {
    const inOverview = evenlySpaced(range(shown.times.length), OVERVIEW.times + 1).slice(-OVERVIEW.times);
    return shown.slices.map((slice, k) =>
      shown.times.flatMap((time, frame) => {
        const place = slice.name && `${slice.name[0]}=${formatNumber(slice.at, 4)}`;
        const caption = `t=${formatNumber(time, 4)}  ${place}`;
        const panel = { caption, picture: paint(shown, slice, shown.frames[frame][k], scale) };
        save([slice.name, `${frame}`.padStart(4, '0')], [[panel]], shown);
        return inOverview.includes(frame) ? [panel] : [];
      }),
    );
  }
  const fixed = fixedFilm(folder, theCase, frames);
  if (fixed) saveEach(fixed);
  save(['overview'], saveEach(film).slice(0, OVERVIEW.slices), film);
  return target;
}
