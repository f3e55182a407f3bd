import { FacetTree } from '../geometry/facet-tree.js';
import { type Affine, applyAffine } from '../geometry/motion/affine.js';
import type { RigidBody } from '../geometry/motion/body.js';
import type { Discretization } from '../space/discretization.js';
import type { Space } from '../space/space.js';
import { indicesWhere, range } from '../support/arrays.js';
import { Groups } from '../support/groups.js';
import type { Extension } from './extension.js';
import { distanceFromImages, Images } from './periodic-collars.js';

/** How a vertex is bound to a body. */
const [BY_ROOT, BY_WALL] = [1, 2];

export interface RigidExtension extends Extension {
  /** Why it does not follow every wall. Empty if it does. */
  readonly obstacle: string;
  /** The bodies that bound no fluid, and so do not move the mesh. */
  readonly hidden: readonly RigidBody[];
}

/** Bodies that move as one, and the vertices that are to move with them. */
interface Collar {
  readonly bodies: readonly RigidBody[];
  readonly marks: Float64Array;
}

/**
 * Marks the vertices of the cells that hold some bodies' walls, which keeps those exact, and of the cells' roots, which
 * keeps the map affine on each aggregate and so the extension exact for polynomials.
 */
async function markCollar(
  { nodes, layout, elements: { dofStart, dofs } }: Space,
  isMember: (body: number) => boolean,
): Promise<Float64Array> {
  const { cells, root } = nodes.mesh;
  const marks = new Float64Array(layout.size);
  const mark = (cell: number, value: number): void => {
    for (let at = dofStart[cell]; at < dofStart[cell + 1]; at++) marks[dofs[at]] = Math.max(marks[dofs[at]], value);
  };
  const hasWall = (cell: number): boolean => cells.piece[cell]?.wallSolids.some(isMember) ?? false;
  // On a refined tree a whole cell is aggregated too if it hangs on an aggregated one, which can recur at each level.
  const hangsOnCollar = (cell: number): boolean =>
    !cells.piece[cell] &&
    root[cell] !== cells.keys[cell] &&
    dofs.subarray(dofStart[cell], dofStart[cell + 1]).some((dof) => marks[dof] > 0);
  for (let round = 0; round <= cells.grid.depth; round++) {
    const roots = new Groups<number>();
    for (const cell of indicesWhere(cells.ownCount, round === 0 ? hasWall : hangsOnCollar)) {
      mark(cell, round === 0 ? BY_WALL : BY_ROOT);
      roots.add(cells.ownerOf(root[cell]), root[cell]);
    }
    for (const keys of (await layout.comm.deliver(roots)).values())
      for (const key of keys) mark(cells.find(key), BY_ROOT);
    await layout.maximize(marks);
  }
  return marks;
}

/** Each vertex's distance from a collar: from its surfaces, less the collar's mean width, and zero on the collar itself. */
async function distancesFrom(
  { bodies, marks }: Collar,
  { layout, nodes }: Space,
  positions: number[][],
  cutTime: number,
): Promise<Float64Array> {
  const { periods } = nodes.lattice.grid;
  const toBodies = bodies.map((body) => distanceFromImages(FacetTree.of(body.surfaceAt(cutTime)), periods));
  const distances = Float64Array.from(positions, (position) =>
    toBodies.reduce((least, distance) => Math.min(least, distance(position)), Infinity),
  );
  const counted = marks.map(Math.sign);
  layout.scatter(counted);
  const [sum, count] = await layout.comm.sum([
    counted.reduce((total, one, i) => total + one * distances[i], 0),
    counted.reduce((a, b) => a + b, 0),
  ]);
  return distances.map((distance, i) =>
    count === 0 ? Infinity : marks[i] ? 0 : Math.max(distance - sum / count, (0.5 * sum) / count),
  );
}

/** Adds each vertex's share of one component of a motion. `points` has three coordinates for each. */
function addShares(
  field: Float64Array,
  shares: Float64Array,
  motion: Affine,
  axis: number,
  points: Float64Array,
): void {
  for (let vertex = 0; vertex < shares.length; vertex++)
    field[vertex] += shares[vertex] * applyAffine(motion, axis, points, 3 * vertex);
}

