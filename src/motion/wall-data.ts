import { nearestImageOf } from '../geometry/periodic.js';
import { simplexCoordinates } from '../geometry/simplex.js';
import { type Surface, vertexOf } from '../geometry/surface.js';
import type { Rule } from '../kernels/element.js';
import { simplexRule } from '../numerics/gauss.js';
import type { Discretization } from '../space/discretization.js';
import { RuleBuilder } from '../space/rule-builder.js';
import { range } from '../support/arrays.js';
import { NumberList } from '../support/number-list.js';

/**
 * A rule on one body's walls whose points each know their place in a facet, to integrate data that is given at the
 * surface's vertices. Such data has a kink at each edge, so the rule is not thinned.
 */
export class WallData {
  readonly rule: Rule;
  private readonly weights: Float64Array;
  /** Per point: the vertices of its facet, and its share of each. */
  private readonly vertices = new NumberList();
  private readonly shares = new NumberList();

  constructor(
    { mesh: { cells }, reference: { cellVertices, positions }, arena }: Discretization,
    body: number,
    private readonly surface: Surface,
    degree = 2,
  ) {
    const { dimension } = surface;
    const simplex = simplexRule(dimension - 1, degree);
    const builder = new RuleBuilder(7);
    for (let cell = 0; cell < cells.ownCount; cell++) {
      const piece = cells.piece[cell];
      if (!piece?.wallSolids.includes(body)) continue;
      const edges = cells.edgesOf(cells.leaf[cell]);
      // A cell's first vertex is the lower corner of its leaf.
      const origin = positions.subarray(3 * cellVertices[cell * (dimension + 1)]);
      piece.wallSolids.forEach((solid, wall) => {
        if (solid !== body) return;
        const [at, normal] = [
          wall * dimension ** 2,
          piece.wallNormals.subarray(wall * dimension, (wall + 1) * dimension),
        ];
        builder.addFacet(simplex, cells.axesOf(cell), edges, piece.walls, at, normal);
        for (const point of simplex.points) {
          const unit = (axis: number): number =>
            point.reduce((sum, share, k) => sum + share * piece.walls[at + k * dimension + axis], 0);
          const place = edges.map((edge, axis) => origin[axis] + edge * unit(axis));
          const corner = vertexOf(surface, surface.facets[dimension * piece.wallFacets[wall]]);
          this.locate(nearestImageOf(place, corner, cells.grid.periods), piece.wallFacets[wall], normal);
        }
      });
      builder.assign(cell, builder.close());
    }
    this.rule = builder.build(arena);
    this.weights = this.rule.points.filter((_, at) => at % 7 === 3);
  }

  /** Calls `integrate` while the rule's weights hold, as a factor, one component of a vector at the vertices. */
  weightedBy(data: Float64Array, axis: number, integrate: () => void): void {
    const { dimension } = this.surface;
    const { points } = this.rule;
    const [vertices, shares] = [this.vertices.values, this.shares.values];
    this.weights.forEach((weight, point) => {
      let value = 0;
      for (let at = dimension * point; at < dimension * (point + 1); at++)
        value += shares[at] * data[dimension * vertices[at] + axis];
      points[7 * point + 3] = weight * value;
    });
    integrate();
    this.weights.forEach((weight, point) => (points[7 * point + 3] = weight));
  }

  /** The transpose: shares out vectors at the points, which are given by component, to the vertices. */
  toVertices(components: readonly Float64Array[]): Float64Array {
    const { dimension } = this.surface;
    const [vertices, shares] = [this.vertices.values, this.shares.values];
    const sums = new Float64Array(this.surface.vertices.length);
    for (const [axis, values] of components.entries())
      for (let at = 0; at < vertices.length; at++)
        sums[dimension * vertices[at] + axis] += shares[at] * values[Math.floor(at / dimension)];
    return sums;
  }

  private locate(point: number[], facet: number, normal: Float64Array): void {
    const { dimension, facets } = this.surface;
    const steepest = range(dimension).reduce((a, b) => (Math.abs(normal[b]) > Math.abs(normal[a]) ? b : a));
    const corners = [...facets.subarray(dimension * facet, dimension * (facet + 1))];
    const shadow = corners.flatMap((vertex) => vertexOf(this.surface, vertex).toSpliced(steepest, 1));
    this.vertices.append(corners);
    this.shares.append(simplexCoordinates(point.toSpliced(steepest, 1), shadow, 0));
  }
}
