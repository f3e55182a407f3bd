import { writeFileSync } from 'node:fs';
import { projectPath } from '../../lib/cutslab.js';
import { scatterAgainstDiagonal } from '../../lib/scatter.js';
import { atMost, type Finding, percent } from '../findings.js';
import { type KeptRun, solveOnce } from '../kept-runs.js';
import { KNOWN_ANSWERS, type KnownAnswer, SHEDDING } from '../known-answers.js';
import type { Suite } from '../validation.js';

const TOLERANCES = [0.03, 0.01, 0.003];
const TIMED_TOLERANCE = 0.01;
/** Cells along the box's longest side, halvings at the bodies, and steps. */
const HAND_SET = { cells: [8, 12, 16, 24, 32, 48, 64, 96, 128, 192], levels: [0, 2, 4], steps: [1, 4] };
/** The grids of the self-check, by dimension, and the error at which they end. */
const COARSE = {
  cells: { 2: [3, 4, 5, 6, 7, 9, 11, 14, 18, 22, 27, 32, 40, 48, 56, 64, 80], 3: [3, 4, 5, 6, 8] },
  fineEnough: 0.02,
  steps: 16,
};

interface Mesh {
  readonly cells: number;
  readonly levels: number;
  readonly steps?: number;
}

const boxOf = ({ data }: KnownAnswer): number[][] => (data.mesh as { box: number[][] }).box;
const dimensionOf = (known: KnownAnswer): 2 | 3 => boxOf(known)[0].length as 2 | 3;

/** Of the columns with a known answer: the largest error in any row, as a share of that column's entry in `of`. */
function errorOf({ answer }: KnownAnswer, { history }: KeptRun, of: Readonly<Record<string, number>>): number {
  const shares = history.flatMap((row) =>
    Object.entries(answer).map(([name, at]) => Math.abs(row[name]! - at(row.t!)) / of[name]),
  );
  return history.length > 0 ? Math.max(...shares) : Infinity;
}

const askFor = (known: KnownAnswer, tolerance: number): Promise<KeptRun> =>
  solveOnce({ ...known.data, accuracy: { ...known.accuracy, tolerance } });

function solveOn(known: KnownAnswer, { cells, levels, steps }: Mesh): Promise<KeptRun> {
  const [low, high] = boxOf(known);
  const sides = high.map((to, axis) => to - low[axis]);
  const counts = sides.map((side) => Math.max(2, Math.round((cells * side) / Math.max(...sides))));
  const time = known.data.time ? { time: { ...known.data.time, steps } } : {};
  return solveOnce({ ...known.data, mesh: { box: [low, high], cells: counts, refine: { levels } }, ...time });
}

async function honesty(): Promise<Finding[]> {
  const found: Finding[] = [];
  const points: { x: number; y: number; group: string }[] = [];
  for (const known of KNOWN_ANSWERS) {
    for (const tolerance of dimensionOf(known) === 2 ? TOLERANCES : TOLERANCES.slice(0, 2)) {
      const run = await askFor(known, tolerance);
      const { met, errors, scales, runs } = run.accuracy!;
      const error = errorOf(known, run, scales);
      const estimate = Math.max(...Object.keys(known.answer).map((name) => errors[name] / scales[name]));
      found.push({
        setting: `${known.name}, ${percent(tolerance)}`,
        unknowns: runs.at(-1)!.unknowns,
        quantity: `error in ${runs.length} runs, ${run.seconds.toFixed(1)} s`,
        measured: `${percent(error)}, estimated as ${percent(estimate)}`,
        required: `≤ ${percent(Math.min(tolerance, 3 * estimate))}`,
        met: met && error <= tolerance && errorOf(known, run, errors) <= 3,
      });
      console.error(Object.values(found.at(-1)!).join(' | '));
      points.push({ x: estimate, y: error, group: percent(tolerance) });
    }
  }
  writeFileSync(projectPath('docs/images/accuracy.svg'), scatterAgainstDiagonal(points, 'estimate', 'true error'));
  return found;
}

/** Its errors are shares of the force's peak, as the tolerance is. */
async function shedding(): Promise<Finding[]> {
  const [tolerance] = TOLERANCES;
  const run = await solveOnce({ ...SHEDDING.data, accuracy: { tolerance, from: 4 } });
  const { values, errors, scales, oscillation, runs } = run.accuracy!;
  const finding = (quantity: string, miss: number, estimate: number, scale: number): Finding => ({
    setting: `${percent(tolerance)}, in ${runs.length} runs and ${run.seconds.toFixed(0)} s`,
    unknowns: runs.at(-1)!.unknowns,
    quantity,
    measured: `${percent(Math.abs(miss) / scale)}, estimated as ${percent(estimate / scale)}`,
    required: `≤ ${percent(Math.min(tolerance, (3 * estimate) / scale))}`,
    met: Math.abs(miss) <= Math.min(tolerance * scale, 3 * estimate),
  });
  const { frequency, frequencyError, amplitudes } = oscillation!;
  return [
    finding('error of the frequency', frequency - SHEDDING.frequency, frequencyError, frequency),
    finding('of the mean drag', values['rod.fx'] - SHEDDING.meanDrag, errors['rod.fx'], scales['rod.fx']),
    finding(
      "of the lift's amplitude",
      amplitudes['rod.fy'] - SHEDDING.liftAmplitude,
      errors['rod.fy'],
      scales['rod.fy'],
    ),
  ];
}

