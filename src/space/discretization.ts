import { type MultigridFactory, planMultigrid } from '../algebra/multigrid.js';
import type { Configuration } from '../kernels/element.js';
import { Arena } from '../kernels/memory.js';
import { elementPattern } from '../kernels/structure.js';
import type { NamedBody } from '../mesh/boundaries.js';
import type { CutMesh } from '../mesh/cut-mesh.js';
import { memoized } from '../support/memo.js';
import { buildLevels } from './levels.js';
import { type Nodes, numberNodes } from './nodes.js';
import { buildQuadrature, type Quadrature } from './quadrature.js';
import { buildSpace, type Space, type Stabilization } from './space.js';

/** All that holds from one cut of the mesh to the next. Each part is built once, when it is first wanted. */
export class Discretization {
  readonly arena: Arena;
  readonly quadrature: Quadrature;
  readonly vertices: Nodes;
  /** The mesh as it was cut, at rest. */
  readonly reference: Configuration;

  readonly nodes = memoized((order: number): Nodes => numberNodes(this.mesh, order));
  readonly space = memoized((order: number, stabilization: Stabilization | undefined): Promise<Space> =>
    buildSpace(this.nodes(order), stabilization, this.arena),
  );
  /** The entries that couple two spaces, and the slots of their elements and then of their defects. */
  readonly sparsity = memoized((test: Space, trial: Space) => {
    const defects = test.defects && trial.defects ? [[test.defects, trial.defects] as const] : [];
    return elementPattern(
      [[test.elements, trial.elements], ...defects],
      test.layout.size,
      trial.layout.size,
      this.arena,
    );
  });
  readonly multigrid = memoized(async (space: Space): Promise<MultigridFactory> =>
    planMultigrid(await buildLevels(space, this.arena), this.sparsity(space, space).pattern, this.arena),
  );

  /** `runArena` owns its memory, and that of the compiled forms, which outlast it. */
  constructor(
    readonly mesh: CutMesh,
    readonly bodies: readonly NamedBody[],
    readonly order: number,
    readonly runArena: Arena,
  ) {
    const arena = new Arena(runArena);
    const { quadrature, wallDensity } = buildQuadrature(mesh, bodies, 2 * order, arena);
    this.arena = arena;
    this.quadrature = quadrature;
    this.vertices = this.nodes(1);
    const { keys, lattice, ofCell } = this.vertices;
    const positions = arena.float64(3 * keys.length);
    keys.forEach((key, vertex) => positions.set(lattice.positionOf(key), 3 * vertex));
    this.reference = {
      dimension: mesh.cells.dimension,
      cellVertices: arena.int32(ofCell),
      positions,
      velocities: arena.float64(positions.length),
      wallDensity,
    };
  }
}
