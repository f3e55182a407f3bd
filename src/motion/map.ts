import { boundaryOf } from '../forms/form.js';
import type { Body } from '../geometry/motion/body.js';
import { boundsOf } from '../geometry/surface.js';
import type { Configuration } from '../kernels/element.js';
import type { Arena } from '../kernels/memory.js';
import { FACES } from '../mesh/boundaries.js';
import type { Problem } from '../problem/problem.js';
import type { Discretization } from '../space/discretization.js';
import { valuesAtNodes } from '../space/space.js';
import { copyToImages } from '../space/unwrapped.js';
import { range } from '../support/arrays.js';
import { RunError } from '../support/errors.js';
import { elasticExtension } from './elastic-map.js';
import type { Extension } from './extension.js';
import { frameExtension } from './frame.js';
import { rigidExtension } from './rigid-map.js';

/** The paper's deformation map φ, from the mesh as it was cut to the mesh at a later time. */
export class DeformationMap {
  /** Per axis, the vertices that lie in a face of the box across it. */
  private readonly onBox: number[][];

  static async create(problem: Problem, discretization: Discretization, cutTime: number): Promise<DeformationMap> {
    const {
      bodies,
      method,
      grid: { box },
    } = problem;
    if (problem.frame && !problem.steady)
      return new DeformationMap(
        problem,
        discretization,
        cutTime,
        box[0].map(() => []),
        await frameExtension(discretization, problem.frame),
      );
    // In a steady problem the map serves only to give deforming walls their velocity.
    if (!bodies.some(({ moves, rigid }) => moves && !(problem.steady && rigid)))
      return new DeformationMap(problem, discretization, cutTime);
    // Per axis, the faces of the box that bound the domain. The mesh must stay in those.
    const faces = FACES.slice(0, 2 * box[0].length);
    const points = await problem.comm.max(
      faces.map((face) => discretization.quadrature.get(boundaryOf(face))!.ranges.length),
    );
    const walls = box[0].map((_, axis) =>
      [0, 1].filter((upper) => points[2 * axis + upper] > 0).map((upper) => box[upper][axis]),
    );
    const rigid =
      method.map !== 'elastic' && bodies.every((body) => body.rigid)
        ? await rigidExtension(discretization, bodies, cutTime, walls)
        : undefined;
    if (typeof rigid === 'object') return new DeformationMap(problem, discretization, cutTime, walls, rigid);
    if (method.map === 'rigid')
      throw new RunError(`There is no rigid map at t = ${cutTime}: ${rigid}. Use more cells, or \`method.map: auto\`.`);
    const bounds = bodies.map((body) => boundsOf(body.surfaceAt(cutTime)));
    const sliding = range(2 * box[0].length).map((face) => {
      const wall = box[face % 2][face >> 1];
      return rigid !== undefined || bounds.some(({ low, high }) => low[face >> 1] <= wall && wall <= high[face >> 1]);
    });
    const elastic = await elasticExtension(discretization, bodies, cutTime, sliding);
    return new DeformationMap(problem, discretization, cutTime, walls, elastic, rigid !== undefined);
  }

  private constructor(
    private readonly problem: Problem,
    private readonly discretization: Discretization,
    private readonly cutTime: number,
    walls: number[][] = [],
    private readonly extension?: Extension,
    /** Whether this is the elastic map because bodies are too close for the rigid one. */
    private readonly crowded = false,
  ) {
    const { positions } = discretization.reference;
    this.onBox = walls.map((ends, axis) =>
      range(positions.length / 3).filter((vertex) => ends.includes(positions[3 * vertex + axis])),
    );
  }

  get moves(): boolean {
    return this.extension !== undefined;
  }

  /**
   * Whether the map follows the domain up to a time, so that it may serve more than one slab. It cannot show a wall that
   * comes in through the box or out of another body.
   */
  follows(time: number): boolean {
    const {
      bodies,
      grid: { box, periodic },
    } = this.problem;
    if (this.problem.frame) return true;
    const crossesBox = (body: Body): boolean => {
      const spans = [this.cutTime, time].map((t) => boundsOf(body.surfaceAt(t)));
      const low = box[0].map((_, axis) => Math.min(...spans.map((span) => span.low[axis])));
      const high = box[0].map((_, axis) => Math.max(...spans.map((span) => span.high[axis])));
      const overlaps = low.every(
        (from, axis) => periodic?.[axis] || (from < box[1][axis] && high[axis] > box[0][axis]),
      );
      return (
        overlaps &&
        low.some(
          (from, axis) =>
            !periodic?.[axis] && body.movesAlong[axis] && (from < box[0][axis] || high[axis] > box[1][axis]),
        )
      );
    };
    return !this.crowded && !bodies.some((body) => body.moves && crossesBox(body));
  }

  /** The positions and velocities of the vertices at a time. They last as long as `arena`. */
  async configurationAt(time: number, arena: Arena): Promise<Configuration> {
    const {
      extension,
      discretization: { reference },
    } = this;
    if (!extension) return reference;
    const positions = arena.float64(reference.positions.length);
    const velocities = arena.float64(reference.positions.length);
    const [displacement, velocity] = [0, 1].map(() =>
      range(reference.dimension).map(() => new Float64Array(extension.space.layout.size)),
    );
    await extension.extend(time, [displacement, velocity]);
    for (const [components, result] of [
      [displacement, positions],
      [velocity, velocities],
    ] as const) {
      components.forEach((component, axis) => {
        valuesAtNodes(extension.space, component, result.subarray(axis), 3);
        for (const vertex of this.onBox[axis]) result[3 * vertex + axis] = 0;
      });
      copyToImages(extension.space.nodes, result);
    }
    for (let i = 0; i < positions.length; i++) positions[i] += reference.positions[i];
    return { ...reference, positions, velocities };
  }
}
