import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { RunError } from '../support/errors.js';
import { csvLine, inert } from './csv.js';
import { flush, onFile, writeWhole } from './files.js';
import { OUTPUT } from './folder.js';

/** For each of some names, its index among others, or -1. Equal names are paired in their order. */
function indicesAmong(names: readonly string[], others: readonly string[]): number[] {
  const previous = new Map<string, number>();
  return names.map((name) => {
    const last = previous.get(name);
    const index = last === -1 ? -1 : others.indexOf(name, (last ?? -1) + 1);
    previous.set(name, index);
    return index;
  });
}

/** The columns of a history's text, if it starts with a header that has only known names. */
function columnsOf(text: string, known: readonly string[]): string[] | undefined {
  let fields: string[];
  try {
    [fields = []] = parse(text, { to: 1 });
  } catch {
    return undefined;
  }
  const columns = fields.flatMap((field) => known.find((name) => inert(name) === field) ?? []);
  return text.startsWith(csvLine(columns)) ? columns : undefined;
}

/** How far a history had come when a checkpoint was taken. */
export interface HistoryMark {
  readonly rows: number;
  /** The checkpoints of cutslab 0.1.0 do not list them. */
  readonly columns?: readonly string[];
}

/** history.csv: a header, then one row for each slab. */
export class History {
  /** For each column of the file, its index in a measured row, or -1 if it is no longer measured. */
  private readonly sources: number[];

  private constructor(
    private readonly path: string,
    private readonly columns: readonly string[],
    private readonly measured: readonly string[],
    private rows = 0,
  ) {
    this.sources = indicesAmong(columns, measured);
  }

  static create(folder: string, columns: readonly string[]): History {
    const path = join(folder, OUTPUT.history);
    writeWhole(path, [csvLine(columns)]);
    return new History(path, columns, columns);
  }

  /**
   * Takes up an earlier run's history at a mark, and drops the rows after it. The file's columns keep their places.
   * Those that it lacks, as after an update or a change of a boundary, go after them and are empty in the old rows.
   */
  static reopen(folder: string, measured: readonly string[], mark: HistoryMark): History {
    const path = join(folder, OUTPUT.history);
    const refusal = (reason: string): RunError => new RunError(`Cannot go on with ${path}: ${reason}`);
    const text = onFile('read', path, () => readFileSync(path, 'utf8'));
    const stored = columnsOf(text, [...measured, ...(mark.columns ?? [])]);
    if (!stored) throw refusal("its columns are not the case's. Restore the file or the case.");

    const wholeLines = text.slice(csvLine(stored).length).split('\n').slice(0, -1);
    const kept = wholeLines.slice(0, mark.rows);
    if (kept.length < mark.rows) throw refusal(`it has only ${kept.length} of ${mark.rows} rows. Restore it.`);
    const ragged = kept.findIndex((line) => line.split(',').length !== stored.length);
    if (ragged >= 0) throw refusal(`row ${ragged + 1} does not have one cell for each column. Restore the file.`);

    const places = indicesAmong(measured, stored);
    const added = measured.filter((_, k) => places[k] < 0);
    const columns = [...stored, ...added];
    const ending = `${','.repeat(added.length)}\n`;
    // The checkpoint counts on these rows being on the disk.
    writeWhole(path, [csvLine(columns), kept.map((line) => line + ending).join('')], { durable: true });
    flush(folder);
    return new History(path, columns, measured, mark.rows);
  }

  /** Writes one value per measured column, with the digits that read back as the same number. `undefined` stays empty. */
  append(row: readonly (number | undefined)[]): void {
    const width = this.measured.length;
    if (row.length !== width) throw new RangeError(`A row has ${row.length} values for ${width} columns.`);
    const cells = this.sources.map((source) => (source < 0 ? undefined : row[source]));
    onFile('write', this.path, () => appendFileSync(this.path, csvLine(cells)));
    this.rows++;
  }

  /** The first column of each row. */
  readTimes(): number[] {
    const lines = onFile('read', this.path, () => readFileSync(this.path, 'utf8')).split('\n');
    return lines.slice(-1 - this.rows, -1).map(Number.parseFloat);
  }

  get mark(): HistoryMark {
    return { rows: this.rows, columns: this.columns };
  }

  flush(): void {
    flush(this.path);
  }
}
