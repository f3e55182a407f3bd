import { findFold } from '../bodies/contact/stops.js';
import type { Case } from '../case/case.js';
import { caseError } from '../case/messages.js';
import { surveyGaps } from '../gaps/refinement.js';
import type { Cutter } from '../geometry/cut/cutter.js';
import { cutterIn } from '../geometry/cut/periodic-cutter.js';
import type { Body } from '../geometry/motion/body.js';
import { FreeBody } from '../geometry/motion/free.js';
import { Arena } from '../kernels/memory.js';
import { SolitaryCommunicator } from '../parallel/solitary.js';
import type { Problem } from '../problem/problem.js';
import { cutAt } from '../remap/cutting.js';
import { createProblem } from '../simulation/problem.js';
import { Epoch } from '../slab/epoch.js';
import { sampleTimes } from '../support/sampling.js';
import { formatPoint, rounded } from '../support/wording.js';
import { bytesFor, formatBytes, formatCount, misfit, unknownsFor } from './estimate.js';
import { suggestFollowing } from './follow.js';
import { type Census, censusOfLeaves } from './leaf-count.js';
import { describePatch, patchesOf } from './patches.js';
import { followBody } from './path.js';
import { checkFieldFormulas } from './sampled-formulas.js';

/** Up to these sizes the mesh is really cut, which takes a second or two. */
const CUT_UP_TO = { leaves: 6000, facets: 20_000 };
/** With more cells, looking for gaps would take long, and those add little. */
const MOST_SURVEYED_FOR_GAPS = { atWalls: 20_000, baseCells: 500_000 };
const COARSE_CELLS = 8;
const FOLD_SPANS = 16;
/** Beyond this travel in a step, the mesh around a body is likely to invert. */
const FAST_CELLS_PER_STEP = 3;

export interface Findings {
  readonly bodies: readonly Body[];
  /** With the bodies at their start. */
  readonly cutter: Cutter;
  /** The size of the case and the paths of its bodies, one sentence each. */
  readonly facts: string[];
  readonly unknowns: number;
}

const facetsOf = ({ surface }: Body): number => surface.facets.length / surface.dimension;

function describeBody(theCase: Case, body: Body, index: number, note: (sentence: string) => void): string {
  const { low, high, cellsPerStep, crossings } = followBody(theCase, body, index);
  const name = `Body "${body.name}"`;
  const isCarried = theCase.mesh.follow !== undefined;
  for (const [face, time] of isCarried ? [] : crossings)
    if (time > 0) note(`${name} reaches through the box's face ${face} by t = ${rounded(time, 4)}.`);
  const travel = `${rounded(cellsPerStep, 2)} cells in a step`;
  if (cellsPerStep > FAST_CELLS_PER_STEP && !isCarried)
    note(`${name} moves up to ${travel}, so slabs may be halved and accuracy lost. Raise time.steps.`);
  const size = `${name}: ${formatCount(facetsOf(body))} facets`;
  const span = `between ${formatPoint(low)} and ${formatPoint(high)}`;
  if (body instanceof FreeBody) {
    const { density, freedoms } = body.motion;
    const mass = Number((density * body.volume).toPrecision(4));
    return `${size}; the flow moves it, with a mass of ${mass} and ${freedoms.length} of its freedoms, from ${span}.`;
  }
  const motion = cellsPerStep > 0 ? `moves up to ${travel}` : 'stays in place';
  return `${size}; it ${motion}, ${span}.`;
}

/** The unknowns of the first slab. Cutting also refuses conditions that fix no solution. */
async function cutOnce(problem: Problem): Promise<number> {
  using arena = new Arena();
  const epoch = await Epoch.cut({ ...problem, arena }, { time: 0 });
  return epoch.unknownCount;
}

