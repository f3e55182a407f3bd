import type { Surface } from '../surface.js';
import { minus, norm, pointAt } from '../vector.js';

function hash(a: number, b: number, c: number): number {
  let mixed = Math.imul(a ^ (a >>> 15), 0x85ebca6b) + b;
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) + c;
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/** The heads of a hash table's chains, a power of two of them, all empty. */
function emptyChains(entries: number): Int32Array {
  return new Int32Array(2 ** Math.ceil(Math.log2(entries + 1))).fill(-1);
}

/** Gives equal points one vertex, and leaves out the vertices that no facet uses. The rest keep their order. */
export function weldEqual({ vertices, facets, patches }: Surface): Surface {
  const count = vertices.length / 3;
  const used = new Uint8Array(count);
  for (let at = 0; at < facets.length; at++) used[facets[at]] = 1;
  const kept = new Float64Array(vertices.length);
  const bits = new Int32Array(kept.buffer);
  const fold = (at: number): number => Math.imul(bits[2 * at], 0x27d4eb2f) ^ bits[2 * at + 1];
  const heads = emptyChains(count);
  const next = new Int32Array(count);
  const renamed = new Int32Array(count);
  let size = 0;
  for (let vertex = 0; vertex < count; vertex++) {
    if (!used[vertex]) continue;
    // Adding zero turns -0 into 0, which has other bits.
    const x = (kept[3 * size] = vertices[3 * vertex] + 0);
    const y = (kept[3 * size + 1] = vertices[3 * vertex + 1] + 0);
    const z = (kept[3 * size + 2] = vertices[3 * vertex + 2] + 0);
    const slot = hash(fold(3 * size), fold(3 * size + 1), fold(3 * size + 2)) & (heads.length - 1);
    let twin = heads[slot];
    while (twin >= 0 && (kept[3 * twin] !== x || kept[3 * twin + 1] !== y || kept[3 * twin + 2] !== z))
      twin = next[twin];
    if (twin < 0) {
      next[size] = heads[slot];
      twin = heads[slot] = size++;
    }
    renamed[vertex] = twin;
  }
  return { dimension: 3, vertices: kept.slice(0, 3 * size), facets: facets.map((vertex) => renamed[vertex]), patches };
}

/** Cells this many tolerances wide are seldom left by the search round a point. */
const CELL_WIDTH = 8;

/** Joins each open vertex to the nearest one within a distance that stays. No vertex is moved to a new place. */
export function weldNear(surface: Surface, isOpen: Uint8Array, tolerance: number): { surface: Surface; count: number } {
  const { vertices, facets } = surface;
  const heads = emptyChains(isOpen.length);
  const next = new Int32Array(isOpen.length);
  const renamed = new Int32Array(isOpen.length).map((_, vertex) => vertex);
  const cell = (vertex: number, axis: number, shift: number): number =>
    Math.round((vertices[3 * vertex + axis] - vertices[axis] + shift) / (CELL_WIDTH * tolerance));
  const slotOf = (i: number, j: number, k: number): number => hash(i | 0, j | 0, k | 0) & (heads.length - 1);
  const keep = (vertex: number): void => {
    const slot = slotOf(cell(vertex, 0, 0), cell(vertex, 1, 0), cell(vertex, 2, 0));
    next[vertex] = heads[slot];
    heads[slot] = vertex;
  };
  const nearest = (vertex: number): number => {
    const point = pointAt(vertices, vertex);
    let [best, reach] = [vertex, tolerance];
    for (let i = cell(vertex, 0, -tolerance); i <= cell(vertex, 0, tolerance); i++) {
      for (let j = cell(vertex, 1, -tolerance); j <= cell(vertex, 1, tolerance); j++) {
        for (let k = cell(vertex, 2, -tolerance); k <= cell(vertex, 2, tolerance); k++) {
          for (let other = heads[slotOf(i, j, k)]; other >= 0; other = next[other]) {
            const distance = norm(minus(pointAt(vertices, other), point));
            if (distance <= reach) [best, reach] = [other, distance];
          }
        }
      }
    }
    return best;
  };

  const used = new Uint8Array(isOpen.length);
  for (let at = 0; at < facets.length; at++) used[facets[at]] = 1;
  for (let vertex = 0; vertex < used.length; vertex++) if (used[vertex] && !isOpen[vertex]) keep(vertex);
  let count = 0;
  for (let vertex = 0; vertex < isOpen.length; vertex++) {
    if (!used[vertex] || !isOpen[vertex]) continue;
    renamed[vertex] = nearest(vertex);
    if (renamed[vertex] === vertex) keep(vertex);
    else count++;
  }
  return { surface: { ...surface, facets: facets.map((vertex) => renamed[vertex]) }, count };
}
