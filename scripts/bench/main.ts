// Measures the speed figures of docs/performance.md: npm run bench -- --help
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { Argument, program } from 'commander';
import { cylinder, heat } from './peers.js';
import { product } from './product.js';
import { brief, type Figure } from './runs.js';
import { cut, flow, geometry, ranks, size, startUp } from './scaling.js';
import { projectPath } from '../lib/cutslab.js';
import { markdownTable, replaceSection } from '../lib/markdown.js';

const MEASURES: Record<string, (data: string) => Promise<Figure[]>> = {
  heat,
  cylinder,
  cut,
  geometry,
  ranks,
  size,
  flow,
  product,
  startUp,
};
const PHASES = ['cut', 'aggregate', 'space', 'map', 'transfer', 'assemble', 'precondition', 'solve', 'errors', 'total'];
const names = Object.keys(MEASURES);

const [data, chosen] = program
  .description('Takes the measures that are asked for, one at a time, then publishes all that out/bench holds.')
  .argument('<DATA>', 'the folder that holds peers/, reference/ and geometry/models/')
  .addArgument(new Argument('[MEASURES...]').choices(names).default(names, 'all'))
  .parse().processedArgs as [string, string[]];

const fileOf = (name: string): string => projectPath(`out/bench/${name}.json`);
mkdirSync(projectPath('out/bench'), { recursive: true });
for (const name of chosen) {
  process.stderr.write(`Measuring ${name}\n`);
  writeFileSync(fileOf(name), JSON.stringify(await MEASURES[name](data)));
}

const figures = names
  .map(fileOf)
  .filter(existsSync)
  .flatMap((file) => JSON.parse(readFileSync(file, 'utf8')) as Figure[]);
const meets = ({ value, atLeast }: Figure, bound?: number): boolean =>
  bound === undefined || (atLeast ? value >= bound : value <= bound);
const mark = (figure: Figure, bound?: number): string =>
  bound === undefined ? '' : `${bound}${meets(figure, bound) ? '' : ', missed'}`;
const tables = [
  `Measured with Node ${process.versions.node} on ${cpus().length} cores of an ${cpus()[0].model.trim()}.`,
  markdownTable(
    ['measure', 'result', 'limit', 'aim', 'set-up'],
    figures.map((figure) => [
      figure.name,
      `${brief(figure.value)} ${figure.unit}`,
      mark(figure, figure.must),
      mark(figure, figure.aim),
      figure.detail,
    ]),
  ),
  markdownTable(
    ['seconds', ...PHASES],
    figures.flatMap(({ name, phases }) =>
      phases ? [[name, ...PHASES.map((phase) => (phases[phase] ?? 0).toFixed(2))]] : [],
    ),
  ),
].join('\n\n');
process.stdout.write(`${tables}\n`);
await replaceSection(projectPath('docs/performance.md'), 'figures', tables);
if (!figures.every((figure) => meets(figure, figure.must))) process.exitCode = 1;
