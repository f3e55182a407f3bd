import { appendFileSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { RunError } from '../support/errors.js';
import { flush, onFile, writeWhole } from './files.js';
import { OUTPUT } from './folder.js';

/** A name as a CSV field. A spreadsheet would run one that starts like a formula, unless an apostrophe comes first. */
function textField(name: string): string {
  const inert = /^\s*[=+\-@]/.test(name) ? `'${name}` : name;
  return /[",;\s]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

const headerOf = (columns: readonly string[]): string => `${columns.map(textField).join(',')}\n`;

/** history.csv: a header, then one row for each slab. */
export class History {
  private constructor(
    private readonly path: string,
    private readonly width: number,
    public rows = 0,
  ) {}

  static create(folder: string, columns: readonly string[]): History {
    const path = join(folder, OUTPUT.history);
    writeWhole(path, [headerOf(columns)]);
    return new History(path, columns.length);
  }

  /** Takes up an earlier run's history after its first `rows` rows, and drops the rest. */
  static reopen(folder: string, columns: readonly string[], rows: number): History {
    const path = join(folder, OUTPUT.history);
    const bytes = onFile('read', path, () => readFileSync(path));
    const header = Buffer.from(headerOf(columns));
    let end = header.length;
    if (!header.equals(bytes.subarray(0, end))) {
      throw new RunError(`Cannot go on with ${path}: its columns are not the case's. Restore the file or the case.`);
    }
    for (let row = 0; row < rows; row++) {
      end = bytes.indexOf('\n', end) + 1;
      if (end === 0) throw new RunError(`Cannot go on with ${path}: it has only ${row} of ${rows} rows. Restore it.`);
    }
    onFile('write', path, () => truncateSync(path, end));
    return new History(path, columns.length, rows);
  }

  /** Writes one value per column, with the digits that read back as the same number. `undefined` stays empty. */
  append(row: readonly (number | undefined)[]): void {
    if (row.length !== this.width) throw new RangeError(`A row has ${row.length} values for ${this.width} columns.`);
    onFile('write', this.path, () => appendFileSync(this.path, `${row.join(',')}\n`));
    this.rows++;
  }

  /** The first column of each row. */
  readTimes(): number[] {
    const lines = onFile('read', this.path, () => readFileSync(this.path, 'utf8')).split('\n');
    return lines.slice(-1 - this.rows, -1).map(Number.parseFloat);
  }

  flush(): void {
    flush(this.path);
  }
}
