import type { Body, Outline } from '../../geometry/motion/body.js';
import { type Deformation, DeformingBody } from '../../geometry/motion/deforming.js';
import type { ElasticMaterial } from '../../physics/solid/schema.js';
import type { ElasticSolid } from './solid.js';
import type { SolidState } from './structure.js';

/** An elastic body at one time. The vertices' vectors have `dimension` numbers each. */
export interface Bend {
  readonly shifts: Float64Array;
  readonly velocities: Float64Array;
  /** At the end of a solved slab: the solid, and its mean acceleration in that slab. */
  readonly solid?: SolidState & { readonly acceleration: Float64Array };
}

/** A body that the flow bends. Its path is known only as far as it has been solved, and at the times that are kept. */
export class ElasticBody extends DeformingBody {
  /** Set once all bodies are known. */
  solid!: ElasticSolid;
  readonly bends: Map<number, Bend>;

  constructor(
    outline: Outline,
    readonly material: ElasticMaterial,
    index: number,
  ) {
    const { dimension, vertices } = outline.surface;
    const still = new Float64Array(vertices.length);
    const bends = new Map<number, Bend>([[0, { shifts: still, velocities: still }]]);
    const path: Deformation = {
      movesAlong: new Array<boolean>(dimension).fill(true),
      positionsAt: (time) => latest(bends, time).shifts.map((shift, at) => vertices[at] + shift),
      velocitiesAt: (time) => latest(bends, time).velocities,
    };
    super(outline, path, index);
    this.bends = bends;
  }

  bendAt(time: number): Bend {
    return latest(this.bends, time);
  }

  /** The solid at the end of a solved slab, or at rest. */
  solidAt(time: number): NonNullable<Bend['solid']> {
    const zero = new Float64Array(this.solid.structure.size);
    return this.bendAt(time).solid ?? { displacement: zero, velocity: zero, acceleration: zero };
  }
}

function latest(bends: ReadonlyMap<number, Bend>, time: number): Bend {
  return bends.get(Math.max(...[...bends.keys()].filter((known) => known <= time)))!;
}

export const elasticAmong = (bodies: readonly Body[]): ElasticBody[] =>
  bodies.filter((body) => body instanceof ElasticBody);

/** As plain data, for a checkpoint: per elastic body, its times with their vectors. */
export type ElasticState = [time: number, vectors: number[][]][][];

export function elasticStateOf(bodies: readonly Body[]): ElasticState {
  return elasticAmong(bodies).map(({ bends }) =>
    [...bends].map(([time, { shifts, velocities, solid }]) => {
      const inside = solid ? [solid.displacement, solid.velocity, solid.acceleration] : [];
      return [time, [shifts, velocities, ...inside].map((vector) => [...vector])];
    }),
  );
}

export function restoreElastic(bodies: readonly Body[], state: ElasticState): void {
  for (const [k, { bends }] of elasticAmong(bodies).entries()) {
    for (const [time, vectors] of state[k]) {
      const [shifts, velocities, displacement, velocity, acceleration] = vectors.map((list) => Float64Array.from(list));
      bends.set(time, { shifts, velocities, solid: displacement && { displacement, velocity, acceleration } });
    }
  }
}
