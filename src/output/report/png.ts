import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { suggestion } from '../../schema/words.js';
import { range } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { remove, writeWhole } from '../files.js';
import { OUTPUT } from '../folder.js';
import { readFilm } from './film.js';
import { formatNumber, type Scale, TOP_LEVEL } from './model.js';
import { paint, type Picture } from './paint.js';
import { evenlySpaced, readSavedCase } from './results.js';
import { LETTER, Sheet } from './sheet.js';

const GAP = 8;
const LINE = LETTER.height + GAP;
const BODY_GRAY = 190;
const BAR_WIDTH = 400;
const OVERVIEW = { times: 3, slices: 3 };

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

/**
 * Writes one quantity as PNG files: one for each time and slice, and an overview of a few. Gives their folder.
 * The quantity is by default the first: u, or the speed.
 */
export function writeFrames(folder: string, { field, frames }: { field?: string; frames?: number } = {}): string {
  const film = readFilm(folder, readSavedCase(folder), frames);
  if (!film) throw new InputError(`${folder} holds no fields to draw. A run writes them unless output.every is 0.`);
  const names = film.scales.map(({ name }) => name);
  const name = field ?? names[0];
  const scale = names.indexOf(name);
  if (scale < 0) throw new InputError(`--field: the run has no "${name}". ${suggestion(name, names)}`);

  const target = join(folder, OUTPUT.frames);
  for (const file of existsSync(target) ? readdirSync(target) : [])
    if (file.startsWith(`${name}-`) && /-\d{4}\.png$/.test(file)) remove(join(target, file));
  const save = (parts: string[], rows: Panel[][]): void =>
    writeWhole(join(target, `${[name, ...parts].filter(Boolean).join('-')}.png`), [compose(rows, film.scales[scale])]);

  // The start of a run, at rest or uniform, shows the least.
  const inOverview = evenlySpaced(range(film.times.length), OVERVIEW.times + 1).slice(-OVERVIEW.times);
  const overview = film.slices.map((slice, k) =>
    film.times.flatMap((time, frame) => {
      const place = slice.name && `${slice.name[0]}=${formatNumber(slice.at, 4)}`;
      const caption = `t=${formatNumber(time, 4)}  ${place}`;
      const panel = { caption, picture: paint(film, slice, film.frames[frame][k], scale) };
      save([slice.name, `${frame}`.padStart(4, '0')], [[panel]]);
      return inOverview.includes(frame) ? [panel] : [];
    }),
  );
  save(['overview'], overview.slice(0, OVERVIEW.slices));
  return target;
}
