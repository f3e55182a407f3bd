// Why a run must end where walls meet that cannot give way, since their motion is prescribed.
import { FacetTree } from '../../geometry/facet-tree.js';
import type { Body } from '../../geometry/motion/body.js';
import { FoldWatch } from '../../geometry/motion/folds.js';
import { boundsOf } from '../../geometry/surface.js';
import { FACES } from '../../mesh/boundaries.js';
import type { Problem } from '../../problem/problem.js';
import { memoized } from '../../support/memo.js';
import { formatPoint, rounded } from '../../support/wording.js';

/** Says which two walls are nearest to a cell that no slab is short enough to keep from inverting. */
export function describeCollapse({ bodies, grid: { box } }: Problem, time: number, where: number[]): string {
  const walls = [
    ...bodies.map((body) => ({
      name: `body "${body.name}"`,
      distance: new FacetTree(body.surfaceAt(time)).distance(where),
    })),
    ...FACES.slice(0, 2 * where.length).map((face, k) => ({
      name: `the box's face ${face}`,
      distance: Math.abs(where[k >> 1] - box[k % 2][k >> 1]),
    })),
  ].sort((a, b) => a.distance - b.distance);

  return (
    `At t = ${time}, ${walls[0].name} and ${walls[1].name} touch near ${formatPoint(where, 5)}, or move too fast there: ` +
    'the mesh between them inverts however short the slab. The results up to that time are kept.'
  );
}

/** Says which bodies' motion shuts fluid in: those whose bounds meet another's or the box's at a time. None may. */
export function describeShutIn(
  { bodies, grid: { box } }: Problem,
  time: number,
  where: readonly number[],
): string | undefined {
  const bounds = bodies.map((body) => boundsOf(body.surfaceAt(time)));
  const contacts = bodies.flatMap(({ name, moves, movesAlong }, i) => {
    const { low, high } = bounds[i];
    const others = bodies.filter(
      (_, j) =>
        j !== i &&
        !(j < i && bodies[j].moves) &&
        low.every((from, axis) => from <= bounds[j].high[axis] && high[axis] >= bounds[j].low[axis]),
    );
    const faces = FACES.filter(
      (_, k) => movesAlong[k >> 1] && low[k >> 1] <= box[k % 2][k >> 1] && box[k % 2][k >> 1] <= high[k >> 1],
    );
    const touched = [
      ...others.map((other) => `body "${other.name}"`),
      ...faces.map((face) => `the box's face ${face}`),
    ];
    return moves && touched.length > 0 ? [`body "${name}" touches ${touched.join(' or ')}`] : [];
  });
  if (contacts.length === 0) return undefined;
  return `At t = ${time}, ${contacts.join(', and ')}, and the fluid that is shut in around ${formatPoint(where, 3)} cannot keep its volume. Leave it a clearance or a port. The earlier results are kept.`;
}

const watchesOf = memoized((bodies: readonly Body[]) =>
  bodies.flatMap((body) => (body.rigid ? [] : [new FoldWatch(body)])),
);

/** Says when and where a deforming surface folds through itself in a span of time, if one does. */
export function findFold({ bodies }: Problem, start: number, end: number): string | undefined {
  for (const watch of watchesOf(bodies)) {
    const fold = watch.between(start, end);
    if (fold)
      return `At t = ${rounded(fold.time, 5)}, the surface of body "${watch.body.name}" folds through itself near ${formatPoint(fold.where)}.`;
  }
  return undefined;
}
