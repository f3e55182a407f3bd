import type { Layout } from './layout.js';
import type { Pattern } from './sparse.js';

/** The entries of a matrix between unknowns that one neighbor holds too. */
export interface Overlap {
  /** Where this rank's lie among its values. */
  readonly sent: Int32Array;
  /** The rows and columns of the neighbor's, as this rank numbers its unknowns. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

export async function findOverlaps(layout: Layout, pattern: Pattern): Promise<Map<number, Overlap>> {
  const sent = new Map<number, Int32Array>();
  const outgoing = new Map<number, Int32Array[]>();
  const place = new Int32Array(layout.neighbors.length && layout.size).fill(-1);
  for (const { rank, indices } of layout.neighbors) {
    indices.forEach((index, at) => (place[index] = at));
    const [entries, rows, columns]: number[][] = [[], [], []];
    indices.forEach((row, at) => {
      for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++) {
        if (place[pattern.column[k]] < 0) continue;
        entries.push(k);
        rows.push(at);
        columns.push(place[pattern.column[k]]);
      }
    });
    for (const index of indices) place[index] = -1;
    sent.set(rank, new Int32Array(entries));
    outgoing.set(rank, [new Int32Array(rows), new Int32Array(columns)]);
  }
  const theirs = await layout.comm.exchange(outgoing);
  return new Map(
    layout.neighbors.map(({ rank, indices }) => {
      const [rows, columns] = theirs.get(rank)!.map((places) => places.map((at) => indices[at]));
      return [rank, { sent: sent.get(rank)!, rows, columns }];
    }),
  );
}

/** Per neighbor, where each of its entries is to be added, or −1. */
export type Places = ReadonlyMap<number, Int32Array>;

export function placeOverlaps(
  overlaps: ReadonlyMap<number, Overlap>,
  placeOf: (row: number, column: number) => number,
): Places {
  return new Map(
    [...overlaps].map(([rank, { rows, columns }]) => [rank, rows.map((row, k) => placeOf(row, columns[k]))]),
  );
}

/** values += factor × the neighbors' entries. */
export function addOverlaps(
  values: Float32Array | Float64Array,
  places: Places,
  theirs: ReadonlyMap<number, Float64Array>,
  factor: number,
): void {
  for (const [rank, entries] of theirs) {
    const place = places.get(rank)!;
    for (let k = 0; k < place.length; k++) if (place[k] >= 0) values[place[k]] += factor * entries[k];
  }
}
