import type { Body } from '../geometry/motion/body.js';
import { FoldWatch } from '../geometry/motion/folds.js';
import type { Problem } from '../problem/problem.js';
import { memoized } from '../support/memo.js';
import { formatPoint, rounded } from '../support/wording.js';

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
