// Contacts are found from corners and edges that face a wall, which a body that turns far in one slab may elude. Whether two
// surfaces cross is told without them.
import type { Facing } from '../../gaps/facing.js';
import type { Solid } from '../../gaps/solid.js';
import { along, crossingOf } from '../../geometry/facets.js';
import { minus, type Vector } from '../../geometry/vector.js';
import type { Pair } from './pairs.js';
import type { Scene } from './scene.js';

/** Where the edges of one solid pierce the facets of another, with a facet of each. */
function piercings(one: Solid, other: Solid): { point: Vector; facets: [number, number] }[] {
  const found: ReturnType<typeof piercings> = [];
  for (const facet of one.facetsNear([other.bounds.low, other.bounds.high], 0)) {
    const corners = one.cornersOf(facet);
    for (const [k, from] of corners.entries()) {
      const to = corners[(k + 1) % corners.length];
      const edge = minus(to, from);
      other.tree.searchAlong(from, to, (pierced) => {
        const share = crossingOf(other.surface, pierced, from, edge) ?? -1;
        if (share >= 0 && share <= 1) found.push({ point: along(from, share, edge), facets: [facet, pierced] });
      });
    }
  }
  return found;
}

/** A point where the surfaces of a pair cross, other than in an opening. */
export function findCrossing(scene: Scene, pair: Pair): Vector | undefined {
  const [own, other] = [scene.solidOf(pair.own), scene.solidOf(pair.other)];
  if (!own.isNear(other, 0)) return undefined;
  const reversed = piercings(other, own).map(({ point, facets }) => ({
    point,
    facets: [facets[1], facets[0]] as const,
  }));
  return [...piercings(own, other), ...reversed]
    .map(({ point, facets }): Facing => ({ key: '', gap: 0, point, normal: other.normalOf(facets[1]), facets }))
    .find((facing) => !scene.letsOut(pair.other, facing))?.point;
}
