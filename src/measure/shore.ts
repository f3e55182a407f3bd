// The way back into the fluid, from a point that has strayed out of it.
import { Calculus } from '../forms/calculus.js';
import { boundaryOf } from '../forms/form.js';
import { nearestOnFacet } from '../geometry/facets.js';
import { barycentric } from '../geometry/kuhn.js';
import { nearestImageOf } from '../geometry/periodic.js';
import { inSpace, minus, norm, plus, pointAt, scale, type Vector } from '../geometry/vector.js';
import { Arena } from '../kernels/memory.js';
import { FACES } from '../mesh/boundaries.js';
import { simplexRule } from '../numerics/gauss.js';
import type { Epoch } from '../slab/epoch.js';
import type { State } from '../space/assembler.js';
import { cellsAtBoundary, forEachFacet } from '../space/quadrature.js';
import { RuleBuilder } from '../space/rule-builder.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import type { Expr } from '../symbolic/expression.js';
import * as symbolic from '../symbolic/vector.js';

/** The point of the fluid's boundary that is nearest to one outside. */
interface Shore {
  readonly distance: number;
  readonly point: number[];
  /** Whether the fluid leaves there. */
  readonly isExit: boolean;
}

/** A facet of the boundary in a cell, in the unit coordinates of its leaf. */
interface Facet {
  readonly cell: number;
  readonly boundary: string;
  readonly corners: number[];
  readonly normal: number[];
}

/** A given velocity leaves if this share of it points outward. The facets of a round body tilt against one along it. */
const LEAST_OUTWARD = { face: 1e-6, body: 0.1 };

/** A velocity relative to the mesh: its outward part, and its square. */
const passageOf = memoized((velocity: symbolic.Vector): Expr[] => {
  const { normal, meshVelocity } = new Calculus(velocity.length);
  const relative = symbolic.minus(velocity, meshVelocity);
  return [symbolic.dot(relative, normal), symbolic.dot(relative, relative)];
});

function isExit({ problem, assembler, discretization }: Epoch, state: State, facet: Facet): boolean {
  const { cell, boundary, corners, normal } = facet;
  const { isWall, velocity } = problem.physics.medium!.boundaries.get(boundary)!;
  const isFace = FACES.includes(boundary);
  if (!velocity) return true;
  // A face that is a wall still lets the fluid out if the mesh travels away from it.
  if (isWall && !isFace) return false;
  const { cells } = discretization.mesh;
  const builder = new RuleBuilder(7);
  const edges = cells.edgesOf(cells.leaf[cell]);
  builder.addFacet(simplexRule(cells.dimension - 1, 1), cells.axesOf(cell), edges, corners, 0, normal);
  builder.assign(cell, builder.close());
  using arena = new Arena();
  const [[outward], [square]] = assembler.sample(
    passageOf(velocity),
    builder.build(arena),
    state,
    boundaryOf(boundary),
  );
  return outward > LEAST_OUTWARD[isFace ? 'face' : 'body'] * Math.sqrt(square);
}

/** Among this rank's cells. */
function ownShores(epoch: Epoch, state: State, points: readonly number[][]): Shore[] {
  const { cells } = epoch.discretization.mesh;
  const { dimension, cellVertices, positions } = state.configuration;
  const strays = points.map(inSpace);
  const nearest = strays.map(() => ({ distance: Infinity, offset: [0, 0, 0], facet: undefined as Facet | undefined }));
  for (const cell of cellsAtBoundary(cells)) {
    const vertices = range(dimension + 1).map((k) => pointAt(positions, cellVertices[cell * (dimension + 1) + k]));
    const reach = Math.max(...vertices.map((vertex) => norm(minus(vertex, vertices[0]))));
    const moved = (unit: readonly number[]): Vector =>
      plus(...barycentric(cells.axesOf(cell), unit).map((weight, k) => scale(weight, vertices[k])));
    for (const [k, stray] of strays.entries()) {
      const image = nearestImageOf(stray, vertices[0], cells.grid.periods);
      if (norm(minus(image, vertices[0])) - reach > nearest[k].distance) continue;
      forEachFacet(cells, cell, epoch.problem.bodies, (boundary, all, at, normal) => {
        const corners = range(dimension ** 2).map((j) => all[at + j]);
        const placed = range(dimension).map((j) => moved(corners.slice(j * dimension, (j + 1) * dimension)));
        const offset = minus(nearestOnFacet(placed, image), image);
        if (!(norm(offset) < nearest[k].distance)) return;
        nearest[k] = { distance: norm(offset), offset, facet: { cell, boundary, corners, normal: Array.from(normal) } };
      });
    }
  }
  return nearest.map(({ distance, offset, facet }, k) => ({
    distance,
    point: plus(strays[k], offset).slice(0, dimension),
    isExit: facet !== undefined && isExit(epoch, state, facet),
  }));
}

/** On every rank. */
export function shoresOf(epoch: Epoch, state: State, points: readonly number[][]): Promise<Shore[]> {
  return epoch.problem.comm.reduce(ownShores(epoch, state, points), (lower, upper) =>
    lower.map((shore, k) => (upper[k].distance < shore.distance ? upper[k] : shore)),
  );
}
