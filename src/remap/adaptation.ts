import type { Grid } from '../mesh/grid.js';
import { refine } from '../mesh/octree.js';
import type { Problem } from '../problem/problem.js';
import type { Assembler, State } from '../space/assembler.js';
import { range } from '../support/arrays.js';
import { refinementAt } from './cutting.js';
import { estimateErrors } from './indicator.js';

/** Thresholds are whole powers of this, so that rounding, and with it the partition, does not change the tree. */
const THRESHOLD_STEP = 2 ** (1 / 4);

/** What a solution asks of the next tree: for octants, the error that each would have if it were not split. */
export class OctantErrors {
  private constructor(
    private readonly problem: Problem,
    private readonly grid: Grid,
    private readonly errors: Map<number, number>,
    /** Unknowns per active leaf in the tree that the solution is on. */
    private readonly density: number,
  ) {}

  /** A leaf's error is placed where the map has moved it. It grows by 2^(2p + d) with each level up. */
  static async of(problem: Problem, assembler: Assembler, state: State, unknowns: number): Promise<OctantErrors> {
    const { cells } = assembler.discretization.mesh;
    const { grid, dimension, firstCell } = cells;
    const { cellVertices, positions } = problem.frame ? assembler.discretization.reference : state.configuration;
    const estimates = await estimateErrors(assembler, state);
    const growth = 2 ** (2 * problem.method.spaceOrder + dimension);
    const errors = new Map<number, number>();
    let active = 0;
    cells.tree.leaves.forEach((id, leaf) => {
      const own = estimates.subarray(firstCell[leaf], firstCell[leaf + 1]);
      const error = own.reduce((a, b) => a + b, 0);
      active += Math.sign(own.length);
      for (let cell = firstCell[leaf]; cell < firstCell[leaf + 1] && error > 0; cell++) {
        const center = (axis: number): number =>
          range(dimension + 1).reduce(
            (sum, k) => sum + positions[3 * cellVertices[cell * (dimension + 1) + k] + axis],
            0,
          ) /
          (dimension + 1);
        const [i, j, k = 0] = range(dimension).map((axis) => grid.locate(axis, grid.imageInBox(axis, center(axis))));
        for (let level = Math.min(grid.levelOf(id), problem.refinement.adapt!.levels - 1); level >= 0; level--) {
          const octant = grid.octant(i, j, k, level);
          errors.set(octant, Math.max(errors.get(octant) ?? 0, error * growth ** (grid.levelOf(id) - level)));
        }
      }
    });
    return new OctantErrors(problem, grid, errors, unknowns / (await problem.comm.sum([active]))[0]);
  }

  /**
   * The octants to split so that all leaves have about equal errors, and the tree at a time has about that many unknowns,
   * with the octants that gaps are expected to split.
   */
  async splitsWithin(unknowns: number, time: number, inGaps: readonly number[]): Promise<number[]> {
    const {
      problem: { comm },
      grid,
      errors,
    } = this;
    const { splits, places } = refinementAt(this.problem, grid, time);
    const above = (power: number): number[] =>
      [...errors].filter(([, error]) => error > THRESHOLD_STEP ** power).map(([octant]) => octant);
    const powers = [...errors.values()].map((error) => Math.log(error) / Math.log(THRESHOLD_STEP));
    const [highest, lowest] = await comm.max(
      [1, -1].map((sign) => powers.reduce((most, power) => Math.max(most, sign * power), -Infinity)),
    );
    if (highest === -Infinity) return [];

    let [tooLow, enough] = [Math.floor(-lowest) - 2, Math.ceil(highest) + 1];
    while (enough - tooLow > 1) {
      const power = (tooLow + enough) >> 1;
      const leaves = await refine(comm, grid, { splits, alsoSplit: above(power).concat(inGaps) });
      const [active] = await comm.sum([leaves.filter((leaf) => places.of(leaf) !== 'outside').length]);
      if (active * this.density > unknowns) tooLow = power;
      else enough = power;
    }
    return above(enough);
  }
}
