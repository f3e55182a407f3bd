// The slabs that are cut at their ends, because no mesh can follow the walls through them. See docs/gaps.md.
import type { FreeBodies } from '../bodies/free-bodies.js';
import { Arena } from '../kernels/memory.js';
import { isInverted, measureDistortion } from '../motion/distortion.js';
import { mayLookBack } from '../motion/rubbing.js';
import { type Past, pastOf } from '../remap/past.js';
import { backwardStart } from '../slab/backward.js';
import type { Solution } from '../slab/solution.js';
import { Trial } from '../slab/trial.js';
import { RunError } from '../support/errors.js';
import { TIME } from '../symbolic/expression.js';
import { cutNext } from './remeshing.js';

/** A mesh with gaps that one slab distorts by more than this no longer fits them. It is taken up again below the other. */
const DISTORTION = { toLeave: 0.5, toReturn: 0.25 };
/** The backward difference is stable while no slab is more than 1 + √2 times as long as the one before. */
const MOST_GROWTH = 2.4;
/** With no earlier solution to go by, an implicit Euler step over this share of the slab makes one. */
const FIRST_SHARE = 1 / 3;
/** Of one slab, to find where the free bodies end. */
const MOST_CUTS = 3;

/** Whether the slab from a solution to `end` is to be cut there. */
export async function mustLookBack({ epoch, time }: Solution, end: number): Promise<boolean> {
  const { problem, map, gaps, discretization } = epoch;
  if (!mayLookBack(problem) || !map.moves) return false;
  if (map.fit === 'jammed' || map.mayMissWall(end)) return true;
  if (epoch.looksBack && map.fit === 'crowded') return true;
  if (!gaps?.depth || time !== epoch.cutTime) return false;
  using arena = new Arena();
  const distortion = await measureDistortion(discretization, [await map.configurationAt(end, arena)]);
  return isInverted(distortion) || distortion.largest > (epoch.looksBack ? DISTORTION.toReturn : DISTORTION.toLeave);
}

/** Solves a trial, and tells whether it is to be accepted. If not, a shorter slab is tried. */
type Solver = (trial: Trial) => Promise<boolean>;

async function cutAndSolve(
  end: number,
  from: Solution,
  pasts: readonly Past[],
  solve: Solver,
): Promise<Solution | undefined> {
  const epoch = await cutNext(from, { end });
  const start = await epoch.problem.clock.time('transfer', () => backwardStart(epoch, pasts));
  if (!start) {
    throw new RunError(
      `At t = ${end}, the domain has gained a part far from any that the last slab had, so there is no solution to carry there. Use more time steps.`,
    );
  }
  using trial = await Trial.of(start, end);
  if (await solve(trial)) return trial.accept(end - from.time);
  epoch.release();
  return undefined;
}

async function stepTo(
  end: number,
  from: Solution,
  pasts: readonly Past[],
  solve: Solver,
  freeBodies?: FreeBodies,
): Promise<Solution | undefined> {
  freeBodies?.predictFrom(
    pasts.map(({ uniforms }) => uniforms[TIME]),
    end,
  );
  for (let cuts = 1; ; cuts++) {
    const solution = await cutAndSolve(end, from, pasts, solve);
    if (solution || cuts === MOST_CUTS || !freeBodies?.predictAgain()) return solution;
  }
}

/**
 * Goes from a solution to `end` by the backward difference of second order, given the solution before it if there is one.
 * Gives the new solution, and the one before that. The epoch that it starts from is kept.
 */
export async function lookBack(
  from: Solution,
  earlier: Past | undefined,
  end: number,
  solve: Solver,
  freeBodies?: FreeBodies,
): Promise<{ solution: Solution; earlier: Past } | undefined> {
  const pastAt = ({ epoch, assembler, state }: Solution): Promise<Past> =>
    epoch.problem.clock.time('transfer', () => pastOf(assembler, state));
  const last = await pastAt(from);
  if (earlier && end - from.time <= MOST_GROWTH * (from.time - earlier.uniforms[TIME])) {
    const solution = await stepTo(end, from, [last, earlier], solve, freeBodies);
    return solution && { solution, earlier: last };
  }
  const first = await stepTo(from.time + FIRST_SHARE * (end - from.time), from, [last], solve, freeBodies);
  if (!first) return undefined;
  const between = await pastAt(first);
  first.epoch.release();
  const solution = await stepTo(end, from, [between, last], solve, freeBodies);
  return solution && { solution, earlier: between };
}
