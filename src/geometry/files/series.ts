import { InputError } from '../../support/errors.js';
import type { Repaired } from '../repair/repair.js';
import { sizeOf, type Surface, vertexOf } from '../surface.js';
import { type ReadOptions, readSoup, repairSoup, withPath } from './read.js';

/** Vertices that coincide in the first file may part by this share of the size in another, from rounding. */
const SEAM = 1e-5;

/** Whether two files list the same facets. Polygons may be split into other triangles once they have moved. */
function listsAlike(first: Surface, other: Surface): boolean {
  if (first.vertices.length !== other.vertices.length || first.facets.length !== other.facets.length) return false;
  const shared = first.facets.filter((vertex, at) =>
    other.facets.subarray(at - (at % 3), at - (at % 3) + 3).includes(vertex),
  );
  return 2 * shared.length >= first.facets.length;
}

/** The solid in the first of some files with one connectivity, and its vertices as each of the files places them. */
export async function readSeries(
  paths: readonly string[],
  options: ReadOptions = {},
): Promise<Repaired & { frames: Float64Array[] }> {
  const first = await withPath(paths[0], () => readSoup(paths[0]));
  const { surface, repairs } = await withPath(paths[0], async () => repairSoup(first, options));
  const listed = new Map<string, number>();
  const twinOf = Int32Array.from({ length: first.vertices.length / 3 }, (_, vertex) => {
    const key = String(vertexOf(first, vertex));
    return listed.get(key) ?? listed.set(key, vertex).get(key)!;
  });
  const sources = Array.from({ length: surface.vertices.length / 3 }, (_, vertex) => {
    const source = listed.get(String(vertexOf(surface, vertex)));
    if (source !== undefined) return source;
    throw new InputError(`${paths[0]}: its repair needs new vertices, which no frame places. Export closed surfaces.`);
  });

  const seam = SEAM * sizeOf(surface);
  const frames: Float64Array[] = [];
  for (const path of paths) {
    const soup = await withPath(path, () => readSoup(path));
    const { vertices } = soup;
    const torn = (value: number, at: number): boolean =>
      Math.abs(value - vertices[3 * twinOf[Math.floor(at / 3)] + (at % 3)]) > seam;
    if (!listsAlike(first, soup) || vertices.some(torn)) {
      throw new InputError(
        `${path}: its facets are not joined as those of ${paths[0]}. All frames must list the same vertices and facets, in the same order.`,
      );
    }
    frames.push(surface.vertices.map((_, at) => vertices[3 * sources[Math.floor(at / 3)] + (at % 3)]));
  }
  return { surface, repairs, frames };
}
