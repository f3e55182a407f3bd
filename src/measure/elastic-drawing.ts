import type { ElasticBody } from '../bodies/elastic/body.js';
import type { ElasticSolid } from '../bodies/elastic/solid.js';
import { givenOf, valueOf } from '../forms/symbols.js';
import { Arena } from '../kernels/memory.js';
import type { Grid } from '../output/grid.js';
import type { Output } from '../physics/physics.js';
import { displacementField } from '../physics/solid/equation.js';
import { memoized } from '../support/memo.js';
import { plus, type Vector } from '../symbolic/vector.js';
import { gridOf, tilingOf } from './region-grid.js';

/** The places, displacements and velocities of a solid's points, and their stress. */
const outputsOf = memoized(({ material }: ElasticSolid): { position: Vector; outputs: Output[] } => {
  const { components } = displacementField(0, material.dimension);
  const displacement = components.map(valueOf);
  return {
    position: plus(material.position, displacement),
    outputs: [
      { name: 'velocity', components: components.map(givenOf) },
      { name: 'displacement', components: displacement },
      { name: 'vonMises', components: [material.vonMises(displacement)] },
    ],
  };
});

const exprsOf = memoized((solid: ElasticSolid): Vector => {
  const { position, outputs } = outputsOf(solid);
  return [...position, ...outputs.flatMap(({ components }) => components)];
});

/** An elastic body's inside as it is bent at a time. Every rank has all of it, so only the first draws any cells. */
export function drawElastic(body: ElasticBody, time: number, rank: number): Grid {
  const { solid } = body;
  const { assembler } = solid.structure;
  const { discretization } = assembler;
  using arena = new Arena();
  const [value, given] = [0, 1].map(() => arena.float64(assembler.layout.size));
  const { displacement, velocity } = body.solidAt(time);
  value.set(displacement);
  given.set(velocity);

  const whole = tilingOf(discretization);
  const nothing = {
    rule: { ...whole.rule, ranges: arena.int32(0) },
    simplices: new Int32Array(0),
    levels: new Uint8Array(0),
  };
  const tiling = rank === 0 ? whole : nothing;
  const state = { configuration: discretization.reference, uniforms: {}, value, given };
  return gridOf(tiling, assembler.sample(exprsOf(solid), tiling.rule, state), outputsOf(solid).outputs, rank);
}
