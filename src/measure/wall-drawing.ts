import { ElasticBody } from '../bodies/elastic/body.js';
import { DOMAIN, interiorOf } from '../forms/field.js';
import { boundaryOf, interfaceOf, type Measure } from '../forms/form.js';
import { facetMeasure, simplexDeterminant } from '../geometry/simplex.js';
import { NO_PATCH } from '../geometry/surface.js';
import { inSpace } from '../geometry/vector.js';
import { Arena } from '../kernels/memory.js';
import { boundaryOfFacet, FACES } from '../mesh/boundaries.js';
import type { Cells } from '../mesh/cells.js';
import { type SimplexRule, simplexRule } from '../numerics/gauss.js';
import type { Grid, GridField } from '../output/grid.js';
import type { Physics } from '../physics/physics.js';
import type { Solution } from '../slab/solution.js';
import type { State } from '../space/assembler.js';
import { RuleBuilder } from '../space/rule-builder.js';
import { indicesWhere, interleaved, range } from '../support/arrays.js';
import { Groups } from '../support/groups.js';
import { memoized } from '../support/memo.js';
import { add, AXES, type Expr } from '../symbolic/expression.js';
import { stressOnSurface } from './elastic-drawing.js';

/** A simplex of a piece's walls. */
interface Wall {
  readonly cell: number;
  readonly index: number;
  readonly body: number;
  readonly facet: number;
  readonly patch: number;
  readonly boundary: string;
}

/** In a leaf's unit coordinates, a smaller wall is rounding, and has no normal of its own. */
const LEAST_MEASURE = 1e-12;
/** Corners are rounded to about this share of the box. Those of neighbors are then equal, and files are smaller. */
const GRAIN = 2 ** -36;
/** Walls are sampled this many at a time, which bounds the memory of their points. */
const BATCH = 4096;

/** This rank's walls on bodies, by cell. */
function wallsOf({ assembler, epoch }: Solution): Wall[] {
  const { cells } = assembler.discretization.mesh;
  const { bodies } = epoch.problem;
  const unitEdges = range(cells.dimension).fill(1);
  const walls: Wall[] = [];
  for (let cell = 0; cell < cells.ownCount; cell++) {
    const piece = cells.piece[cell];
    piece?.wallSolids.forEach((body, index) => {
      const facet = piece.wallFacets[index];
      const boundary = boundaryOfFacet(bodies[body], facet);
      const measure = facetMeasure(piece.walls, index * cells.dimension ** 2, unitEdges);
      if (FACES.includes(boundary) || measure < LEAST_MEASURE) return;
      walls.push({
        cell,
        index,
        body,
        facet,
        boundary,
        patch: bodies[body].surface.patches?.ofFacet[facet] ?? NO_PATCH,
      });
    });
  }
  return walls;
}

const simplex = new Float64Array(12);

/** Whether a wall's corners turn as those of a facet whose normal points out of the domain. */
function facesOutward(cells: Cells, { cell, index }: Wall): boolean {
  const { dimension } = cells;
  const { walls, wallNormals } = cells.piece[cell]!;
  // A point along the normal, and then the corners. Stretching the leaf keeps that point on its side of the wall.
  const first = index * dimension ** 2;
  for (let axis = 0; axis < dimension; axis++)
    simplex[axis] = walls[first + axis] + wallNormals[index * dimension + axis];
  for (let k = 0; k < dimension ** 2; k++) simplex[dimension + k] = walls[first + k];
  return simplexDeterminant(simplex, 0, dimension) < 0;
}

const cornersOf = memoized((dimension: number): SimplexRule => {
  const corners = range(dimension);
  return { points: corners.map((k) => corners.map((j) => Number(j === k))), weights: corners.map(() => 0) };
});

