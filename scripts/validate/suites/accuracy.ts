import { writeFileSync } from 'node:fs';
import { solve } from '../../../src/library/index.js';
import type { AccuracyReport } from '../../../src/output/summary.js';
import { projectPath } from '../../lib/cutslab.js';
import { scatterAgainstDiagonal } from '../../lib/scatter.js';
import { atMost, type Finding, percent } from '../findings.js';
import { KNOWN_ANSWERS, type KnownAnswer } from '../known-answers.js';
import type { Suite } from '../validation.js';

type Result = Awaited<ReturnType<typeof solve>>;

const TOLERANCES = [0.03, 0.01, 0.003];
/** The hand-set meshes: cells along the box's longest side, and halvings at the bodies. */
const HAND_SET = { cells: [4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128], levels: [0, 1, 2, 3, 4] };

const boxOf = ({ data }: KnownAnswer): number[][] => (data.mesh as { box: number[][] }).box;
const isPlanar = (known: KnownAnswer): boolean => boxOf(known)[0].length === 2;

/** By column: the largest error over the rows. */
const errorsOf = ({ answer }: KnownAnswer, { history }: Result): [string, number][] =>
  Object.entries(answer).map(([name, at]) => [
    name,
    Math.max(...history.map((row) => Math.abs(row[name]! - at(row.t!)))),
  ]);

const worstShare = (errors: [string, number][], of: Readonly<Record<string, number>>): number =>
  Math.max(...errors.map(([name, error]) => error / of[name]));

async function timed(data: object): Promise<Result & { seconds: number }> {
  const start = process.cpuUsage();
  const result = await solve(data);
  return { ...result, seconds: process.cpuUsage(start).user / 1e6 };
}

async function askFor(
  known: KnownAnswer,
  tolerance: number,
): Promise<Result & { seconds: number; accuracy: AccuracyReport }> {
  const result = await timed({ ...known.data, accuracy: { ...known.accuracy, tolerance } });
  return { ...result, accuracy: result.accuracy as AccuracyReport };
}

function withMesh(known: KnownAnswer, cells: number, levels: number, steps?: number): object {
  const [low, high] = boxOf(known);
  const sides = high.map((to, axis) => to - low[axis]);
  const counts = sides.map((side) => Math.max(2, Math.round((cells * side) / Math.max(...sides))));
  const time = known.data.time && { ...known.data.time, steps };
  return { ...known.data, mesh: { box: [low, high], cells: counts, refine: { levels } }, ...(time ? { time } : {}) };
}

async function honesty(): Promise<Finding[]> {
  const found: Finding[] = [];
  const points: { x: number; y: number; group: string }[] = [];
  for (const known of KNOWN_ANSWERS) {
    for (const tolerance of isPlanar(known) ? TOLERANCES : TOLERANCES.slice(0, 2)) {
      const { accuracy, seconds, ...result } = await askFor(known, tolerance);
      const errors = errorsOf(known, result);
      const error = worstShare(errors, accuracy.scales);
      const estimate = Math.max(...errors.map(([name]) => accuracy.errors[name] / accuracy.scales[name]));
      const runs = `${accuracy.runs.length} runs, ${seconds.toPrecision(2)} s`;
      found.push({
        setting: `${known.name}, ${percent(tolerance)}`,
        unknowns: accuracy.runs.at(-1)!.unknowns,
        quantity: `error; estimate (${runs})`,
        measured: `${percent(error)}; ${percent(estimate)}`,
        required: `≤ ${percent(tolerance)}, and 3 × estimate`,
        met: accuracy.met && error <= tolerance && worstShare(errors, accuracy.errors) <= 3,
      });
      console.error(Object.values(found.at(-1)!).join(' | '));
      points.push({ x: estimate, y: error, group: percent(tolerance) });
    }
  }
  writeFileSync(projectPath('docs/images/accuracy.svg'), scatterAgainstDiagonal(points, 'estimate', 'true error'));
  return found;
}

