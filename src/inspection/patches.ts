import type { Body } from '../geometry/motion/body.js';
import { type Extent, extentOf, facetsOfPatch } from '../geometry/patches.js';
import { sizeOf } from '../geometry/surface.js';
import { norm, scale } from '../geometry/vector.js';
import { patchName } from '../mesh/boundaries.js';
import { formatPoint, rounded } from '../support/wording.js';

/** A patch whose mean normal is shorter has no one normal. */
const FLAT_ENOUGH = 0.9;
/** Shares below this are a file's rounding. */
const NOISE = 1e-6;

/** A patch at t = 0. Its normal points out of the domain, and there is none if it is far from flat. */
interface PatchFacts extends Omit<Extent, 'normal'> {
  readonly name: string;
  readonly facets: Int32Array;
  readonly normal?: number[];
}

export function patchesOf(body: Body): PatchFacts[] {
  const { patches, dimension } = body.surface;
  if (!patches) return [];
  const start = body.surfaceAt(0);
  const size = sizeOf(start);
  const tidy = (vector: number[], length: number): number[] =>
    vector.slice(0, dimension).map((value) => (Math.abs(value) < NOISE * length ? 0 : value));
  return patches.names.map((patch, index) => {
    const facets = facetsOfPatch(patches, index);
    const { area, center, normal } = extentOf(start, facets);
    const outward = scale((body.domain === 'inside' ? 1 : -1) / norm(normal), normal);
    const name = patchName(body.name, patch);
    return {
      name,
      facets,
      area,
      center: tidy(center, size),
      normal: norm(normal) >= FLAT_ENOUGH ? tidy(outward, 1) : undefined,
    };
  });
}

export function describePatch({ name, area, center, normal }: PatchFacts): string {
  if (area === 0) return `Patch "${name}": no facets, as the section or the repair has left none.`;
  const facing = normal ? `normal ${formatPoint(normal)} out of the domain` : 'no one normal, as it is not flat';
  return `Patch "${name}": area ${rounded(area, 5)}, center ${formatPoint(center, 5)}, ${facing}.`;
}
