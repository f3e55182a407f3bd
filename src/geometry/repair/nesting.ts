import { InputError } from '../../support/errors.js';
import { Groups } from '../../support/groups.js';
import { FacetTree } from '../facet-tree.js';
import { cornersOf } from '../facets.js';
import type { Surface } from '../surface.js';
import { pointAt, type Vector } from '../vector.js';
import { contactOf } from './contact.js';
import { grown, segmentTree, selectFacets } from './facets.js';
import { probe, windingOf } from './rays.js';
import type { Shell } from './shells.js';

/** Pairs of shells whose bounding boxes meet. Each costs a comparison. */
const MAX_PAIRS = 1_000_000;

export interface Nesting {
  /** Per shell: whether it bounds a cavity. */
  readonly isCavity: boolean[];
  /** Whether any two solids overlap or share a face. */
  readonly overlapping: boolean;
}

interface Relation {
  /** Whether the smaller shell lies in the larger one, touching it at most. */
  readonly inside: boolean;
  readonly touching: boolean;
  readonly overlapping: boolean;
}

/**
 * Decides which shells, all facing out, are cavities. One that lies clear inside a solid is, however it was wound. One
 * that reaches the wall round it, or a cavity beside it, may as well be a rib or a strut: there the file decides.
 */
export function nest(surface: Surface, shells: readonly Shell[], tolerance: number): Nesting {
  if (shells.length === 1) return { isCavity: [false], overlapping: false };
  const order = shells.map((_, shell) => shell).sort((a, b) => shells[b].volume - shells[a].volume);
  const ranks = new Int32Array(shells.length);
  order.forEach((shell, rank) => (ranks[shell] = rank));
  const parts = shells.map(({ members }) => selectFacets(surface, members));
  const boxes = parts.map((part) => boxOf(part, tolerance));
  const trees: FacetTree[] = [];

  const parents = new Int32Array(shells.length).fill(-1);
  const contacts = new Groups<number>();
  const overlaps: [number, number][] = [];
  for (const [a, b] of nearPairs(boxes)) {
    const [small, large] = ranks[a] > ranks[b] ? [a, b] : [b, a];
    trees[large] ??= new FacetTree(parts[large]);
    const { inside, touching, overlapping } = relate(parts[small], trees[large], tolerance);
    if (inside && (parents[small] < 0 || ranks[large] > ranks[parents[small]])) parents[small] = large;
    if (overlapping) overlaps.push([small, large]);
    if (!touching) continue;
    contacts.add(small, large);
    contacts.add(large, small);
  }

  const isCavity = shells.map(() => false);
  for (const shell of order) {
    const parent = parents[shell];
    if (parent < 0 || isCavity[parent]) continue;
    const { inward } = shells[shell];
    const joined = contacts.get(shell)?.some((other) => other === parent || shells[other].inward !== inward);
    isCavity[shell] = !joined || inward !== shells[parent].inward;
  }
  return { isCavity, overlapping: overlaps.some(([a, b]) => !isCavity[a] && !isCavity[b]) };
}

/** The lowest and the highest corner of the box round the facets. */
function boxOf({ vertices, facets }: Surface, margin: number): [Vector, Vector] {
  const [low, high] = [pointAt(vertices, facets[0]), pointAt(vertices, facets[0])];
  for (const vertex of facets) {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], vertices[3 * vertex + axis]);
      high[axis] = Math.max(high[axis], vertices[3 * vertex + axis]);
    }
  }
  return [grown(low, -margin), grown(high, margin)];
}

function nearPairs(boxes: readonly [Vector, Vector][]): [number, number][] {
  const diagonals = boxes.map((_, box) => [2 * box, 2 * box + 1] as const);
  const tree = segmentTree(Float64Array.from(boxes.flat(2)), diagonals);
  const pairs: [number, number][] = [];
  boxes.forEach(([low, high], box) => {
    if (tree.search(low, high, (other) => other < box && pairs.push([other, box]) > MAX_PAIRS)) {
      throw new InputError(
        `more than ${MAX_PAIRS.toLocaleString('en-US')} pairs of shells lie across each other, which is the limit. ` +
          'Join them into one solid before the export.',
      );
    }
  });
  return pairs;
}

function relate(small: Surface, large: FacetTree, tolerance: number): Relation {
  let [touching, overlapping, within, without] = [false, false, false, false];
  const locate = (corners: Vector[]): void => {
    if (windingOf(probe(large, corners, tolerance)) > 0) within = true;
    else without = true;
  };
  locate(cornersOf(small, 0));
  for (let facet = 0; 3 * facet < small.facets.length && !(within && without); facet++) {
    const corners = cornersOf(small, facet);
    const [low, high] = boxOf(selectFacets(small, [facet]), tolerance);
    let touches = false;
    const overlaps = large.search(low, high, (other) => {
      const contact = contactOf(corners, cornersOf(large.surface, other), tolerance);
      touches ||= contact !== 'none';
      return contact === 'overlap';
    });
    overlapping ||= overlaps;
    touching ||= touches;
    // Only a facet in contact can leave the larger shell, which shows near its corners.
    if (touches) for (const corner of corners) locate(shrunkTo(corner, corners));
  }
  return { inside: !without, touching: touching || within === without, overlapping: overlapping || within === without };
}

function shrunkTo(corner: Vector, triangle: readonly Vector[]): Vector[] {
  return triangle.map((point) => point.map((value, axis) => corner[axis] + (value - corner[axis]) / 1000));
}
