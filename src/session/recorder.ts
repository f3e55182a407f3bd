import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { Drawing } from '../measure/drawing.js';
import { intoBox } from '../measure/into-box.js';
import { drawWalls } from '../measure/wall-drawing.js';
import { flush, remove } from '../output/files.js';
import { clearResults, OUTPUT } from '../output/folder.js';
import type { Grid } from '../output/grid.js';
import { History, type HistoryMark } from '../output/history.js';
import { openLog } from '../output/log.js';
import { saveCase } from '../output/saved-case.js';
import { Series } from '../output/series.js';
import type { Run } from '../simulation/run.js';
import type { Counts } from '../simulation/simulation.js';
import type { FileAccess } from './access.js';
import { Sampler } from './sampler.js';

/** How far the files of an earlier run are kept. */
export interface Mark extends HistoryMark {
  readonly time: number;
}

/** Writes a run's history, log and fields. Every rank has one; that of rank 0 keeps the lists. */
export class Recorder {
  /** On rank 0, once the folder is open. */
  log: Logger | undefined;
  history: History | undefined;
  readonly sampler: Sampler;
  private readonly solution: Series;
  private readonly bodies: Series;
  private readonly drawing: Drawing;
  private logged = { transfers: 0, solves: 0, iterations: 0, seconds: 0 };

  constructor(
    private readonly run: Run,
    private readonly folder: string,
    private readonly access: FileAccess,
    note: (text: string) => void,
  ) {
    this.sampler = new Sampler(run.theCase, run.problem, folder, note);
    this.solution = new Series(folder, 'solution');
    this.bodies = new Series(folder, 'bodies');
    this.drawing = new Drawing(run.problem.physics, run.theCase.dimension);
  }

  get hasFields(): boolean {
    return existsSync(join(this.folder, 'solution.pvd'));
  }

  /** On rank 0, before any rank writes: replaces what the folder holds, or all of it that comes after `mark`. */
  open(mark?: Mark): void {
    const { folder } = this;
    const { theCase, monitors, simulation } = this.run;
    if (mark) {
      this.history = History.reopen(folder, monitors.columns, mark);
      for (const stale of [OUTPUT.summary, OUTPUT.report]) remove(join(folder, stale));
      const times = [0, ...this.history.readTimes()];
      for (const series of [this.solution, this.bodies]) series.reopen(times);
      this.sampler.reopen(times, mark.time);
      this.logged = { ...simulation!.counts, seconds: process.uptime() };
    } else {
      clearResults(folder);
    }
    saveCase(folder, theCase.source);
    this.history ??= History.create(folder, monitors.columns);
    this.log = openLog(folder);
  }

  /** Adds the slab that was just solved to the history and the log. */
  addSlab(row: readonly (number | undefined)[]): void {
    const { counts, solution } = this.run.simulation!;
    const { logged } = this;
    const since = (count: keyof Counts & keyof typeof logged): number => counts[count] - logged[count];
    this.logged = { ...counts, seconds: process.uptime() };
    this.history?.append(row);
    if (since('transfers') > 0) this.log?.info({ t: solution.epoch.cutTime, transfers: counts.transfers }, 'remap');
    const seconds = Number((this.logged.seconds - logged.seconds).toFixed(4));
    const work = { solves: since('solves'), iterations: since('iterations'), seconds };
    this.log?.info({ slab: counts.slabs, t: solution.time, ...work }, 'slab');
  }

  /** Waits until the fields and the log are on the disk. A checkpoint must not outlive what came before it. */
  flush(): void {
    for (const files of [this.solution, this.bodies, this.sampler]) files.flush();
    const log = join(this.folder, OUTPUT.log);
    if (this.log && existsSync(log)) [log, this.folder].forEach(flush);
  }

  /** Writes what is due after one of the case's steps. With no field files, lines and tracers are written at the end alone. */
  async addStep(step: number): Promise<void> {
    const { theCase, problem, steps, simulation } = this.run;
    const { counts, solution } = simulation!;
    const { every } = theCase.output;
    if (step < steps && (every === 0 || step % every > 0)) return;
    await this.sampler.write(solution, counts.slabs);
    if (every === 0) return;
    // The solution goes last, so that whoever reads the folder meanwhile finds all that belongs to its times.
    if (problem.bodies.length > 0) await this.addTo(this.bodies, drawWalls(solution));
    await this.addTo(this.solution, this.drawing.solution(solution));
  }

  private async addTo(series: Series, own: Grid): Promise<void> {
    const { problem, simulation } = this.run;
    const { counts, solution } = simulation!;
    const grid = intoBox(own, problem.grid);
    const written = await this.access.writeEach(grid, (piece, rank) => series.writePiece(counts.slabs, rank, piece));
    if (problem.comm.rank === 0) series.publish(counts.slabs, solution.time, written, grid);
  }
}