/** The least time of a hand-set mesh that is as good, and stays so when it is refined: one that is right by luck is of no use. */
async function cheapestByHand(
  known: KnownAnswer,
  { scales }: AccuracyReport,
  error: number,
  most: number,
): Promise<number> {
  let cheapest = most;
  for (const levels of known.data.bodies ? HAND_SET.levels : [0]) {
    let candidate: number | undefined;
    for (const cells of HAND_SET.cells) {
      const result = await timed(withMesh(known, cells, levels)).catch(() => undefined);
      const isAsGood = result && worstShare(errorsOf(known, result), scales) <= error;
      if (isAsGood && candidate) {
        cheapest = Math.min(cheapest, candidate);
        break;
      }
      if (result && result.seconds > cheapest) break;
      candidate = isAsGood ? result.seconds : undefined;
    }
  }
  return cheapest;
}

async function cost(): Promise<Finding[]> {
  const ratios: Finding[] = [];
  for (const known of KNOWN_ANSWERS.filter((one) => isPlanar(one) && !one.data.time)) {
    // The first run compiles the forms.
    await askFor(known, TOLERANCES[0]);
    const { accuracy, seconds, ...result } = await askFor(known, TOLERANCES[1]);
    const byHand = await cheapestByHand(known, accuracy, worstShare(errorsOf(known, result), accuracy.scales), seconds);
    const measured = (seconds / byHand).toFixed(1);
    ratios.push({ quantity: known.name, measured, required: '', met: true });
  }
  const sorted = ratios.map(({ measured }) => Number(measured)).sort((a, b) => a - b);
  return [...ratios, atMost('median', sorted[sorted.length >> 1], 3)];
}

/** Runs each case on meshes far too coarse, and counts the warnings by how far off the answer is. */
async function selfCheck(): Promise<Finding[]> {
  const bands = [
    { name: 'over 20%', least: 0.2, runs: 0, warned: 0, wanted: [0.8, 1] },
    { name: '10% to 20%', least: 0.1, runs: 0, warned: 0, wanted: [0, 1] },
    { name: '3% to 10%', least: 0.03, runs: 0, warned: 0, wanted: [0, 1] },
    { name: 'under 3%', least: 0, runs: 0, warned: 0, wanted: [0, 0.1] },
  ];
  // A probe is no load, and a small component of a force counts with the whole.
  const loaded = KNOWN_ANSWERS.filter(({ data, accuracy }) => !data.output && !accuracy?.of?.includes('rod.fy'));
  for (const known of loaded) {
    for (const cells of isPlanar(known) ? [3, 5, 8, 16, 32] : [3, 5]) {
      const result = await solve(withMesh(known, cells, 0, 6)).catch(() => undefined);
      if (!result) continue;
      const peaks = errorsOf(known, result).map(([name]) => {
        const vector = Object.keys(known.answer).filter((other) => other.slice(0, -1) === name.slice(0, -1));
        const at = (time: number): number => Math.hypot(...vector.map((other) => known.answer[other](time)));
        return [name, Math.max(...result.history.map(({ t }) => at(t!))) || Infinity];
      });
      const error = worstShare(errorsOf(known, result), Object.fromEntries(peaks));
      const band = bands.find(({ least }) => error >= least)!;
      band.runs++;
      band.warned += Number(result.warnings.some(({ code }) => code === 'resolution' || code === 'step'));
      console.error(known.name, cells, percent(error), result.warnings.map(({ code }) => code).join());
    }
  }
  return bands.map(({ name, runs, warned, wanted: [least, most] }) => ({
    quantity: `Warned, of the runs that are ${name} off`,
    measured: `${warned} of ${runs}`,
    required: least > 0 ? `≥ ${percent(least)}` : most < 1 ? `≤ ${percent(most)}` : '',
    met: warned >= least * runs && warned <= most * runs,
  }));
}

const page = 'accuracy.md';

export default {
  'accuracy-honesty': { about: 'true errors beside the tolerance and the estimate', page, run: honesty },
  'accuracy-cost': { about: 'the time of `accuracy` over that of the best hand-set mesh', page, run: cost },
  'self-check': { about: 'the warnings of runs on coarse meshes', page, run: selfCheck },
} satisfies Suite;
