import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { History } from '../../../src/output/history.js';
import { saveCase } from '../../../src/output/saved-case.js';
import { Series } from '../../../src/output/series.js';
import { shapeSurface } from '../../../src/geometry/shapes.js';
import { KUHN_VERTICES } from '../../../src/geometry/kuhn.js';

export const ODD_NAME = '=</script><b>"x",\n1';

/** The Kuhn simplices of the box of sides 2, 1 and 1, from the one numbered `first`, with a velocity and a pressure. */
function piece(dimension, first, count, velocity, pressure) {
  const points = KUHN_VERTICES[dimension]
    .slice(first, first + count)
    .flat()
    .map(([x, ...rest]) => [2 * x, ...rest]);
  const field = (name, components, at) => ({ name, components, values: Float64Array.from(points.flatMap(at)) });
  return {
    dimension,
    points: Float64Array.from(points.flat()),
    cellSize: dimension + 1,
    cells: Int32Array.from(points.keys()),
    pointData: [field('velocity', dimension, velocity), field('pressure', 1, pressure)],
    cellData: [],
  };
}

/** The folder of a flow on two ranks that is still going on. The pressure is t + x + 2y + 4z, and a ball rises in it. */
export function writeResults(
  folder,
  dimension,
  steps,
  velocity = (point) => point.map((_, axis) => Number(axis === 0)),
) {
  const shape = { type: 'ball', center: [1, 0.5, 0.5].slice(0, dimension), radius: 0.2, segments: 200 };
  const data = {
    mesh: {
      box: [
        [0, 0, 0],
        [2, 1, 1],
      ].map((corner) => corner.slice(0, dimension)),
      cells: new Array(dimension).fill(1),
    },
    bodies: [{ name: ODD_NAME, shape }],
    physics: { type: 'stokes', viscosity: 1 },
    time: { end: 1, steps },
    output: { probes: { near: shape.center } },
  };
  saveCase(folder, { path: 'case.yaml', folder, data });
  const history = History.create(folder, ['t', `${ODD_NAME}.fx`, `${ODD_NAME}.fy`, 'near.p']);
  const [solution, bodies] = [new Series(folder, 'solution'), new Series(folder, 'bodies')];
  const { vertices, facets } = shapeSurface(shape);
  const half = KUHN_VERTICES[dimension].length / 2;
  for (let step = 0; step <= steps; step++) {
    const t = step / steps;
    const grids = [0, 1].map((rank) =>
      piece(dimension, rank * half, half, velocity, ([x, y, z = 0]) => t + x + 2 * y + 4 * z),
    );
    grids.forEach((grid, rank) => solution.writePiece(step, rank, grid));
    solution.publish(step, t, [true, true], grids[0]);
    const surface = {
      dimension,
      points: vertices.map((value, at) => value + (at % dimension === dimension - 1 ? t / 4 : 0)),
      cellSize: dimension,
      cells: facets,
      pointData: [
        { name: 'pressure', components: 1, values: vertices.filter((_, at) => at % dimension === 0) },
        { name: 'shear', components: dimension, values: vertices },
      ],
      cellData: [{ name: 'body', components: 1, values: new Int32Array(facets.length / dimension) }],
    };
    bodies.writePiece(step, 0, surface);
    bodies.publish(step, t, [true], surface);
    if (step > 0) history.append([t, 2 * t, -t, step === 1 ? undefined : 5]);
  }
  appendFileSync(join(folder, 'history.csv'), '1.5,3');
}
