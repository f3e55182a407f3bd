import { range } from '../support/arrays.js';
import { KeyIndex } from '../support/key-index.js';
import { memoized } from '../support/memo.js';
import type { Nodes } from './nodes.js';

/** The nodes as points in space. One on a seam lies in its lower face, and has an image for the cells at the upper one. */
export interface UnwrappedNodes {
  /** The points of each cell: the nodes by their own numbers, and the images after them. */
  readonly ofCell: Int32Array;
  /** Per image: its node, and a bit for each axis along which it lies a period further on. */
  readonly images: readonly { readonly node: number; readonly axes: number }[];
}

const AXIS_SETS = 8;

export const unwrap = memoized(({ mesh: { cells }, basis, lattice, keys, ofCell }: Nodes): UnwrappedNodes => {
  const { grid, corner, size } = cells;
  const wrapping = range(cells.dimension).filter((axis) => grid.periods[axis] > 0);
  if (wrapping.length === 0) return { ofCell, images: [] };
  const points = ofCell.slice();
  const images = new KeyIndex();
  for (let cell = 0; cell < cells.ownCount; cell++) {
    const leaf = cells.leaf[cell];
    const atUpper = wrapping.filter((axis) => corner[3 * leaf + axis] + size[leaf] === grid.extent[axis]);
    for (let slot = cell * basis.size; atUpper.length > 0 && slot < (cell + 1) * basis.size; slot++) {
      const point = lattice.pointOf(keys[ofCell[slot]]);
      const axes = atUpper.reduce((bits, axis) => bits + (point[axis] === 0 ? 1 << axis : 0), 0);
      if (axes > 0) points[slot] = keys.length + images.add(AXIS_SETS * ofCell[slot] + axes);
    }
  }
  return {
    ofCell: points,
    images: Array.from(images.keys, (key) => ({ node: Math.floor(key / AXIS_SETS), axes: key % AXIS_SETS })),
  };
});

/** The places of the nodes and then of their images, with three coordinates each. */
export function positionsOf(nodes: Nodes): Float64Array {
  const { keys, lattice } = nodes;
  const { grid } = lattice;
  const { images } = unwrap(nodes);
  const positions = new Float64Array(3 * (keys.length + images.length));
  keys.forEach((key, node) => positions.set(lattice.positionOf(key), 3 * node));
  images.forEach(({ node, axes }, k) => {
    for (const axis of range(3))
      positions[3 * (keys.length + k) + axis] =
        (axes >> axis) & 1 ? grid.coordinate(axis, grid.extent[axis]) : positions[3 * node + axis];
  });
  return positions;
}

/** Gives each image the three values of its node. */
export function copyToImages(nodes: Nodes, vectors: Float64Array): void {
  unwrap(nodes).images.forEach(({ node }, k) =>
    vectors.copyWithin(3 * (nodes.keys.length + k), 3 * node, 3 * node + 3),
  );
}
