import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { csvLine } from './csv.js';
import { flush, onFile, writeWhole } from './files.js';

type Row = Parameters<typeof csvLine>[0];

/** A CSV file that grows by some rows at a time. Each row is one line, and starts with its time. */
export class TimedTable {
  constructor(private readonly path: string) {}

  append(columns: readonly string[], rows: readonly Row[]): void {
    const { path } = this;
    const lines = [...(existsSync(path) ? [] : [columns]), ...rows].map(csvLine);
    onFile('write', path, () => appendFileSync(path, lines.join('')));
  }

  /** Takes up an earlier run's file, if there is one: drops the rows after a time, and any half line. */
  reopen(time: number): void {
    const { path } = this;
    if (!existsSync(path)) return;
    const lines = onFile('read', path, () => readFileSync(path, 'utf8')).split('\n');
    const kept = lines.slice(0, -1).filter((line) => !(Number.parseFloat(line) > time));
    writeWhole(path, [kept.map((line) => `${line}\n`).join('')], { durable: true });
  }

  flush(): void {
    if (existsSync(this.path)) flush(this.path);
  }
}
