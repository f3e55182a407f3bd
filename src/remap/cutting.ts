import { type GapSurvey, gridOfDepth, liesInGap, sameOctant, surveyGaps } from '../gaps/refinement.js';
import type { Cutter } from '../geometry/cut/cutter.js';
import { cutterIn } from '../geometry/cut/periodic-cutter.js';
import { type CutMesh, cutMesh } from '../mesh/cut-mesh.js';
import type { Grid } from '../mesh/grid.js';
import { buildOctree } from '../mesh/octree.js';
import type { Partition } from '../mesh/partition.js';
import { Places } from '../mesh/places.js';
import { timeOfCut } from '../motion/frame.js';
import type { Nearness, Problem, Refinement } from '../problem/problem.js';
import { InputError } from '../support/errors.js';
import { memoized } from '../support/memo.js';
import { cutInteriors } from './interiors.js';

/** The work on a leaf, by its place. A cut leaf has wider rows, and more points with each facet until its rule is thinned. */
const WEIGHTS = { outside: 0.02, inside: 1, near: 1.5 };
const FACET = { weight: 0.4, most: 12 };

/** Between two near walls there are few roots. Long aggregates would leave too few unknowns to meet both, and lock. */
const ROOT_FRACTION_IN_GAPS = 0.03;

export function weightOf(leaf: number, grid: Grid, places: Places): number {
  const place = places.of(leaf);
  return (
    WEIGHTS[place] +
    (place === 'near' ? FACET.weight * places.cutter.countFacets(...grid.boundsOf(leaf), FACET.most) : 0)
  );
}

/** The finest level that the case asks for, gaps apart. */
function askedDepth({ bodies, boxes, adapt }: Refinement): number {
  return Math.max(adapt?.levels ?? 0, ...[...bodies, ...boxes].map(({ levels }) => levels));
}

export interface CutRequest {
  readonly time: number;
  readonly previous?: Partition;
  /** Octants to split besides those near bodies, in boxes and in gaps. They are of the previous grid, if there is one. */
  readonly alsoSplit?: Iterable<number>;
  readonly ignoresGaps?: boolean;
  /** Whether the mesh is for the one slab that ends at its time. */
  readonly looksBack?: boolean;
}

/** Whether the case asks to halve the cells of a level that lie in a box, or within a margin of it. */
export function asksToSplit(
  { bodies, boxes }: Refinement,
  cutter: Cutter,
  level: number,
  [low, high]: readonly number[][],
  marginFor: (levels: number) => number = () => 0,
): boolean {
  const grown = (by: number): [number[], number[]] => [low.map((from) => from - by), high.map((to) => to + by)];
  const inBox = ({ min, max, levels }: Refinement['boxes'][number]): boolean => {
    const [from, to] = grown(marginFor(levels));
    return levels > level && from.every((start, axis) => start < max[axis] && to[axis] > min[axis]);
  };
  const nearBody = ({ levels, distance }: Nearness, body: number): boolean =>
    levels > level && cutter.nearSolids(...grown(distance + marginFor(levels))).includes(body);
  return boxes.some(inBox) || bodies.some(nearBody);
}

/** How far beyond the box a wall can have a bearing on the cells that are halved. */
function sightOf({ box, cells }: Problem['grid'], { bodies }: Refinement): number {
  const edges = cells.map((count, axis) => (box[1][axis] - box[0][axis]) / count);
  return Math.max(...edges) + Math.max(0, ...bodies.map(({ distance }) => distance));
}

function cutterAt(problem: Problem, time: number): Cutter {
  const { bodies, grid, refinement } = problem;
  const solids = bodies.map((body) => ({ surface: body.surfaceAt(timeOfCut(problem, time)), domain: body.domain }));
  return cutterIn(grid, solids, sightOf(grid, refinement));
}

/** Where the octants lie, and the refinement that the case asks for near the bodies and in its boxes. */
export function refinementAt(
  problem: Problem,
  grid: Grid,
  time: number,
  cutter = cutterAt(problem, time),
): { places: Places; splits(octant: number): boolean } {
  const { refinement } = problem;
  const places = new Places(grid, cutter);
  const splits = memoized(
    (octant: number) =>
      asksToSplit(refinement, places.cutter, grid.levelOf(octant), grid.boundsOf(octant)) &&
      places.of(octant) !== 'outside',
  );
  return { places, splits };
}

/** Refines and partitions the tree, cuts it with the bodies where they are at a time, and aggregates its cells. */
export async function cutAt(problem: Problem, request: CutRequest): Promise<CutMesh & { gaps?: GapSurvey }> {
  const { comm, method, clock } = problem;
  const { time, ignoresGaps } = request;
  const cutter = cutterAt(problem, time);
  const gaps = ignoresGaps ? undefined : await surveyGaps(problem, cutter);
  // The lattice is no finer than the tree needs, so that a mesh without gaps pays nothing for them.
  const depth = Math.max(askedDepth(problem.refinement), gaps?.depth ?? 0);
  const grid = gridOfDepth(problem.grid, depth);
  const alsoSplit = [
    ...Array.from(request.alsoSplit ?? [], (octant) => sameOctant(octant, request.previous?.grid ?? grid, grid)),
    ...(gaps?.splits.map((octant) => sameOctant(octant, gaps.grid, grid)) ?? []),
  ];
  const previous = request.previous?.grid.depth === depth ? request.previous : undefined;
  const { places, splits } = refinementAt(problem, grid, time, cutter);
  const weigh = (leaf: number): number => (comm.size === 1 ? 1 : weightOf(leaf, grid, places));
  const tree = await buildOctree(comm, grid, { splits, alsoSplit, weigh, previous });
  const isInGap = gaps?.baseCells.size ? (leaf: number): boolean => liesInGap(gaps, leaf, grid) : undefined;
  const rootFractionOf = (leaf: number): number =>
    isInGap?.(leaf) ? Math.min(ROOT_FRACTION_IN_GAPS, method.rootFraction) : method.rootFraction;
  const mesh = await cutMesh(tree, places, rootFractionOf, clock);
  if (!(await comm.any(mesh.cells.ownCount > 0))) {
    throw new InputError(
      `bodies: the domain is empty at t = ${time}: the bodies leave nothing of mesh.box. Check their \`domain\`, \`scale\` and \`offset\`.`,
    );
  }
  return { ...mesh, gaps, liesInGap: isInGap, interiors: await cutInteriors(problem, tree, timeOfCut(problem, time)) };
}
