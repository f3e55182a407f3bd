// Projects a 3D flow that `npm run scaling` has counted onto nodes of Gadi. The projection is a model.
import { readFileSync } from 'node:fs';
import { program } from 'commander';
import { markdownTable } from '../lib/markdown.js';
import { type Link, measureLink } from './link.js';
import type { Measured } from './measured.js';
import { modelSlab } from './model.js';

const CORES_PER_NODE = 48;
const NODE_COUNTS = [1, 4, 16, 64];

const options = program
  .name('npm run projection --')
  .argument('<COUNTS>', 'a file of npm run scaling -- --save')
  .option('--unknowns <LIST>', 'the sizes to model', '5e7,1e9')
  .option('--link <JSON>', 'the message times, which otherwise take root to measure')
  .parse()
  .opts<{ unknowns: string; link?: string }>();
const runs = JSON.parse(readFileSync(program.args[0], 'utf8')) as Measured[];
const link = options.link ? (JSON.parse(options.link) as Link) : await measureLink();
console.log(`Message times: ${JSON.stringify(link)}\n`);

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
const rows = options.unknowns.split(',').flatMap((unknowns) => {
  const slabs = NODE_COUNTS.map((nodes) =>
    modelSlab(runs[0], runs.at(-1)!, link, Number(unknowns), nodes * CORES_PER_NODE),
  );
  const seconds = slabs.map(({ computing, messaging }) => computing + messaging);
  return NODE_COUNTS.map((nodes, k) => ({
    unknowns,
    nodes,
    'in a row': slabs[k].inARowPerIteration.toFixed(0),
    'seconds per slab': seconds[k].toPrecision(3),
    'in messages': percent(slabs[k].messaging / seconds[k]),
    efficiency: percent(seconds[0] / (nodes * seconds[k])),
  }));
});
console.log(`A model, on nodes of ${CORES_PER_NODE} cores.\n`);
console.log(markdownTable(Object.keys(rows[0]), rows.map(Object.values)));
