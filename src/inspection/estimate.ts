import { type Case, fieldsOfCase } from '../case/case.js';
import { caseError } from '../case/messages.js';
import { loadSurfaces } from '../case/surfaces.js';
import { componentsOfFields } from '../forms/field.js';
import { cutterIn } from '../geometry/cut/periodic-cutter.js';
import { usableMemory } from '../parallel/resources.js';
import { countLeaves } from './leaf-count.js';

/**
 * Peak memory per space-time unknown, as measured. Flow has more blocks, but in time keeps them once for all nodes, and in
 * single precision. 2D keeps a factorization.
 */
const BYTES_PER_UNKNOWN = { scalar3d: 1300, flowInTime3d: 700, flow3d: 1900, flowInTime2d: 1500, otherwise: 2500 };
/** What a leaf at a wall adds in 3D: its pieces, its rules, and its share of the band's factors. */
const BYTES_PER_WALL_LEAF = 100e3;
const BYTES_PER_PROCESS = 100e6;
const RANK_BYTES = 2 ** 32;

export const formatCount = (count: number): string => Math.round(count).toLocaleString('en-US');
export const formatBytes = (bytes: number): string =>
  bytes < 2 ** 30 ? `${formatCount(bytes / 2 ** 20)} MiB` : `${(bytes / 2 ** 30).toFixed(1)} GiB`;

function unknownsPerLeaf(theCase: Case): number {
  const { mesh, method, time } = theCase;
  const nodes = (order: number): number => mesh.cells.reduce((count, cells) => count * (order + 1 / cells), 1);
  const spatial = fieldsOfCase(theCase).reduce(
    (sum, { components, order }) => sum + components.length * nodes(order),
    0,
  );
  return spatial * (time ? method.timeOrder + 1 : 1);
}

/** The space-time unknowns of a slab whose domain has this many leaves. */
export const unknownsFor = (theCase: Case, leaves: number): number =>
  Math.max(leaves * unknownsPerLeaf(theCase), theCase.mesh.refine.adapt?.unknowns ?? 0);

function bytesPerUnknown(theCase: Case): number {
  const isScalar = componentsOfFields(fieldsOfCase(theCase)).length === 1;
  const isFlowInTime = !isScalar && theCase.time !== undefined;
  if (theCase.dimension === 2) return BYTES_PER_UNKNOWN[isFlowInTime ? 'flowInTime2d' : 'otherwise'];
  return BYTES_PER_UNKNOWN[isScalar ? 'scalar3d' : isFlowInTime ? 'flowInTime3d' : 'flow3d'];
}

/** The peak memory of a run, summed over its ranks. Unless the leaves at walls are given, they are those of a compact part. */
export function bytesFor(theCase: Case, unknowns: number, ranks: number, leavesAtWalls?: number): number {
  const leaves = unknowns / unknownsPerLeaf(theCase);
  const atWalls = leavesAtWalls ?? Math.min(theCase.bodies.length, 1) * 2 * leaves ** (2 / 3);
  const ofWalls = theCase.dimension === 3 ? BYTES_PER_WALL_LEAF * atWalls : 0;
  return bytesPerUnknown(theCase) * unknowns + ofWalls + BYTES_PER_PROCESS * ranks;
}

/** Why so many unknowns do not fit in `ranks` ranks of which `ranksHere` share this machine, if they do not. */
export function misfit(theCase: Case, unknowns: number, ranks: number, ranksHere = ranks): string | undefined {
  const bytes = bytesFor(theCase, unknowns, ranks);
  const machine = usableMemory();
  // Lazily, since the first number to be formatted loads the locale.
  const need = (): string => `about ${formatCount(unknowns)} unknowns in a slab need about ${formatBytes(bytes)}`;
  const fewer = 'fewer cells, fewer levels in mesh.refine or lower orders';
  if ((bytes * ranksHere) / ranks > machine)
    return `${need()}, and this machine has ${formatBytes(machine)}. Use ${fewer}, or more machines.`;
  const least = Math.ceil(bytesFor(theCase, unknowns, 0) / RANK_BYTES);
  return ranks < least ? `${need()}, and a rank can hold 4 GiB. Use at least ${least} ranks, or ${fewer}.` : undefined;
}

/**
 * About how many unknowns a slab has, in a time that does not grow with the mesh. Those of the whole box at the finest
 * level are a bound that needs no surface to be read, and it is the answer if the caller finds it `isSmallEnough`.
 */
export async function estimateUnknowns(theCase: Case, isSmallEnough: (most: number) => boolean): Promise<number> {
  const { mesh, bodies } = theCase;
  const depth = Math.max(
    0,
    ...[...bodies.map(({ refine }) => refine), ...mesh.refine.boxes].map(({ levels }) => levels),
  );
  const most = unknownsFor(
    theCase,
    mesh.cells.reduce((count, cells) => count * cells * 2 ** depth, 1),
  );
  if (isSmallEnough(most)) return most;
  const solids = (await loadSurfaces(theCase)).map(({ surface }, i) => ({ surface, domain: bodies[i].domain }));
  return unknownsFor(theCase, countLeaves(theCase, cutterIn(mesh, solids)));
}

/** Refuses a case that cannot fit in memory. */
export async function requireFits(theCase: Case, ranks: number, ranksHere = ranks): Promise<void> {
  const reasonFor = (unknowns: number): string | undefined => misfit(theCase, unknowns, ranks, ranksHere);
  const reason = reasonFor(await estimateUnknowns(theCase, (most) => !reasonFor(most)));
  if (reason) throw caseError(theCase.source, ['mesh', 'cells'], reason);
}
