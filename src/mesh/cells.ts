import type { Piece, SimplexCut } from '../geometry/cut-types.js';
import { KUHN_AXES, KUHN_VERTICES } from '../geometry/kuhn.js';
import { simplexDeterminant } from '../geometry/simplex.js';
import type { Dimension } from '../geometry/surface.js';
import { InputError } from '../support/errors.js';
import { KeyIndex } from '../support/key-index.js';
import type { Grid } from './grid.js';
import type { Octree } from './octree.js';

const MOST_PIECES = 256;
const KEYS_PER_LEAF = 6 * MOST_PIECES;

export const leafOfKey = (key: number): number => Math.floor(key / KEYS_PER_LEAF);
export const shapeOfKey = (key: number): number => Math.floor(key / MOST_PIECES) % 6;

function fractionOf({ simplices }: Piece, dimension: number): number {
  let sum = 0;
  for (let at = 0; at < simplices.length; at += dimension * (dimension + 1))
    sum += Math.abs(simplexDeterminant(simplices, at, dimension));
  return sum;
}

/**
 * The active cells: a Kuhn simplex of a leaf, once for each connected piece of the domain in it. This rank's come first,
 * then the ghosts'.
 */
export class Cells {
  readonly grid: Grid;
  readonly dimension: Dimension;
  readonly count: number;
  readonly ownCount: number;
  /** Per cell: a key that all ranks agree on, the index of its leaf, and which Kuhn simplex it is. */
  readonly keys: number[] = [];
  readonly leaf: number[] = [];
  readonly shape: number[] = [];
  /** Per cell: its cut, or nothing if it is whole, and the share of it that lies in the domain. */
  readonly piece: (Piece | undefined)[] = [];
  readonly fraction: number[] = [];
  /** Per leaf: its id, its lowest lattice point, its edge in lattice cells, and its first cell. */
  readonly leaves: KeyIndex;
  readonly corner: Int32Array;
  readonly size: Int32Array;
  readonly firstCell: Int32Array;
  private lastLevel = 0;

  constructor(
    readonly tree: Octree,
    cuts: readonly (readonly SimplexCut[])[],
    keep: (key: number) => boolean = () => true,
  ) {
    const { grid } = tree;
    this.grid = grid;
    this.dimension = grid.dimension;
    this.leaves = KeyIndex.of([...tree.leaves, ...tree.ghosts]);
    this.corner = new Int32Array(3 * cuts.length);
    this.size = Int32Array.from(this.leaves.keys, (id) => grid.sizeOf(id));
    this.firstCell = new Int32Array(cuts.length + 1);
    this.leaves.keys.forEach((id, leaf) => {
      this.corner.set(grid.cornerOf(id), 3 * leaf);
      cuts[leaf].forEach((cut, shape) => {
        if (cut.length > MOST_PIECES) {
          throw new InputError(
            `mesh: the bodies part the cell at (${grid.boundsOf(id)[0].join(', ')}) into more than ${MOST_PIECES} pieces; use more cells`,
          );
        }
        const key = id * KEYS_PER_LEAF + shape * MOST_PIECES;
        if (cut === 'whole') this.add(key, leaf, shape);
        else cut.forEach((piece, index) => keep(key + index) && this.add(key + index, leaf, shape, piece));
      });
      this.firstCell[leaf + 1] = this.keys.length;
    });
    this.count = this.keys.length;
    this.ownCount = this.firstCell[tree.leaves.length];
  }

  private add(key: number, leaf: number, shape: number, piece?: Piece): void {
    this.keys.push(key);
    this.leaf.push(leaf);
    this.shape.push(shape);
    this.piece.push(piece);
    this.fraction.push(piece ? fractionOf(piece, this.dimension) : 1);
  }

  ownerOf(key: number): number {
    return this.tree.partition.owner(this.grid.codeOf(leafOfKey(key)));
  }

  /** The cell with a key that this rank holds. */
  find(key: number): number {
    return this.keys.indexOf(key, this.firstCell[this.leaves.find(leafOfKey(key))]);
  }

  /** The leaf that holds a lattice cell, or −1 if this rank has none. */
  leafAt(x: number, y: number, z: number): number {
    const i = this.grid.wrap(0, x);
    const j = this.grid.wrap(1, y);
    const k = this.grid.wrap(2, z);
    if (!this.grid.holds(i, j, k)) return -1;
    // Most queries lie next to the one before, so the levels are tried outwards from the last that was found.
    const { depth } = this.grid;
    for (let tries = 0; tries <= 2 * depth; tries++) {
      const level = this.lastLevel + (tries & 1 ? -(tries + 1) / 2 : tries / 2);
      if (level < 0 || level > depth) continue;
      const leaf = this.leaves.find(this.grid.octant(i, j, k, level));
      if (leaf < 0) continue;
      this.lastLevel = level;
      return leaf;
    }
    return -1;
  }

