// Measures the speed figures of docs/performance.md: npm run bench -- --help
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { Argument, program } from 'commander';
import { projectPath } from '../lib/cutslab.js';
import { markdownTable, replaceSection } from '../lib/markdown.js';
import { elasticBody, freeBody } from './coupled.js';
import { againstEarlier, earlierBuild, ownCase, shedding, stirredTank } from './earlier.js';
import { cylinder, heat, sphere } from './peers.js';
import { type Bench, brief, type Figure, RELEASE } from './runs.js';
import { cut, flowSize, heatSize, iterations, porous, ranks, startUp } from './scaling.js';

type Measure = (bench: Bench) => Promise<Figure[]>;

const ON_DATA: Record<string, Measure> = { stirredTank, shedding, cut };
const MEASURES: Record<string, Measure> = {
  mixer: ownCase('mixer'),
  wake: ownCase('wake'),
  ...ON_DATA,
  cylinder,
  sphere,
  heat,
  freeBody,
  elasticBody,
  flowSize,
  porous,
  heatSize,
  ranks,
  iterations,
  startUp,
};

interface Options {
  readonly against: string;
  readonly data?: string;
  readonly case?: string[];
  readonly publish?: boolean;
}

program
  .description('Takes measures one at a time, and prints each as it is done. Exits with 1 if a limit is missed.')
  .addArgument(new Argument('[MEASURES...]', 'by default all that can be taken').choices(Object.keys(MEASURES)))
  .option('--against <REVISION>', 'the commit to compare with, or the folder of a build', RELEASE)
  .option('--data <FOLDER>', 'holds peers/, reference/, cases/ and geometry/models/')
  .option('--case <FILES...>', 'further cases to time against that commit')
  .option('--publish', 'replace the table in docs/performance.md by these measures')
  .parse();
const { against, data, case: cases = [], publish } = program.opts<Options>();
const lacksData = (name: string): boolean => name in ON_DATA && data === undefined;
const isChosen = program.args.length + cases.length > 0;
const names = isChosen ? program.args : Object.keys(MEASURES).filter((name) => !lacksData(name));
if (names.some(lacksData)) program.error(`The measure ${names.find(lacksData)} needs --data.`);

const meets = ({ value, atLeast }: Figure, bound?: number): boolean =>
  bound === undefined || (atLeast ? value >= bound : value <= bound);
const mark = (figure: Figure, bound?: number): string =>
  bound === undefined ? '' : `${bound}${meets(figure, bound) ? '' : ', missed'}`;
const rowOf = (figure: Figure): string[] => [
  figure.name,
  `${brief(figure.value)} ${figure.unit}`,
  mark(figure, figure.must),
  mark(figure, figure.aim),
  figure.detail,
];

const bench: Bench = { earlier: earlierBuild(against), data: data && resolve(data) };
const ofCase =
  (path: string): Measure =>
  async () => [(await againstEarlier(bench, resolve(path))).figure];
/** A measure that fails does not keep the others from being taken. */
function report(error: Error): Figure[] {
  process.stderr.write(`${error.message}\n`);
  process.exitCode = 1;
  return [];
}
const figures: Figure[] = [];
for (const measure of [...names.map((name) => MEASURES[name]), ...cases.map(ofCase)]) {
  const taken = await measure(bench).catch(report);
  for (const figure of taken) process.stdout.write(`${rowOf(figure).join(' | ')}\n`);
  figures.push(...taken);
  // After each, so that a run that is cut short keeps what it has.
  if (!publish) continue;
  const machine = `Measured with Node ${process.versions.node} on ${cpus().length} cores of an ${cpus()[0].model.trim()}.`;
  const table = markdownTable(['measure', 'result', 'limit', 'aim', 'set-up'], figures.map(rowOf));
  await replaceSection(projectPath('docs/performance.md'), 'figures', `${machine}\n\n${table}`);
}
if (!figures.every((figure) => meets(figure, figure.must))) process.exitCode = 1;
