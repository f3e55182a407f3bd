import { statSync } from 'node:fs';
import type { Case } from '../../case/case.js';
import { AXES } from '../../symbolic/expression.js';
import { onFile } from '../files.js';
import type { Grid } from '../grid.js';
import { readGrid } from '../vtk.js';
import { type Film, type Slice, TOP_LEVEL } from './model.js';
import { type Channel, rasterize } from './raster.js';
import { evenlySpaced, readSeries } from './results.js';
import { quantize, scaleFor } from './scales.js';
import { filmSolids } from './solids.js';

/** By dimension. These bound the size of a report and the time that it takes, whatever the size of the run. */
const BUDGET = { 2: { frames: 25, samples: 120_000 }, 3: { frames: 13, samples: 45_000 } };
const MOST_BYTES_READ = 200e6;
const FEWEST_FRAMES = 3;
const MOST_ASPECT = 20;

/** The axes of each plane of a 3D case, and its place as a share of the box. The one plane in 2D is like the first. */
const PLANES: [Slice['axes'], number][] = [
  [[0, 1, 2], 0.5],
  [[0, 1, 2], 0.75],
  [[0, 1, 2], 0.95],
  [[0, 2, 1], 0.5],
  [[1, 2, 0], 0.5],
];

/** The box, and all places that a mesh which follows a body takes in some pieces. */
function boxAround({ mesh, dimension }: Case, pieces: () => string[]): Film['box'] {
  const [low, high] = mesh.box.map((corner) => [...corner]);
  for (const piece of mesh.follow === undefined ? [] : pieces()) {
    readGrid(piece).points.forEach((value, at) => {
      low[at % dimension] = Math.min(low[at % dimension], value);
      high[at % dimension] = Math.max(high[at % dimension], value);
    });
  }
  return [low, high];
}

function slicesOf(box: Film['box'], samples: number): Slice[] {
  const dimension = box[0].length;
  const sides = box[0].map((from, axis) => box[1][axis] - from);
  return PLANES.slice(0, dimension === 2 ? 1 : undefined).map(([axes, share]) => {
    const aspect = Math.max(1 / MOST_ASPECT, Math.min(MOST_ASPECT, sides[axes[0]] / sides[axes[1]]));
    const [width, height] = [aspect, 1 / aspect].map((ratio) => Math.round(Math.sqrt(samples * ratio)));
    if (dimension === 2) return { name: '', axes, at: 0, width, height };
    return { name: AXES[axes[2]] + share, axes, at: box[0][axes[2]] + share * sides[axes[2]], width, height };
  });
}

const velocityOf = ({ pointData }: Grid): Grid['pointData'][number] | undefined =>
  pointData.find(({ name }) => name === 'velocity');

/** The velocity's components in the order of a slice's axes, then one channel for each other field: across the slice. */
function channelsOf(grid: Grid, { axes }: Slice): Channel[] {
  const velocity = velocityOf(grid);
  const along = axes.slice(0, velocity?.components ?? 0);
  return [
    ...along.map((offset) => ({ values: velocity!.values, stride: along.length, offset })),
    ...grid.pointData
      .filter((field) => field !== velocity)
      .map(({ values, components }) => ({ values, stride: components, offset: Math.min(axes[2], components - 1) })),
  ];
}

/** The rasters of a slice's quantities, and for flow the levels of its direction. */
function quantitiesOf(rasters: Float32Array[], components: number): { values: Float32Array[]; turns: Uint8Array } {
  if (components === 0) return { values: rasters, turns: new Uint8Array() };
  const [x, y, z] = rasters.slice(0, components);
  const [speed, turns] = [new Float32Array(x.length), new Uint8Array(x.length)];
  for (let i = 0; i < x.length; i++) {
    const square = x[i] ** 2 + y[i] ** 2;
    speed[i] = Math.sqrt(square + (z ? z[i] ** 2 : 0));
    if (square > 0)
      turns[i] = Math.round(TOP_LEVEL * (1 + Math.atan2(y[i], x[i]) / (2 * Math.PI))) % TOP_LEVEL || TOP_LEVEL;
  }
  return { values: [speed, ...rasters.slice(components)], turns };
}

/** Reads the pieces of one time, one by one. */
function sample(pieces: readonly string[], box: Film['box'], slices: readonly Slice[]): Sampled {
  let grid: Grid | undefined;
  const rasters: Float32Array[][] = [];
  for (const piece of pieces) {
    grid = readGrid(piece);
    for (const [k, slice] of slices.entries()) {
      const channels = channelsOf(grid, slice);
      rasters[k] ??= channels.map(() => new Float32Array(slice.width * slice.height).fill(NaN));
      rasterize(grid, channels, box, slice, rasters[k]);
    }
  }
  const velocity = velocityOf(grid!);
  const others = grid!.pointData.filter((field) => field !== velocity).map(({ name }) => name);
  return {
    names: velocity ? ['speed', ...others] : others,
    slices: rasters.map((ofSlice) => quantitiesOf(ofSlice, velocity?.components ?? 0)),
  };
}

interface Sampled {
  readonly names: string[];
  readonly slices: ReturnType<typeof quantitiesOf>[];
}

/** Samples the field files that a run has written so far, if there are any. `frames` replaces the usual limit. */
export function readFilm(folder: string, theCase: Case, frames?: number): Film | undefined {
  const { dimension, bodies } = theCase;
  const hasSolids = dimension === 3 && bodies.length > 0;
  const surfaces = hasSolids ? readSeries(folder, 'bodies') : [];
  // A run in progress lists the bodies of a time just after its solution.
  const steps = readSeries(folder, 'solution')
    .slice(0, hasSolids ? surfaces.length : undefined)
    .map((step, k) => ({ ...step, surfaces: surfaces[k]?.pieces }));
  if (steps.length === 0) return undefined;

  const last = steps.at(-1)!;
  const bytes = [...last.pieces(), ...(last.surfaces?.() ?? [])].reduce(
    (sum, path) => sum + onFile('read', path, () => statSync(path).size),
    0,
  );
  const affordable = Math.max(FEWEST_FRAMES, Math.floor(MOST_BYTES_READ / bytes));
  const shown = evenlySpaced(steps, frames ?? Math.min(affordable, BUDGET[dimension].frames));
  // A small file has little to resolve, and comes from a run too short to wait for its report.
  const { samples } = BUDGET[dimension];
  const box = boxAround(theCase, () => shown.flatMap(({ pieces }) => pieces()));
  const slices = slicesOf(box, Math.max(samples / 4, Math.min(samples, bytes)));
  const sampled = shown.map(({ pieces }) => sample(pieces(), box, slices));
  const all = sampled.flatMap((frame) => frame.slices);
  const scales = sampled[0].names.map((name, k) =>
    scaleFor(
      name,
      all.map(({ values }) => values[k]),
    ),
  );
  return {
    box,
    times: shown.map(({ time }) => time),
    slices,
    scales,
    frames: sampled.map((frame) =>
      frame.slices.map(({ values, turns }) => {
        const { length } = values[0];
        const levels = new Uint8Array(values.length * length + turns.length);
        values.forEach((raster, k) => quantize(scales[k], raster, levels.subarray(k * length)));
        levels.set(turns, values.length * length);
        return levels;
      }),
    ),
    solids: hasSolids ? filmSolids(theCase, shown.length, (k) => readGrid(shown[k].surfaces()[0])) : undefined,
  };
}
