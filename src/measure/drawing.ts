import { DOMAIN } from '../forms/field.js';
import type { Body } from '../geometry/motion/body.js';
import type { Dimension } from '../geometry/surface.js';
import type { Grid } from '../output/grid.js';
import type { Physics } from '../physics/physics.js';
import type { Solution } from '../slab/solution.js';
import type { Region } from '../space/region.js';
import { interleaved, joined } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import { NumberList } from '../support/number-list.js';
import { AXES, type Expr } from '../symbolic/expression.js';
import { tile, type Tiling } from './tiling.js';

const tilingOf = memoized((region: Region): Tiling => tile(region.nodes(region.order), region.arena));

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

  solution({ assembler, state }: Solution): Grid {
    const { dimension } = this;
    const regions = [...assembler.discretization.regions.values()];
    const tilings = regions.map(tilingOf);
    const samples = regions.map(({ name }, k) => assembler.sample(this.exprsIn(name), tilings[k].rule, state, name));
    const rows = samples[0].map((_, row) =>
      joined(
        Float64Array,
        samples.map((own) => own[row]),
      ),
    );
    const pointsBefore = (k: number): number => samples.slice(0, k).reduce((count, [row]) => count + row.length, 0);
    const simplices = tilings.map((tiling, k) => {
      const first = pointsBefore(k);
      return first === 0 ? tiling.simplices : tiling.simplices.map((point) => first + point);
    });
    const levels = joined(
      Uint8Array,
      tilings.map((tiling) => tiling.levels),
    );
    const owners = joined(
      Int32Array,
      tilings.map((tiling, k) => new Int32Array(tiling.levels.length).fill(k)),
    );
    return {
      dimension,
      points: interleaved(rows.splice(0, dimension)),
      cellSize: dimension + 1,
      cells: joined(Int32Array, simplices),
      pointData: this.physics.outputs.map(({ name, components: { length } }) => ({
        name,
        components: length,
        values: interleaved(rows.splice(0, length)),
      })),
      cellData: [
        { name: 'level', components: 1, values: levels },
        { name: 'rank', components: 1, values: new Int32Array(levels.length).fill(assembler.layout.comm.rank) },
        ...(regions.length > 1 ? [{ name: 'region', components: 1, values: owners }] : []),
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
