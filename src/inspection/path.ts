import type { Case } from '../case/case.js';
import { type Affine, applyAffine, displaced } from '../geometry/motion/affine.js';
import type { Body } from '../geometry/motion/body.js';
import { type Bounds, vertexOf } from '../geometry/surface.js';
import { FACES } from '../mesh/boundaries.js';
import { Grid } from '../mesh/grid.js';
import { sampleIndices, sampleTimes } from '../support/sampling.js';

/** A deforming surface is evaluated at all its vertices. */
const MOST_TIMES = { rigid: 200, deforming: 32 };
const MOST_VERTICES = 2000;

/** Where a body goes, judged by a sample of its vertices and of the steps. */
export interface Path extends Bounds {
  /** The farthest that its surface moves in one step, in the cells around it. */
  readonly cellsPerStep: number;
  /** The faces of the box that it reaches through, and from when. */
  readonly crossings: Map<string, number>;
}

export function followBody({ mesh, time, bodies, dimension }: Case, body: Body, index: number): Path {
  const { box } = mesh;
  const grid = new Grid(mesh, 0);
  const refinement = 2 ** bodies[index].refine.levels;
  const edgeAt = (coordinate: number, axis: number): number => {
    const cell = grid.locate(axis, coordinate);
    return (grid.coordinate(axis, cell + 1) - grid.coordinate(axis, cell)) / refinement;
  };
  const image = (map: Affine, point: number[]): number[] => point.map((_, axis) => applyAffine(map, axis, point, 0));
  const indices = sampleIndices(body.surface.vertices.length / dimension, MOST_VERTICES);
  const sampled = (all: Float64Array): number[][] =>
    indices.map((vertex) => vertexOf({ ...body.surface, vertices: all }, vertex));
  const vertices = sampled(body.surfaceAt(0).vertices);
  const step = time ? time.end / time.steps : 0;
  const [low, high] = [Infinity, -Infinity].map((start) => box[0].map(() => start));
  const crossings = new Map<string, number>();
  let cellsPerStep = 0;

  function visit(point: number[], velocity: number[], at: number): void {
    point.forEach((value, axis) => {
      low[axis] = Math.min(low[axis], value);
      high[axis] = Math.max(high[axis], value);
      if (mesh.periodic[axis] || (box[0][axis] <= value && value <= box[1][axis])) return;
      const face = FACES[2 * axis + Number(value > box[1][axis])];
      if (!crossings.has(face)) crossings.set(face, at);
    });
    const travel = Math.hypot(...velocity.map((speed, axis) => (speed * step) / edgeAt(point[axis], axis)));
    cellsPerStep = Math.max(cellsPerStep, travel);
  }

  for (const vertex of vertices) visit(vertex, [], 0);
  function motionAt(at: number): number[][][] {
    if (!body.rigid) return [body.surfaceAt(at).vertices, body.velocitiesAt(at)].map(sampled);
    const [displacement, velocity] = body.motionSince(0, at);
    return [
      vertices.map((vertex) => displaced(displacement, vertex)),
      vertices.map((vertex) => image(velocity, vertex)),
    ];
  }

  for (const at of time && body.moves ? sampleTimes(time, MOST_TIMES[body.rigid ? 'rigid' : 'deforming']) : []) {
    const [points, velocities] = motionAt(at);
    points.forEach((point, k) => visit(point, velocities[k], at));
  }
  return { low, high, cellsPerStep, crossings };
}
