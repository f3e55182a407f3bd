// The bodies' surfaces in 3D, with the loads on them.
import type { BodySettings, Case } from '../../case/case.js';
import type { Bounds } from '../../geometry/surface.js';
import { joined } from '../../support/arrays.js';
import { NumberList } from '../../support/number-list.js';
import type { Grid } from '../grid.js';
import { readGrid } from '../vtk.js';
import { type Solids, TOP_FRACTION, type Walls } from './model.js';
import { quantize, scaleFor } from './scales.js';
import { boundsOfPoints, type Soup, thin, type Thinned } from './thinning.js';

/** Of the part: at one time, and at all times together. The other walls get a share of that. */
const MOST_VERTICES = { frame: 60_000, film: 260_000 };
const SHARE_OF_OTHERS = 0.3;
/** The share of the vertices beyond each end of a load's colors. A load is infinite at a sharp edge, where vertices crowd. */
const BEYOND = 0.03;
/** The first is shown at first. */
const ORDER = ['pressure', 'shear', 'vonMises', 'heatFlux', 'temperature'];

interface Surfaces {
  readonly names: string[];
  readonly hasContainer: boolean;
  readonly isPartAround: boolean;
  readonly frames: { readonly part: Thinned; readonly others: Thinned }[];
}

/** The bodies that a user has come to see: those that move in the domain, or else that lie in it, or else all. */
function partOf(bodies: readonly BodySettings[]): BodySettings[] {
  const obstacles = bodies.filter(({ domain }) => domain === 'outside');
  return [obstacles.filter(({ motion }) => motion), obstacles, [...bodies]].find(({ length }) => length > 0)!;
}

/** The triangles of some bodies, turned to face the domain. */
function soupOf(pieces: readonly Grid[], names: string[], all: Case['bodies'], chosen: Set<BodySettings>): Soup {
  const corners = new NumberList();
  const fields = names.map(() => ({ components: 1, list: new NumberList() }));
  for (const { points, cells, pointData, cellData } of pieces) {
    const owners = cellData.find(({ name }) => name === 'body')!.values;
    const order = new NumberList();
    for (const [cell, owner] of owners.entries()) {
      const own = cells.slice(3 * cell, 3 * cell + 3);
      if (chosen.has(all[owner])) order.append(all[owner].domain === 'inside' ? own.reverse() : own);
    }
    const gather = (list: NumberList, values: ArrayLike<number>, components: number): void => {
      for (const point of order.values) for (let k = 0; k < components; k++) list.push(values[components * point + k]);
    };
    gather(corners, points, 3);
    for (const [k, field] of fields.entries()) {
      // A run that an older cutslab began has none at its first times.
      const { components = 1, values = [] } = pointData.find(({ name }) => name === names[k]) ?? {};
      gather(field.list, values, (field.components = components));
    }
  }
  return {
    corners: corners.values,
    fields: fields.map(({ components, list }) => ({ components, values: list.values })),
  };
}

/** `frames` are the paths of each time's pieces. */
export function readSurfaces({ bodies }: Case, frames: readonly string[][]): Surfaces | undefined {
  const last = frames.flat().at(-1);
  if (!last) return undefined;
  const { pointData } = readGrid(last);
  const names = ORDER.filter((wanted) => pointData.some(({ name }) => name === wanted));
  const part = partOf(bodies);
  const others = bodies.filter((body) => !part.includes(body));
  const most = Math.min(MOST_VERTICES.frame, MOST_VERTICES.film / frames.length);
  return {
    names,
    hasContainer: bodies.some(({ domain }) => domain === 'inside'),
    isPartAround: part[0].domain === 'inside',
    frames: frames.map((paths) => {
      const pieces = paths.map(readGrid);
      return {
        part: thin(soupOf(pieces, names, bodies, new Set(part)), most),
        others: thin(soupOf(pieces, names, bodies, new Set(others)), SHARE_OF_OTHERS * most),
      };
    }),
  };
}

/** Points in 16-bit fractions of the way across some bounds. */
export function fractionsOf(points: Float64Array, { low, high }: Bounds): Uint8Array {
  const fractions = Uint16Array.from(points, (value, at) => {
    const axis = at % low.length;
    return Math.round(TOP_FRACTION * Math.max(0, Math.min(1, (value - low[axis]) / (high[axis] - low[axis]))));
  });
  return new Uint8Array(fractions.buffer);
}

export const boundsOfAll = (surfaces: readonly Thinned[]): Bounds =>
  boundsOfPoints(
    joined(
      Float64Array,
      surfaces.map(({ vertices }) => vertices),
    ),
  );

export function filmSolids({ names, frames, ...kinds }: Surfaces): Solids<Uint8Array> {
  // The loads of an initial value are no answer, and may be far larger.
  const solved = frames.length > 1 ? frames.slice(1) : frames;
  const scales = names.map((name, k) =>
    scaleFor(
      name,
      solved.map(({ part }) => part.values[k]),
      name === 'temperature' ? 0 : BEYOND,
    ),
  );
  const bounds = boundsOfAll(frames.flatMap(({ part, others }) => [part, others]));
  const focus = boundsOfAll(frames.map(({ part }) => part));
  function wallsOf({ vertices, triangles, values }: Thinned): Walls<Uint8Array> {
    const count = vertices.length / 3;
    const levels = new Uint8Array(scales.length * count);
    scales.forEach((scale, k) => quantize(scale, values[k], levels.subarray(k * count)));
    return { vertices: fractionsOf(vertices, bounds), triangles: new Uint8Array(triangles.buffer), levels };
  }
  return {
    bounds,
    focus: Number.isFinite(focus.low[0]) ? focus : bounds,
    ...kinds,
    scales,
    frames: frames.map(({ part, others }) => ({ part: wallsOf(part), others: wallsOf(others) })),
  };
}
