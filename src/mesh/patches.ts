// Which of the cells around a point share one node there.
import type { Lists } from '../support/arrays.js';
import { Groups } from '../support/groups.js';
import type { Cells } from './cells.js';

/** To a cell of the same size, by its key. It holds between those of the cell's own vertices whose bits are set. */
type Bridge = readonly [other: number, vertices: number];

export interface Joints {
  readonly cells: Cells;
  readonly links: Lists;
  /** By cell. See `findBridges`. */
  readonly bridges?: ReadonlyMap<number, readonly Bridge[]>;
}

/** The cells around the point `point / scale`, grouped by whether the domain joins them there, in an order that all ranks agree on. */
export function patchesAround({ cells, links, bridges }: Joints, point: number[], scale: number): number[][] {
  const rest = cells.around(point, scale).sort((a, b) => cells.keys[b] - cells.keys[a]);
  const patches: number[][] = [];
  while (rest.length > 0) {
    const patch = [rest.pop()!];
    for (const cell of patch) {
      for (let link = links.start[cell]; link < links.start[cell + 1]; link++) {
        const at = rest.indexOf(links.items[link]);
        if (at >= 0) patch.push(rest.splice(at, 1)[0]);
      }
      for (const [key, vertices] of bridges?.get(cell) ?? []) {
        const at = rest.findIndex((other) => cells.keys[other] === key);
        if (at >= 0 && (cells.verticesSpanning(cell, point, scale) & ~vertices) === 0)
          patch.push(rest.splice(at, 1)[0]);
      }
    }
    patches.push(patch);
  }
  return patches;
}

function bridgesOf(cells: Cells, links: Lists, cell: number): Bridge[] {
  const sizeOf = (other: number): number => cells.size[cells.leaf[other]];
  const corners = cells.verticesOf(cell).map((vertex) => cells.latticePoint(cells.leaf[cell], vertex));
  const found = new Map<number, number>();
  for (const [first, from] of corners.entries()) {
    for (let second = 0; second < first; second++) {
      const middle = from.map((at, axis) => (at + corners[second][axis]) / 2);
      const patch = patchesAround({ cells, links }, middle, 1).find((members) => members.includes(cell))!;
      if (patch.every((other) => sizeOf(other) === sizeOf(cell))) continue;
      for (const other of patch) {
        if (other === cell || sizeOf(other) !== sizeOf(cell)) continue;
        found.set(cells.keys[other], (found.get(cells.keys[other]) ?? 0) | (1 << first) | (1 << second));
      }
    }
  }
  return [...found];
}

/**
 * Finer cells may join two cut cells along half of a common edge, and be missing along the other. Their nodes hang on both,
 * so the two must share the nodes of the whole edge, or the space would have a crack. A bridge joins them there.
 */
export async function findBridges(cells: Cells, links: Lists): Promise<Map<number, readonly Bridge[]>> {
  const bridges = new Map<number, readonly Bridge[]>();
  if (cells.grid.depth === 0) return bridges;
  const questions = new Groups<number>();
  for (let cell = 0; cell < cells.count; cell++) {
    // In the plane, an edge with finer cells on one side has one simplex on the other.
    if (!cells.piece[cell] || (cells.dimension === 2 && cells.isAlone(cell))) continue;
    if (cell >= cells.ownCount) questions.add(cells.ownerOf(cells.keys[cell]), cells.keys[cell]);
    else if (cells.touchesFiner(cells.leaf[cell])) bridges.set(cell, bridgesOf(cells, links, cell));
  }
  const answers = await cells.tree.comm.ask(questions, (keys) => keys.map((key) => bridges.get(cells.find(key)) ?? []));
  for (const [rank, keys] of questions) keys.forEach((key, k) => bridges.set(cells.find(key), answers.get(rank)![k]));
  return bridges;
}
