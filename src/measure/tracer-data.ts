// Tracers as plain arrays.
import type { Dimension } from '../geometry/surface.js';
import type { Grid } from '../output/grid.js';
import { range } from '../support/arrays.js';
import type { Tracer } from './tracers.js';

export const packTracers = (tracers: readonly Tracer[]): Float64Array =>
  Float64Array.from(tracers.flatMap(({ id, rate, point, velocity }) => [id, rate, ...point, ...velocity]));

export function unpackTracers(packed: Float64Array, dimension: Dimension): Tracer[] {
  const width = 2 + 2 * dimension;
  return range(packed.length / width).map((k) => {
    const [id, rate, ...rest] = packed.subarray(k * width, (k + 1) * width);
    return { id, rate, point: rest.slice(0, dimension), velocity: rest.slice(dimension) };
  });
}

export const drawTracers = (tracers: readonly Tracer[], dimension: Dimension): Grid => ({
  dimension,
  points: Float64Array.from(tracers.flatMap(({ point }) => point)),
  cellSize: 1,
  cells: Int32Array.from(tracers.keys()),
  pointData: [
    { name: 'id', components: 1, values: Int32Array.from(tracers, ({ id }) => id) },
    { name: 'velocity', components: dimension, values: Float64Array.from(tracers.flatMap(({ velocity }) => velocity)) },
  ],
  cellData: [],
});
