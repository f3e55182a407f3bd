// The meshes and steps of ever finer runs of one case.
import type { BodySettings, Case } from '../case/case.js';
import { isGiven } from '../case/schema-accuracy.js';
import { cutterIn } from '../geometry/cut/periodic-cutter.js';
import { massProperties } from '../geometry/mass.js';
import type { Body } from '../geometry/motion/body.js';
import { MAX_SEGMENTS } from '../geometry/shapes.js';
import { sizeOf } from '../geometry/surface.js';
import { unknownsFor } from '../inspection/estimate.js';
import { countLeaves } from '../inspection/leaf-count.js';
import { LIMITS } from '../support/limits.js';

/** How often cells are halved whatever the error indicator says: at each body, and everywhere. */
interface Levels {
  readonly nearLevels: readonly number[];
  readonly evenLevels: number;
}

/** What sets a run apart from the others. It is plain data, so that a checkpoint can hold it. */
export interface Rung extends Levels {
  readonly index: number;
  /** What the error indicator may refine to. */
  readonly unknowns: number;
  readonly steps?: number;
}

/** By dimension: the unknowns of a run over those of the one before. */
export const GROWTH = { 2: 2.5, 3: 3 };
/** On the first rung: the cells across a body, and by dimension the segments of a round one. */
const CELLS_ACROSS = 3;
const SEGMENTS = { 2: 256, 3: 40 };
/** So that a first answer comes soon, however intricate a body is. */
const MOST_FIRST_UNKNOWNS = 20_000;
/** The share of a later rung's unknowns that it may spend without the error indicator. */
const UNADAPTED_SHARE = 0.8;
/** However thin a body is, the first rung has no more cells along it. */
const MOST_CELLS_ALONG = 64;
/** The first rung's tolerance in time: times the accuracy, and at most. It halves with each. */
const FIRST_STEP_TOLERANCE = { factor: 2, most: 0.02 };
const SLABS_PER_ADAPTATION = 8;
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
  const first = Math.max(width / CELLS_ACROSS, sizeOf(surface) / MOST_CELLS_ALONG);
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

/** The levels that a rung should have, and then ever fewer, down to those of the rung before. */
function* choicesOf(theCase: Case, bodies: readonly Body[], index: number, last: Levels): Generator<Levels> {
  const wanted = bodies.map((body) => levelsAt(theCase, body, index));
  const short = (by: number): number[] => wanted.map((levels, k) => Math.max(levels - by, last.nearLevels[k]));
  // An indicator is blind to what the mesh misses altogether.
  const evenLevels = Math.min(deepestLevel(theCase), Math.floor((index + 1) / 3));
  if (evenLevels > last.evenLevels) yield { nearLevels: short(0), evenLevels: last.evenLevels + 1 };
  const lag = Math.max(0, ...wanted.map((levels, k) => levels - last.nearLevels[k]));
  for (let by = 0; by <= lag; by++) yield { nearLevels: short(by), evenLevels: last.evenLevels };
}

/** The first choice of levels that takes no more than `room`, or else the last, with the unknowns that it takes. */
function levelsWithin(
  theCase: Case,
  bodies: readonly Body[],
  { index, steps }: Pick<Rung, 'index' | 'steps'>,
  last: Levels,
  room: number,
): Rung {
  const cutter = cutterIn(
    theCase.mesh,
    bodies.map(({ surface, domain }) => ({ surface, domain })),
  );
  let rung!: Rung;
  for (const levels of choicesOf(theCase, bodies, index, last)) {
    const unadapted = caseOn(theCase, { index, steps, ...levels, unknowns: 0 });
    rung = { index, steps, ...levels, unknowns: unknownsFor(unadapted, countLeaves(unadapted, cutter)) };
    if (rung.unknowns <= room) break;
  }
  return rung;
}

/** It may adapt to twice the unknowns that its walls need, within `room`. Rows that the case leaves open are few. */
export function firstRung(theCase: Case, bodies: readonly Body[], room: number): Rung {
  const { time } = theCase;
  const most = Math.min(room, MOST_FIRST_UNKNOWNS);
  const steps = time?.isFree ? time.steps / 2 : time?.steps;
  const rung = levelsWithin(
    theCase,
    bodies,
    { index: 0, steps },
    { nearLevels: bodies.map(() => 0), evenLevels: 0 },
    most,
  );
  return { ...rung, unknowns: Math.ceil(Math.min(most, 2 * rung.unknowns)) };
}

export function rungAfter(
  theCase: Case,
  bodies: readonly Body[],
  last: Rung,
  { unknowns, steps }: Pick<Rung, 'unknowns' | 'steps'>,
): Rung {
  const rung = levelsWithin(theCase, bodies, { index: last.index + 1, steps }, last, UNADAPTED_SHARE * unknowns);
  return { ...rung, unknowns: Math.floor(unknowns) };
}
