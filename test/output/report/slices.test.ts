import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shapeSurface } from '../../../src/geometry/shapes.js';
import { joinGrids } from '../../../src/output/join-grids.js';
import { planesOf } from '../../../src/output/report/planes.js';
import { sample } from '../../../src/output/report/sampling.js';
import { thin } from '../../../src/output/report/thinning.js';
import { writeGrid } from '../../../src/output/vtk.js';
import { scratch } from '../../cli/cutslab.js';
import { caseOf } from '../../simulation/solve.js';

const cornersOf = (...shapes) =>
  Float64Array.from(
    shapes
      .map(shapeSurface)
      .flatMap(({ vertices, facets }) => [...facets].flatMap((k) => [...vertices.subarray(3 * k, 3 * k + 3)])),
  );
const stokes = { type: 'stokes', viscosity: 1 };

test('slices take the blades of a rotor and its axis, unless the case names others', () => {
  const mesh = {
    box: [
      [-2, -2, -1],
      [2, 2, 5],
    ],
    cells: 2,
  };
  const corners = cornersOf(
    { type: 'cylinder', from: [0, 0, 0.5], to: [0, 0, 5], radius: 0.15, segments: 16 },
    { type: 'box', min: [-1, -0.05, 0.3], max: [1, 0.05, 0.5] },
  );
  const part = [thin({ corners, fields: [] }, 1000)];
  const planes = (output) => planesOf(caseOf({ mesh, physics: stokes, output }), mesh.box, part);
  expect(planes().map(({ at }) => at)).toEqual([expect.closeTo(0.4, 1), 0, 0]);
  expect(planes({ slices: { x: 1, z: [2, 3] } })).toEqual([
    { axis: 2, at: 2 },
    { axis: 2, at: 3 },
    { axis: 0, at: 1 },
  ]);
  expect(() => planes({ slices: { z: 6 } })).toThrow('output.slices.z: 6 misses mesh.box');
});

test('a blade that is thinner than the thinning keeps the loads of its two sides apart', () => {
  const corners = cornersOf({ type: 'box', min: [0, 0, 0], max: [1, 1, 1e-5] });
  const values = corners.filter((_, at) => at % 3 === 2).map((z) => (z > 0 ? 7 : -7));
  const [loads] = thin({ corners, fields: [{ components: 1, values }] }, 1000).values;
  expect([Math.min(...loads), Math.max(...loads)]).toEqual([-7, 7]);
});

/** A square of side 1 from `x` on, with constant fields. */
const square = (x, fields) => ({
  dimension: 2,
  points: Float64Array.of(x, 0, x + 1, 0, x + 1, 1, x, 1),
  cellSize: 3,
  cells: Int32Array.of(0, 1, 2, 0, 2, 3),
  pointData: Object.entries(fields).map(([name, value]) => ({
    name,
    components: value.length,
    values: Float64Array.from([value, value, value, value].flat()),
  })),
  cellData: [],
});

/** By quantity: its values in the middles of the three unit squares of a box. */
function sampled(grid, bodies, periodic) {
  const path = join(scratch(), 'piece.vtu');
  writeGrid(path, grid);
  const mesh = {
    box: [
      [0, 0],
      [3, 1],
    ],
    periodic,
  };
  const { names, slices } = sample({ mesh, bodies }, [path], mesh.box, [
    { axes: [0, 1, 2], at: 0, width: 3, height: 1 },
  ]);
  return Object.fromEntries(names.map((name, k) => [name, [...slices[0].values[k]]]));
}

test('a solid shows the quantities that it has, and no others', () => {
  const grid = joinGrids([
    square(0, { velocity: [1, 0], pressure: [2], temperature: [3] }),
    square(1, { temperature: [4] }),
    square(2, { velocity: [0, 6], displacement: [3, 4], vonMises: [8] }),
  ]);
  expect(sampled(grid, [{ motion: { elastic: {} } }, { heat: {} }])).toEqual({
    speed: [1, NaN, 6],
    pressure: [2, NaN, NaN],
    temperature: [3, 4, NaN],
    displacement: [NaN, NaN, 5],
    vonMises: [NaN, NaN, 8],
  });
});

test('a cell that reaches out through a periodic face is drawn at the other', () => {
  expect(sampled(square(2.6, { u: [1] }), [], [true, false])).toEqual({ u: [1, NaN, NaN] });
});
