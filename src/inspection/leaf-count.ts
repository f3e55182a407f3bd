import type { Case } from '../case/case.js';
import type { Cutter } from '../geometry/cut/cutter.js';
import { Grid } from '../mesh/grid.js';
import type { Place } from '../mesh/places.js';
import { asksToSplit } from '../remap/cutting.js';
import { refinementOf } from '../simulation/problem.js';
import { sampleIndices } from '../support/sampling.js';

/** The most blocks that are followed from one halving to the next. The others are stood for by these. */
const MOST_BLOCKS = 3000;

/** A box of whole base cells or an octant, in units of base cells. */
export interface Block {
  readonly from: number[];
  readonly to: number[];
  readonly level: number;
}

const widthsOf = ({ from, to }: Block): number[] => to.map((end, axis) => end - from[axis]);
export const cellsIn = (block: Block): number => widthsOf(block).reduce((count, width) => count * Math.ceil(width), 1);

function halves(block: Block, axis: number, at: number): Block[] {
  return [
    { ...block, to: block.to.with(axis, at) },
    { ...block, from: block.from.with(axis, at) },
  ];
}

export function split(block: Block): Block[] {
  const widths = widthsOf(block);
  const longest = widths.indexOf(Math.max(...widths));
  if (widths[longest] > 1) return halves(block, longest, block.from[longest] + (widths[longest] >> 1));
  return widths.reduce(
    (parts, width, axis) => parts.flatMap((part) => halves(part, axis, block.from[axis] + width / 2)),
    [{ ...block, level: block.level + 1 }],
  );
}

export interface Inspection {
  readonly low: number[];
  readonly high: number[];
  readonly where: Place;
  /** Whether some cell of the block is halved. It is right but for a few cells that the 2:1 balance decides. */
  readonly isRefined: boolean;
}

export const wholeGrid = ({ mesh }: Case): Block => ({ from: mesh.cells.map(() => 0), to: mesh.cells, level: 0 });

/** Tells of any block what a run would make of it, without building the mesh. */
export function inspector(theCase: Case, cutter: Cutter): (block: Block) => Inspection {
  const grid = new Grid(theCase.mesh, 0);
  const refinement = refinementOf(theCase);
  return (block) => {
    const [low, high] = [block.from, block.to].map((point) => point.map((value, axis) => grid.coordinate(axis, value)));
    const edge = Math.max(...widthsOf(block).map((width, axis) => (high[axis] - low[axis]) / Math.ceil(width)));
    // The 2:1 balance also splits the neighbors of an octant that is split twice more.
    const marginFor = (levels: number): number => (levels > block.level + 1 ? edge / 2 : 0);
    const where = cutter.classify(low, high);
    return {
      low,
      high,
      where,
      isRefined: where !== 'outside' && asksToSplit(refinement, cutter, block.level, [low, high], marginFor),
    };
  };
}

/** About how many leaves of the refined mesh have their middle in the domain. The cost does not grow with the mesh. */
export const countLeaves = (theCase: Case, cutter: Cutter): number => censusOfLeaves(theCase, cutter).leaves;

export interface Census {
  readonly leaves: number;
  /** Those that a wall may pass through, wherever their middle is. */
  readonly atWalls: number;
}

export function censusOfLeaves(theCase: Case, cutter: Cutter): Census {
  const inspect = inspector(theCase, cutter);
  let leaves = 0;
  let atWalls = 0;
  for (let weight = 1, blocks = [wholeGrid(theCase)]; ;) {
    const parts = blocks.flatMap((block) => {
      const { low, high, where, isRefined } = inspect(block);
      if (isRefined || (where === 'near' && cellsIn(block) > 1)) return split(block);
      if (where === 'near') atWalls += weight;
      const middle = low.map((from, axis) => (from + high[axis]) / 2);
      if (cutter.classify(middle, middle) !== 'outside') leaves += weight * cellsIn(block);
      return [];
    });
    if (parts.length === 0) return { leaves, atWalls };
    blocks = sampleIndices(parts.length, MOST_BLOCKS).map((index) => parts[index]);
    weight *= parts.length / blocks.length;
  }
}
