// A model of a slab of 3D flow on many ranks, from what was counted on few. docs/scaling.md gives its assumptions.
import { groupSize } from '../../src/algebra/gathering.js';
import { COARSEST_UNKNOWNS, isGathered } from '../../src/space/levels.js';
import type { Link } from './link.js';

/** What was measured. Counts are per slab, and of the busiest rank. */
export interface Counts {
  readonly timeNodes: number;
  /** On one rank. */
  readonly secondsPerUnknown: number;
  /** The rest is of the run on most ranks. */
  readonly ranks: number;
  readonly unknowns: number;
  readonly iterations: number;
  /** Its iterations over those of one rank, and its busiest rank's work over the mean. */
  readonly moreIterations: number;
  readonly imbalance: number;
  readonly inSolves: Messages;
  readonly elsewhere: Messages;
  readonly bytes: number;
}

interface Messages {
  readonly inARow: number;
  readonly sent: number;
}

const NEIGHBORS = 26;
/** Per node of the velocity: its three components, and the pressure at every eighth. */
const UNKNOWNS_PER_NODE = 3 + 1 / 8;

/** The messages of a V-cycle, and its busiest rank's unknowns on all levels. A level has an eighth of the one above. */
function cycle(finest: number, allRanks: number): Messages & { load: number } {
  let [count, ranks, inARow, sent, load] = [finest, allRanks, 0, 0, 0];
  do {
    load += count / ranks;
    if (ranks > 1) inARow += 2;
    sent += 2 * Math.min(NEIGHBORS, ranks - 1);
    count /= 8;
    while (isGathered(count, ranks)) {
      inARow += 2;
      sent += groupSize(ranks);
      ranks = Math.ceil(ranks / groupSize(ranks));
    }
  } while (count > COARSEST_UNKNOWNS);
  return { inARow, sent, load: load + count };
}

/** Per time node a cycle for the velocity, one for the pressure and a smoothing of its mass; then a product and a sum. */
function iteration(nodes: number, ranks: number, timeNodes: number): Messages {
  const [velocity, pressure] = [cycle(nodes, ranks), cycle(nodes / 8, ranks)];
  const sum = Math.ceil(Math.log2(ranks)) + 1;
  return {
    inARow: timeNodes * (velocity.inARow + pressure.inARow + 2) + 1 + sum,
    sent: timeNodes * (velocity.sent + pressure.sent + 2 * NEIGHBORS) + NEIGHBORS + sum,
  };
}

export function modelSlab(
  counts: Counts,
  link: Link,
  unknowns: number,
  ranks: number,
): { computing: number; messaging: number; inARowPerIteration: number } {
  const nodesOf = (all: number): number => all / counts.timeNodes / UNKNOWNS_PER_NODE;
  const nodes = nodesOf(unknowns);
  const [predicted, then] = [
    iteration(nodes, ranks, counts.timeNodes),
    iteration(nodesOf(counts.unknowns), counts.ranks, counts.timeNodes),
  ];
  /** What the measured run has sent beyond the prediction is kept, and what is outside the solves grows as log P. */
  const inSolves = (kind: keyof Messages): number =>
    counts.iterations * predicted[kind] + Math.max(0, counts.inSolves[kind] - counts.iterations * then[kind]);
  const inSlab = (kind: keyof Messages): number =>
    inSolves(kind) + (counts.elsewhere[kind] * Math.log2(ranks)) / Math.log2(counts.ranks);
  const bytes = counts.bytes * (unknowns / ranks / (counts.unknowns / counts.ranks)) ** (2 / 3);

  const withSharedNodes = (1 + (nodes / ranks) ** (-1 / 3)) ** 3;
  const withCoarseLevels = (cycle(nodes, ranks).load * ranks) / cycle(nodes, 1).load;
  const excess = counts.moreIterations * counts.imbalance * withSharedNodes * withCoarseLevels;
  return {
    computing: (excess * counts.secondsPerUnknown * unknowns) / ranks,
    messaging:
      inSlab('inARow') * link.latencySeconds + inSlab('sent') * link.secondsPerMessage + bytes * link.secondsPerByte,
    inARowPerIteration: inSolves('inARow') / counts.iterations,
  };
}
