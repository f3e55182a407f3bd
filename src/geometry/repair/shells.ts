import { listAt, type Lists, positionsByValue } from '../../support/arrays.js';
import { DisjointSets } from '../../support/disjoint-sets.js';
import { Groups } from '../../support/groups.js';
import { FacetTree } from '../facet-tree.js';
import { cornersOf, normalOf } from '../facets.js';
import type { Surface } from '../surface.js';
import { dot, minus, norm } from '../vector.js';
import { type Edges, facetOf } from './edges.js';
import { areaOf, refuseAt, selectFacets, turnFacets } from './facets.js';
import { probe, windingOf } from './rays.js';

/** A closed part of a surface. */
export interface Shell {
  /** Its facets, by their numbers in the whole surface. */
  readonly members: Int32Array;
  readonly volume: number;
  /** Whether the file had it facing inward, for the most part. */
  readonly inward: boolean;
  /** Whether it is made of solids that overlap or share faces. */
  readonly compound: boolean;
}

/** Facets that hang together over edges with just two facets, and so can be wound alike in only two ways. */
interface Patches {
  readonly labels: Int32Array;
  /** The largest facet of each. */
  readonly largest: number[];
  /** Per facet: -1 if it must be turned to agree with most of its patch. */
  readonly signs: Int8Array;
}

/** Splits a closed surface into shells. `signs` is -1 for each facet that must be turned for its shell to face out. */
export function findShells(edges: Edges, tolerance: number): { shells: Shell[]; signs: Int8Array } {
  const { surface } = edges;
  const patches = findPatches(edges);
  const { signs } = patches;
  const { shellFacets, unbalanced } = joinPatches(edges, patches);
  const shells: Shell[] = [];
  for (let shell = 0; shell + 1 < shellFacets.start.length; shell++) {
    const members = listAt(shellFacets, shell);
    const single = members.every((facet) => patches.labels[facet] === patches.labels[members[0]]);
    const compound = !single && orientPatches(surface, members, patches, unbalanced.has(shell), tolerance);
    const { volume, area } = measure(surface, members, signs);
    if (!(Math.abs(volume) > tolerance * area)) {
      refuseAt(cornersOf(surface, members[0])[0], 'a sheet of facets encloses no volume. Give it a thickness.');
    }
    if (volume < 0) for (const facet of members) signs[facet] *= -1;
    shells.push({ members, volume: Math.abs(volume), inward: volume < 0, compound });
  }
  for (let edge = 0; edge < edges.count; edge++) {
    if (edges.degree(edge) === 2 || flux(edges, edges.sidesOf(edge), signs) === 0) continue;
    refuseAt(edges.place(edge), `${edges.degree(edge)} facets meet at an edge, and have no clear inside. Mend them.`);
  }
  return { shells, signs };
}

/** How many more of the sides run along their edge than against it. */
function flux(edges: Edges, sides: Iterable<number>, signs: Int8Array): number {
  let sum = 0;
  for (const side of sides) sum += edges.direction(side) * signs[facetOf(side)];
  return sum;
}

function findPatches(edges: Edges): Patches {
  const count = edges.ofSide.length / 3;
  const patches: Patches = { labels: new Int32Array(count), largest: [], signs: new Int8Array(count) };
  const { labels, largest, signs } = patches;
  const queue = new Int32Array(count);
  for (let seed = 0; seed < count; seed++) {
    if (signs[seed]) continue;
    signs[seed] = 1;
    queue[0] = seed;
    let [size, vote, best, bestArea] = [1, 0, seed, 0];
    for (let at = 0; at < size; at++) {
      const facet = queue[at];
      const area = areaOf(edges.surface, facet);
      labels[facet] = largest.length;
      vote += signs[facet] * area;
      if (area > bestArea) [best, bestArea] = [facet, area];
      for (let side = 3 * facet; side < 3 * facet + 3; side++) {
        const twin = edges.twin(side);
        if (twin < 0) continue;
        const sign = -signs[facet] * edges.direction(side) * edges.direction(twin);
        if (signs[facetOf(twin)] === -sign) {
          refuseAt(edges.place(edges.ofSide[side]), 'the surface has only one side, and so no inside. Mend it.');
        }
        if (!signs[facetOf(twin)]) queue[size++] = facetOf(twin);
        signs[facetOf(twin)] = sign;
      }
    }
    if (vote < 0) for (let at = 0; at < size; at++) signs[queue[at]] *= -1;
    largest.push(best);
  }
  return patches;
}

