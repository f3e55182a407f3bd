import type { AverageSettings } from '../case/case.js';
import type { Grid } from '../output/grid.js';
import type { Problem } from '../problem/problem.js';
import type { Epoch } from '../slab/epoch.js';
import type { Solution } from '../slab/solution.js';
import type { State } from '../space/assembler.js';
import { memoized } from '../support/memo.js';
import type { Expr } from '../symbolic/expression.js';
import { Lattice } from './lattice.js';
import type { Lines } from './lines.js';
import { locate, type Places } from './locate.js';
import { PointSet } from './point-set.js';
import { readDomain, valuesAt } from './probes.js';
import { meansOf, RunningMean } from './running-mean.js';

/** The states at a slab's time nodes, with their weights in an integral from a time on. */
function weightedStates({ slab, epoch, time, state }: Solution, from: number): { state: State; duration: number }[] {
  const { step, nodes } = slab!;
  let end = time - step;
  // Gauss's weights part the slab into stretches, of which each holds its own node.
  return epoch.system.operator.time.weights.flatMap((weight, node) => {
    const start = Math.max(from, end);
    end += weight * step;
    return end > start ? [{ state: node === nodes.length - 1 ? state : nodes[node], duration: end - start }] : [];
  });
}

/** The fields' means over time at fixed points: those of a lattice, and those of the lines. The mesh moves beneath them. */
export class Averages {
  private readonly lattice: Lattice;
  private readonly latticePoints: PointSet;
  private readonly linePoints: PointSet;
  private readonly fields: Expr[];
  private readonly probed: Expr[];
  /** On the lattice, each rank sums what it has held. On the lines, all ranks have the whole sums. */
  private readonly onLattice: RunningMean;
  private readonly onLines: RunningMean;
  private readonly placesAtRest = memoized((epoch: Epoch): Places => this.placesIn(epoch, epoch.atCut));

  constructor(
    private readonly problem: Problem,
    private readonly settings: AverageSettings,
    private readonly lines: Lines,
  ) {
    const { physics, grid } = problem;
    this.lattice = new Lattice(settings.box, settings.cells);
    this.latticePoints = new PointSet(this.lattice.samplingPoints, grid);
    this.linePoints = new PointSet(lines.points.flat(), grid);
    this.fields = physics.outputs.flatMap(({ components }) => components);
    this.probed = physics.probes.map(({ value }) => value);
    this.onLattice = new RunningMean(this.fields.length, this.lattice.count);
    this.onLines = new RunningMean(this.probed.length, this.linePoints.count);
  }

  /** Adds the slab that ends with a solution. */
  async addSlab(solution: Solution): Promise<void> {
    const { epoch, assembler } = solution;
    for (const { state, duration } of weightedStates(solution, this.settings.from)) {
      const places = epoch.map.moves ? this.placesIn(epoch, state) : this.placesAtRest(epoch);
      this.onLattice.add(duration, valuesAt(assembler, state, this.fields, places));
      if (this.linePoints.count > 0)
        this.onLines.add(duration, await readDomain(assembler, state, this.probed, this.linePoints));
    }
  }

  /** All that has been summed, on every rank. It does not depend on their number. */
  async sums(): Promise<Float64Array[]> {
    const total = await this.problem.comm.reduce(this.onLattice.sums, (lower, upper) =>
      lower.map((row, k) => row.map((value, point) => value + upper[k][point])),
    );
    return [...total, ...this.onLines.sums];
  }

  /** Goes on from such sums. */
  restore(sums: readonly Float64Array[]): void {
    const [ofLattice, ofLines] = this.parted(sums);
    if (this.problem.comm.rank === 0) ofLattice.forEach((row, k) => this.onLattice.sums[k].set(row));
    ofLines.forEach((row, k) => this.onLines.sums[k].set(row));
  }

  /** The means from such sums at a time, where the domain has ever been. */
  gridOf(sums: readonly Float64Array[], time: number): Grid {
    const { shares, means } = meansOf(this.parted(sums)[0], time - this.settings.from);
    const fields = this.problem.physics.outputs.map(({ name, components }) => ({
      name,
      rows: means.splice(0, components.length),
    }));
    return this.lattice.gridOf((point) => shares[point] > 0, [...fields, { name: 'timeShare', rows: [shares] }]);
  }

  /** The same along the lines. */
  rowsOf(sums: readonly Float64Array[], time: number): ReturnType<Lines['rowsAt']> {
    const { shares, means } = meansOf(this.parted(sums)[1], time - this.settings.from);
    return this.lines.rowsAt(time, (point) => means.map((row) => (shares[point] > 0 ? row[point] : undefined)));
  }

  private parted(sums: readonly Float64Array[]): Float64Array[][] {
    const { length } = this.onLattice.sums;
    return [sums.slice(0, length), sums.slice(length)];
  }

  private placesIn({ discretization }: Epoch, { configuration }: State): Places {
    return locate(discretization.mesh.cells, configuration, this.latticePoints, 0);
  }
}
