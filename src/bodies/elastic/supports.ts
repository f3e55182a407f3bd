import type { Solid } from '../../geometry/cut-types.js';
import { Cutter } from '../../geometry/cut/cutter.js';
import type { Affine } from '../../geometry/motion/affine.js';
import type { Body } from '../../geometry/motion/body.js';
import { shapeSurface } from '../../geometry/shapes.js';
import { roundingOf, type Surface, vertexOf } from '../../geometry/surface.js';
import type { GridSettings } from '../../mesh/grid.js';
import { range } from '../../support/arrays.js';
import { AXES } from '../../symbolic/expression.js';
import { minus, plus, times, type Vector } from '../../symbolic/vector.js';

/** Walls this many roundings apart touch. */
const TOUCHING = 64;

/** What an elastic solid may be clamped to: the box, or another body. */
export interface Support extends Solid {
  /** As a message names it. */
  readonly title: string;
  readonly body?: Body;
}

export function supportsAround(own: Body, bodies: readonly Body[], [min, max]: GridSettings['box']): Support[] {
  const others = bodies.filter((body) => body !== own);
  return [
    { title: 'the box', surface: shapeSurface({ type: 'box', min, max }), domain: 'inside' },
    ...others.map((body) => ({ title: `body "${body.name}"`, surface: body.surfaceAt(0), domain: body.domain, body })),
  ];
}

/** Per vertex of a surface: the first of some solids that it lies in or on, or −1. */
export function solidsHolding(surface: Surface, solids: readonly Solid[]): Int32Array {
  const { dimension } = surface;
  const reach = TOUCHING * roundingOf(surface);
  const cutters = solids.map((solid) => new Cutter(dimension, [solid]));
  return new Int32Array(surface.vertices.length / dimension).map((_, vertex) => {
    const point = vertexOf(surface, vertex);
    const [low, high] = [-reach, reach].map((shift) => point.map((value) => value + shift));
    return cutters.findIndex((cutter) => cutter.classify(low, high) !== 'inside');
  });
}

const entryOf = (support: number, node: number, row: number, column: number): string =>
  `support${support}.${node}.${row}.${column}`;

/** A moving support's displacement at a time node, as an affine map in symbols: the rows are its origin, value and slope. */
export function displacementOfSupport(support: number, node: number, dimension: number): Vector {
  const axes = range(dimension);
  const [origin, value, ...slope] = range(2 + dimension).map((row) => axes.map((k) => entryOf(support, node, row, k)));
  return plus(value, times(slope, minus(AXES.slice(0, dimension), origin)));
}

/** The values of those symbols. */
export function uniformsOfSupport(
  support: number,
  node: number,
  { origin, value, slope }: Affine,
): Record<string, number> {
  const rows = [origin, value, ...slope];
  return Object.fromEntries(rows.flatMap((row, i) => row.map((entry, k) => [entryOf(support, node, i, k), entry])));
}
