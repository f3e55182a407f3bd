import { monomials } from '../forms/basis.js';
import { boundaryOf, filmsOf, ghostPenaltyOf, type Measure, volumeOf } from '../forms/form.js';
import { simplexDeterminant, simplexVolume } from '../geometry/simplex.js';
import type { Rule } from '../kernels/element.js';
import type { Arena, KernelFloat64 } from '../kernels/memory.js';
import { boundaryNames, boundaryOfFacet, FACES, type NamedBody, partsOf } from '../mesh/boundaries.js';
import type { Cells } from '../mesh/cells.js';
import type { CutMesh } from '../mesh/cut-mesh.js';
import { type SimplexRule, simplexRule } from '../numerics/gauss.js';
import { indicesWhere, range } from '../support/arrays.js';
import { filmRule } from './films.js';
import { RuleBuilder } from './rule-builder.js';

/**
 * Rules for this rank's cells that are exact up to a degree, have positive weights, and lie in the domain. They are in
 * reference coordinates, so they hold however the mesh moves.
 */
export type Quadrature = ReadonlyMap<Measure, Rule>;

/** By dimension. They keep a sliver stable along a straight wall with a margin, and just so beside a sharp corner. */
const SLIVER = { 2: { ofRoot: 1 / 4, ofItself: 12 }, 3: { ofRoot: 1 / 3, ofItself: 6 } };

/** A builder that starts with the rule of a whole cell, and that rule's range. */
function withWholeCell(rule: SimplexRule, dimension: number): [RuleBuilder, [number, number]] {
  const builder = new RuleBuilder(4);
  rule.points.forEach(([, a, b, c = 0], q) =>
    builder.points.append([a, b, c, rule.weights[q] * simplexVolume(dimension)]),
  );
  return [builder, builder.close()];
}

/** A piece's simplex with less than this share of its cell's volume is small. */
const SMALL_SHARE = 0.25;

/** With a lower `smallDegree` for the small simplices of the pieces, it is exact only up to that. */
export function volumeRule(cells: Cells, degree: number, arena: Arena, smallDegree = degree): Rule {
  const { dimension } = cells;
  const rule = simplexRule(dimension, degree);
  const smallRule = simplexRule(dimension, smallDegree);
  const { recipe } = monomials(dimension, Math.min(degree, smallDegree + 1));
  const [builder, whole] = withWholeCell(rule, dimension);
  // Whole cells go first and together, since the kernel then tabulates the basis once.
  for (let cell = 0; cell < cells.ownCount; cell++) if (!cells.piece[cell]) builder.assign(cell, whole);
  for (let cell = 0; cell < cells.ownCount; cell++) {
    const simplices = cells.piece[cell]?.simplices;
    if (!simplices) continue;
    for (let at = 0; at < simplices.length; at += dimension * (dimension + 1)) {
      const share = Math.abs(simplexDeterminant(simplices, at, dimension));
      const volume = share * simplexVolume(dimension);
      builder.addSimplex(share < SMALL_SHARE ? smallRule : rule, cells.axesOf(cell), simplices, at, volume);
    }
    builder.assign(cell, builder.close(recipe));
  }
  return builder.build(arena);
}

/** Calls `visit` for each facet that bounds the domain in a cell, with its boundary and its outward normal. */
export function forEachFacet(
  cells: Cells,
  cell: number,
  bodies: readonly NamedBody[],
  visit: (boundary: string, corners: ArrayLike<number>, at: number, normal: ArrayLike<number>) => void,
): void {
  const { dimension, grid } = cells;
  const piece = cells.piece[cell];
  piece?.wallSolids.forEach((body, wall) => {
    visit(
      boundaryOfFacet(bodies[body], piece.wallFacets[wall]),
      piece.walls,
      wall * dimension ** 2,
      piece.wallNormals.subarray(wall * dimension, (wall + 1) * dimension),
    );
  });
  const leaf = cells.leaf[cell];
  for (let upper = 0; upper < 2; upper++) {
    const axis = cells.axesOf(cell)[upper ? 0 : dimension - 1];
    if (grid.periods[axis] > 0) continue;
    if (cells.corner[3 * leaf + axis] + upper * cells.size[leaf] !== upper * grid.extent[axis]) continue;
    const opening = cells.openingOf(cell, upper ? 0 : dimension);
    const normal = range(dimension).map((k) => (k === axis ? 2 * upper - 1 : 0));
    for (let at = 0; at < opening.length; at += dimension ** 2) visit(FACES[2 * axis + upper], opening, at, normal);
  }
}

export const cellsAtBoundary = (cells: Cells): Int32Array =>
  indicesWhere(cells.ownCount, (at) => cells.piece[at] !== undefined || cells.touchesBox(cells.leaf[at]));

