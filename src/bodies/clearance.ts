import { FacetTree } from '../geometry/facet-tree.js';
import { FreeBody } from '../geometry/motion/free.js';
import { boundsOf, type Surface, vertexOf } from '../geometry/surface.js';
import { FACES } from '../mesh/boundaries.js';
import type { Problem } from '../problem/problem.js';
import { RunError } from '../support/errors.js';
import { formatPoint } from '../support/wording.js';

/** The film of fluid in a gap below this share of a cell is not resolved, and nothing else keeps walls apart. */
const LEAST_GAP = 0.1;

interface Gap {
  readonly width: number;
  readonly where: number[];
}

function nearestVertex(surface: Surface, distance: (point: number[]) => number): Gap {
  let nearest: Gap = { width: Infinity, where: [] };
  for (let vertex = 0; vertex * surface.dimension < surface.vertices.length; vertex++) {
    const where = vertexOf(surface, vertex);
    const width = distance(where);
    if (width < nearest.width) nearest = { width, where };
  }
  return nearest;
}

/** From the vertices of each to the facets of the other, unless their bounds are further apart than `reach`. */
function gapBetween(one: Surface, other: Surface, reach: number): Gap {
  const [a, b] = [boundsOf(one), boundsOf(other)];
  if (a.low.some((from, axis) => from - b.high[axis] > reach || b.low[axis] - a.high[axis] > reach))
    return { width: Infinity, where: [] };
  const [there, back] = [
    [one, other],
    [other, one],
  ].map(([from, to]) => {
    const tree = new FacetTree(to);
    return nearestVertex(from, (point) => tree.distance(point));
  });
  return there.width < back.width ? there : back;
}

/** Ends the run if a free body is about to touch a wall. One that starts as near, as at a hinge, may stay so. */
export function requireClearance({ bodies, grid: { box, cells }, refinement }: Problem, time: number): void {
  const cell = Math.min(...cells.map((count, axis) => (box[1][axis] - box[0][axis]) / count));
  bodies.forEach((body, index) => {
    if (!(body instanceof FreeBody)) return;
    const least = (LEAST_GAP * cell) / 2 ** refinement.bodies[index].levels;
    const now = body.surfaceAt(time);
    const toFaces = FACES.slice(0, 2 * cells.length).map((face, k) => {
      const inward = (point: number[]): number => (k % 2 ? -1 : 1) * (point[k >> 1] - box[k % 2][k >> 1]);
      return { wall: `the box's face ${face}`, gap: (own: Surface): Gap => nearestVertex(own, inward) };
    });
    const toBodies = bodies
      .filter((other) => other !== body)
      .map((other) => ({
        wall: `body "${other.name}"`,
        gap: (own: Surface, at: number): Gap => gapBetween(own, other.surfaceAt(at), least),
      }));
    for (const { wall, gap } of [...toFaces, ...toBodies]) {
      const { width, where } = gap(now, time);
      if (width >= least || gap(body.surface, 0).width < least) continue;
      throw new RunError(
        `At t = ${time}, body "${body.name}" is about to touch ${wall} near ${formatPoint(where)}: the gap is below ` +
          `${LEAST_GAP} cells, and contact is not modeled. The results up to that time are kept.`,
      );
    }
  });
}
