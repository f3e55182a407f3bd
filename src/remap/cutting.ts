import type { Cutter } from '../geometry/cut/cutter.js';
import { cutterIn } from '../geometry/cut/periodic-cutter.js';
import { type CutMesh, cutMesh } from '../mesh/cut-mesh.js';
import { Grid } from '../mesh/grid.js';
import { buildOctree } from '../mesh/octree.js';
import type { Partition } from '../mesh/partition.js';
import { Places } from '../mesh/places.js';
import type { Nearness, Problem, Refinement } from '../problem/problem.js';
import { InputError } from '../support/errors.js';
import { memoized } from '../support/memo.js';
import { cutInteriors } from './interiors.js';

/** The work on a leaf, by its place. A cut leaf has wider rows, and more points with each facet until its rule is thinned. */
const WEIGHTS = { outside: 0.02, inside: 1, near: 1.5 };
const FACET = { weight: 0.4, most: 12 };

export function weightOf(leaf: number, grid: Grid, places: Places): number {
  const place = places.of(leaf);
  return (
    WEIGHTS[place] +
    (place === 'near' ? FACET.weight * places.cutter.countFacets(...grid.boundsOf(leaf), FACET.most) : 0)
  );
}

function createGrid({ grid, refinement: { bodies, boxes, adapt } }: Pick<Problem, 'grid' | 'refinement'>): Grid {
  return new Grid(grid, Math.max(adapt?.levels ?? 0, ...[...bodies, ...boxes].map(({ levels }) => levels)));
}

export interface CutRequest {
  readonly time: number;
  readonly previous?: Partition;
  /** Octants to split besides those near bodies and in boxes. */
  readonly alsoSplit?: Iterable<number>;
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

/** The bodies where they are at a time, and the refinement that the case asks for near them and in its boxes. */
export function refinementAt(
  { bodies, refinement, grid: settings }: Problem,
  grid: Grid,
  time: number,
): { places: Places; splits(octant: number): boolean } {
  const solids = bodies.map((body) => ({ surface: body.surfaceAt(time), domain: body.domain }));
  const places = new Places(grid, cutterIn(settings, solids, sightOf(settings, refinement)));
  const splits = memoized(
    (octant: number) =>
      asksToSplit(refinement, places.cutter, grid.levelOf(octant), grid.boundsOf(octant)) &&
      places.of(octant) !== 'outside',
  );
  return { places, splits };
}

/** Refines and partitions the tree, cuts it with the bodies where they are at a time, and aggregates its cells. */
export async function cutAt(problem: Problem, { time, previous, alsoSplit = [] }: CutRequest): Promise<CutMesh> {
  const { comm, method, clock } = problem;
  const grid = previous?.grid ?? createGrid(problem);
  const { places, splits } = refinementAt(problem, grid, time);
  const weigh = (leaf: number): number => (comm.size === 1 ? 1 : weightOf(leaf, grid, places));
  const tree = await buildOctree(comm, grid, { splits, alsoSplit, weigh, previous });
  const mesh = await cutMesh(tree, places, method.rootFraction, clock);
  if (!(await comm.any(mesh.cells.ownCount > 0))) {
    throw new InputError(
      `bodies: the domain is empty at t = ${time}: the bodies leave nothing of mesh.box. Check their \`domain\`, \`scale\` and \`offset\`.`,
    );
  }
  return { ...mesh, interiors: await cutInteriors(problem, tree, time) };
}