/**
 * Moves a collar of cells rigidly with each body, and blends between the collars and the box by inverse distance. Each
 * component is blended apart, so the mesh slides along the box. Where the walls of bodies that move differently share a
 * vertex, or a wall's cell must move across the box, some walls are not followed.
 */
export async function rigidExtension(
  discretization: Discretization,
  bodies: readonly RigidBody[],
  cutTime: number,
  walls: number[][],
): Promise<RigidExtension> {
  const space = await discretization.space(1, undefined);
  const {
    layout,
    nodes: { lattice },
  } = space;
  const axes = range(walls.length);
  const motions = bodies.map(({ motionKey }) => motionKey);
  const collars: Collar[] = [];
  for (const motion of new Set(motions)) {
    collars.push({
      bodies: bodies.filter((_, i) => motions[i] === motion),
      marks: await markCollar(space, (body) => motions[body] === motion),
    });
  }
  const positions = Array.from(layout.keys, (key) => lattice.positionOf(key));
  const distances: Float64Array[] = [];
  for (const collar of collars) distances.push(await distancesFrom(collar, space, positions, cutTime));

  const { cells } = space.nodes.mesh;
  const images = collars.map((collar) => new Images(collar.bodies, cutTime, lattice.grid.periods));
  const beside = images.map((own) => {
    const points = new Float64Array(3 * positions.length);
    positions.forEach((position, vertex) => points.set(own.beside(position), 3 * vertex));
    return points;
  });

  let obstacle = '';
  for (const [
    k,
    {
      bodies: [body],
    },
  ] of collars.entries()) {
    const hasWall = (cell: number): boolean =>
      cells.piece[cell]?.wallSolids.some((solid) => motions[solid] === body.motionKey) ?? false;
    if (images[k].isCrowded(cells, hasWall)) obstacle = `the cut cells of "${body.name}" meet those of its image`;
  }
  const shares = collars.map(() => axes.map(() => new Float64Array(layout.size)));
  positions.forEach((position, vertex) => {
    const walled = collars.filter(({ marks }) => marks[vertex] === BY_WALL);
    if (walled.length > 1)
      obstacle = `the cut cells of ${walled.map((collar) => `"${collar.bodies[0].name}"`).join(' and ')} meet`;
    const holding = walled.length > 0 ? walled : collars.filter(({ marks }) => marks[vertex] > 0);
    const pulls = collars.map((collar, k) =>
      holding.length > 0 ? Number(holding.includes(collar)) : 1 / distances[k][vertex],
    );
    const pull = pulls.reduce((a, b) => a + b);
    for (const axis of axes) {
      const toBox = walls[axis].reduce((least, wall) => Math.min(least, Math.abs(position[axis] - wall)), Infinity);
      const [body] = walled[0]?.bodies ?? [];
      if (toBox === 0 && body?.movesAlong[axis]) obstacle = `the cut cells of "${body.name}" meet the box`;
      if (toBox > 0 && pull > 0)
        pulls.forEach(
          (own, k) =>
            (shares[k][axis][vertex] =
              (own * images[k].fading(position, distances[k][vertex])) /
              (holding.length > 0 ? pull : pull + 1 / toBox)),
        );
    }
  });
  obstacle = await layout.comm.reduce(obstacle, (a, b) => a || b);
  const isHidden = (k: number): boolean => distances[k].every((distance) => distance === Infinity);
  const shown = await layout.comm.max(collars.map((_, k) => Number(!isHidden(k))));

  const moving = range(collars.length).filter((k) => collars[k].bodies[0].moves);
  return {
    space,
    obstacle,
    hidden: collars.flatMap((collar, k) => (shown[k] ? [] : collar.bodies)),
    async extend(time, fields) {
      for (const k of moving) {
        collars[k].bodies[0].motionSince(cutTime, time).forEach((motion, kind) => {
          for (const axis of axes) addShares(fields[kind][axis], shares[k][axis], motion, axis, beside[k]);
        });
      }
    },
  };
}
