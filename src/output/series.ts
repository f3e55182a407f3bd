import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { flush, onFile, remove, UNFINISHED, writeWhole } from './files.js';
import type { Grid } from './grid.js';
import { writeGrid, writePieceList } from './vtk.js';
import { element } from './xml.js';

export const SERIES_NAMES = ['solution', 'bodies', 'tracers'] as const;
type SeriesName = (typeof SERIES_NAMES)[number];

const FIELDS = 'fields';

/** The paths of the pieces and piece lists of a series that lie in an output folder, listed or not, with their steps. */
export function seriesFiles(folder: string, name: SeriesName): { path: string; step: number }[] {
  const fields = join(folder, FIELDS);
  const files = existsSync(fields) ? onFile('read', fields, () => readdirSync(fields)) : [];
  const pattern = new RegExp(`^${name}-(\\d{6,})(-\\d+\\.vtu|\\.pvtu)`);
  return files.flatMap((file) => {
    const step = pattern.exec(file)?.[1];
    return step ? [{ path: join(fields, file), step: Number(step) }] : [];
  });
}

/**
 * A VTK time series, NAME.pvd. Each rank writes its piece of a step, and once all have, one rank publishes the step.
 * A step has the number of the slab that it follows.
 */
export class Series {
  private entries: { time: number; step: number }[] = [];
  private readonly path: string;
  /** What this rank has written since the last flush. */
  private readonly unflushed = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly name: SeriesName,
  ) {
    this.path = join(folder, `${name}.pvd`);
  }

  /** Tells whether there was anything to write. meshio cannot read a piece with no cells. */
  writePiece(step: number, rank: number, grid: Grid): boolean {
    if (grid.cells.length === 0) return false;
    const path = join(this.folder, FIELDS, this.pieceName(step, rank));
    writeGrid(path, grid);
    this.unflushed.add(path);
    return true;
  }

  /** Adds a step to the series, given for each rank whether it has written a piece. All have the fields of `example`. */
  publish(step: number, time: number, written: readonly boolean[], example: Grid): void {
    const pieces = written.flatMap((isWritten, rank) => (isWritten ? [this.pieceName(step, rank)] : []));
    const path = join(this.folder, FIELDS, `${this.stem(step)}.pvtu`);
    writePieceList(path, pieces, example);
    this.unflushed.add(path).add(join(this.folder, FIELDS));
    this.entries.push({ time, step });
    this.save();
  }

  /** Waits until all that this rank has written is on the disk, but for what the user has removed since. */
  flush(): void {
    for (const path of this.unflushed) if (existsSync(path)) flush(path);
    this.unflushed.clear();
  }

  /**
   * Takes up an earlier run's series, given the times of the steps to keep, from step 0 on. It goes by the files that
   * are there, so a lost NAME.pvd costs nothing. Call it before any rank writes.
   */
  reopen(times: readonly number[]): void {
    const files = seriesFiles(this.folder, this.name);
    const isKept = ({ path, step }: (typeof files)[number]): boolean =>
      step < times.length && !path.endsWith(UNFINISHED);
    this.entries = files
      .filter((file) => isKept(file) && file.path.endsWith('.pvtu'))
      .map(({ step }) => ({ time: times[step], step }))
      .sort((a, b) => a.step - b.step);
    if (this.entries.length > 0) this.save();
    else remove(this.path);
    for (const file of files) if (!isKept(file)) remove(file.path);
  }

  private stem(step: number): string {
    return `${this.name}-${String(step).padStart(6, '0')}`;
  }

  private pieceName(step: number, rank: number): string {
    return `${this.stem(step)}-${rank}.vtu`;
  }

  private save(): void {
    const dataSets = this.entries.map(({ time, step }) =>
      element('DataSet', { timestep: time, part: 0, file: `${FIELDS}/${this.stem(step)}.pvtu` }),
    );
    const collection = element('Collection', {}, dataSets);
    writeWhole(this.path, [element('VTKFile', { type: 'Collection', version: '1.0' }, [collection])], {
      durable: true,
    });
  }
}
