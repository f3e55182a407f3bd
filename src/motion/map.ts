import { interiorOf } from '../forms/field.js';
import { boundaryOf } from '../forms/form.js';
import type { GapSurvey } from '../gaps/refinement.js';
import type { Body, RigidBody } from '../geometry/motion/body.js';
import { FreeBody } from '../geometry/motion/free.js';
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
import { type RigidExtension, rigidExtension } from './rigid-map.js';
import { mayLookBack, wallsRub } from './rubbing.js';
import { keepsTogether, slidingStandIns } from './sliding.js';

/**
 * How a map fits the walls. It is `crowded` where bodies are too close for the rigid map, so that the elastic one must serve
 * for one slab, and `jammed` where none can follow them.
 */
type Fit = 'exact' | 'crowded' | 'jammed';

/** What a map is made of. */
interface Course {
  /** None if the mesh rests. */
  readonly extension?: Extension;
  readonly fit: Fit;
  /** Those that it follows, and those of them that bound no fluid. */
  readonly bodies: readonly Body[];
  readonly hidden?: readonly Body[];
}

interface Circumstances {
  /** None for a mesh that was cut with no regard to them. */
  readonly gaps?: GapSurvey;
  /** Such a map only tells where to look for earlier values, so it need not follow every wall. */
  readonly looksBack: boolean;
}

/** Per axis, the levels of the faces of the box that bound the domain. The mesh must stay in those. */
async function facesInDomain({ comm, grid: { box } }: Problem, { quadrature }: Discretization): Promise<number[][]> {
  const faces = FACES.slice(0, 2 * box[0].length);
  const points = await comm.max(faces.map((face) => quadrature.get(boundaryOf(face))!.ranges.length));
  return box[0].map((_, axis) =>
    [0, 1].filter((upper) => points[2 * axis + upper] > 0).map((upper) => box[upper][axis]),
  );
}

/** The paper's deformation map φ, from the mesh as it was cut to the mesh at a later time. */
export class DeformationMap {
  /** Per axis, the vertices that lie in a face of the box across it. */
  private readonly onBox: number[][];

  static async create(
    problem: Problem,
    discretization: Discretization,
    cutTime: number,
    { gaps, looksBack }: Circumstances,
  ): Promise<DeformationMap> {
    const { bodies, method, grid } = problem;
    if (problem.frame && !problem.steady) {
      const extension = await frameExtension(discretization, problem.frame);
      return new DeformationMap(
        problem,
        discretization,
        cutTime,
        grid.cells.map(() => []),
        { extension, fit: 'exact', bodies: [] },
      );
    }
    // In a steady problem the map serves only to give deforming walls their velocity.
    if (!bodies.some(({ moves, rigid }) => moves && !(problem.steady && rigid)))
      return new DeformationMap(problem, discretization, cutTime);
    const walls = await facesInDomain(problem, discretization);
    const mapOf = (course: Course): DeformationMap =>
      new DeformationMap(problem, discretization, cutTime, walls, course);
    const hasGaps = Boolean(gaps?.depth);
    const allFaces = range(2 * walls.length).map(() => true);
    // A wall that bends along another would shear the cells of their gap. Sliding bends a curved wall, so it serves one slab.
    if (hasGaps && !problem.steady && discretization.regions.size === 1 && !bodies.every((body) => body.rigid)) {
      const extension = await elasticExtension(discretization, bodies, cutTime, { faces: allFaces, fixedBodies: true });
      return mapOf({ extension, fit: 'crowded', bodies });
    }
    if (method.map === 'elastic' || !bodies.every((body) => body.rigid)) {
      const bounds = bodies.map((body) => boundsOf(body.surfaceAt(cutTime)));
      const sliding = range(2 * walls.length).map((face) => {
        const wall = grid.box[face % 2][face >> 1];
        return bounds.some(({ low, high }) => low[face >> 1] <= wall && wall <= high[face >> 1]);
      });
      return mapOf({
        extension: await elasticExtension(discretization, bodies, cutTime, { faces: sliding }),
        fit: 'exact',
        bodies,
      });
    }

    const rigidMapOf = (followed: readonly RigidBody[]): Promise<RigidExtension> =>
      rigidExtension(discretization, followed, cutTime, walls);
    // Free bodies that close on a wall need a mesh that follows them, so for those the elastic map is always at hand.
    const isAnyFree = bodies.some((body) => body instanceof FreeBody && body.moves);
    const mayAdapt = gaps !== undefined && mayLookBack(problem) && !isAnyFree;
    const isMeshed = ({ name }: Body): boolean => discretization.regions.has(interiorOf(name));
    const standIns = (): readonly RigidBody[] =>
      mayAdapt && keepsTogether(bodies, slidingStandIns(bodies), isMeshed) ? slidingStandIns(bodies) : bodies;
    // Stand-ins that all move as one need no new cut. But the heat of a body that conducts is kept best by a mesh that turns with it.
    const areAsOne =
      !bodies.some(isMeshed) && standIns().every(({ motionKey }, _, [first]) => motionKey === first.motionKey);
    let followed: readonly RigidBody[] = hasGaps || looksBack || areAsOne ? standIns() : bodies;
    let rigid = await rigidMapOf(followed);
    if (rigid.obstacle && followed !== standIns()) {
      followed = standIns();
      rigid = await rigidMapOf(followed);
    }
    const course = { extension: rigid, bodies: followed, hidden: rigid.hidden };
    if (!followed.some(({ moves }) => moves)) return mapOf({ fit: 'exact', bodies: followed });
    if (!rigid.obstacle) return mapOf({ ...course, fit: 'exact' });
    if (method.map === 'rigid')
      throw new RunError(
        `There is no rigid map at t = ${cutTime}: ${rigid.obstacle}. Use more cells, or \`method.map: auto\`.`,
      );
    if (mayAdapt && (hasGaps || (await wallsRub(bodies, discretization.mesh.cells))))
      return mapOf({ ...course, fit: 'jammed' });
    if (looksBack) return mapOf({ ...course, fit: 'crowded' });
    const extension = await elasticExtension(discretization, bodies, cutTime, { faces: allFaces });
    return mapOf({ extension, fit: 'crowded', bodies, hidden: rigid.hidden });
  }

