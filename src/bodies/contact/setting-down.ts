import type { FreeBody } from '../../geometry/motion/free.js';
import type { Problem } from '../../problem/problem.js';
import { TimeBasis } from '../../slab/time-basis.js';
import { range } from '../../support/arrays.js';
import { Paths } from '../paths.js';
import { Link, type Row } from './links.js';
import type { Pair } from './pairs.js';
import { type Law, relax } from './relaxation.js';
import { Scene } from './scene.js';
import { LEAST_LEVERAGE, tightPlaces } from './search.js';

/** In roughnesses. Walls that overlap by more are meant to. */
const MOST_OVERLAP = 5;
/** In roughnesses: a body that is lifted may come to another that is this far. */
const REACH = 10;
/** A little give in each gap, so that a body that fits between two walls ends in their middle. */
const GIVE = 0.01;
/** Each takes up most of what the give has left, until that is below the last share of the roughness. */
const MOST_ROUNDS = 12;
const TOLERANCE = 1e-4;

function widening(row: Row, lack: number): Law {
  const relax = (moves: Float64Array): void => {
    const push = (lack - row.product(moves) - GIVE * row.force) / (row.mobility + GIVE);
    row.setForce(Math.max(0, row.force + push), moves);
  };
  return { rows: [row], relax };
}

/**
 * Moves bodies that start on a wall, or on each other, back to the roughness by the least that their freedoms allow.
 * The fluid then wets them all round, and so gives them their whole buoyancy.
 */
export function setDown(problem: Problem, bodies: readonly FreeBody[], pairs: readonly Pair[]): void {
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const scene = new Scene(problem, 0);
    // In a slab of unit length with one node, the speeds are the moves.
    const paths = new Paths(bodies, new TimeBasis(0), 0, 1);
    const gaps = scene.withImages(pairs).flatMap((pair) => {
      const facings = tightPlaces(scene, pair, REACH * pair.roughness);
      return facings.flatMap((facing) => {
        const link = new Link(scene, pair, facing, facing.normal);
        const isFixed = facing.gap < -MOST_OVERLAP * pair.roughness || link.leverageIn(paths) < LEAST_LEVERAGE;
        return isFixed ? [] : [{ row: link.rows(paths)[0], lack: pair.roughness - facing.gap, pair }];
      });
    });
    if (!gaps.some(({ lack, pair }) => lack > TOLERANCE * pair.roughness)) return;
    const identity = range(paths.size).map((i) => range(paths.size).map((j) => Number(i === j)));
    const laws = gaps.map(({ row, lack }) => widening(row, lack));
    paths.each(relax(laws, new Array<number>(paths.size).fill(0), identity), (own, moves) =>
      own.body.poses.set(0, { ...own.poses(moves)[0], velocity: own.before.velocity }),
    );
  }
}
