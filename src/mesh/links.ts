import { KUHN_AXES, KUHN_VERTICES, kuhnSimplexAt } from '../geometry/kuhn.js';
import { depthInSimplices } from '../geometry/simplex.js';
import { type Lists, positionsByValue, range } from '../support/arrays.js';
import { NumberList } from '../support/number-list.js';
import type { Cells } from './cells.js';

/** The opening of a face, in lattice coordinates without the axis `along`. */
function flatOpening(cells: Cells, cell: number, face: number, along: number): number[] {
  const leaf = cells.leaf[cell];
  const opening = cells.openingOf(cell, face);
  const flat: number[] = [];
  for (let i = 0; i < opening.length; i++) {
    const axis = i % cells.dimension;
    if (axis !== along) flat.push(cells.corner[3 * leaf + axis] + cells.size[leaf] * opening[i]);
  }
  return flat;
}

/** Two tilings of openings in one face overlap if and only if a tile of one has its centroid in the other. */
function reaches(tiles: number[], others: number[], dimension: number): boolean {
  const centroid = range(dimension);
  for (let at = 0; at < tiles.length;) {
    centroid.fill(0);
    for (let i = 0; i < dimension * (dimension + 1); i++) centroid[i % dimension] += tiles[at++] / (dimension + 1);
    if (depthInSimplices(centroid, others) >= 0) return true;
  }
  return false;
}

/** For each cell, the cells that the domain joins it to through a face. */
export function linkCells(cells: Cells): Lists {
  const { dimension, firstCell, shape, piece, size, corner } = cells;
  const ends = new NumberList();
  const isOpen = (cell: number, face: number): boolean => piece[cell]?.openings[face].length !== 0;

  const join = (
    cell: number,
    face: number,
    leaf: number,
    otherShape: number,
    otherFace: number,
    along: number,
  ): void => {
    for (let other = firstCell[leaf]; other < firstCell[leaf + 1]; other++) {
      if (shape[other] !== otherShape || !isOpen(other, otherFace)) continue;
      // Only where a wall parts a simplex is there a choice of neighbor.
      if (piece[cell] && piece[other] && !(cells.isAlone(cell) && cells.isAlone(other))) {
        const [mine, theirs] = [flatOpening(cells, cell, face, along), flatOpening(cells, other, otherFace, along)];
        if (!reaches(mine, theirs, dimension - 1) && !reaches(theirs, mine, dimension - 1)) continue;
      }
      ends.push(cell);
      ends.push(other);
    }
  };

  const centers = KUHN_VERTICES[dimension].map((vertices) =>
    vertices.map((_, face) =>
      range(dimension).map(
        (axis) => vertices.toSpliced(face, 1).reduce((sum, vertex) => sum + vertex[axis], 0) / dimension,
      ),
    ),
  );
  const swapped = KUHN_AXES[dimension].map((axes, _, all) =>
    axes.map((_, face) =>
      all.findIndex((other) => other.every((axis, k) => axis === axes[k === face ? k - 1 : k === face - 1 ? face : k])),
    ),
  );
  const beyond = [0, 0, 0];
  const unit = range(dimension);

  /** Face 0 lies in the leaf's upper side, and face d in its lower side. The smaller leaf, or else the lower, links. */
  const joinAcross = (cell: number, face: number): void => {
    const leaf = cells.leaf[cell];
    const along = cells.axesOf(cell)[face === 0 ? 0 : dimension - 1];
    for (let axis = 0; axis < 3; axis++) beyond[axis] = corner[3 * leaf + axis];
    beyond[along] += face === 0 ? size[leaf] : -1;
    const next = cells.leafAt(beyond[0], beyond[1], beyond[2]);
    if (next < 0 || size[next] < size[leaf] || (size[next] === size[leaf] && face !== 0)) return;
    for (let axis = 0; axis < dimension; axis++) {
      unit[axis] =
        (corner[3 * leaf + axis] + size[leaf] * centers[shape[cell]][face][axis] - corner[3 * next + axis]) /
        size[next];
    }
    // Across a seam the two leaves are a period apart.
    unit[along] = face === 0 ? 0 : 1;
    join(cell, face, next, kuhnSimplexAt(unit), dimension - face, along);
  };

  for (let cell = 0; cell < cells.count; cell++) {
    for (let face = 0; face <= dimension; face++) {
      if (!isOpen(cell, face)) continue;
      if (face === 0 || face === dimension) joinAcross(cell, face);
      else if (swapped[shape[cell]][face] > shape[cell])
        join(cell, face, cells.leaf[cell], swapped[shape[cell]][face], face, cells.axesOf(cell)[face]);
    }
  }
  const { start, items } = positionsByValue(ends.values, cells.count);
  return { start, items: items.map((end) => ends.data[end ^ 1]) };
}
