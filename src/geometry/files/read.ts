import { readFile, stat } from 'node:fs/promises';
import { InputError } from '../../support/errors.js';
import { repair, type Repaired } from '../repair/repair.js';
import type { Patches } from '../surface.js';
import { MAX_BYTES, parseSurface, TOO_LARGE } from './parse.js';
import { checkFacetCount, type Soup } from './soup.js';

export interface ReadOptions {
  /** How far the facets of a STEP model may lie from it, in millimetres. */
  readonly tolerance?: number;
  /** Whether to put lids on open ends. */
  readonly caps?: boolean;
  /** Which of the file's named parts become patches. By default none. */
  readonly patchesOf?: (groups: Patches) => Patches | undefined;
}

/** The solid in an STL, OBJ, PLY or STEP file, gzipped or not, with a sentence for each repair that it needed. */
export function readSurface(path: string, options: ReadOptions = {}): Promise<Repaired> {
  return withPath(path, async () => repairSoup(await readSoup(path, options.tolerance), options));
}

export function repairSoup(soup: Soup, { caps, patchesOf }: ReadOptions): Repaired {
  return repair({ ...soup, patches: soup.groups && patchesOf?.(soup.groups) }, soup.doubt, caps);
}

/** The solid that some open surfaces enclose together, with each as a patch. `paths` is by the patches' names. */
export async function readJoined(
  paths: ReadonlyMap<string, string>,
  { tolerance, caps }: ReadOptions,
): Promise<Repaired> {
  const soups: Soup[] = [];
  for (const path of paths.values()) soups.push(await withPath(path, () => readSoup(path, tolerance)));
  const empty = soups.findIndex(({ facets }) => facets.length === 0);
  if (empty >= 0) throw new InputError(`${[...paths.values()][empty]}: there are no facets.`);
  const total = (key: 'vertices' | 'facets'): number => soups.reduce((sum, soup) => sum + soup[key].length, 0);
  checkFacetCount(total('facets') / 3);
  const vertices = new Float64Array(total('vertices'));
  const facets = new Int32Array(total('facets'));
  const ofFacet = new Int32Array(facets.length / 3);
  let [firstVertex, firstFacet] = [0, 0];
  for (const [patch, soup] of soups.entries()) {
    vertices.set(soup.vertices, 3 * firstVertex);
    facets.set(
      soup.facets.map((vertex) => firstVertex + vertex),
      3 * firstFacet,
    );
    ofFacet.fill(patch, firstFacet);
    firstVertex += soup.vertices.length / 3;
    firstFacet += soup.facets.length / 3;
  }
  const patches = { names: [...paths.keys()], ofFacet };
  return repair({ dimension: 3, vertices, facets, patches }, soups.find(({ doubt }) => doubt)?.doubt, caps);
}

export const readSoup = async (path: string, tolerance?: number): Promise<Soup> =>
  parseSurface(await readBytes(path), tolerance);

/** Names the file in what `read` finds wrong with it. */
export async function withPath<T>(path: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

async function readBytes(path: string): Promise<Buffer> {
  const file = await stat(path).catch(refuse);
  if (!file.isFile()) throw new InputError('this is a folder or a device. Name a surface file.');
  if (file.size > MAX_BYTES) throw new InputError(TOO_LARGE);
  return readFile(path).catch(refuse);
}

function refuse({ code, message }: NodeJS.ErrnoException): never {
  throw new InputError(code === 'ENOENT' ? 'there is no such file. Check the path.' : `cannot be read (${message}).`);
}
