import { elasticAmong } from '../bodies/elastic/body.js';
import { requireNoObstacle } from '../bodies/elastic/obstacles.js';
import type { Problem } from '../problem/problem.js';
import type { Epoch } from '../slab/epoch.js';
import type { Solution } from '../slab/solution.js';
import { RunError } from '../support/errors.js';
import { cutNext } from './remeshing.js';

const MOST_CUTS = 40;
/** The map places a wall only to a few percent of its travel. A shape is final once that is this share of its bend. */
const SLIGHT_CHANGE = 0.02;

/** A steady solve on one cut. Unless it `bends` them, elastic bodies keep the shape that they have. */
type SteadySolve = (epoch: Epoch, bends: boolean) => Promise<Solution>;

const shiftsOf = ({ bodies }: Problem): number[] => elasticAmong(bodies).flatMap((body) => [...body.bendAt(0).shifts]);
const largest = (values: readonly number[]): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/**
 * Finds the steady shapes of elastic bodies, cutting anew wherever they have come to. The last flow is solved on a cut of
 * the final shapes, so its walls are exact.
 */
export async function solveWithSteadyShapes(first: Epoch, solveOn: SteadySolve): Promise<Solution> {
  const { problem } = first;
  let epoch = first;
  for (let cuts = 0; cuts < MOST_CUTS; cuts++) {
    const before = shiftsOf(problem);
    epoch = await cutNext(await solveOn(epoch, true));
    const after = shiftsOf(problem);
    if (largest(after.map((shift, at) => shift - before[at])) > SLIGHT_CHANGE * largest(after)) continue;
    requireNoObstacle(problem, 0);
    return solveOn(epoch, false);
  }
  requireNoObstacle(problem, 0);
  throw new RunError(
    `The elastic bodies did not settle in ${MOST_CUTS} cuts of the mesh. They may flutter: solve in time.`,
  );
}
