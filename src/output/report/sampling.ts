// The quantities of a field file on some slices.
import type { Case } from '../../case/case.js';
import { periodsOf, shiftsOnto } from '../../geometry/periodic.js';
import { boundsOf } from '../../geometry/surface.js';
import type { Grid, GridField } from '../grid.js';
import { readGrid } from '../vtk.js';
import { type Film, type Slice, TOP_LEVEL } from './model.js';
import { type Channel, rasterize } from './raster.js';

/** A slice's rasters. NaN is where a quantity has no value. */
export interface Sampled {
  readonly values: Float32Array[];
  /** The levels of `Film.frames` that follow those of the quantities. Each may be empty. */
  readonly turns: Uint8Array;
  readonly domain: Uint8Array;
}

type Material = 'domain' | 'conducting' | 'elastic';

/** The fields that solids have. A field file has zeros for a material that lacks one. */
const MATERIALS = new Map<string, Material[]>([
  ['u', ['domain', 'conducting']],
  ['temperature', ['domain', 'conducting']],
  ['velocity', ['domain', 'elastic']],
  ['displacement', ['elastic']],
  ['vonMises', ['elastic']],
]);
/** A grid that reaches less far than this share of a period beyond a face does not come back in. */
const IN_FACE = 1e-9;

/** Per point, if the grid holds solids. Their regions follow the domain's, with those that conduct first. */
function materialsOf({ points, dimension, cells, cellSize, cellData }: Grid, { bodies }: Case): Material[] | undefined {
  const regions = cellData.find(({ name }) => name === 'region')?.values;
  if (!regions) return undefined;
  const conducting = bodies.filter(({ heat }) => heat).length;
  const materials = new Array<Material>(points.length / dimension).fill('domain');
  cells.forEach((point, corner) => {
    const region = regions[Math.floor(corner / cellSize)];
    if (region > 0) materials[point] = region > conducting ? 'elastic' : 'conducting';
  });
  return materials;
}

/** With NaN where its material lacks it. A displacement becomes its length. */
function asShown({ name, components, values }: GridField, materials: readonly Material[]): GridField {
  const having = MATERIALS.get(name) ?? ['domain'];
  const masked = Float64Array.from(values, (value, at) =>
    having.includes(materials[Math.floor(at / components)]) ? value : NaN,
  );
  if (name !== 'displacement') return { name, components, values: masked };
  const lengthAt = (point: number): number =>
    Math.hypot(...masked.subarray(components * point, components * (point + 1)));
  return { name, components: 1, values: Float64Array.from(materials.keys(), lengthAt) };
}

/** The velocity's components in the order of a slice's axes, then one channel for each other field: across the slice. */
function channelsOf(velocity: GridField | undefined, others: readonly GridField[], { axes }: Slice): Channel[] {
  const along = axes.slice(0, velocity?.components ?? 0);
  return [
    ...along.map((offset) => ({ values: velocity!.values, stride: along.length, offset })),
    ...others.map(({ values, components }) => ({
      values,
      stride: components,
      offset: Math.min(axes[2], components - 1),
    })),
  ];
}

/** From the rasters of those channels, of which the last may tell the domain from the solids. */
function quantitiesOf(rasters: Float32Array[], components: number, hasSolids: boolean): Sampled {
  const domain = Uint8Array.from(hasSolids ? rasters.pop()! : [], (value) => Number(value > 0.5));
  if (components === 0) return { values: rasters, turns: new Uint8Array(), domain };
  const [x, y, z] = rasters.slice(0, components);
  const [speed, turns] = [new Float32Array(x.length), new Uint8Array(x.length)];
  for (let i = 0; i < x.length; i++) {
    const square = x[i] ** 2 + y[i] ** 2;
    speed[i] = Math.sqrt(square + (z ? z[i] ** 2 : 0));
    if (square > 0 && domain[i] !== 0)
      turns[i] = Math.round(TOP_LEVEL * (1 + Math.atan2(y[i], x[i]) / (2 * Math.PI))) % TOP_LEVEL || TOP_LEVEL;
  }
  return { values: [speed, ...rasters.slice(components)], turns, domain };
}

/** The shifts of the box that meet a grid. Cells that reach out through a periodic face come back in through the other. */
function imagesOf({ dimension, points }: Grid, { mesh }: Case, [low, high]: Film['box']): number[][] {
  const periods = periodsOf(mesh);
  const inner = {
    low: low.map((value, axis) => value + IN_FACE * periods[axis]),
    high: high.map((value, axis) => value - IN_FACE * periods[axis]),
  };
  return shiftsOnto(inner, boundsOf({ dimension, vertices: points, facets: new Int32Array() }), periods);
}

/** Reads the pieces of one time, one by one. Gives the names of the quantities, and each slice's rasters. */
export function sample(
  theCase: Case,
  pieces: readonly string[],
  box: Film['box'],
  slices: readonly Slice[],
): { names: string[]; slices: Sampled[] } {
  const rasters: Float32Array[][] = [];
  let layout = { names: [] as string[], components: 0, hasSolids: false };
  for (const piece of pieces) {
    const grid = readGrid(piece);
    const materials = materialsOf(grid, theCase);
    const fields = materials ? grid.pointData.map((field) => asShown(field, materials)) : grid.pointData;
    const velocity = fields.find(({ name }) => name === 'velocity');
    const others = fields.filter((field) => field !== velocity);
    const names = [...(velocity ? ['speed'] : []), ...others.map(({ name }) => name)];
    layout = { names, components: velocity?.components ?? 0, hasSolids: materials !== undefined };
    if (materials)
      others.push({ name: '', components: 1, values: Uint8Array.from(materials, (one) => Number(one === 'domain')) });
    for (const [k, slice] of slices.entries()) {
      const channels = channelsOf(velocity, others, slice);
      rasters[k] ??= channels.map(() => new Float32Array(slice.width * slice.height).fill(NaN));
      for (const shift of imagesOf(grid, theCase, box)) {
        const [low, high] = box.map((corner) => corner.map((value, axis) => value + shift[axis]));
        rasterize(grid, channels, [low, high], { ...slice, at: slice.at + (shift[slice.axes[2]] ?? 0) }, rasters[k]);
      }
    }
  }
  const { names, components, hasSolids } = layout;
  return { names, slices: rasters.map((ofSlice) => quantitiesOf(ofSlice, components, hasSolids)) };
}
