import { joined } from '../support/arrays.js';
import type { Grid, GridField, Values } from './grid.js';

/** The fields of several grids, by name. A grid that lacks one gets zeros. */
function joinFields(
  grids: readonly Grid[],
  key: 'pointData' | 'cellData',
  countOf: (grid: Grid) => number,
): GridField[] {
  const known = new Map(grids.flatMap((grid) => grid[key].map((field) => [field.name, field])));
  return [...known.values()].map(({ name, components, values }) => {
    const Kind = values.constructor as new (length: number) => Values;
    const parts = grids.map(
      (grid) => grid[key].find((field) => field.name === name)?.values ?? new Kind(components * countOf(grid)),
    );
    return { name, components, values: joined(Kind, parts) };
  });
}

/** Grids of one kind as one, with the cell data `region`: the place of each cell's grid in the list. */
export function joinGrids(grids: readonly Grid[]): Grid {
  const [first] = grids;
  if (grids.length === 1) return first;
  const pointCount = ({ points, dimension }: Grid): number => points.length / dimension;
  const cellCount = ({ cells, cellSize }: Grid): number => cells.length / cellSize;
  const cells: Int32Array[] = [];
  let pointsBefore = 0;
  for (const grid of grids) {
    cells.push(grid.cells.map((point) => pointsBefore + point));
    pointsBefore += pointCount(grid);
  }
  const regions = joined(
    Int32Array,
    grids.map((grid, k) => new Int32Array(cellCount(grid)).fill(k)),
  );
  return {
    ...first,
    points: joined(
      Float64Array,
      grids.map(({ points }) => points),
    ),
    cells: joined(Int32Array, cells),
    pointData: joinFields(grids, 'pointData', pointCount),
    cellData: [...joinFields(grids, 'cellData', cellCount), { name: 'region', components: 1, values: regions }],
  };
}
