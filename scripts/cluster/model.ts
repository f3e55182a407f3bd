// A model of a slab of 3D flow on many ranks, from what was counted on few. docs/clusters.md gives its assumptions.
import { groupSize } from '../../src/algebra/gathering.js';
import { COARSEST_UNKNOWNS, isGathered } from '../../src/space/levels.js';
import type { Link } from './link.js';
import { type Measured, most, ofRanks, PARTS } from './measured.js';

const NEIGHBORS = 26;
const COMPONENTS = 3;
/** Quadratic nodes for each linear one. */
const NODES_PER_VERTEX = 8;
const UNKNOWNS_PER_NODE = COMPONENTS + 1 / NODES_PER_VERTEX;
/** How the levels shrink from the linear one down. A graded grid is first coarsened only across its thin cells. */
const SHRINKING = [2, 4];
const LATER_SHRINKING = 8;

/** What the busiest rank does in an iteration. It smooths `smoothed` values, of which `gathered` are its group's. */
interface Load {
  readonly inARow: number;
  readonly messages: number;
  readonly smoothed: number;
  readonly gathered: number;
}

/** A V-cycle on a scalar, whose first levels shrink by the given factors. */
function cycle(finest: number, allRanks: number, shrinking: readonly number[]): Load {
  const load = { inARow: 0, messages: 0, smoothed: 0, gathered: 0 };
  let [count, ranks] = [finest, allRanks];
  for (let level = 0; level === 0 || count > COARSEST_UNKNOWNS; level++) {
    load.smoothed += count / ranks;
    load.inARow += ranks > 1 ? 2 : 0;
    load.messages += 2 * Math.min(NEIGHBORS, ranks - 1);
    count /= shrinking[level] ?? LATER_SHRINKING;
    while (isGathered(count, ranks)) {
      load.inARow += 2;
      load.messages += groupSize(ranks);
      ranks = Math.ceil(ranks / groupSize(ranks));
      load.gathered += count / ranks;
    }
  }
  return { ...load, smoothed: load.smoothed + count };
}

/** Per time node a cycle for the velocity, one for the pressure and a smoothing of its mass; then a product and a sum. */
function iteration(unknowns: number, ranks: number, timeNodes: number): Load {
  const nodes = unknowns / timeNodes / UNKNOWNS_PER_NODE;
  const velocity = cycle(nodes, ranks, [NODES_PER_VERTEX, ...SHRINKING]);
  const pressure = cycle(nodes / NODES_PER_VERTEX, ranks, SHRINKING);
  const sum = Math.ceil(Math.log2(ranks)) + 1;
  return {
    inARow: timeNodes * (velocity.inARow + pressure.inARow + 2) + 1 + sum,
    messages: timeNodes * (velocity.messages + pressure.messages + 2 * NEIGHBORS) + NEIGHBORS + sum,
    smoothed: timeNodes * (COMPONENTS * velocity.smoothed + pressure.smoothed),
    gathered: timeNodes * (COMPONENTS * velocity.gathered + pressure.gathered),
  };
}

interface ModeledSlab {
  readonly computing: number;
  readonly messaging: number;
  readonly inARowPerIteration: number;
}

/** The seconds of a slab between two cuts. `alone` is the run on one rank, and `spread` that on most. */
export function modelSlab(alone: Measured, spread: Measured, link: Link, unknowns: number, ranks: number): ModeledSlab {
  const { timeNodes } = alone;
  const measuredRanks = spread.perRank.length;
  const predicted = iteration(unknowns, ranks, timeNodes);
  const asMeasured = iteration(spread.unknowns, measuredRanks, timeNodes);
  // What the measured run has sent beyond its prediction is kept.
  const beyond = (figure: 'messagesInARow' | 'messages', expected: number): number =>
    Math.max(0, most(spread, figure, PARTS.solve) / spread.iterations - expected);
  const inARow = predicted.inARow + beyond('messagesInARow', asMeasured.inARow);
  const messages = predicted.messages + beyond('messages', asMeasured.messages);
  // Rank 0 has also sent the coarse solutions.
  const measuredHalo = Math.max(...ofRanks(spread, 'bytes', PARTS.solve).slice(1)) / spread.iterations;
  const halo = measuredHalo * (unknowns / ranks / (spread.unknowns / measuredRanks)) ** (2 / 3);
  const bytes = halo + Float64Array.BYTES_PER_ELEMENT * predicted.gathered;
  const messaging = inARow * link.latencySeconds + messages * link.secondsPerMessage + bytes * link.secondsPerByte;

  const ownNodes = unknowns / timeNodes / UNKNOWNS_PER_NODE / ranks;
  const withSharedNodes = (1 + ownNodes ** (-1 / 3)) ** 3;
  const withCoarseLevels = (predicted.smoothed * ranks) / iteration(unknowns, 1, timeNodes).smoothed;
  const shareOf = (phases: string[]): number => (most(alone, 'cpuSeconds', phases) * unknowns) / alone.unknowns / ranks;
  const solving = (shareOf(PARTS.solve) / alone.iterations) * withSharedNodes * withCoarseLevels;
  const iterations = spread.iterations / spread.slabs;
  return {
    computing: shareOf(PARTS.assembly) / alone.slabs + iterations * solving,
    messaging: iterations * messaging,
    inARowPerIteration: inARow,
  };
}
