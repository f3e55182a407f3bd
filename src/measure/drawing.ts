import type { Body } from '../geometry/motion/body.js';
import type { Dimension } from '../geometry/surface.js';
import type { Grid } from '../output/grid.js';
import type { Physics } from '../physics/physics.js';
import type { Epoch } from '../slab/epoch.js';
import type { Solution } from '../slab/solution.js';
import { interleaved } from '../support/arrays.js';
import { NumberList } from '../support/number-list.js';
import { AXES, type Expr } from '../symbolic/expression.js';
import { tile, type Tiling } from './tiling.js';

/** Draws the solution on this rank's part of the moved, clipped domain. */
export class Drawing {
  private readonly tilings = new WeakMap<Epoch, Tiling>();
  private readonly exprs: Expr[];

  constructor(
    private readonly physics: Physics,
    private readonly dimension: Dimension,
  ) {
    this.exprs = [...AXES.slice(0, dimension), ...physics.outputs.flatMap(({ components }) => components)];
  }

  solution({ epoch, state }: Solution): Grid {
    const { dimension } = this;
    const { discretization } = epoch;
    if (!this.tilings.has(epoch))
      this.tilings.set(epoch, tile(discretization.nodes(discretization.order), discretization.arena));
    const { rule, simplices, levels } = this.tilings.get(epoch)!;
    const rows = epoch.assembler.sample(this.exprs, rule, state);
    return {
      dimension,
      points: interleaved(rows.splice(0, dimension)),
      cellSize: dimension + 1,
      cells: simplices,
      pointData: this.physics.outputs.map(({ name, components: { length } }) => ({
        name,
        components: length,
        values: interleaved(rows.splice(0, length)),
      })),
      cellData: [
        { name: 'level', components: 1, values: levels },
        { name: 'rank', components: 1, values: new Int32Array(levels.length).fill(epoch.assembler.layout.comm.rank) },
      ],
    };
  }

  bodies(bodies: readonly Body[], time: number): Grid {
    const { dimension } = this;
    const [points, facets, owners] = [new NumberList(), new NumberList(), new NumberList()];
    bodies.forEach((body, index) => {
      const surface = body.surfaceAt(time);
      facets.append(surface.facets.map((vertex) => vertex + points.length / dimension));
      owners.append(new Int32Array(surface.facets.length / dimension).fill(index));
      points.append(surface.vertices);
    });
    const cellData = [{ name: 'body', components: 1, values: Int32Array.from(owners.values) }];
    return {
      dimension,
      points: points.values,
      cellSize: dimension,
      cells: Int32Array.from(facets.values),
      pointData: [],
      cellData,
    };
  }
}
