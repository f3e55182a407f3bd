import { barycentric } from '../geometry/kuhn.js';
import type { Body } from '../geometry/motion/body.js';
import { simplexDeterminant } from '../geometry/simplex.js';
import type { Dimension } from '../geometry/surface.js';
import type { Rule } from '../kernels/element.js';
import type { Grid } from '../output/grid.js';
import type { Physics } from '../physics/physics.js';
import type { Epoch } from '../slab/epoch.js';
import type { Basis } from '../space/basis.js';
import { RuleBuilder } from '../space/rule-builder.js';
import { interleaved, range } from '../support/arrays.js';
import { KeyIndex } from '../support/key-index.js';
import { NumberList } from '../support/number-list.js';
import { AXES, type Expr } from '../symbolic/expression.js';

/** Simplices that tile this rank's part of the domain, with their points as a rule. */
interface Tiling {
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

function tile({ assembler, discretization: { arena } }: Epoch): Tiling {
  const {
    basis,
    ofCell,
    keys,
    mesh: { cells },
  } = assembler.spaces[0].nodes;
  const { dimension } = cells;
  const builder = new RuleBuilder(4);
  const [simplices, levels] = [new NumberList(), new NumberList()];
  const pointOfNode = new Int32Array(keys.length).fill(-1);
  const tiles = wholeCellTiles(basis);
  const addPoint = ([, a, b, c = 0]: number[], scale: number): number => {
    builder.points.append([a / scale, b / scale, c / scale, 0]);
    return builder.points.length / 4 - 1;
  };
  const addSimplex = (cell: number, points: number[], orientation: number): void => {
    simplices.append(orientation > 0 ? points : [points[1], points[0], ...points.slice(2)]);
    levels.push(cells.grid.levelOf(cells.leaves.keys[cells.leaf[cell]]));
  };

  for (let cell = 0; cell < cells.ownCount; cell++) {
    const corners = cells.piece[cell]?.simplices;
    if (corners) {
      const first = builder.points.length / 4;
      const welded = new KeyIndex(16);
      for (let at = 0; at < corners.length; at += dimension * (dimension + 1)) {
        const points = range(dimension + 1).map((k) => {
          const unit = Array.from(corners.subarray(at + k * dimension, at + (k + 1) * dimension));
          const point =
            first + welded.add(unit.reduce((key, value) => key * (1 / WELD + 1) + Math.round(value / WELD), 0));
          return point < builder.points.length / 4 ? point : addPoint(barycentric(cells.axesOf(cell), unit), 1);
        });
        if (new Set(points).size === points.length)
          addSimplex(cell, points, simplexDeterminant(corners, at, dimension));
      }
    } else {
      const orientation = simplexDeterminant(cells.verticesOf(cell).flat(), 0, dimension);
      for (const nodes of tiles) {
        const points = nodes.map((i) => {
          const node = ofCell[cell * basis.size + i];
          return pointOfNode[node] >= 0
            ? pointOfNode[node]
            : (pointOfNode[node] = addPoint(basis.nodes[i], basis.order));
        });
        addSimplex(cell, points, orientation);
      }
    }
    builder.assign(cell, builder.close());
  }
  return {
    rule: builder.build(arena),
    simplices: Int32Array.from(simplices.values),
    levels: Uint8Array.from(levels.values),
  };
}

/** Draws the solution on this rank's part of the moved, clipped domain. */
export class Drawing {
  private readonly tilings = new WeakMap<Epoch, Tiling>();
  private readonly exprs: Expr[];

  constructor(
    private readonly physics: Physics,
    private readonly dimension: Dimension,
  ) {
    this.exprs = [...AXES.slice(0, dimension), ...physics.outputs.flatMap(({ components }) => components)];
  }

  solution(epoch: Epoch): Grid {
    const { dimension } = this;
    if (!this.tilings.has(epoch)) this.tilings.set(epoch, tile(epoch));
    const { rule, simplices, levels } = this.tilings.get(epoch)!;
    const rows = epoch.assembler.sample(this.exprs, rule, epoch.state);
    return {
      dimension,
      points: interleaved(rows.splice(0, dimension)),
      cellSize: dimension + 1,
      cells: simplices,
      pointData: this.physics.outputs.map(({ name, components: { length } }) => ({
        name,
        components: length,
        values: interleaved(rows.splice(0, length)),
      })),
      cellData: [
        { name: 'level', components: 1, values: levels },
        { name: 'rank', components: 1, values: new Int32Array(levels.length).fill(epoch.assembler.layout.comm.rank) },
      ],
    };
  }

  bodies(bodies: readonly Body[], time: number): Grid {
    const { dimension } = this;
    const [points, facets, owners] = [new NumberList(), new NumberList(), new NumberList()];
    bodies.forEach((body, index) => {
      const surface = body.surfaceAt(time);
      facets.append(surface.facets.map((vertex) => vertex + points.length / dimension));
      owners.append(new Int32Array(surface.facets.length / dimension).fill(index));
      points.append(surface.vertices);
    });
    const cellData = [{ name: 'body', components: 1, values: Int32Array.from(owners.values) }];
    return {
      dimension,
      points: points.values,
      cellSize: dimension,
      cells: Int32Array.from(facets.values),
      pointData: [],
      cellData,
    };
  }
}
