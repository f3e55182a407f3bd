// The pieces of cells that are mere films of fluid, in a gap that is far narrower than they are long.
import { monomials } from '../forms/basis.js';
import type { Piece } from '../geometry/cut-types.js';
import { facetMeasure, simplexDeterminant, simplexVolume, totalMeasure } from '../geometry/simplex.js';
import type { Rule } from '../kernels/element.js';
import type { Arena } from '../kernels/memory.js';
import type { CutMesh } from '../mesh/cut-mesh.js';
import { dot } from '../numerics/dense.js';
import { simplexRule } from '../numerics/gauss.js';
import { covectorOf, RuleBuilder } from './rule-builder.js';

/** A film is thinner than this share of its cell's shortest edge. */
const THIN = 0.3;

interface ThinPiece {
  /** A unit vector. */
  readonly across: readonly number[];
  readonly thickness: number;
}

/** A piece's thickness is its volume over the shadow of its walls, from the side that has more of them. */
function filmOf(piece: Piece, edges: readonly number[]): ThinPiece | undefined {
  const { length: dimension } = edges;
  const walls = Array.from(piece.wallSolids, (_, wall) => ({
    area: facetMeasure(piece.walls, wall * dimension ** 2, edges),
    normal: Array.from(piece.wallNormals.subarray(wall * dimension, (wall + 1) * dimension)),
  }));
  if (walls.length === 0) return undefined;
  const { normal: across } = walls.reduce((largest, wall) => (wall.area > largest.area ? wall : largest));
  const shadowFrom = (side: number): number =>
    walls.reduce((sum, { area, normal }) => sum + area * Math.max(0, side * dot(normal, across)), 0);
  const volume = totalMeasure(piece.simplices, dimension, Float64Array.from(edges));
  const thickness = volume / Math.max(shadowFrom(1), shadowFrom(-1));
  return thickness > 0 && thickness < THIN * Math.min(...edges) ? { across, thickness } : undefined;
}

/** By cell. */
function findFilms({ cells, liesInGap }: CutMesh): Map<number, ThinPiece> {
  const films = new Map<number, ThinPiece>();
  for (let cell = 0; liesInGap && cell < cells.ownCount; cell++) {
    const [piece, leaf] = [cells.piece[cell], cells.leaf[cell]];
    const film = piece && liesInGap(cells.tree.leaves[leaf]) && filmOf(piece, cells.edgesOf(leaf));
    if (film) films.set(cell, film);
  }
  return films;
}

/**
 * The points fill each film, and carry its normal over its thickness. So they stand for its area, as those of a boundary do,
 * and both follow the mesh as it moves.
 */
export function filmRule(mesh: CutMesh, degree: number, arena: Arena): Rule {
  const { cells } = mesh;
  const { dimension } = cells;
  const rule = simplexRule(dimension, degree);
  const { recipe } = monomials(dimension, degree);
  const builder = new RuleBuilder(7);
  for (const [cell, { across, thickness }] of findFilms(mesh)) {
    const { simplices } = cells.piece[cell]!;
    const axes = cells.axesOf(cell);
    const covector = covectorOf(
      axes,
      cells.edgesOf(cells.leaf[cell]),
      across.map((part) => part / thickness),
    );
    for (let at = 0; at < simplices.length; at += dimension * (dimension + 1)) {
      const volume = Math.abs(simplexDeterminant(simplices, at, dimension)) * simplexVolume(dimension);
      builder.addSimplex(rule, axes, simplices, at, volume, covector);
    }
    builder.assign(cell, builder.close(recipe));
  }
  return builder.build(arena);
}
