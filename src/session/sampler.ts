import { join } from 'node:path';
import type { Logger } from 'pino';
import type { Case } from '../case/case.js';
import { Averages } from '../measure/averages.js';
import { intoBox } from '../measure/into-box.js';
import { Lines } from '../measure/lines.js';
import { probe } from '../measure/probes.js';
import { drawTracers, packTracers, unpackTracers } from '../measure/tracer-data.js';
import { advanceTracers, releaseTracers, type Tracer } from '../measure/tracers.js';
import { csvLine } from '../output/csv.js';
import { writeWhole } from '../output/files.js';
import { OUTPUT } from '../output/folder.js';
import { Series } from '../output/series.js';
import { TimedTable } from '../output/timed-table.js';
import { writeGrid } from '../output/vtk.js';
import type { Problem } from '../problem/problem.js';
import type { Solution } from '../slab/solution.js';
import { InputError } from '../support/errors.js';
import { rounded } from '../support/wording.js';
import { AXES } from '../symbolic/expression.js';

/** What a checkpoint keeps of those that have begun: the settings that they go by, and the tracers and then the sums. */
export interface Samples {
  readonly settings: { readonly average?: string; readonly tracers?: string };
  readonly arrays: readonly Float64Array[];
}

/** Times this close, as a share of either, differ by rounding alone. */
const SAME_TIME = 1e-10;

/** Takes the lines, the averages and the tracers that a case asks for. Every rank has one; that of rank 0 writes. */
export class Sampler {
  private readonly lines: Lines;
  private readonly averages?: Averages;
  /** None before they are released. */
  private tracers?: Tracer[];
  private readonly lineTable: TimedTable;
  private readonly tracerTable: TimedTable;
  private readonly tracerSeries: Series;

  constructor(
    private readonly theCase: Case,
    private readonly problem: Problem,
    private readonly folder: string,
    private readonly note: (text: string) => void,
  ) {
    const { lines = [], average } = theCase.output;
    this.lines = new Lines(lines, theCase.dimension, problem.physics.probes);
    this.averages = average && new Averages(problem, average, this.lines);
    this.lineTable = new TimedTable(join(folder, OUTPUT.lines));
    this.tracerTable = new TimedTable(join(folder, OUTPUT.tracers));
    this.tracerSeries = new Series(folder, 'tracers');
  }

  /** Follows the slab that ends with a solution. */
  async addSlab(solution: Solution): Promise<void> {
    await this.averages?.addSlab(solution);
    if (this.tracers) this.tracers = await advanceTracers(this.tracers, solution);
    await this.releaseIfDue(solution);
  }

  /** Adds the lines and the tracers, as they are now, to their files. */
  async write(solution: Solution, step: number): Promise<void> {
    const { comm, physics, grid } = this.problem;
    const { lines } = this;
    const { time } = solution;
    await this.releaseIfDue(solution);
    const found = await probe(solution, physics.probes, lines.points);
    if (comm.rank > 0) return;
    const rows = lines.rowsAt(time, (point) => found[point] ?? physics.probes.map(() => undefined));
    if (rows.length > 0) this.lineTable.append(lines.columns, rows);

    const { tracers, tracerSeries } = this;
    if (!tracers) return;
    const { dimension } = this.theCase;
    const places = tracers.map(({ id, point }) => [time, id, ...point]);
    this.tracerTable.append(['t', 'id', ...AXES.slice(0, dimension)], places);
    const points = intoBox(drawTracers(tracers, dimension), grid);
    tracerSeries.publish(step, time, [tracerSeries.writePiece(step, 0, points)], points);
  }

  /** Writes the averages up to a time, and gives what a checkpoint needs to go on from there. */
  async save(time: number, log?: Logger): Promise<Samples | undefined> {
    const { averages, tracers, folder, lines } = this;
    const from = this.theCase.output.average?.from ?? Infinity;
    const sums = hasBegun(from, time) ? await averages!.sums() : undefined;
    if (this.problem.comm.rank > 0 || !(sums || tracers)) return undefined;
    if (sums) {
      writeGrid(join(folder, OUTPUT.average), averages!.gridOf(sums, time));
      const table = [lines.columns, ...averages!.rowsOf(sums, time)];
      if (table.length > 1) writeWhole(join(folder, OUTPUT.averageLines), [table.map(csvLine).join('')]);
      log?.info({ from, t: time }, 'average');
    }
    return {
      settings: { average: sums && this.settingsOf('average'), tracers: tracers && this.settingsOf('tracers') },
      arrays: [packTracers(tracers ?? []), ...(sums ?? [])],
    };
  }

  /** Goes on from a checkpoint. What has not begun by then may differ from the earlier run's. */
  async restore(solution: Solution, samples?: Samples): Promise<void> {
    const { source, output, dimension } = this.theCase;
    const goesOn = (key: keyof Samples['settings']): boolean => {
      if (!output[key]) return false;
      if (samples?.settings[key] === this.settingsOf(key)) return true;
      if (!hasBegun(output[key].from, solution.time)) return false;
      const changed = key === 'average' ? 'it or output.lines is' : 'it is';
      throw new InputError(
        `${source.path}: output.${key} starts at t = ${output[key].from}, but ${changed} new or changed, and the run ` +
          `has reached t = ${rounded(solution.time, 12)}. Set output.${key}.from to that time or a later one.`,
      );
    };
    if (goesOn('average')) this.averages!.restore(samples!.arrays.slice(1));
    if (goesOn('tracers')) this.tracers = unpackTracers(samples!.arrays[0], dimension);
    await this.releaseIfDue(solution);
  }

  /** On rank 0: drops what an earlier run has written after the last of the times of its steps. */
  reopen(times: readonly number[], time: number): void {
    this.tracerSeries.reopen(times);
    for (const table of [this.lineTable, this.tracerTable]) table.reopen(time);
  }

  flush(): void {
    for (const file of [this.lineTable, this.tracerTable, this.tracerSeries]) file.flush();
  }

  private settingsOf(key: keyof Samples['settings']): string {
    const { average, lines, tracers } = this.theCase.output;
    return JSON.stringify(key === 'average' ? [average, lines] : tracers);
  }

  private async releaseIfDue(solution: Solution): Promise<void> {
    const settings = this.theCase.output.tracers;
    if (!settings || this.tracers || solution.time < settings.from * (1 - SAME_TIME)) return;
    this.tracers = await releaseTracers(settings, solution);
    const asked = settings.points.length + settings.count;
    const missing = asked - this.tracers.length;
    const when = `t = ${rounded(solution.time, 6)}`;
    if (missing > 0) this.note(`output.tracers: ${missing} of ${asked} find no fluid at ${when}, and are left out.`);
  }
}

const hasBegun = (from: number, time: number): boolean => from < time * (1 - SAME_TIME);
