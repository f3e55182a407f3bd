import type { Case } from '../case/case.js';
import { partOfSurface } from '../geometry/patches.js';
import type { Surface } from '../geometry/surface.js';
import { element, escaped, openTag } from '../output/xml.js';
import { Groups } from '../support/groups.js';
import { sampleTimes } from '../support/sampling.js';
import { formatPoint, rounded } from '../support/wording.js';
import { AXES, evaluate, TIME } from '../symbolic/expression.js';
import type { Findings } from './check.js';
import { type Block, cellsIn, inspector, split, wholeGrid } from './leaf-count.js';
import { patchesOf } from './patches.js';

const PIXELS = { longest: 900, margin: 40, finest: 4, normal: 24 };
const TIMES = { outlines: 5, track: 200 };
const COLORS = { mesh: '#999', cut: '#fbe3b8', body: '#0072b2', track: '#d55e00' };
const PATCH_COLORS = ['#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#7b3294', '#8c510a'];

/** The axes to the right and upward. */
type View = readonly [number, number];

/** The rim of the facets that face the viewer, as loops of vertices. Filled, they are the surface's shadow. */
function outline({ dimension, vertices, facets }: Surface, [right, up]: View): number[][] {
  const count = vertices.length / dimension;
  const along = (from: number, to: number, axis: number): number => vertices[3 * to + axis] - vertices[3 * from + axis];
  const edges = new Set<number>();
  const add = (from: number, to: number): unknown => edges.delete(to * count + from) || edges.add(from * count + to);
  for (let at = 0; at < facets.length; at += dimension) {
    const [a, b, c] = facets.subarray(at, at + dimension);
    if (dimension === 2) add(a, b);
    else if (along(a, b, right) * along(a, c, up) > along(a, b, up) * along(a, c, right))
      [a, b, c].forEach((from, k) => add(from, [b, c, a][k]));
  }
  const next = new Groups<number>();
  for (const edge of edges) next.add(Math.floor(edge / count), edge % count);
  const loops: number[][] = [];
  for (const [start, ends] of next) {
    while (ends.length > 0) {
      const loop: number[] = [];
      for (let at: number | undefined = start; at !== undefined; at = next.get(at)?.pop()) loop.push(at);
      loops.push(loop);
    }
  }
  return loops;
}

/** The rim of an open surface, as pairs of vertices. In 2D, its segments. */
function rimOf({ dimension, facets }: Surface): number[][] {
  const edges = new Map<string, number[]>();
  for (let at = 0; at < facets.length; at += dimension) {
    for (let k = 0; k < (dimension === 2 ? 1 : 3); k++) {
      const [from, to] = [facets[at + k], facets[at + ((k + 1) % dimension)]];
      if (!edges.delete(`${to} ${from}`)) edges.set(`${from} ${to}`, [from, to]);
    }
  }
  return [...edges.values()];
}

/** Each patch at t = 0 in a color of its own: its rim, its normal and its name. */
function drawPatches(
  bodies: Findings['bodies'],
  pixel: (point: ArrayLike<number>) => number[],
  scale: number,
): string[] {
  const patches = bodies.flatMap((body) => {
    const start = body.surfaceAt(0);
    return patchesOf(body).map((patch) => ({ ...patch, surface: partOfSurface(start, patch.facets) }));
  });
  return patches.flatMap(({ name, area, center, normal, surface }, k) => {
    if (area === 0) return [];
    const color = PATCH_COLORS[k % PATCH_COLORS.length];
    const tip = center.map((value, axis) => value + ((normal?.[axis] ?? 0) * PIXELS.normal) / scale);
    const rim = rimOf(surface).map((ends) =>
      ends.map((vertex) => surface.vertices.subarray(surface.dimension * vertex)),
    );
    const lines = [...rim, [center, tip]].map((ends) => `M${ends.map((end) => pixel(end).join(' ')).join(' ')}`);
    const [x, y] = pixel(tip);
    return [
      element('path', { d: lines.join(''), fill: 'none', stroke: color, 'stroke-width': 3 }),
      `${openTag('text', { x, y: y - 6, fill: color, 'text-anchor': 'middle' })}${escaped(name)}</text>\n`,
    ];
  });
}

