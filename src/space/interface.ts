import { depthInSimplices } from '../geometry/simplex.js';
import type { Configuration, ElementMap, Rule } from '../kernels/element.js';
import type { Arena, KernelFloat64, KernelInt32 } from '../kernels/memory.js';
import type { Cells } from '../mesh/cells.js';
import { simplexRule } from '../numerics/gauss.js';
import { Groups } from '../support/groups.js';
import { memoized } from '../support/memo.js';
import { boundaryRecipe } from './quadrature.js';
import type { Region } from './region.js';
import { RuleBuilder } from './rule-builder.js';
import type { Space } from './space.js';

/** The walls between two regions, as seen from one: pairs of a cell of each in one simplex, and a rule on each pair. */
export class Interface {
  private readonly cellVertices: KernelInt32;
  private readonly wallDensity: KernelFloat64;

  constructor(
    readonly rule: Rule,
    private readonly own: Side,
    private readonly other: Side,
    private readonly arena: Arena,
  ) {
    const { dimension, cellVertices, wallDensity } = own.region.reference;
    const corners = dimension + 1;
    this.cellVertices = arena.int32(
      own.cells.flatMap((cell) => [...cellVertices.subarray(corners * cell, corners * (cell + 1))]),
    );
    this.wallDensity = arena.float64(own.cells.map((cell) => wallDensity[cell]));
  }

  /** The pairs as cells, with the shapes of this side's. So only the other side's values are right, not its derivatives. */
  configurationIn(own: Configuration): Configuration {
    return { ...own, cellVertices: this.cellVertices, wallDensity: this.wallDensity };
  }

  /** The pair at a wall of one of this side's cells, or −1. This side must be the outer one. */
  pairAt(cell: number, wall: number): number {
    const { own, other } = this;
    const behind = cellBehind(own.region.mesh.cells, cell, wall, other.region.mesh.cells);
    return (
      this.pairsOfCells()
        .get(cell)
        ?.find((pair) => other.cells[pair] === behind) ?? -1
    );
  }

  private readonly pairsOfCells = memoized((): Groups<number> => {
    const pairs = new Groups<number>();
    this.own.cells.forEach((cell, pair) => pairs.add(cell, pair));
    return pairs;
  });

  /** The elements of a space on either side, by pair. Nothing for a space in a third region. */
  readonly elementsOf = memoized(({ nodes, elements }: Space): ElementMap | undefined => {
    const side = [this.own, this.other].find(({ region }) => region.mesh === nodes.mesh);
    if (!side) return undefined;
    const lists = side.cells.map((cell) => [
      ...elements.dofs.subarray(elements.dofStart[cell], elements.dofStart[cell + 1]),
    ]);
    const dofStart = this.arena.int32(lists.length + 1);
    lists.forEach(({ length }, pair) => (dofStart[pair + 1] = dofStart[pair] + length));
    const firstRow = this.arena.int32(side.cells.map((cell) => elements.firstRow[cell]));
    return { ...elements, dofStart, firstRow, dofs: this.arena.int32(lists.flat()) };
  });
}

interface Side {
  readonly region: Region;
  /** By pair. */
  readonly cells: readonly number[];
}

/** The cell of `inner` that lies behind a wall of a cell of `outer`, or −1. No wall lies in a face, so it is in that simplex. */
function cellBehind(outer: Cells, cell: number, wall: number, inner: Cells): number {
  const { dimension } = outer;
  const { walls } = outer.piece[cell]!;
  const middle = new Array<number>(dimension).fill(0);
  for (let k = 0; k < dimension ** 2; k++) middle[k % dimension] += walls[wall * dimension ** 2 + k] / dimension;
  const leaf = outer.leaf[cell];
  let best = { cell: -1, depth: -Infinity };
  for (let other = inner.firstCell[leaf]; other < inner.firstCell[leaf + 1]; other++) {
    const piece = inner.piece[other];
    if (!piece || inner.shape[other] !== outer.shape[cell]) continue;
    if (inner.isAlone(other)) return other;
    const depth = depthInSimplices(middle, piece.simplices);
    if (depth > best.depth) best = { cell: other, depth };
  }
  return best.cell;
}

/**
 * The walls that `outer` has on a body whose inside is `inner`: as seen from `outer`, and from `inner`. Both have the same
 * points, so what leaves one region enters the other. Nothing, if this rank has no such walls.
 */
export function buildInterfaces(
  outer: Region,
  body: number,
  inner: Region,
  arena: Arena,
): [Interface, Interface] | undefined {
  const { cells } = outer.mesh;
  const { dimension } = cells;
  const simplex = simplexRule(dimension - 1, 2 * outer.order);
  const recipe = boundaryRecipe(dimension, 2 * outer.order);
  const builder = new RuleBuilder(7);
  const [outerCells, innerCells]: number[][] = [[], []];
  for (let cell = 0; cell < cells.ownCount; cell++) {
    const piece = cells.piece[cell];
    if (!piece) continue;
    const wallsBefore = new Groups<number>();
    for (const [wall, solid] of piece.wallSolids.entries())
      if (solid === body) wallsBefore.add(cellBehind(cells, cell, wall, inner.mesh.cells), wall);
    wallsBefore.delete(-1);
    for (const [behind, walls] of wallsBefore) {
      const edges = cells.edgesOf(cells.leaf[cell]);
      for (const wall of walls) {
        const normal = piece.wallNormals.subarray(wall * dimension, (wall + 1) * dimension);
        builder.addFacet(simplex, cells.axesOf(cell), edges, piece.walls, wall * dimension ** 2, normal);
      }
      builder.assign(outerCells.length, builder.close(recipe));
      outerCells.push(cell);
      innerCells.push(behind);
    }
  }
  const rule = builder.build(arena);
  if (outerCells.length === 0) return undefined;

  const reversed = arena.float64(rule.points.map((value, at) => (at % rule.width < 4 ? value : -value)));
  const sides = [
    { region: outer, cells: outerCells },
    { region: inner, cells: innerCells },
  ];
  return [
    new Interface(rule, sides[0], sides[1], arena),
    new Interface({ ...rule, points: reversed }, sides[1], sides[0], arena),
  ];
}