/** The leaves in the domain at a time. If it is empty then, that is refused. */
async function survey(theCase: Case, problem: Problem, time: number): Promise<Census & { cutter: Cutter }> {
  const solids = problem.bodies.map((body) => ({ surface: body.surfaceAt(time), domain: body.domain }));
  const cutter = cutterIn(theCase.mesh, solids);
  const census = censusOfLeaves(theCase, cutter);
  if (census.leaves === 0) {
    // Samples may miss a thin domain. An exact cut finds it on any mesh.
    const grid = { ...problem.grid, cells: problem.grid.cells.map((cells) => Math.min(cells, COARSE_CELLS)) };
    await cutAt({ ...problem, grid, refinement: { bodies: [], boxes: [] } }, { time });
  }
  return { cutter, ...census };
}

/** With the leaves that narrow gaps add, of which about half lie at a wall. */
async function withGaps({ leaves, atWalls }: Census, problem: Problem, cutter: Cutter): Promise<Census> {
  const baseCells = problem.grid.cells.reduce((a, b) => a * b);
  if (atWalls > MOST_SURVEYED_FOR_GAPS.atWalls || baseCells > MOST_SURVEYED_FOR_GAPS.baseCells)
    return { leaves, atWalls };
  const { grid, splits } = await surveyGaps(problem, cutter);
  const asked = Math.min(...problem.refinement.bodies.map(({ levels }) => levels));
  const further = new Set(splits.filter((octant) => grid.levelOf(octant) >= asked));
  const added = further.size * (2 ** grid.dimension - 1);
  return { leaves: leaves + added, atWalls: atWalls + added / 2 };
}

/** Finds what is wrong with a case without solving it. `note` hears of repairs and warnings as they come up. */
export async function checkCase(theCase: Case, note: (sentence: string) => void): Promise<Findings> {
  const { mesh, physics, dimension, time, source } = theCase;
  const { problem, notes } = await createProblem(new SolitaryCommunicator(), theCase);
  notes.forEach((sentence) => note(sentence));
  const { bodies } = problem;
  const paths = bodies.flatMap((body, index) => [
    describeBody(theCase, body, index, note),
    ...patchesOf(body).map(describePatch),
  ]);

  const advice = suggestFollowing(theCase, bodies);
  if (advice) note(advice);

  const ends = time ? sampleTimes(time, FOLD_SPANS) : [];
  const fold = ends.reduce<string | undefined>(
    (found, end, k) => found ?? findFold(problem, ends[k - 1] ?? 0, end),
    undefined,
  );
  if (fold) note(`${fold} The run will stop there.`);

  const { cutter, ...asAsked } = await survey(theCase, problem, 0);
  const { leaves, atWalls } = await withGaps(asAsked, problem, cutter);
  if (time && !fold && !problem.frame && bodies.some(({ moves }) => moves)) await survey(theCase, problem, time.end);
  const baseCells = mesh.cells.reduce((a, b) => a * b);
  const isSmall =
    Math.max(leaves, baseCells / 10) <= CUT_UP_TO.leaves &&
    bodies.reduce((sum, body) => sum + facetsOf(body), 0) <= CUT_UP_TO.facets;
  const isExact = isSmall && !mesh.refine.adapt;
  const unknowns = isExact ? await cutOnce(problem) : unknownsFor(theCase, leaves);
  checkFieldFormulas(theCase, bodies);

  const tooLarge = misfit(theCase, unknowns, 1);
  if (tooLarge) note(caseError(source, ['mesh', 'cells'], tooLarge).message);
  const facts = [
    `Equation: ${physics.type} in ${dimension}D, ${time ? `${formatCount(time.steps)} steps to t = ${time.end}` : 'steady'}.`,
    `Mesh: ${mesh.cells.join(' × ')} base cells; about ${formatCount(leaves)} cells lie in the domain.`,
    ...paths,
    `Unknowns: ${isExact ? '' : 'about '}${formatCount(unknowns)} in the first slab.`,
    `Memory: about ${formatBytes(bytesFor(theCase, unknowns, 1, atWalls))}.`,
  ];
  return { bodies, cutter, facts, unknowns };
}
