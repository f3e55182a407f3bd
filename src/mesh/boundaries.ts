// The domain's boundaries by name. A body's name stands for all of its walls. Those of a body with patches are also
// integrated in parts: each patch, and the rest.
import type { Surface } from '../geometry/surface.js';
import { memoized } from '../support/memo.js';

/** The faces of the box: 2 × axis for the lower one, and one more for the upper. */
export const FACES = ['xmin', 'xmax', 'ymin', 'ymax', 'zmin', 'zmax'];

/** A body, as far as the names of boundaries go. Without its surface it has no patches. */
export interface NamedBody {
  readonly name: string;
  readonly surface?: Surface;
}

export const patchName = (body: string, patch: string): string => `${body}/${patch}`;

/** The boundaries that share out a body's walls: first what lies in no patch, and then each patch. */
export const partsOf = memoized(({ name, surface }: NamedBody): readonly string[] => {
  const patches = surface?.patches?.names ?? [];
  return patches.length === 0 ? [name] : ['', ...patches].map((patch) => patchName(name, patch));
});

/** The boundaries that share out that of the domain: the parts of the bodies, then the faces of the box. */
export function boundaryNames(domain: { bodies: readonly NamedBody[]; dimension: number }): string[] {
  return [...domain.bodies.flatMap((body) => partsOf(body)), ...FACES.slice(0, 2 * domain.dimension)];
}

/** Which of those a facet of a body belongs to. */
export function boundaryOfFacet(body: NamedBody, facet: number): string {
  const { patches, boxFaces } = body.surface ?? {};
  if (boxFaces && boxFaces[facet] >= 0) return FACES[boxFaces[facet]];
  return patches ? partsOf(body)[1 + patches.ofFacet[facet]] : body.name;
}
