// A mesh can follow walls that close, but not walls that roll or slide on each other by more than the gap between them.
// Such a slab is cut at its end, where the bodies are expected to be. That is sound while their gaps change little.
import type { Facing } from '../../gaps/facing.js';
import { Link } from './links.js';
import { type Pair, sizeOf } from './pairs.js';
import { isSameSide, type Scene } from './scene.js';

/** By how many times a gap may change in such a slab, and by how many the mesh may have it wrong. */
const [MOST_CHANGE, MOST_MISS] = [2, 1.25];
/** Walls that meet at less than this share of their speed only graze, as the corners of a faceted ball do when it rolls. */
const GRAZING = 0.1;
/** A body may end this share of its way from where the mesh has it. */
const MISSED_SHARE = 0.1;

/** One gap's width in two scenes, or the roughness if that is more. */
interface Widths {
  readonly before: number;
  readonly after: number;
}

function facingsWithin(scene: Scene, pair: Pair, reach: number): Facing[] {
  const { own, roughness } = pair;
  const margin = (gap: number): number => Math.min(sizeOf(own.solid), Math.max(gap, roughness)) / 2;
  return scene.facings(pair, { depth: roughness, reach: reach + roughness, margin });
}

/** The narrowest on each side of the body. */
function sidesWithin(scene: Scene, pair: Pair, reach: number): Facing[] {
  const sides: Facing[] = [];
  for (const facing of facingsWithin(scene, pair, reach))
    if (!sides.some((side) => isSameSide(side, facing))) sides.push(facing);
  return sides;
}

/** Whether walls that touch still move towards each other. A backward difference would answer their stop with a rebound. */
function isStriking(pair: Pair, start: Scene, end: Scene): boolean {
  const least = Math.max(pair.roughness, GRAZING * start.wayTo(end, pair)) / (end.time - start.time);
  return sidesWithin(start, pair, MOST_CHANGE * pair.roughness).some(
    (side) => -new Link(start, pair, side, side.normal).speedAt(start.time) > least,
  );
}

/** On each side of a body where the later scene has a gap below `reach`. */
function widthsOf(pair: Pair, earlier: Scene, later: Scene, reach: number): Widths[] {
  const sides = sidesWithin(later, pair, reach);
  if (sides.length === 0) return [];
  const before = facingsWithin(earlier, pair, MOST_CHANGE * (sides.at(-1)!.gap + pair.roughness));
  return sides.map((side) => ({
    before: Math.max(pair.roughness, before.find((facing) => isSameSide(facing, side))?.gap ?? Infinity),
    after: Math.max(pair.roughness, side.gap),
  }));
}

/** What the walls of some pairs do from one scene to another: some close, or else some roll or slide, or all keep apart. */
export function encounterOf(pairs: readonly Pair[], start: Scene, end: Scene): 'closing' | 'rolling' | 'apart' {
  const near = start.withImages(pairs);
  if (near.some((pair) => isStriking(pair, start, end))) return 'closing';
  const gaps = near.flatMap((pair) => {
    const way = start.wayTo(end, pair);
    return widthsOf(pair, start, end, way).filter(({ after }) => after < way);
  });
  if (gaps.some(({ before, after }) => before > MOST_CHANGE * after)) return 'closing';
  return gaps.some(({ before, after }) => after < MOST_CHANGE * before) ? 'rolling' : 'apart';
}

/** Whether a mesh that is cut for one scene serves for another, both reached from `start`. */
export function servesFor(pairs: readonly Pair[], start: Scene, cut: Scene, found: Scene): boolean {
  return found.withImages(pairs).every((pair) => {
    const miss = cut.travelTo(found, pair.own);
    if (miss > MISSED_SHARE * start.travelTo(found, pair.own) + pair.roughness) return false;
    const reach = cut.wayTo(found, pair) / (MOST_MISS - 1);
    return [widthsOf(pair, cut, found, reach), widthsOf(pair, found, cut, reach)]
      .flat()
      .every(({ before, after }) => before <= MOST_MISS * after);
  });
}