  private constructor(
    private readonly problem: Problem,
    private readonly discretization: Discretization,
    private readonly cutTime: number,
    walls: number[][] = [],
    private readonly course: Course = { fit: 'exact', bodies: [] },
  ) {
    const { positions } = discretization.reference;
    this.onBox = walls.map((ends, axis) =>
      range(positions.length / 3).filter((vertex) => ends.includes(positions[3 * vertex + axis])),
    );
  }

  get moves(): boolean {
    return this.course.extension !== undefined;
  }

  /** The bodies as the mesh moves with them. The meshes inside them must do the same, to keep meeting this one. */
  get carriers(): readonly Body[] {
    return this.course.bodies.length > 0 ? this.course.bodies : this.problem.bodies;
  }

  get fit(): Fit {
    return this.course.fit;
  }

  /**
   * Whether the map follows the domain up to a time, so that it may serve more than one slab. It cannot show a wall that
   * comes in through the box or out of another body.
   */
  follows(time: number): boolean {
    return this.fit === 'exact' && !this.course.bodies.some((body) => body.moves && this.sweep(body, time).crossesBox);
  }

  /** Whether a body that bounds no fluid may come to, by a time. */
  mayMissWall(time: number): boolean {
    return (this.course.hidden ?? []).some((body) => body.moves && this.sweep(body, time).meetsBox);
  }

  /** The positions and velocities of the vertices at a time. They last as long as `arena`. */
  async configurationAt(time: number, arena: Arena): Promise<Configuration> {
    const {
      course: { extension },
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

  /** How the bounds of a body at the cut and at a later time lie to the box. It crosses only a face that it moves across. */
  private sweep(body: Body, time: number): { meetsBox: boolean; crossesBox: boolean } {
    const { box, periodic } = this.problem.grid;
    const spans = [this.cutTime, time].map((t) => boundsOf(body.surfaceAt(t)));
    const low = box[0].map((_, axis) => Math.min(...spans.map((span) => span.low[axis])));
    const high = box[0].map((_, axis) => Math.max(...spans.map((span) => span.high[axis])));
    const meetsBox = low.every((from, axis) => periodic?.[axis] || (from < box[1][axis] && high[axis] > box[0][axis]));
    const sticksOut = (from: number, axis: number): boolean =>
      !periodic?.[axis] && body.movesAlong[axis] && (from < box[0][axis] || high[axis] > box[1][axis]);
    return { meetsBox, crossesBox: meetsBox && low.some(sticksOut) };
  }
}
