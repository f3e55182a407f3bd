import { Basis } from '../forms/basis.js';
import { KUHN_VERTICES } from '../geometry/kuhn.js';
import { Centers } from '../mesh/aggregation.js';
import type { CutMesh } from '../mesh/cut-mesh.js';
import { patchesAround } from '../mesh/patches.js';
import { indicesWhere } from '../support/arrays.js';
import { KeyIndex } from '../support/key-index.js';
import { NodeLattice } from './lattice.js';

/** What a node's value may be taken from: the polynomial of another cell, named by its key. */
interface Dependence {
  readonly cell: number;
  /** A hanging node lies on that coarser cell. Otherwise the node is in no root, and that cell is its nearest. */
  readonly hanging: boolean;
}

/** The Lagrange nodes of this rank's cells. */
export interface Nodes {
  readonly mesh: CutMesh;
  readonly basis: Basis;
  readonly lattice: NodeLattice;
  readonly keys: Float64Array;
  readonly index: KeyIndex;
  /** The nodes of each cell. */
  readonly ofCell: Int32Array;
  readonly dependences: ReadonlyMap<number, Dependence>;
}

function dependenceOf(
  { cells, root }: CutMesh,
  patch: number[],
  point: number[],
  order: number,
  centers: Centers,
): Dependence | undefined {
  const coarser = patch.filter((cell) => point.some((value) => value % cells.size[cells.leaf[cell]] !== 0));
  if (coarser.length > 0) return { cell: Math.min(...coarser.map((cell) => cells.keys[cell])), hanging: true };
  if (patch.some((cell) => root[cell] === cells.keys[cell])) return undefined;
  return {
    cell: root[
      centers.nearest(
        point.map((value) => value / order),
        patch,
        root,
      )
    ],
    hanging: false,
  };
}

export function numberNodes(mesh: CutMesh, order: number): Nodes {
  const { cells, root } = mesh;
  const basis = Basis.of(cells.dimension, order);
  const lattice = new NodeLattice(cells.grid, order);
  // Keys are linear in the point, so a node's is its leaf's plus a step that depends on the simplex alone.
  const steps = KUHN_VERTICES[cells.dimension].map((vertices) =>
    basis.nodes.map((node) =>
      node.reduce(
        (step, count, k) => step + count * lattice.key(vertices[k][0], vertices[k][1], vertices[k][2] ?? 0),
        0,
      ),
    ),
  );
  const stepOf = Float64Array.from(steps.flat());
  const { corner, size, leaf: leafOf, shape, piece, firstCell } = cells;
  const originOf = (leaf: number): number =>
    order * lattice.key(corner[3 * leaf], corner[3 * leaf + 1], corner[3 * leaf + 2]);

  const wraps = cells.grid.periods.some(Boolean);
  const keyAt = (leaf: number, origin: number, step: number): number =>
    wraps && cells.touchesBox(leaf) ? lattice.wrapped(origin + size[leaf] * step) : origin + size[leaf] * step;

  // Only near a cut or a coarser leaf can a point have several nodes, or a node depend on others.
  const irregular = new KeyIndex();
  const atJump = Array.from(cells.tree.leaves, (_, leaf) => cells.touchesCoarser(leaf));
  for (const cell of indicesWhere(
    cells.count,
    (at) => piece[at] !== undefined || root[at] !== cells.keys[at] || atJump[leafOf[at]],
  )) {
    for (const step of steps[shape[cell]]) irregular.add(keyAt(leafOf[cell], originOf(leafOf[cell]), step));
  }

  const patchesAt = new Array<number[][] | undefined>(irregular.size);
  const centers = new Centers(cells.grid);
  const index = new KeyIndex(Math.ceil(cells.tree.leaves.length * (order + 0.2) ** cells.dimension));
  const ofCell = new Int32Array(cells.ownCount * basis.size);
  const dependences = new Map<number, Dependence>();
  const irregularNode = (cell: number, key: number, at: number): number => {
    const patches = (patchesAt[at] ??= patchesAround(mesh, lattice.pointOf(key), order));
    const copy = patches.length > 1 ? patches.findIndex((patch) => patch.includes(cell)) : 0;
    const known = index.size;
    const node = index.add(key + lattice.key(0, 0, 0, copy));
    const dependence = node === known && dependenceOf(mesh, patches[copy], lattice.pointOf(key), order, centers);
    if (dependence) dependences.set(node, dependence);
    return node;
  };
  // The nodes of the leaf at hand, by their place in it: its cells share most of them.
  const placeOf = Int32Array.from(stepOf, (step) => stepOf.indexOf(step));
  const inLeaf = new Int32Array(stepOf.length);
  const numberLeaf = (leaf: number): void => {
    const origin = originOf(leaf);
    inLeaf.fill(-1);
    for (let cell = firstCell[leaf], slot = cell * basis.size; cell < firstCell[leaf + 1]; cell++) {
      for (let own = shape[cell] * basis.size, end = own + basis.size; own < end; own++, slot++) {
        if ((ofCell[slot] = inLeaf[placeOf[own]]) >= 0) continue;
        const key = keyAt(leaf, origin, stepOf[own]);
        const at = irregular.find(key);
        ofCell[slot] = at < 0 ? index.add(key) : irregularNode(cell, key, at);
        if (at < 0 || patchesAt[at]!.length === 1) inLeaf[placeOf[own]] = ofCell[slot];
      }
    }
  };
  for (let leaf = 0; leaf < cells.tree.leaves.length; leaf++) numberLeaf(leaf);
  return { mesh, basis, lattice, keys: index.keys, index, ofCell, dependences };
}
