import { memoized } from '../support/memo.js';
import type { NumberList } from '../support/number-list.js';
import { loadKernels } from './load.js';
import { Arena } from './memory.js';

const kernel = memoized(() => loadKernels<{ thin(...addressesAndCounts: number[]): number }>('thinning'));

/**
 * Thins the rule that ends `points`, from the index `start` on, to a count of points that depends only on the moments to
 * keep. `recipe` gives each moment but the first as an earlier one times one of the `width` numbers of a point.
 */
export function thinRule(points: NumberList, start: number, width: number, recipe: readonly number[]): void {
  const moments = recipe.length / 2 + 1;
  const count = (points.length - start) / width;
  // A round costs the cube of the moments, which only many dropped points repay.
  const enough = Math.max(2 * moments, Math.floor(moments ** 2 / 16));
  if (count <= 2 * enough) return;
  using arena = new Arena();
  const rule = arena.float64(points.values.subarray(start));
  const work = arena.float64(4 * (moments + 2) ** 2);
  const kept = kernel().thin(
    rule.byteOffset,
    count,
    width,
    arena.int32(recipe).byteOffset,
    moments,
    enough,
    work.byteOffset,
  );
  points.length = start;
  points.append(rule.subarray(0, kept * width));
}
