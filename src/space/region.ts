import { DOMAIN } from '../forms/field.js';
import { inRegion, type Measure } from '../forms/form.js';
import type { Configuration, Rule } from '../kernels/element.js';
import type { Arena } from '../kernels/memory.js';
import type { NamedBody } from '../mesh/boundaries.js';
import type { CutMesh } from '../mesh/cut-mesh.js';
import { memoized } from '../support/memo.js';
import { type Nodes, numberNodes } from './nodes.js';
import { buildQuadrature } from './quadrature.js';
import { buildSpace, type Space, type Stabilization } from './space.js';
import { positionsOf, unwrap } from './unwrapped.js';

/** The mesh of the domain or of a body's inside, with its rules and its spaces. Each space is built when it is first wanted. */
export class Region {
  readonly quadrature = new Map<Measure, Rule>();
  readonly vertices: Nodes;
  /** The mesh as it was cut, at rest. */
  readonly reference: Configuration;

  readonly nodes = memoized((order: number): Nodes => numberNodes(this.mesh, order));
  readonly space = memoized((order: number, stabilization: Stabilization | undefined): Promise<Space> =>
    buildSpace(this.nodes(order), stabilization, this.arena),
  );

  constructor(
    readonly name: string,
    readonly mesh: CutMesh,
    bodies: readonly NamedBody[],
    readonly order: number,
    readonly arena: Arena,
  ) {
    const { quadrature, wallDensity } = buildQuadrature(mesh, bodies, 2 * order, arena);
    for (const [measure, rule] of quadrature) this.quadrature.set(inRegion(measure, name), rule);
    this.vertices = this.nodes(1);
    const positions = arena.float64(positionsOf(this.vertices));
    this.reference = {
      dimension: mesh.cells.dimension,
      cellVertices: arena.int32(unwrap(this.vertices).ofCell),
      positions,
      velocities: arena.float64(positions.length),
      wallDensity,
    };
  }
}

/** The domain's mesh at one instant. The other regions' are at rest, as they were cut, unless they are listed. */
export interface Placement extends Configuration {
  readonly interiors?: ReadonlyMap<string, Configuration>;
}

export const configurationOf = (placement: Placement, { name, reference }: Region): Configuration =>
  name === DOMAIN ? placement : (placement.interiors?.get(name) ?? reference);
