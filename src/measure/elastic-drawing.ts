import type { ElasticBody } from '../bodies/elastic/body.js';
import { MaterialPoints } from '../bodies/elastic/material-points.js';
import type { ElasticSolid } from '../bodies/elastic/solid.js';
import { givenOf, valueOf } from '../forms/symbols.js';
import { cornersOf, weightsIn } from '../geometry/facets.js';
import { vertexOf } from '../geometry/surface.js';
import { Arena } from '../kernels/memory.js';
import type { Grid } from '../output/grid.js';
import type { Output } from '../physics/physics.js';
import { displacementField } from '../physics/solid/equation.js';
import type { State } from '../space/assembler.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import type { Expr } from '../symbolic/expression.js';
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

function stateOf(body: ElasticBody, time: number, arena: Arena): State {
  const { layout, discretization } = body.solid.structure.assembler;
  const [value, given] = [0, 1].map(() => arena.float64(layout.size));
  const { displacement, velocity } = body.solidAt(time);
  value.set(displacement);
  given.set(velocity);
  return { configuration: discretization.reference, uniforms: {}, value, given };
}

const stressOf = memoized((solid: ElasticSolid): [Expr] => [outputsOf(solid).outputs.at(-1)!.components[0]]);

/** Also those that are clamped, where the stress is often greatest. */
const allVerticesOf = memoized(({ solid, surface }: ElasticBody) => {
  const vertices = range(surface.vertices.length / surface.dimension).map((vertex) => vertexOf(surface, vertex));
  return new MaterialPoints(solid.space, vertices);
});

/** Gives what finds the von Mises stress at a point of a facet of an elastic body, as that is bent at a time. */
export function stressOnSurface(body: ElasticBody, time: number): (facet: number, point: readonly number[]) => number {
  using arena = new Arena();
  const stresses = allVerticesOf(body).sample(
    stressOf(body.solid),
    body.solid.structure.assembler,
    stateOf(body, time, arena),
  );
  const surface = body.surfaceAt(time);
  return (facet, point) =>
    weightsIn(cornersOf(surface, facet), point).reduce(
      (sum, weight, k) => sum + weight * stresses[surface.facets[surface.dimension * facet + k]],
      0,
    );
}

/** An elastic body's inside as it is bent at a time. Every rank has all of it, so only the first draws any cells. */
export function drawElastic(body: ElasticBody, time: number, rank: number): Grid {
  const { solid } = body;
  const { assembler } = solid.structure;
  using arena = new Arena();
  const whole = tilingOf(assembler.discretization);
  const nothing = {
    rule: { ...whole.rule, ranges: arena.int32(0) },
    simplices: new Int32Array(0),
    levels: new Uint8Array(0),
  };
  const tiling = rank === 0 ? whole : nothing;
  const state = stateOf(body, time, arena);
  return gridOf(tiling, assembler.sample(exprsOf(solid), tiling.rule, state), outputsOf(solid).outputs, rank);
}