/** The corners of a boundary's facets, where a linear function has its extremes. They have no weights. */
export function cornerRule(cells: Cells, bodies: readonly NamedBody[], name: string, arena: Arena): Rule {
  const axes = range(cells.dimension);
  const rule = { points: axes.map((k) => axes.map((j) => Number(j === k))), weights: axes.map(() => 0) };
  const builder = new RuleBuilder(4);
  for (const cell of cellsAtBoundary(cells)) {
    forEachFacet(cells, cell, bodies, (boundary, corners, at) => {
      if (boundary === name) builder.addSimplex(rule, cells.axesOf(cell), corners, at, 0);
    });
    builder.assign(cell, builder.close());
  }
  return builder.build(arena);
}

/** The moments that a boundary's rule keeps. Nitsche's terms also hold the normal times polynomials of one degree less. */
export function boundaryRecipe(dimension: number, degree: number): number[] {
  const lower = monomials(dimension, degree - 1).exponents.length;
  return [
    ...monomials(dimension, degree).recipe,
    ...range(lower).flatMap((m) => range(dimension).flatMap((k) => [m, 4 + k])),
  ];
}

/**
 * The share of a cell whose energy bounds the flux through its walls: its own, or its root's. But a cell's nodes follow several
 * roots, so a sliver has next to nothing to hold its slope down. With its root's share alone, a flow along a wall just beyond a
 * line of the grid would need twice the penalty, and would grow without bound.
 */
function supportOf({ cells, rootFraction }: CutMesh, cell: number): number {
  const [own, root] = [cells.fraction[cell], rootFraction[cell]];
  const { ofRoot, ofItself } = SLIVER[cells.dimension];
  return Math.min(Math.max(own, root), ofRoot * root + ofItself * own);
}

/** The rules are by name: for each of `boundaryNames`, and for the whole of each body. */
function boundaryRules(
  mesh: CutMesh,
  bodies: readonly NamedBody[],
  degree: number,
  arena: Arena,
): { rules: Map<string, Rule>; wallDensity: KernelFloat64 } {
  const { cells } = mesh;
  const { dimension } = cells;
  const rule = simplexRule(dimension - 1, degree);
  const recipe = boundaryRecipe(dimension, degree);
  const names = new Set([...boundaryNames({ bodies, dimension }), ...bodies.map(({ name }) => name)]);
  const builders = new Map([...names].map((name) => [name, new RuleBuilder(7)]));
  const wholeOf = new Map(bodies.flatMap((body) => partsOf(body).map((part) => [part, builders.get(body.name)!])));
  const wallDensity = arena.float64(cells.ownCount);
  const touched = new Set<RuleBuilder>();
  for (const cell of cellsAtBoundary(cells)) {
    let edges: number[] | undefined;
    forEachFacet(cells, cell, bodies, (boundary, corners, at, normal) => {
      edges ??= cells.edgesOf(cells.leaf[cell]);
      const own = builders.get(boundary)!;
      const whole = wholeOf.get(boundary) ?? own;
      const measure = own.addFacet(rule, cells.axesOf(cell), edges, corners, at, normal);
      if (whole !== own) whole.addFacet(rule, cells.axesOf(cell), edges, corners, at, normal);
      touched.add(own).add(whole);
      wallDensity[cell] += measure / (simplexVolume(dimension) * supportOf(mesh, cell));
    });

    for (const builder of touched) builder.assign(cell, builder.close(recipe));
    touched.clear();
  }
  return { rules: new Map([...builders].map(([name, builder]) => [name, builder.build(arena)])), wallDensity };
}

/** `wallDensity` is, per cell, the area of its boundary over the volume that supports it: its own, or its root's. */
export function buildQuadrature(
  mesh: CutMesh,
  bodies: readonly NamedBody[],
  degree: number,
  arena: Arena,
): { quadrature: Quadrature; wallDensity: KernelFloat64 } {
  const { cells, root } = mesh;
  const { dimension } = cells;
  const [aggregated, whole] = withWholeCell(simplexRule(dimension, degree), dimension);
  for (let cell = 0; cell < cells.ownCount; cell++) if (root[cell] !== cells.keys[cell]) aggregated.assign(cell, whole);
  const quadrature = new Map([
    [volumeOf(), volumeRule(cells, degree, arena)],
    [ghostPenaltyOf(), aggregated.build(arena)],
  ]);
  if (mesh.liesInGap) quadrature.set(filmsOf(), filmRule(mesh, degree - 1, arena));
  const { rules, wallDensity } = boundaryRules(mesh, bodies, degree, arena);
  for (const [name, rule] of rules) quadrature.set(boundaryOf(name), rule);
  return { quadrature, wallDensity };
}
