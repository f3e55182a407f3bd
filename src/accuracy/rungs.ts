// The meshes and steps of ever finer runs of one case.
import type { BodySettings, Case } from '../case/case.js';
import { isGiven } from '../case/schema-accuracy.js';
import { Cutter } from '../geometry/cut/cutter.js';
import { massProperties } from '../geometry/mass.js';
import type { Body } from '../geometry/motion/body.js';
import { MAX_SEGMENTS } from '../geometry/shapes.js';
import { sizeOf } from '../geometry/surface.js';
import { unknownsFor } from '../inspection/estimate.js';
import { countLeaves } from '../inspection/leaf-count.js';
import { LIMITS } from '../support/limits.js';

/** What sets a run apart from the others. It is plain data, so that a checkpoint can hold it. */
export interface Rung {
  readonly index: number;
  /** What the error indicator may refine to. */
  readonly unknowns: number;
  /** How often cells are halved whatever it says: at each body, and everywhere. */
  readonly nearLevels: readonly number[];
  readonly evenLevels: number;
  readonly steps?: number;
}

/** By dimension: the unknowns of a run over those of the one before. */
export const GROWTH = { 2: 2.5, 3: 3 };
/** On the first rung, by dimension: the least cells across a body, and the segments of a round one. */
const CELLS_ACROSS = { 2: 3, 3: 1.5 };
const SEGMENTS = { 2: 384, 3: 32 };
/** However thin a body is, the first rung has no more cells along it. */
const MOST_CELLS_ALONG = 64;
/** The first rung's tolerance in time: times the accuracy, and at most. It halves with each. */
const FIRST_STEP_TOLERANCE = { factor: 2, most: 0.02 };
const SLABS_PER_ADAPTATION = 4;
/** A transient run may refine this much more than its walls need. */
const SPARE_LEVELS = 2;
const SOLVER_TOLERANCE = 1e-8;
const CODE_BITS = 36;

/** The most halvings that the base grid allows. */
function deepestLevel({ mesh, dimension }: Case): number {
  const bits = mesh.cells.reduce((sum, cells) => sum + Math.ceil(Math.log2(cells)), 0);
  return Math.min(LIMITS.levels, Math.floor((CODE_BITS - bits) / dimension));
}

/** How much smaller a rung's cells are than the first one's, on the whole. */
const finenessOf = ({ dimension }: Case, index: number): number => GROWTH[dimension] ** (index / dimension);

/** The halvings that give a body its cells across. */
function levelsAt(theCase: Case, { surface }: Body, index: number): number {
  const { mesh, dimension } = theCase;
  const { volume, area } = massProperties(surface);
  // The diameter of a ball, and a few times the thickness of a plate.
  const width = Math.min(sizeOf(surface), (2 * dimension * Math.abs(volume)) / area);
  const first = Math.max(width / CELLS_ACROSS[dimension], sizeOf(surface) / MOST_CELLS_ALONG);
  const edges = mesh.cells.map((cells, axis) => (mesh.box[1][axis] - mesh.box[0][axis]) / cells);
  const levels = Math.ceil(Math.log2((Math.max(...edges) * finenessOf(theCase, index)) / first));
  return Math.max(0, Math.min(deepestLevel(theCase), levels));
}

/** A round shape gains facets with each rung, so that their error is among the differences. */
function bodyOn(theCase: Case, body: BodySettings, index: number, levels: number): BodySettings {
  const { shape, refine: given } = body;
  const refine = levels > given.levels ? { levels, distance: given.distance * 2 ** (given.levels - levels) } : given;
  if (shape?.type !== 'ball' && shape?.type !== 'cylinder') return { ...body, refine };
  const { dimension } = theCase;
  const first = Math.max(SEGMENTS[dimension], shape.segments ?? 0);
  const most = dimension === 3 ? MAX_SEGMENTS.sphere : MAX_SEGMENTS.circle;
  const segments = Math.min(most, 4 * Math.ceil((first * finenessOf(theCase, index)) / 4));
  return { ...body, refine, shape: { ...shape, segments } };
}

/** The case that a rung solves. */
export function caseOn(theCase: Case, { index, unknowns, nearLevels, evenLevels, steps }: Rung): Case {
  const { source, mesh, method, time } = theCase;
  const bodies = theCase.bodies.map((body, k) => bodyOn(theCase, body, index, nearLevels[k]));
  const boxes = [...mesh.refine.boxes, { min: mesh.box[0], max: mesh.box[1], levels: evenLevels }];
  // A steady run adapts the mesh of the one before, so all must have one lattice.
  const levels = Math.min(deepestLevel(theCase), time ? Math.max(index, ...nearLevels) + SPARE_LEVELS : Infinity);
  const firstInTime = Math.min(FIRST_STEP_TOLERANCE.most, FIRST_STEP_TOLERANCE.factor * theCase.accuracy!.tolerance);
  return {
    ...theCase,
    bodies,
    mesh: { ...mesh, refine: { ...mesh.refine, boxes, adapt: { unknowns, levels, every: SLABS_PER_ADAPTATION } } },
    time: time && { end: time.end, steps: steps!, tolerance: firstInTime / 2 ** index },
    method: {
      ...method,
      timeOrder: isGiven(source, 'method', 'timeOrder') ? method.timeOrder : 2,
      tolerance: isGiven(source, 'method', 'tolerance') ? method.tolerance : SOLVER_TOLERANCE,
    },
  };
}

/**
 * A rung of about `unknowns`, or without them of twice what its walls need. Where those levels would take more than `room`,
 * it has fewer.
 */
export function rungOf(
  theCase: Case,
  bodies: readonly Body[],
  { index, steps, unknowns }: Pick<Rung, 'index' | 'steps'> & { unknowns?: number },
  room: number,
): Rung {
  const cutter = new Cutter(
    theCase.dimension,
    bodies.map(({ surface, domain }) => ({ surface, domain })),
  );
  let nearLevels = bodies.map((body) => levelsAt(theCase, body, index));
  // An indicator is blind to what the mesh misses altogether.
  let evenLevels = Math.min(deepestLevel(theCase), Math.floor((index + 1) / 3));
  for (;;) {
    const rung = { index, steps, nearLevels, evenLevels, unknowns: 0 };
    const unadapted = caseOn(theCase, rung);
    const needed = unknownsFor(unadapted, countLeaves(unadapted, cutter));
    const finest = Math.max(evenLevels, ...nearLevels);
    if (needed <= room || finest === 0) return { ...rung, unknowns: Math.ceil(unknowns ?? Math.min(room, 2 * needed)) };
    nearLevels = nearLevels.map((levels) => Math.min(levels, finest - 1));
    evenLevels = Math.min(evenLevels, finest - 1);
  }
}
