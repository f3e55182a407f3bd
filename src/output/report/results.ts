// Readers of an output folder. A run may be writing to it, so a file may be missing or end in half a line.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import type { Case } from '../../case/case.js';
import { compileCase } from '../../case/compile.js';
import { readCaseFile } from '../../case/load.js';
import { range } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { Groups } from '../../support/groups.js';
import { onFile } from '../files.js';
import { OUTPUT } from '../folder.js';
import type { Summary } from '../summary.js';
import { XmlFile } from '../xml.js';

export interface Table {
  readonly columns: string[];
  readonly rows: (number | null)[][];
}

export interface Log {
  /** Why the numbers are in doubt, and the other sentences for the user, such as repairs. */
  readonly warnings: string[];
  readonly notes: string[];
  /** The span of the averages that were last written. */
  readonly average?: { readonly from: number; readonly t: number };
  readonly slabs: { readonly t: number; readonly iterations: number; readonly seconds: number }[];
}

const textOf = (path: string): string =>
  existsSync(path) ? onFile('read', path, () => readFileSync(path, 'utf8')) : '';

/** Parses the whole lines of a file. */
function parsed<T>(path: string, read: (text: string) => T): T {
  const text = textOf(path);
  try {
    return read(text.slice(0, text.lastIndexOf('\n') + 1));
  } catch (error) {
    throw new InputError(`${path} is not as a run writes it (${(error as Error).message}). Restore or remove it.`);
  }
}

/** At most `most` of some items, with the last and, if there is room, the first. */
export function evenlySpaced<T>(items: readonly T[], most: number): T[] {
  const gaps = Math.min(most, items.length) - 1;
  return range(gaps + 1).map((k) => items[Math.round((items.length - 1) * (gaps > 0 ? k / gaps : 1))]);
}

export function readSavedCase(folder: string): Case {
  const path = join(folder, OUTPUT.case);
  if (existsSync(path)) return compileCase(readCaseFile(path));
  throw new InputError(`${folder} holds no run: it has no ${OUTPUT.case}. Give the output folder of cutslab run.`);
}

/** Nothing, until the run has ended. */
export const readSummary = (folder: string): Summary | undefined =>
  parsed(join(folder, OUTPUT.summary), (text) => (text ? JSON.parse(text) : undefined));

const nameIn = (cell: string): string => cell.replace(/^'(?=\s*[=+\-@])/, '');
const numberIn = (cell: string): number | null => (cell === '' ? null : Number(cell));

export function readHistory(folder: string): Table {
  const [columns = [], ...rows] = parsed(join(folder, OUTPUT.history), (text): string[][] => parse(text));
  return {
    columns: columns.map(nameIn),
    rows: rows.map((row) => row.map(numberIn)),
  };
}

/** The rows of the last time in a table of samples along lines, by line, and the columns that follow `t` and `line`. */
export function readLastSamples(
  folder: string,
  file: string,
): { time?: number; columns: string[]; lines: Groups<Table['rows'][number], string> } {
  const [header = [], ...rows] = parsed(join(folder, file), (text): string[][] => {
    const [first, ...others] = text.trimEnd().split('\n');
    const time = `${others.at(-1)?.split(',')[0]},`;
    return parse([first, ...others.filter((line) => line.startsWith(time))].join('\n'));
  });
  const lines = new Groups<Table['rows'][number], string>();
  for (const [, name, ...cells] of rows) lines.add(nameIn(name), cells.map(numberIn));
  return { time: rows[0] && Number(rows[0][0]), columns: header.slice(2), lines };
}

export function readLog(folder: string): Log {
  const sentences = new Set<string>();
  const slabs: Log['slabs'] = [];
  let average: Log['average'];
  for (const line of textOf(join(folder, OUTPUT.log)).split('\n')) {
    try {
      const event = JSON.parse(line);
      if (event.level === 'warn') sentences.add(event.msg);
      if (event.msg === 'average') average = event;
      // A resumed run solves again the slabs after its checkpoint.
      if (event.msg === 'slab') slabs.splice(event.slab - 1, Infinity, event);
    } catch {
      // A run that was killed may have left half a line, and a resumed one goes on after it.
    }
  }
  const warnings = [...sentences].filter((sentence) => /^Warning \(\w+\): /.test(sentence));
  return { warnings, notes: [...sentences].filter((sentence) => !warnings.includes(sentence)), average, slabs };
}

/** The times of a VTK series. Each can give the paths of its pieces. */
export function readSeries(folder: string, name: string): { time: number; pieces: () => string[] }[] {
  const collection = join(folder, `${name}.pvd`);
  if (!existsSync(collection)) return [];
  return new XmlFile(collection).attributesOf('DataSet').map(({ timestep, file }) => ({
    time: Number(timestep),
    pieces() {
      const path = join(folder, file);
      return new XmlFile(path).attributesOf('Piece').map(({ Source }) => join(dirname(path), Source));
    },
  }));
}
