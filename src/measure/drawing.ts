import { elasticAmong } from '../bodies/elastic/body.js';
import { DOMAIN } from '../forms/field.js';
import type { Dimension } from '../geometry/surface.js';
import type { Grid } from '../output/grid.js';
import { joinGrids } from '../output/join-grids.js';
import type { Physics } from '../physics/physics.js';
import type { Solution } from '../slab/solution.js';
import { memoized } from '../support/memo.js';
import { AXES, type Expr } from '../symbolic/expression.js';
import { drawElastic } from './elastic-drawing.js';
import { gridOf, tilingOf } from './region-grid.js';

/** Draws the solution on this rank's part of the moved, clipped domain, and of the bodies that have fields inside. */
export class Drawing {
  private readonly exprsIn = memoized((region: string): Expr[] => [
    ...AXES.slice(0, this.dimension),
    ...this.physics.outputs.flatMap(({ components, inside }) =>
      region === DOMAIN ? components : (inside?.get(region) ?? components.map(() => 0)),
    ),
  ]);

  constructor(
    private readonly physics: Physics,
    private readonly dimension: Dimension,
  ) {}

  solution({ assembler, state, epoch, time }: Solution): Grid {
    const { rank } = assembler.layout.comm;
    const regions = [...assembler.discretization.regions.values()].map((region) => {
      const tiling = tilingOf(region);
      return gridOf(
        tiling,
        assembler.sample(this.exprsIn(region.name), tiling.rule, state, region.name),
        this.physics.outputs,
        rank,
      );
    });
    return joinGrids([...regions, ...elasticAmong(epoch.problem.bodies).map((body) => drawElastic(body, time, rank))]);
  }
}
