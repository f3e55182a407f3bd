import { boundaryOf, dx } from '../../forms/form.js';
import { valueOf } from '../../forms/symbols.js';
import { type Affine, applyAffine } from '../../geometry/motion/affine.js';
import { NO_PATCH, type Surface, vertexOf } from '../../geometry/surface.js';
import type { Arena } from '../../kernels/memory.js';
import { patchName } from '../../mesh/boundaries.js';
import type { Dense } from '../../numerics/dense.js';
import { type Clamp, elasticSolid } from '../../physics/solid/equation.js';
import { StVenantKirchhoff } from '../../physics/solid/material.js';
import type { ElasticMaterial } from '../../physics/solid/schema.js';
import { FreeConstants } from '../../solver/free-constants.js';
import { Assembler } from '../../space/assembler.js';
import type { Space } from '../../space/space.js';
import { range } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { apply } from '../../symbolic/expression.js';
import { MaterialPoints } from './material-points.js';
import { cutAtRest, HELD, SOLID, supportName, withHeldFacets } from './rest-mesh.js';
import { Structure } from './structure.js';
import { displacementOfSupport, solidsHolding, type Support, uniformsOfSupport } from './supports.js';

/** What an elastic solid is solved with, beside its own data. */
export interface Surroundings {
  readonly supports: readonly Support[];
  readonly gravity: readonly number[];
  readonly derivative: Dense;
  readonly steady: boolean;
  readonly cell: number;
}

/** The motion of a support that moves, since the start. */
const motionOf = ({ body }: Support, time: number): Affine | undefined =>
  body?.moves && body.rigid ? body.motionSince(0, time)[0] : undefined;

/** Why a support that the solid touches cannot hold it. */
function objectionTo({ body, title }: Support, steady: boolean): string | undefined {
  if (!body?.moves) return undefined;
  if (!body.rigid) return `it touches ${title}, which deforms. It can be clamped only to a rigid body.`;
  return steady ? `it is clamped to ${title}, which moves, so it has no steady shape. Add \`time\`.` : undefined;
}

/** An elastic body's inside: its mesh at rest, what holds it, and how its surface's vertices follow it. */
export class ElasticSolid {
  private readonly vertices: MaterialPoints;

  /** An `InputError` says what is wrong with it. */
  static async create(
    outline: Surface,
    data: ElasticMaterial,
    around: Surroundings,
    arena: Arena,
  ): Promise<ElasticSolid> {
    const { supports, gravity, derivative, steady, cell } = around;
    const { dimension } = outline;
    const surface = withHeldFacets(outline, data.held);
    const discretization = await cutAtRest(surface, supports, cell, arena);
    if (discretization.mesh.cells.count === 0) throw new InputError('none of it lies in the fluid.');

    const zero = new Array<number>(dimension).fill(0);
    const clamps: Clamp[] = [{ name: patchName(SOLID, HELD), displacementAt: () => zero }];
    for (const [index, support] of supports.entries()) {
      const name = supportName(index);
      if (discretization.quadrature.get(boundaryOf(name))!.ranges.length === 0) continue;
      const objection = objectionTo(support, steady);
      if (objection) throw new InputError(objection);
      clamps.push({
        name,
        displacementAt: (node) => (support.body?.moves ? displacementOfSupport(index, node, dimension) : zero),
      });
    }

    const material = new StVenantKirchhoff(dimension, data);
    const { fields, equation } = elasticSolid(material, data.density, gravity, derivative, clamps);
    const assembler = await Assembler.create(discretization, fields, 'aggregation');
    const anchors = clamps.map(({ name }) => name);
    const gauge = { component: assembler.components[0], anchors, otherwise: { mean: 0, outflow: [], tolerated: [] } };
    if (steady && (await FreeConstants.find(assembler, gauge))) {
      throw new InputError(
        'it, or a part of it, is held nowhere, so it has no steady place. Let it touch the box or a fixed body, or give `held`.',
      );
    }
    const inverted = dx(apply('atMost', material.volumeRatio(fields.at(-1)!.components.map(valueOf)), 0));
    const structure = await Structure.create(assembler, equation, inverted, derivative);
    return new ElasticSolid(surface, material, supports, cell, structure);
  }

  /** Per vertex: the support that it is clamped to, or −1. A held one counts as on the box. */
  readonly clampedTo: Int32Array;

  private constructor(
    private readonly surface: Surface,
    readonly material: StVenantKirchhoff,
    readonly supports: readonly Support[],
    readonly cell: number,
    readonly structure: Structure,
  ) {
    const { dimension, facets, patches } = surface;
    this.clampedTo = solidsHolding(surface, supports);
    for (const [at, vertex] of facets.entries())
      if (patches!.ofFacet[Math.floor(at / dimension)] !== NO_PATCH) this.clampedTo[vertex] = 0;
    const free = Array.from(this.clampedTo, (support, vertex) => (support < 0 ? vertexOf(surface, vertex) : undefined));
    this.vertices = new MaterialPoints(this.space, free);
  }

  get space(): Space {
    const { assembler } = this.structure;
    return assembler.spaceOf(assembler.components[0]);
  }

  uniformsAt(times: readonly number[]): Record<string, number> {
    const ofSupports = this.supports.flatMap((support, index) =>
      times.map((time, node) => {
        const motion = motionOf(support, time);
        return motion && uniformsOfSupport(index, node, motion);
      }),
    );
    return Object.assign({}, ...ofSupports);
  }

  /** The displacements of some points, with `dimension` numbers each, given the solid's unknowns at one time. */
  read(points: MaterialPoints, count: number, unknowns: Float64Array): Float64Array {
    const { dimension } = this.surface;
    const { size } = this.space.layout;
    const values = new Float64Array(dimension * count);
    for (const axis of range(dimension))
      points.read(unknowns.subarray(axis * size, (axis + 1) * size), values.subarray(axis), dimension);
    return values;
  }

  /** Those of the surface's vertices. Clamped ones follow their support exactly, lest a film of fluid open beside it. */
  shiftsOfVertices(unknowns: Float64Array, time: number): Float64Array {
    const { dimension, vertices } = this.surface;
    const shifts = this.read(this.vertices, this.clampedTo.length, unknowns);
    const motions = this.supports.map((support) => motionOf(support, time));
    for (const [vertex, support] of this.clampedTo.entries()) {
      const motion = motions[support];
      if (!motion) continue;
      for (const axis of range(dimension))
        shifts[dimension * vertex + axis] = applyAffine(motion, axis, vertices, dimension * vertex);
    }
    return shifts;
  }

  /** How far the vertices would shift by the slab's end, under some small forces on them that last through it. */
  async yieldTo(forces: Float64Array): Promise<Float64Array> {
    const { unknowns, size } = this.structure;
    const load = this.loadOf(range(unknowns.length / size).map(() => forces));
    return this.read(this.vertices, this.clampedTo.length, await this.structure.responseTo(load));
  }

  /** The load on the unknowns of a slab, from the forces on the vertices at each time node. */
  loadOf(forces: readonly Float64Array[]): Float64Array {
    const { dimension } = this.surface;
    const { size } = this.space.layout;
    const load = new Float64Array(this.structure.unknowns.length);
    for (const [node, own] of forces.entries()) {
      for (const axis of range(dimension)) {
        const first = (dimension * node + axis) * size;
        this.vertices.addLoad(load.subarray(first, first + size), own.subarray(axis), dimension);
      }
    }
    return load;
  }
}
