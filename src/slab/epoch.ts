import type { GapSurvey } from '../gaps/refinement.js';
import type { Arena } from '../kernels/memory.js';
import { placeInteriors } from '../motion/interiors.js';
import { DeformationMap } from '../motion/map.js';
import { CONTINUATION } from '../physics/physics.js';
import type { Problem } from '../problem/problem.js';
import { cutAt, type CutRequest } from '../remap/cutting.js';
import { Assembler, type Instant } from '../space/assembler.js';
import { Discretization } from '../space/discretization.js';
import { TIME } from '../symbolic/expression.js';
import { Stage } from './stage.js';
import type { SlabSystem } from './system.js';

/** All that lasts from one cut of the mesh to the next: the mesh, its map, and the equations on it. */
export class Epoch {
  /** Of the first stage. */
  readonly system: SlabSystem;
  /** The mesh as it was cut, at rest. */
  atCut!: Instant;

  static async cut(problem: Problem, request: CutRequest): Promise<Epoch> {
    const { clock, bodies, method, arena } = problem;
    const mesh = await clock.time('cut', () => cutAt(problem, request));
    const discretization = await clock.time('cut', () => new Discretization(mesh, bodies, method.spaceOrder, arena));
    const assembler = await clock.time('space', () =>
      Assembler.create(discretization, problem.physics.fields, method.stabilization),
    );
    const { time, looksBack = false } = request;
    const stepped = looksBack ? { ...problem, method: { ...method, timeOrder: 0 } } : problem;
    const stages = await clock.time('space', () => Stage.allOf(stepped, assembler));
    const map = await clock.time('map', () =>
      DeformationMap.create(problem, discretization, time, { gaps: mesh.gaps, looksBack }),
    );
    const unknownCount = stages[0].system.operator.time.nodes.length * (await assembler.layout.count());
    const epoch = new Epoch(problem, time, looksBack, mesh.gaps, discretization, assembler, stages, map, unknownCount);
    epoch.atCut = await epoch.instantOf(discretization.reference, time);
    return epoch;
  }

  private constructor(
    readonly problem: Problem,
    readonly cutTime: number,
    /** Whether it serves the one slab that ends at the cut, with one time node. */
    readonly looksBack: boolean,
    /** None if the cut ignored them. */
    readonly gaps: GapSurvey | undefined,
    readonly discretization: Discretization,
    /** Of all fields. */
    readonly assembler: Assembler,
    readonly stages: readonly Stage[],
    readonly map: DeformationMap,
    /** In one slab, over all ranks and time nodes. */
    readonly unknownCount: number,
  ) {
    this.system = stages[0].system;
  }

  /** The mesh as the map has moved it by a time. It lasts as long as `arena`. */
  async instantAt(time: number, arena: Arena): Promise<Instant> {
    return this.instantOf(await this.placementAt(time, arena), time);
  }

  async placementAt(time: number, arena: Arena): Promise<Instant['configuration']> {
    const interiors = placeInteriors(this.map.carriers, this.discretization, this.cutTime, time, arena);
    return { ...(await this.map.configurationAt(time, arena)), interiors };
  }

  /** Frees the solutions and the trials on it too. */
  release(): void {
    this.discretization.arena.release();
  }

  private async instantOf(configuration: Instant['configuration'], time: number): Promise<Instant> {
    const uniforms = this.uniformsAt(time);
    const surveyed = await this.problem.physics.globals?.survey(this.assembler, { configuration, uniforms });
    return { configuration, uniforms: { ...uniforms, ...surveyed } };
  }

  private uniformsAt(time: number): Instant['uniforms'] {
    const ofBodies = this.problem.bodies.map((body) => body.uniformsAt(time));
    return Object.assign({ [TIME]: time, [CONTINUATION]: 1 }, this.problem.physics.uniforms, ...ofBodies);
  }
}