/** One view, with its top left corner at 0. In 3D the mesh is that of a plane through the first body. */
function drawView(theCase: Case, { bodies, cutter }: Findings, view: View, scale: number): string[] {
  const { time, dimension } = theCase;
  const [low, high] = theCase.mesh.box;
  const [right, up] = view;
  const pixel = (point: ArrayLike<number>): number[] =>
    [point[right] - low[right], high[up] - point[up]].map((length) => Math.round(10 * scale * length) / 10);
  const polyline = (points: ArrayLike<number>[]): string =>
    `M${points
      .map((point) => pixel(point).join(' '))
      .filter((place, k, all) => place !== all[k - 1])
      .join(' ')}`;
  const centerAt = (body: number, at: number): number[] =>
    bodies[body].center.map((x) => evaluate(x, { ...bodies[body].uniformsAt(at), [TIME]: at }));

  const across = 3 - right - up;
  const wanted = bodies.length > 0 ? centerAt(0, 0)[across] : NaN;
  const plane = low[across] <= wanted && wanted < high[across] ? wanted : (low[across] + high[across]) / 2;
  const inspect = inspector(theCase, cutter);
  const cells = { inside: [] as string[], near: [] as string[] };
  function addCells(block: Block): void {
    const { low: from, high: to, where, isRefined } = inspect(block);
    if (where === 'outside' || plane < from[across] || plane >= to[across]) return;
    const isVisible = scale * Math.max(to[right] - from[right], to[up] - from[up]) > 2 * PIXELS.finest;
    if (isVisible && (isRefined || cellsIn(block) > 1)) return split(block).forEach(addCells);
    const [[x, y], [toX, toY]] = [pixel(from), pixel(to)];
    cells[where].push(`M${x} ${y}H${toX}V${toY}H${x}Z`);
  }
  addCells(wholeGrid(theCase));

  const shapes = bodies.flatMap((body, index) => {
    const times = (most: number): number[] => [0, ...(time && body.moves ? sampleTimes(time, most) : [])];
    const shadows = times(TIMES.outlines).map((at) => {
      const surface = body.surfaceAt(at);
      const loops = outline(surface, view).map((loop) =>
        polyline(loop.map((k) => surface.vertices.subarray(dimension * k))),
      );
      const fill = body.domain === 'outside' ? COLORS.body : 'none';
      return element('path', { d: loops.join(''), fill, stroke: COLORS.body, opacity: at === 0 ? 0.5 : 0.1 });
    });
    const track = polyline(times(TIMES.track).map((at) => centerAt(index, at)));
    return [...shadows, element('path', { d: track, fill: 'none', stroke: COLORS.track, 'stroke-width': 2 })];
  });
  const corners = [low, high].map((corner) => formatPoint(view.map((axis) => corner[axis]))).join(' to ');
  const section = dimension === 3 ? `, cells at ${AXES[across]} = ${rounded(plane, 4)}` : '';
  const [width, height] = pixel(high.with(up, low[up]));
  return [
    `${openTag('text', { y: -8 })}${AXES[right]} and ${AXES[up]} from ${corners}${section}</text>\n`,
    element('path', { d: cells.inside.join(''), fill: 'none', stroke: COLORS.mesh, 'stroke-width': 0.5 }),
    element('path', { d: cells.near.join(''), fill: COLORS.cut, stroke: COLORS.mesh, 'stroke-width': 0.5 }),
    element('rect', { width, height, fill: 'none', stroke: 'black' }),
    ...shapes,
    ...drawPatches(bodies, pixel, scale),
  ];
}

/** An SVG of the mesh at the start, with each body's shadow at some times, the track of its center, and its patches. */
export function sketch(theCase: Case, findings: Findings): string {
  const [low, high] = theCase.mesh.box;
  const views: View[] = low.slice(1).map((_, k) => [0, k + 1]);
  const scale = PIXELS.longest / Math.max(...low.map((from, axis) => high[axis] - from));
  let height = PIXELS.margin;
  const drawn = views.map((view) => {
    const transform = `translate(${PIXELS.margin} ${height})`;
    height += Math.ceil(scale * (high[view[1]] - low[view[1]])) + PIXELS.margin;
    return element('g', { transform }, drawView(theCase, findings, view, scale));
  });
  const width = PIXELS.longest + 2 * PIXELS.margin;
  return element('svg', { xmlns: 'http://www.w3.org/2000/svg', width, height, 'font-family': 'sans-serif' }, [
    element('rect', { width, height, fill: 'white' }),
    ...drawn,
  ]);
}
