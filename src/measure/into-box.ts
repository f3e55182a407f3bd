import { isPeriodic, middleOf, nearestImage, type PeriodicBox, periodsOf } from '../geometry/periodic.js';
import type { Grid, Values } from '../output/grid.js';
import { range } from '../support/arrays.js';
import { NumberList } from '../support/number-list.js';

function gathered<Kind extends Values>(values: Kind, components: number, points: Float64Array): Kind {
  const result = new (values.constructor as new (length: number) => Kind)(points.length * components);
  for (let at = 0; at < result.length; at++)
    result[at] = values[points[Math.floor(at / components)] * components + (at % components)];
  return result;
}

/** Shifts each simplex by whole periods so that its middle lies in the box. A mesh that moves drifts out of it. */
export function intoBox(grid: Grid, space: PeriodicBox): Grid {
  if (!isPeriodic(space)) return grid;
  const { dimension, cellSize } = grid;
  const periods = periodsOf(space);
  const middle = middleOf({ low: [...space.box[0]], high: [...space.box[1]] });
  const [sources, points] = [new NumberList(), new NumberList()];
  const cells = new Int32Array(grid.cells.length);
  /** By shift: the new number of each point. */
  const numbers = new Map<string, Map<number, number>>();
  for (let first = 0; first < cells.length; first += cellSize) {
    const corners = grid.cells.subarray(first, first + cellSize);
    const shift = range(dimension).map((axis) => {
      const center = corners.reduce((sum, point) => sum + grid.points[dimension * point + axis], 0) / cellSize;
      return nearestImage(0, middle[axis] - center, periods[axis]);
    });
    const known = numbers.get(String(shift)) ?? new Map<number, number>();
    numbers.set(String(shift), known);
    corners.forEach((point, k) => {
      if (!known.has(point)) {
        known.set(point, sources.length);
        sources.push(point);
        points.append(shift.map((by, axis) => grid.points[dimension * point + axis] + by));
      }
      cells[first + k] = known.get(point)!;
    });
  }
  const pointData = grid.pointData.map((field) => ({
    ...field,
    values: gathered(field.values, field.components, sources.values),
  }));
  return { ...grid, points: points.values, cells, pointData };
}
