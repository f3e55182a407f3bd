import { FacetTree } from '../../geometry/facet-tree.js';
import { vertexOf } from '../../geometry/surface.js';
import type { Problem } from '../../problem/problem.js';
import { RunError } from '../../support/errors.js';
import { memoized } from '../../support/memo.js';
import { formatPoint, rounded } from '../../support/wording.js';
import { elasticAmong, type ElasticBody } from './body.js';
import { solidsHolding } from './supports.js';

/** Per support and vertex: whether they start apart. One beside a clamp may dip into it as the solid bends. */
const startApart = memoized(({ solid, surface }: ElasticBody): boolean[][] =>
  solid.supports.map((support) => {
    const tree = new FacetTree(support.surface);
    return Array.from(solid.clampedTo, (to, vertex) => to < 0 && tree.distance(vertexOf(surface, vertex)) > solid.cell);
  }),
);

/** Ends the run if an elastic body has gone where no contact stops it: out through an opening, or into its own support. */
export function requireNoObstacle({ bodies }: Problem, time: number): void {
  for (const body of elasticAmong(bodies)) {
    const surface = body.surfaceAt(time);
    const supports = body.solid.supports.map((support) => ({
      ...support,
      surface: support.body?.surfaceAt(time) ?? support.surface,
    }));
    const holders = solidsHolding(surface, supports);
    const vertex = holders.findIndex((support, at) => support >= 0 && startApart(body)[support][at]);
    if (vertex < 0) continue;
    throw new RunError(
      `At t = ${rounded(time, 6)}, the elastic body "${body.name}" reaches ${supports[holders[vertex]].title} near ` +
        `${formatPoint(vertexOf(surface, vertex))}. No wall stops it there: give it more room. The results before that time are kept.`,
    );
  }
}
