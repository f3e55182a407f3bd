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

/** Points are one if they have the same weights on the same vertices, in multiples of 1 / WELD. */
const WELD = 2 ** 17;
/** More than there are weights on vertices, or sets of them, in a rank's cells. */
const MOST_NAMES = 2 ** 26;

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
  /** The nodes at a cell's vertices. */
  private readonly vertices: number[];
  /** Numbers for weights on vertices and for sets of those, and the point that each set stands for. */
  private readonly names = new KeyIndex();
  private readonly pointOfName = new Map<number, number>();
  private readonly tiles: number[][];
  /** The points of the simplex at hand. */
  private readonly corners: Int32Array;

  constructor(private readonly nodes: Nodes) {
    const { ofCell, images } = unwrap(nodes);
    this.ofCell = ofCell;
    this.pointOfNode = new Int32Array(nodes.keys.length + images.length).fill(-1);
    const { basis } = nodes;
    this.vertices = range(basis.dimension + 1).map((k) => basis.nodes.findIndex((node) => node[k] === basis.order));
    this.tiles = wholeCellTiles(basis);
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

  addPiece(cell: number, simplices: Float64Array, axes: readonly number[]): void {
    const { corners } = this;
    // Most corners are met many times within a piece, and are found sooner by their place in the leaf.
    const places = new KeyIndex(16);
    const pointAt: number[] = [];
    for (let at = 0; at < simplices.length; at += axes.length * corners.length) {
      let isFlat = false;
      for (let k = 0, from = at; k < corners.length; k++, from += axes.length) {
        let key = 0;
        for (let axis = 0; axis < axes.length; axis++)
          key = key * (WELD + 1) + Math.round(simplices[from + axis] * WELD);
        corners[k] = pointAt[places.add(key)] ??= this.weld(cell, axes, simplices, from);
        for (let j = 0; j < k; j++) isFlat ||= corners[j] === corners[k];
      }
      if (!isFlat) this.addSimplex(simplexDeterminant(simplices, at, axes.length));
    }
  }

  /** The point at `from` in a piece. Cells share it if they share the nodes around it, so none does across a wall. */
  private weld(cell: number, axes: readonly number[], simplices: Float64Array, from: number): number {
    const { points } = this.builder;
    const at = points.extend(4);
    writeReference(points.data, at, axes, simplices, from);
    const [a, b, c] = [points.data[at], points.data[at + 1], points.data[at + 2]];
    const weights = [1 - a - b - c, a, b, c];
    const terms: number[] = [];
    let last = 0;
    this.vertices.forEach((vertex, k) => {
      const weight = Math.round(weights[k] * WELD);
      if (weight <= 0) return;
      last = this.ofCell[cell * this.nodes.basis.size + vertex];
      terms.push(this.names.add(2 * (last * (WELD + 1) + weight)));
    });
    const name = terms.sort((p, q) => p - q).reduce((set, term) => this.names.add(2 * (set * MOST_NAMES + term) + 1));
    const known = terms.length === 1 ? this.pointOfNode[last] : (this.pointOfName.get(name) ?? -1);
    if (known >= 0) {
      points.length = at;
      return known;
    }
    if (terms.length === 1) this.pointOfNode[last] = at / 4;
    else this.pointOfName.set(name, at / 4);
    return at / 4;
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
    if (piece) tiler.addPiece(cell, piece.simplices, cells.axesOf(cell));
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
