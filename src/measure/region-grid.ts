import type { Dimension } from '../geometry/surface.js';
import type { Grid } from '../output/grid.js';
import type { Output } from '../physics/physics.js';
import type { Region } from '../space/region.js';
import { interleaved } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import { tile, type Tiling } from './tiling.js';

export const tilingOf = memoized((region: Region): Tiling => tile(region.nodes(region.order), region.arena));

/** `rows` are sampled at the tiling's points: their coordinates, and then the components of the outputs. */
export function gridOf(
  { simplices, levels }: Tiling,
  rows: readonly Float64Array[],
  outputs: readonly Output[],
  rank: number,
): Grid {
  const dimension = (rows.length - outputs.flatMap(({ components }) => components).length) as Dimension;
  const left = [...rows];
  return {
    dimension,
    points: interleaved(left.splice(0, dimension)),
    cellSize: dimension + 1,
    cells: simplices,
    pointData: outputs.map(({ name, components: { length } }) => ({
      name,
      components: length,
      values: interleaved(left.splice(0, length)),
    })),
    cellData: [
      { name: 'level', components: 1, values: levels },
      { name: 'rank', components: 1, values: new Int32Array(levels.length).fill(rank) },
    ],
  };
}
