// The convergence study of the paper: npx tsx scripts/validate/paper-study.ts --help
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Option, program } from 'commander';
import type { Level } from '../../src/inspection/convergence.js';
import { cutslab, overrides, projectPath } from '../lib/cutslab.js';
import { markdownTable, replaceSection } from '../lib/markdown.js';
import { logLogPlot, type Sample } from '../lib/plot.js';

const SETTINGS = {
  paper: { map: 'elastic', rootFraction: 1, remap: 0 },
  defaults: {},
  ghost: { stabilization: 'ghost' },
};
const COARSEST = 8;
const FINEST = { 2: 64, 3: 32 };
const MARGIN = 0.2;
const ERRORS = { dg: 'DG', l2: 'L²', h1: 'H¹' };
const MATRICES = { mass: 'mass', stiffness: 'stiffness' };

interface Series {
  readonly dimension: 2 | 3;
  readonly settings: keyof typeof SETTINGS;
  readonly p: number;
  readonly q: number;
}
type Result = Series & { readonly levels: Level[] };

const ALL: Series[] = ([2, 3] as const).flatMap((dimension) =>
  (Object.keys(SETTINGS) as Series['settings'][])
    .filter((settings) => settings !== 'ghost' || dimension === 2)
    .flatMap((settings) => [1, 2].flatMap((p) => [1, 2].map((q) => ({ dimension, settings, p, q })))),
);

const subset = (flags: string, what: string, choices: string[]): Option =>
  new Option(flags, `solve only ${what}`).choices(choices).default(choices, 'all');
const options = program
  .description('Solves the series that are asked for, then checks and publishes all that the folder holds.')
  .addOption(subset('--dimension <d...>', 'these dimensions', ['2', '3']))
  .addOption(subset('--settings <names...>', 'with these settings', Object.keys(SETTINGS)))
  .addOption(subset('-p <orders...>', 'these orders in space', ['1', '2']))
  .addOption(subset('-q <orders...>', 'these orders in time', ['1', '2']))
  .option('--finest <n>', 'stop at this many cells along an axis', Number, Infinity)
  .option('-n, --ranks <ranks>', 'processes to solve on', '1')
  .option('--missing', 'solve only the series that the folder lacks, or has on fewer meshes')
  .option('--out <folder>', 'where the results are kept', projectPath('out/paper-study'))
  .option('--docs <folder>', 'where validation.md and images/ are', projectPath('docs'))
  .parse()
  .opts();

const nameOf = ({ dimension, settings, p, q }: Series): string => `${dimension}d-${settings}-p${p}-q${q}`;
const fileOf = (series: Series): string => join(options.out, `${nameOf(series)}.json`);
/** The spatial matrices do not depend on the order in time. */
const hasCondition = ({ dimension, q }: Series): boolean => dimension === 2 && q === 1;
const levelsOf = ({ dimension }: Series): number =>
  Math.floor(Math.log2(Math.min(options.finest, FINEST[dimension]) / COARSEST)) + 1;
const readResult = (series: Series): Result | undefined =>
  existsSync(fileOf(series)) ? { ...series, ...JSON.parse(readFileSync(fileOf(series), 'utf8')) } : undefined;

function solve(series: Series): void {
  const { dimension, settings, p, q } = series;
  console.error(`Solving ${nameOf(series)}`);
  const json = cutslab(
    ...['converge', projectPath(`jobs/paper-heat-${dimension}d.yaml`), '--json'],
    ...['--levels', `${levelsOf(series)}`, '--ranks', options.ranks],
    ...overrides({ method: { ...SETTINGS[settings], spaceOrder: p, timeOrder: q } }),
    ...(hasCondition(series) ? ['--condition'] : []),
  );
  mkdirSync(options.out, { recursive: true });
  writeFileSync(fileOf(series), json);
}

const theoryOf = ({ p, q }: Series): Record<string, number> => ({
  dg: Math.min(p, q),
  l2: Math.min(p, q) + 1,
  h1: p,
  mass: 0,
  stiffness: 2,
});
const valueOf = ({ errors, condition }: Level, name: string): number => ({ ...errors, ...condition })[name]!;