/** The least time of a hand-set case that is as good as a run with `accuracy`, or else that run's own. */
async function cheapestByHand(known: KnownAnswer, asked: KeptRun): Promise<number> {
  const { scales } = asked.accuracy!;
  const error = errorOf(known, asked, scales);
  let cheapest = asked.seconds;
  const allSteps = known.data.time ? HAND_SET.steps.map((times) => times * asked.history.length) : [undefined];
  for (const steps of allSteps) {
    for (const levels of known.data.bodies ? HAND_SET.levels : [0]) {
      for (const cells of HAND_SET.cells) {
        const run = await solveOn(known, { cells, levels, steps });
        // The rows that `accuracy` does not have are not held against it.
        const history = run.history.filter(({ t }) => asked.history.some((row) => Math.abs(row.t! - t!) < 1e-9));
        if (errorOf(known, { ...run, history }, scales) <= error) cheapest = Math.min(cheapest, run.seconds);
        // The next grid takes about twice as long.
        if (1.5 * run.seconds > cheapest) break;
      }
    }
  }
  return cheapest;
}

async function cost(): Promise<Finding[]> {
  const found: Finding[] = [];
  const ratios: number[] = [];
  for (const known of KNOWN_ANSWERS.filter((one) => dimensionOf(one) === 2)) {
    const asked = await askFor(known, TIMED_TOLERANCE);
    const ratio = asked.seconds / (await cheapestByHand(known, asked));
    ratios.push(ratio);
    found.push({ quantity: known.name, measured: ratio > 1 ? ratio.toFixed(1) : '≤ 1', required: '', met: true });
    console.error(known.name, ratio);
  }
  return [...found, atMost('median', ratios.sort((a, b) => a - b)[ratios.length >> 1], 3)];
}

/** By column: the largest true size of the vector that it is part of. One that is zero is not judged. */
function peaksOf({ answer }: KnownAnswer, { history }: KeptRun): Record<string, number> {
  const names = Object.keys(answer);
  const peakOf = (name: string): number => {
    const vector = names.filter((other) => other.slice(0, -1) === name.slice(0, -1));
    return Math.max(...history.map(({ t }) => Math.hypot(...vector.map((other) => answer[other](t!))))) || Infinity;
  };
  return Object.fromEntries(names.map((name) => [name, peakOf(name)]));
}

/** Runs each case on meshes far too coarse, and counts the warnings by how far off the answer is. */
async function selfCheck(): Promise<Finding[]> {
  const bands = [
    { name: 'over 10%', least: 0.1, runs: 0, warned: 0, wanted: [1, 1], required: 'all' },
    { name: '3% to 10%', least: 0.03, runs: 0, warned: 0, wanted: [0, 1], required: '' },
    { name: 'under 3%', least: 0, runs: 0, warned: 0, wanted: [0, 0], required: 'none' },
  ];
  // A probe is no load, and a small component of a force counts with the whole.
  const loaded = KNOWN_ANSWERS.filter(({ data, accuracy }) => !data.output && !accuracy?.of?.includes('rod.fy'));
  for (const known of loaded) {
    for (const cells of COARSE.cells[dimensionOf(known)]) {
      const run = await solveOn(known, { cells, levels: 0, steps: COARSE.steps });
      if (run.history.length === 0) continue;
      const error = errorOf(known, run, peaksOf(known, run));
      const band = bands.find(({ least }) => error >= least)!;
      band.runs++;
      band.warned += Number(run.warnings.some(({ code }) => code === 'resolution' || code === 'step'));
      console.error(known.name, cells, percent(error), run.warnings.map(({ code }) => code).join());
      if (error < COARSE.fineEnough) break;
    }
  }
  return bands.map(({ name, runs, warned, wanted: [least, most], required }) => ({
    quantity: `Warned, of the runs that are ${name} off`,
    measured: `${warned} of ${runs}`,
    required,
    met: warned >= least * runs && warned <= most * runs,
  }));
}

const page = 'accuracy.md';

export default {
  'accuracy-honesty': { about: 'true errors beside the tolerance and the estimate', page, run: honesty },
  'accuracy-shedding': { about: 'the same for a rod that sheds', page, run: shedding },
  'accuracy-cost': { about: 'the time of `accuracy` over that of the best hand-set mesh', page, run: cost },
  'self-check': { about: 'the warnings of runs on coarse meshes', page, run: selfCheck },
} satisfies Suite;
