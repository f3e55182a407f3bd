import { Cutter } from '../geometry/cut/cutter.js';
import { type CutMesh, cutMesh } from '../mesh/cut-mesh.js';
import { Grid } from '../mesh/grid.js';
import { buildOctree } from '../mesh/octree.js';
import type { Partition } from '../mesh/partition.js';
import { InputError } from '../support/errors.js';
import type { Problem, Refinement } from './problem.js';

/** The work on a leaf, by its place. A cut leaf has wider rows, and more points with each facet until its rule is thinned. */
const WEIGHTS = { outside: 0.02, inside: 1, near: 1.5 };
const FACET = { weight: 0.4, most: 12 };

function createGrid({ grid, refinement: { bodies, boxes, adapt } }: Pick<Problem, 'grid' | 'refinement'>): Grid {
  return new Grid(grid, Math.max(adapt?.levels ?? 0, ...[...bodies, ...boxes].map(({ levels }) => levels)));
}

export interface CutRequest {
  readonly time: number;
  readonly previous?: Partition;
  /** Octants to split besides those near bodies and in boxes. */
  readonly alsoSplit?: Iterable<number>;
}

/** The bodies where they are at a time, and the refinement that the case asks for near them and in its boxes. */
export function refinementAt(
  { bodies, refinement }: Problem,
  grid: Grid,
  time: number,
): { cutter: Cutter; placeOf(octant: number): keyof typeof WEIGHTS; splits(octant: number): boolean } {
  const cutter = new Cutter(
    grid.dimension,
    bodies.map((body) => ({ surface: body.surfaceAt(time), domain: body.domain })),
  );
  const placeOf = remembered((octant) => cutter.classify(...grid.boundsOf(octant)));
  const splits = remembered((octant) => {
    const level = grid.levelOf(octant);
    const [low, high] = grid.boundsOf(octant);
    const inBox = ({ min, max, levels }: Refinement['boxes'][number]): boolean =>
      levels > level && low.every((from, axis) => from < max[axis] && high[axis] > min[axis]);
    const nearBody = ({ levels, distance }: Refinement['bodies'][number], body: number): boolean =>
      levels > level &&
      cutter
        .nearSolids(
          low.map((from) => from - distance),
          high.map((to) => to + distance),
        )
        .includes(body);
    return (refinement.boxes.some(inBox) || refinement.bodies.some(nearBody)) && placeOf(octant) !== 'outside';
  });
  return { cutter, placeOf, splits };
}

function remembered<T>(compute: (octant: number) => T): (octant: number) => T {
  const known = new Map<number, T>();
  return (octant) => known.get(octant) ?? known.set(octant, compute(octant)).get(octant)!;
}

/** Refines and partitions the tree, cuts it with the bodies where they are at a time, and aggregates its cells. */
export async function cutAt(problem: Problem, { time, previous, alsoSplit = [] }: CutRequest): Promise<CutMesh> {
  const { comm, method, clock } = problem;
  const grid = previous?.grid ?? createGrid(problem);
  const { cutter, placeOf, splits } = refinementAt(problem, grid, time);
  const weigh = (leaf: number): number => {
    const place = comm.size === 1 ? 'inside' : placeOf(leaf);
    return (
      WEIGHTS[place] + (place === 'near' ? FACET.weight * cutter.countFacets(...grid.boundsOf(leaf), FACET.most) : 0)
    );
  };
  const tree = await buildOctree(comm, grid, { splits, alsoSplit, weigh, previous });
  const mesh = await cutMesh(tree, cutter, method.rootFraction, clock);
  if (!(await comm.any(mesh.cells.ownCount > 0))) {
    throw new InputError(
      `bodies: the domain is empty at t = ${time}: the bodies leave nothing of mesh.box. Check their \`domain\`, \`scale\` and \`offset\`.`,
    );
  }
  return mesh;
}