/** By expression: its values at a rule's points on each wall in turn. There are none if the measure misses them all. */
function sampleOn(
  { assembler }: Solution,
  state: State,
  walls: readonly Wall[],
  { rule, exprs, measure }: { rule: SimplexRule; exprs: readonly Expr[]; measure: Measure },
): Float64Array[] {
  const { mesh, interfaces } = assembler.discretization;
  const { cells } = mesh;
  const { dimension } = cells;
  const isInterface = measure.across !== undefined;
  const pairs = isInterface ? interfaces.get(interfaceOf(DOMAIN, beyondOf(measure))) : undefined;
  const elements = walls.map(({ cell, index }) => (isInterface ? (pairs?.pairAt(cell, index) ?? -1) : cell));
  const sign = measure.region === DOMAIN ? 1 : -1;
  const builder = new RuleBuilder(7);
  const normal = new Float64Array(dimension);
  let edges: number[] | undefined;
  for (let k = 0; k < walls.length; k++) {
    if (elements[k] < 0) continue;
    const { cell, index } = walls[k];
    const piece = cells.piece[cell]!;
    for (let axis = 0; axis < dimension; axis++) normal[axis] = sign * piece.wallNormals[index * dimension + axis];
    edges ??= cells.edgesOf(cells.leaf[cell]);
    builder.addFacet(rule, cells.axesOf(cell), edges, piece.walls, index * dimension ** 2, normal);
    if (elements[k + 1] === elements[k]) continue;
    builder.assign(elements[k], builder.close());
    edges = undefined;
  }
  using arena = new Arena();
  const points = builder.build(arena);
  const sampled = indicesWhere(walls.length, (k) => elements[k] >= 0);
  if (sampled.length === 0) return [];
  const rows = assembler.sample(exprs, points, state, measure);
  if (sampled.length === walls.length) return rows;
  const count = rule.weights.length;
  return rows.map((row) => {
    const values = new Float64Array(walls.length * count);
    sampled.forEach((wall, k) => values.set(row.subarray(k * count, (k + 1) * count), wall * count));
    return values;
  });
}

/** The region on an interface of the domain that is not the domain. */
const beyondOf = ({ region, across }: Measure): string => (region === DOMAIN ? across! : region);

/** Adds the corners' values of the linear functions that have the integrals and first moments of some sampled ones. */
function addProjected({ points, weights }: SimplexRule, samples: Float64Array, corners: Float64Array): void {
  const count = points[0].length;
  // The basis that is dual to the barycentric coordinates, times the weights.
  const dual = Float64Array.from(
    points.flatMap((point, q) => point.map((share) => weights[q] * count * ((count + 1) * share - 1))),
  );
  for (let at = 0, first = 0; at < samples.length; first += count) {
    for (let q = 0; q < weights.length; q++, at++)
      for (let k = 0; k < count; k++) corners[first + k] += dual[count * q + k] * samples[at];
  }
}

const valueExprs = memoized(({ wallValues = [] }: Physics, dimension: number): Expr[] => [
  ...AXES.slice(0, dimension),
  ...wallValues.flatMap(({ components }) => components),
]);

/** The components of the fluxes through a boundary of a body, on each measure that they have there. */
const fluxExprs = memoized(({ wallFluxes = [] }: Physics, boundary: string, body: string) => {
  const forms = wallFluxes.flatMap(({ components }) => components);
  const measures = [boundaryOf(boundary), interfaceOf(DOMAIN, interiorOf(body)), interfaceOf(interiorOf(body), DOMAIN)];
  return measures.flatMap((measure) => {
    const exprs = forms.map((form) =>
      add(...form.flatMap((term) => (term.measure === measure ? [term.integrand] : []))),
    );
    return exprs.some((expr) => expr !== 0) ? [{ measure, exprs }] : [];
  });
});