  touchesBox(leaf: number): boolean {
    for (let axis = 0; axis < this.dimension; axis++) {
      const from = this.corner[3 * leaf + axis];
      if (from === 0 || from + this.size[leaf] === this.grid.extent[axis]) return true;
    }
    return false;
  }

  /** Whether a larger leaf touches this one. Such a leaf touches one of its corners. */
  touchesCoarser(leaf: number): boolean {
    const size = this.size[leaf];
    return size < 1 << this.grid.depth && this.touchesOne(leaf, (other) => other > size);
  }

  touchesFiner(leaf: number): boolean {
    const size = this.size[leaf];
    return size > 1 && this.touchesOne(leaf, (other) => other < size);
  }

  private touchesOne(leaf: number, hasSize: (size: number) => boolean): boolean {
    const size = this.size[leaf];
    for (let corner = 0; corner < 2 ** this.dimension; corner++) {
      const point = [0, 1, 2].map((axis) => this.corner[3 * leaf + axis] + size * ((corner >> axis) & 1));
      if (this.leavesAround(point, 1).some((other) => hasSize(this.size[other]))) return true;
    }
    return false;
  }

  /** The leaves whose closure holds the lattice point `point / scale`. */
  private leavesAround(point: readonly number[], scale: number): number[] {
    const found: number[] = [];
    for (let i = Math.ceil(point[0] / scale) - 1; i * scale <= point[0]; i++) {
      for (let j = Math.ceil(point[1] / scale) - 1; j * scale <= point[1]; j++) {
        for (let k = Math.ceil(point[2] / scale) - 1; k * scale <= point[2]; k++) {
          const leaf = this.leafAt(i, j, k);
          if (leaf >= 0 && !found.includes(leaf)) found.push(leaf);
        }
      }
    }
    return found;
  }

  /** The cells whose simplex holds that point, on its boundary or inside. */
  around(point: readonly number[], scale: number): number[] {
    const found: number[] = [];
    for (const leaf of this.leavesAround(point, scale)) {
      const offset = (axis: number): number =>
        this.grid.wrap(axis, point[axis] - scale * this.corner[3 * leaf + axis], scale);
      for (let cell = this.firstCell[leaf]; cell < this.firstCell[leaf + 1]; cell++) {
        const axes = this.axesOf(cell);
        if (offset(axes[0]) >= offset(axes[1]) && (axes.length === 2 || offset(axes[1]) >= offset(axes[2])))
          found.push(cell);
      }
    }
    return found;
  }

  /** As bits: the fewest of a cell's vertices that have the point `point / scale` between them. */
  verticesSpanning(cell: number, point: readonly number[], scale: number): number {
    const leaf = this.leaf[cell];
    const offsets = this.axesOf(cell).map((axis) =>
      this.grid.wrap(axis, point[axis] - scale * this.corner[3 * leaf + axis], scale),
    );
    const steps = [scale * this.size[leaf], ...offsets];
    return steps.reduce((bits, step, k) => bits | (Number(step > (steps[k + 1] ?? 0)) << k), 0);
  }

  /** Whether no wall parts the cell's simplex into several cells. */
  isAlone(cell: number): boolean {
    const { leaf, shape } = this;
    return (
      !this.piece[cell] ||
      [cell - 1, cell + 1].every((other) => leaf[other] !== leaf[cell] || shape[other] !== shape[cell])
    );
  }

  axesOf(cell: number): readonly number[] {
    return KUHN_AXES[this.dimension][this.shape[cell]];
  }

  /** The cell's vertices in its leaf's unit coordinates. */
  verticesOf(cell: number): number[][] {
    return KUHN_VERTICES[this.dimension][this.shape[cell]];
  }

  /** The lattice point at unit coordinates of a leaf. */
  latticePoint(leaf: number, unit: readonly number[]): number[] {
    const { corner } = this;
    const size = this.size[leaf];
    return [
      corner[3 * leaf] + size * unit[0],
      corner[3 * leaf + 1] + size * unit[1],
      corner[3 * leaf + 2] + size * (unit[2] ?? 0),
    ];
  }

  /** The lengths of a leaf's edges. */
  edgesOf(leaf: number): number[] {
    return KUHN_AXES[this.dimension][0].map((axis) => {
      const from = this.corner[3 * leaf + axis];
      return this.grid.coordinate(axis, from + this.size[leaf]) - this.grid.coordinate(axis, from);
    });
  }

  /** The part of a face, the one opposite that vertex, through which the cell's piece is open. */
  openingOf(cell: number, face: number): ArrayLike<number> {
    return this.piece[cell]?.openings[face] ?? this.verticesOf(cell).toSpliced(face, 1).flat();
  }
}
