import { range } from '../support/arrays.js';
import { NumberList } from '../support/number-list.js';
import type { SimplexCut } from './cut-types.js';
import { Cutter } from './cut/cutter.js';
import { KUHN_AXES } from './kuhn.js';
import { totalMeasure } from './simplex.js';
import { type Bounds, boundsOf, type Surface } from './surface.js';
import { cross, dot, minus } from './vector.js';

/** How far a grid reaches beyond the surface at each end, as a share of its extent. */
const MARGIN = 0.1;
/** Few enough to cost nothing for a plain surface, and enough to spread the facets of a fine one. */
const FACETS_PER_CELL = 8;

export function boxAround(surface: Surface): Bounds {
  const { low, high } = boundsOf(surface);
  const beyond = (end: number[], other: number[]): number[] =>
    end.map((value, axis) => value + MARGIN * (value - other[axis]));
  return { low: beyond(low, high), high: beyond(high, low) };
}

/** Visits what the solid leaves of each cell of a grid around it, or of a whole block of cells inside it. */
function cutByGrid(
  surface: Surface,
  cells: number,
  visit: (cuts: readonly SimplexCut[], low: Float64Array, size: Float64Array) => void,
): void {
  const { dimension } = surface;
  const cutter = new Cutter(dimension, [{ surface, domain: 'inside' }]);
  const box = boxAround(surface);
  const lines = box.low.map((from, axis) =>
    range(cells + 1).map((line) => from + ((box.high[axis] - from) * line) / cells),
  );
  const [low, high, size] = [0, 1, 2].map(() => new Float64Array(dimension));
  const first = new Int32Array(dimension);
  const end = new Int32Array(dimension).fill(cells);
  const whole = KUHN_AXES[dimension].map((): SimplexCut => 'whole');

  /** Visits the block of cells from `first` to `end`, halving it while it is near the surface. */
  function visitBlock(): void {
    let longest = 0;
    for (let axis = 0; axis < dimension; axis++) {
      low[axis] = lines[axis][first[axis]];
      high[axis] = lines[axis][end[axis]];
      size[axis] = high[axis] - low[axis];
      if (end[axis] - first[axis] > end[longest] - first[longest]) longest = axis;
    }
    const from = first[longest];
    const to = end[longest];
    if (to - from === 1) return visit(cutter.cut(low, high), low, size);
    const place = cutter.classify(low, high);
    if (place === 'inside') visit(whole, low, size);
    if (place !== 'near') return;
    end[longest] = (from + to) >> 1;
    visitBlock();
    first[longest] = end[longest];
    end[longest] = to;
    visitBlock();
    first[longest] = from;
  }
  visitBlock();
}

/** The volume inside a surface and its area, summed over a grid around it with `cells` cells along each axis. */
export function cutWithGrid(surface: Surface, cells: number): { volume: number; area: number } {
  const { dimension } = surface;
  const total = { volume: 0, area: 0 };
  cutByGrid(surface, cells, (cuts, _, size) => {
    let [volume, area] = [0, 0];
    for (const cut of cuts) {
      if (cut === 'whole') volume += (size[0] * size[1] * (dimension === 3 ? size[2] : 1)) / cuts.length;
      else {
        for (const piece of cut) {
          volume += totalMeasure(piece.simplices, dimension, size);
          area += totalMeasure(piece.walls, dimension - 1, size);
        }
      }
    }
    total.volume += volume;
    total.area += area;
  });
  return total;
}

/** The parts of a surface's facets that bound its solid, as loose facets. It lacks those buried in an overlap. */
export function exposedFacets(surface: Surface): Surface {
  const { dimension } = surface;
  const cells = Math.ceil((surface.facets.length / dimension / FACETS_PER_CELL) ** (1 / (dimension - 1)));
  const vertices = new NumberList();
  cutByGrid(surface, cells, (cuts, low, size) => {
    for (const { walls, wallNormals } of cuts.flatMap((cut) => (cut === 'whole' ? [] : cut))) {
      for (let at = 0; at < wallNormals.length; at += dimension) {
        const corners = range(dimension).map((k) =>
          range(dimension).map((axis) => low[axis] + size[axis] * walls[(at + k) * dimension + axis]),
        );
        const [a, b, c = [...a, 1]] = corners;
        const normal = cross(minus([...b, 0], [...a, 0]), minus(c, [...a, 0]));
        const isOutward = dot(normal, [...wallNormals.subarray(at, at + dimension), 0]) > 0;
        vertices.append((isOutward ? corners : corners.reverse()).flat());
      }
    }
  });
  return { dimension, vertices: vertices.values, facets: Int32Array.from(range(vertices.length / dimension)) };
}