/**
 * The hole's faces cut their cells at a third or at two thirds, which recurs with every second halving and changes the
 * constants. A rate is therefore that of the last two halvings, where there are two.
 */
function rateOf({ levels }: Result, name: string): number {
  const rates = levels
    .slice(1)
    .slice(-2)
    .map((level) => level.rates![name]);
  return rates.reduce((a, b) => a + b) / rates.length;
}

/** An error may fall faster than theory says, and a condition number may grow more slowly. */
function isMet(result: Result, name: string): boolean {
  const excess = rateOf(result, name) - theoryOf(result)[name];
  return name in ERRORS ? excess >= -MARGIN : excess <= MARGIN;
}

function tableOf(results: Result[], titles: Record<string, string>): string {
  const header = ['dimension', 'settings', 'p', 'q', 'n', ...Object.values(titles).flatMap((title) => [title, 'rate'])];
  const rows = results.map((result) => {
    const { dimension, settings, p, q, levels } = result;
    const figures = Object.keys(titles).flatMap((name) => [
      (name in ERRORS ? levels.slice(-1) : levels).map((level) => valueOf(level, name).toExponential(2)).join(', '),
      `${rateOf(result, name).toFixed(2).replace('-0.00', '0.00')} (${theoryOf(result)[name]})${isMet(result, name) ? '' : ' **missed**'}`,
    ]);
    return [dimension, settings, p, q, levels.at(-1)!.cells[0], ...figures];
  });
  return markdownTable(header, rows);
}

/** Writes a row of panels for each of the settings, and gives the picture's Markdown. */
function plot(file: string, caption: string, results: Result[], titles: Record<string, string>): string[] {
  const samples = results.flatMap(({ settings, p, q, levels }) =>
    Object.entries(titles).flatMap(([name, title]) =>
      levels.map((level): Sample => ({
        row: settings,
        column: title,
        curve: `p = ${p}, q = ${q}`,
        x: level.cells[0],
        y: valueOf(level, name),
      })),
    ),
  );
  if (samples.length === 0) return [];
  mkdirSync(join(options.docs, 'images'), { recursive: true });
  writeFileSync(join(options.docs, 'images', file), logLogPlot(samples, 'n'));
  return [`![${caption}](images/${file})`];
}

if (!(options.finest >= 2 * COARSEST)) program.error(`A rate needs two meshes: give --finest ${2 * COARSEST} or more.`);
for (const series of ALL) {
  const isAsked = Object.entries(series).every(([key, value]) => options[key].includes(`${value}`));
  if (!isAsked || (options.missing && (readResult(series)?.levels.length ?? 0) >= levelsOf(series))) continue;
  try {
    solve(series);
  } catch {
    // The command has said why. An older result must not stand in for this one.
    console.error(`Failed: ${nameOf(series)}`);
    rmSync(fileOf(series), { force: true });
    process.exitCode = 1;
  }
}

const results = ALL.flatMap((series) => readResult(series) ?? []);
const conditioned = results.filter((result) => hasCondition(result) && result.levels.length > 2);
const errorPlots = [2, 3].flatMap((d) =>
  plot(
    `paper-errors-${d}d.svg`,
    `Errors in ${d}D`,
    results.filter(({ dimension }) => dimension === d),
    ERRORS,
  ),
);
const conditionPlot = plot('paper-condition.svg', 'Condition numbers', conditioned, MATRICES);
const page = join(options.docs, 'validation.md');
await replaceSection(page, 'paper-errors', [tableOf(results, ERRORS), ...errorPlots].join('\n\n'));
await replaceSection(page, 'paper-condition', [tableOf(conditioned, MATRICES), ...conditionPlot].join('\n\n'));

for (const result of results) {
  for (const name of Object.keys({ ...ERRORS, ...(conditioned.includes(result) ? MATRICES : {}) })) {
    if (isMet(result, name)) continue;
    const rates = `${rateOf(result, name).toFixed(2)}, and theory says ${theoryOf(result)[name]}`;
    console.error(`Missed: ${nameOf(result)}: the rate of ${name} is ${rates}.`);
    process.exitCode = 1;
  }
}
console.error(`${results.length} of ${ALL.length} series are in ${page}.`);
