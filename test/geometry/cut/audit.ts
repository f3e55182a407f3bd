import { expect } from 'vitest';
import type { Piece, Solid } from '../../../src/geometry/cut-types.js';
import { Cutter } from '../../../src/geometry/cut/cutter.js';
import { KUHN_AXES } from '../../../src/geometry/kuhn.js';
import { totalMeasure } from '../../../src/geometry/simplex.js';
import type { Dimension } from '../../../src/geometry/surface.js';
import { areaVector, dot, minus } from './shapes.js';

function chunks(values: ArrayLike<number>, length: number): number[][] {
  const all = Array.from(values);
  return Array.from({ length: all.length / length }, (_, i) => all.slice(length * i, length * (i + 1)));
}

/** The area of each simplex of d points and its centroid, in unit coordinates. */
function elements(points: ArrayLike<number>, dimension: number) {
  return chunks(points, dimension * dimension).map((flat) => {
    const corners = chunks(flat, dimension);
    const centroid = corners[0].map((_, axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / dimension);
    return { area: Math.hypot(...areaVector(corners)), centroid };
  });
}

const unit = (vector: number[]) => vector.map((value) => value / Math.hypot(...vector));

/** How far a piece is from meeting the divergence theorem for constant fields and for x. */
function closureError(piece: Piece, axes: readonly number[], size: number[]): number {
  const dimension = size.length;
  const normals = chunks(piece.wallNormals, dimension).map((normal) => unit(normal.map((n, axis) => n * size[axis])));
  const boundary = elements(piece.walls, dimension).map((element, wall) => ({ ...element, normal: normals[wall] }));
  piece.openings.forEach((opening, face) => {
    const normal = unit(size.map((_, axis) => Number(axis === axes[face]) - Number(axis === axes[face - 1])));
    boundary.push(...elements(opening, dimension).map((element) => ({ ...element, normal })));
  });
  const flux = (field: (x: number[]) => number[]) =>
    boundary.reduce((sum, { area, centroid, normal }) => sum + area * dot(field(centroid), normal), 0);
  const volume = totalMeasure(piece.simplices, dimension, new Float64Array(dimension).fill(1));
  const constants = size.map((_, axis) => flux(() => size.map((_, other) => Number(axis === other))));
  return Math.max(Math.abs(flux((x) => x) / dimension - volume), ...constants.map(Math.abs));
}

/**
 * Cuts every cell of a grid, and checks that each piece closes and that both sides of each face see the same opening.
 * Returns the domain's volume, the walls' area and the most pieces in one simplex.
 */
export function audit(solids: Solid[], lines: number[][]) {
  const dimension = lines.length as Dimension;
  const cutter = new Cutter(dimension, solids);
  const total = { volume: 0, area: 0, mostPieces: 0 };
  const faces = new Map<string, number[]>();
  let worstClosure = 0;
  let worstMismatch = 0;
  const cells = lines.reduce<number[][]>(
    (all, line) => all.flatMap((cell) => line.slice(1).map((_, i) => [...cell, i])),
    [[]],
  );
  for (const cell of cells) {
    const [low, high] = [0, 1].map((step) => cell.map((i, axis) => lines[axis][i + step]));
    const size = minus(high, low);
    const cuts = cutter.cut(low, high);
    const place = cutter.classify(low, high);
    if (place !== 'near') expect(cuts).toEqual(cuts.map(() => (place === 'inside' ? 'whole' : [])));
    cuts.forEach((cut, simplex) => {
      const axes = KUHN_AXES[dimension][simplex];
      const pieces = cut === 'whole' ? [] : cut;
      if (cut === 'whole') total.volume += size.reduce((a, b) => a * b) / cuts.length;
      total.mostPieces = Math.max(total.mostPieces, pieces.length);
      for (const piece of pieces) {
        total.volume += totalMeasure(piece.simplices, dimension, Float64Array.from(size));
        total.area += totalMeasure(piece.walls, dimension - 1, Float64Array.from(size));
        worstClosure = Math.max(worstClosure, closureError(piece, axes, size));
      }
      const corners = [...axes, 0].map((_, k) => cell.map((_, axis) => Number(axes.indexOf(axis) < k)));
      corners.forEach((_, face) => {
        const points = corners.toSpliced(face, 1);
        const opening = cut === 'whole' ? points.flat() : pieces.flatMap((piece) => [...piece.openings[face]]);
        const moments = [0, ...cell.map(() => 0)];
        for (const { area, centroid } of elements(opening, dimension)) {
          [1, ...minus(centroid, points[0])].forEach((value, i) => (moments[i] += area * value));
        }
        const key = points.map((point) => point.map((step, axis) => cell[axis] + step)).join();
        const other = faces.get(key);
        if (other) worstMismatch = Math.max(worstMismatch, ...minus(moments, other).map(Math.abs));
        else faces.set(key, moments);
      });
    });
  }
  expect(worstClosure).toBeLessThan(1e-12);
  expect(worstMismatch).toBeLessThan(1e-12);
  return total;
}
