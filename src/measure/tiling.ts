import type { Basis } from '../forms/basis.js';
import { KUHN_VERTICES, writeReference } from '../geometry/kuhn.js';
import { simplexDeterminant } from '../geometry/simplex.js';
import type { Rule } from '../kernels/element.js';
import type { Arena } from '../kernels/memory.js';
import type { Nodes } from '../space/nodes.js';
import { RuleBuilder } from '../space/rule-builder.js';
import { unwrap } from '../space/unwrapped.js';
import { range } from '../support/arrays.js';
import { KeyIndex } from '../support/key-index.js';
import { NumberList } from '../support/number-list.js';

/** Simplices that tile this rank's part of the domain, with their points as a rule. */
export interface Tiling {
  readonly rule: Rule;
  readonly simplices: Int32Array;
  readonly levels: Uint8Array;
}

/** Points of one piece are one if they round to the same multiple of this, in its leaf. */
const WELD = 2 ** -17;

/** The simplices to draw a whole cell with, by their nodes. A triangle shows all its nodes; a tetrahedron would cost too much. */
function wholeCellTiles({ nodes, order }: Basis): number[][] {
  const find = (wanted: number[]): number => nodes.findIndex((node) => node.every((count, k) => count === wanted[k]));
  if (nodes[0].length === 4) return [range(4).map((k) => find(range(4).map((j) => (j === k ? order : 0))))];
  const tiles = nodes.flatMap(([a, b, c]) => [
    [
      [a, b, c],
      [a - 1, b + 1, c],
      [a - 1, b, c + 1],
    ],
    [
      [a, b, c],
      [a - 1, b, c + 1],
      [a, b - 1, c + 1],
    ],
  ]);
  return tiles.map((tile) => tile.map(find)).filter((tile) => !tile.includes(-1));
}

class Tiler {
  readonly builder = new RuleBuilder(4);
  readonly simplices = new NumberList();
  private readonly ofCell: Int32Array;
  private readonly pointOfNode: Int32Array;
  private readonly tiles: number[][];
  /** The points of the simplex at hand. */
  private readonly corners: Int32Array;

  constructor(private readonly nodes: Nodes) {
    const { ofCell, images } = unwrap(nodes);
    this.ofCell = ofCell;
    this.pointOfNode = new Int32Array(nodes.keys.length + images.length).fill(-1);
    this.tiles = wholeCellTiles(nodes.basis);
    this.corners = new Int32Array(nodes.basis.dimension + 1);
  }

  addWhole(cell: number, orientation: number): void {
    const { ofCell } = this;
    const { basis } = this.nodes;
    const { points } = this.builder;
    for (const tile of this.tiles) {
      for (let k = 0; k < tile.length; k++) {
        const node = ofCell[cell * basis.size + tile[k]];
        if (this.pointOfNode[node] < 0) {
          const [, a, b, c = 0] = basis.nodes[tile[k]];
          this.pointOfNode[node] = points.length / 4;
          points.append([a / basis.order, b / basis.order, c / basis.order, 0]);
        }
        this.corners[k] = this.pointOfNode[node];
      }
      this.addSimplex(orientation);
    }
  }

  addPiece(simplices: Float64Array, axes: readonly number[]): void {
    const { corners } = this;
    const { points } = this.builder;
    const first = points.length / 4;
    const welded = new KeyIndex(16);
    for (let at = 0; at < simplices.length; at += axes.length * corners.length) {
      let isFlat = false;
      for (let k = 0, from = at; k < corners.length; k++, from += axes.length) {
        let key = 0;
        for (let axis = 0; axis < axes.length; axis++)
          key = key * (1 / WELD + 1) + Math.round(simplices[from + axis] / WELD);
        corners[k] = first + welded.add(key);
        for (let j = 0; j < k; j++) isFlat ||= corners[j] === corners[k];
        if (4 * corners[k] < points.length) continue;
        const to = points.extend(4);
        writeReference(points.data, to, axes, simplices, from);
      }
      if (!isFlat) this.addSimplex(simplexDeterminant(simplices, at, axes.length));
    }
  }

  private addSimplex(orientation: number): void {
    const { corners, simplices } = this;
    const at = simplices.extend(corners.length);
    for (let k = 0; k < corners.length; k++) simplices.data[at + k] = corners[k < 2 && orientation <= 0 ? 1 - k : k];
  }
}

export function tile(nodes: Nodes, arena: Arena): Tiling {
  const { cells } = nodes.mesh;
  const { dimension } = cells;
  const tiler = new Tiler(nodes);
  const { builder, simplices } = tiler;
  const orientations = KUHN_VERTICES[dimension].map((vertices) => simplexDeterminant(vertices.flat(), 0, dimension));
  const levels = new NumberList();
  for (let cell = 0; cell < cells.ownCount; cell++) {
    const piece = cells.piece[cell];
    if (piece) tiler.addPiece(piece.simplices, cells.axesOf(cell));
    else tiler.addWhole(cell, orientations[cells.shape[cell]]);
    builder.assign(cell, builder.close());
    const level = cells.grid.levelOf(cells.leaves.keys[cells.leaf[cell]]);
    while (levels.length * (dimension + 1) < simplices.length) levels.push(level);
  }
  return {
    rule: builder.build(arena),
    simplices: new Int32Array(simplices.values),
    levels: new Uint8Array(levels.values),
  };
}