/** Joins the patches that need each other to be closed, and tells in which shells their windings disagree. */
function joinPatches(
  edges: Edges,
  { labels, largest, signs }: Patches,
): { shellFacets: Lists; unbalanced: Set<number> } {
  const partition = new DisjointSets(largest.length);
  const disagreeing: number[] = [];
  for (let edge = 0; edge < edges.count; edge++) {
    if (edges.degree(edge) === 2) continue;
    const byPatch = new Groups<number>();
    for (const side of edges.sidesOf(edge)) byPatch.add(labels[facetOf(side)], side);
    const ending = [...byPatch].filter(([, sides]) => flux(edges, sides, signs) !== 0);
    for (const [patch] of ending) partition.join(patch, ending[0][0]);
    if (flux(edges, edges.sidesOf(edge), signs) !== 0) disagreeing.push(ending[0][0]);
  }
  const shells = partition.labels();
  const shellOf = labels.map((patch) => shells.labels[patch]);
  return {
    shellFacets: positionsByValue(shellOf, shells.count),
    unbalanced: new Set(disagreeing.map((patch) => shells.labels[patch])),
  };
}

/**
 * Winds the patches of one shell alike. The file's winding stands if it is consistent, since only that can tell an
 * overlap from a hollow; else solid and void alternate along a ray. Tells whether solids overlap or share faces.
 */
function orientPatches(
  surface: Surface,
  members: Int32Array,
  { labels, largest, signs }: Patches,
  unbalanced: boolean,
  tolerance: number,
): boolean {
  const tree = new FacetTree(turnFacets(selectFacets(surface, members), (index) => signs[members[index]]));
  const turned = new Set<number>();
  let [lowest, highest, shared] = [0, 0, false];
  members.forEach((facet, index) => {
    const patch = labels[facet];
    if (largest[patch] !== facet) return;
    const hits = probe(tree, cornersOf(tree.surface, index), tolerance);
    const beyond = hits.filter((hit) => !hit.coincident);
    lowest = Math.min(lowest, windingOf(hits), windingOf(beyond));
    highest = Math.max(highest, windingOf(hits), windingOf(beyond));
    const layers = hits.filter((hit) => hit.coincident).map((hit) => labels[members[hit.facet]]);
    shared ||= layers.length > 1;
    // Patches that lie on each other are stacked in the order of their numbers, as seen from a fixed direction.
    const normal = normalOf(cornersOf(tree.surface, index));
    const upward = dot(normal, [1, Math.SQRT2, Math.PI]) > 0;
    const inFront = layers.filter((other) => (upward ? other > patch : other < patch)).length;
    if ((beyond.length + inFront) % 2) turned.add(patch);
  });
  if (!unbalanced && lowest * highest === 0) return shared || highest - lowest > 1;
  for (const facet of members) if (turned.has(labels[facet])) signs[facet] *= -1;
  return shared;
}

function measure(surface: Surface, members: Int32Array, signs: Int8Array): { volume: number; area: number } {
  const [origin] = cornersOf(surface, members[0]);
  let [volume, area] = [0, 0];
  for (const facet of members) {
    const corners = cornersOf(surface, facet);
    const normal = normalOf(corners);
    volume += (signs[facet] * dot(normal, minus(corners[0], origin))) / 6;
    area += norm(normal) / 2;
  }
  return { volume, area };
}