/** Sets the rows' entries from `first` on: the coordinates, the values and the fluxes at the corners of walls on one boundary. */
function fillRows(solution: Solution, walls: readonly Wall[], rows: readonly Float64Array[], first: number): void {
  const { physics, bodies, method } = solution.epoch.problem;
  const { dimension } = solution.state.configuration;
  const [{ boundary, body }] = walls;
  const own = rows.map((row) => row.subarray(first, first + dimension * walls.length));
  const atCorners = {
    rule: cornersOf(dimension),
    exprs: valueExprs(physics, dimension),
    measure: boundaryOf(boundary),
  };
  for (const values of sampleOn(solution, solution.state, walls, atCorners)) own.shift()!.set(values);

  // As in the history, fluxes are those of the equations as they were solved, before any limiting.
  const solved = solution.slab?.nodes.at(-1) ?? solution.state;
  const rule = simplexRule(dimension - 1, 2 * method.spaceOrder);
  for (const part of fluxExprs(physics, boundary, bodies[body].name))
    sampleOn(solution, solved, walls, { rule, ...part }).forEach((samples, k) => addProjected(rule, samples, own[k]));
}

/** At the corners of the walls, if any body is elastic. It is 0 on the others. */
function stressField(
  { epoch, time }: Solution,
  walls: readonly Wall[],
  coordinates: readonly Float64Array[],
): GridField[] {
  const finders = epoch.problem.bodies.map((body) =>
    body instanceof ElasticBody ? stressOnSurface(body, time) : undefined,
  );
  if (!finders.some(Boolean)) return [];
  const values = coordinates[0].map((_, corner) => {
    const { body, facet } = walls[Math.floor(corner / coordinates.length)];
    return finders[body]?.(facet, inSpace(coordinates.map((row) => row[corner]))) ?? 0;
  });
  return [{ name: 'vonMises', components: 1, values }];
}

/**
 * This rank's part of the bodies' surfaces that bounds the domain, as the mesh has cut it. A flux jumps from one cell to the
 * next, so each simplex has its own corners. That keeps the forces and their moments exactly, however coarse the mesh is.
 */
export function drawWalls(solution: Solution): Grid {
  const { physics, bodies, grid } = solution.epoch.problem;
  const { cells } = solution.assembler.discretization.mesh;
  const { dimension } = cells;
  const byBoundary = new Groups<Wall, string>();
  for (const wall of wallsOf(solution)) byBoundary.add(wall.boundary, wall);
  const walls = [...byBoundary.values()].flat();

  const outputs = [...(physics.wallValues ?? []), ...(physics.wallFluxes ?? [])];
  const rowsFor = (count: number): Float64Array[] => range(count).map(() => new Float64Array(dimension * walls.length));
  const coordinates = rowsFor(dimension);
  const ofOutputs = outputs.map(({ components }) => rowsFor(components.length));
  let first = 0;
  for (const group of byBoundary.values()) {
    for (let at = 0; at < group.length; at += BATCH)
      fillRows(solution, group.slice(at, at + BATCH), [coordinates, ...ofOutputs].flat(), first + dimension * at);
    first += dimension * group.length;
  }

  const corners = new Int32Array(dimension * walls.length).map((_, corner) => corner);
  for (const [k, wall] of walls.entries()) {
    // They face as the surface's own facets do: out of what it encloses.
    if (facesOutward(cells, wall) !== (bodies[wall.body].domain === 'inside'))
      corners.subarray(dimension * k, dimension * k + 2).reverse();
  }
  const ofWalls = (name: 'body' | 'patch'): GridField => ({
    name,
    components: 1,
    values: new Int32Array(walls.map((wall) => wall[name])),
  });
  const ofDomain = outputs.map(({ name }, k) => ({
    name,
    components: ofOutputs[k].length,
    // Only a scalar may have a high level under its changes, as the pressure has.
    values: ofOutputs[k].length > 1 ? new Float32Array(interleaved(ofOutputs[k])) : ofOutputs[k][0],
  }));
  const grain = GRAIN * 2 ** Math.floor(Math.log2(grid.box[1][0] - grid.box[0][0]));
  return {
    dimension,
    points: interleaved(coordinates).map((value) => grain * Math.round(value / grain)),
    cellSize: dimension,
    cells: corners,
    pointData: [...ofDomain, ...stressField(solution, walls, coordinates)],
    cellData: [ofWalls('body'), ofWalls('patch')],
  };
}
