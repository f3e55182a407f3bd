// Sessions at the command line, which use every released command and flag. Each gives what a user's script would see.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parse } from 'csv-parse/sync';
import { CASES, commandOf, SUITE } from './suite.js';

/** A user who has the package in `project`, and works in the empty folder `cwd`. */
export function userOf(project, cwd) {
  cpSync(join(SUITE, 'parts'), join(cwd, 'parts'), { recursive: true });
  for (const [name, data] of Object.entries(CASES)) writeFileSync(join(cwd, `${name}.json`), JSON.stringify(data));
  const path = (name) => join(cwd, name);
  const read = (name) => readFileSync(path(name), 'utf8');
  const attempt = (line) =>
    new Promise((resolve) =>
      execFile(process.execPath, [commandOf(project), ...line.split(' ')], { cwd }, (error, stdout, stderr) =>
        resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
      ),
    );
  return {
    path,
    read,
    has: (name) => existsSync(path(name)),
    statusOf: async (line) => (await attempt(line)).status,
    /** Gives the standard output of a command that must succeed. */
    async cutslab(line) {
      const { status, stdout, stderr } = await attempt(line);
      if (status !== 0) throw new Error(`cutslab ${line} ended with ${status}:\n${stderr}`);
      return stdout;
    },
    summary: (folder) => JSON.parse(read(`${folder}/summary.json`)),
    /** The parser refuses a row that has more or fewer cells than the header. */
    history: (folder) =>
      parse(read(`${folder}/history.csv`), {
        columns: true,
        cast: (text, { header }) => (header ? text : text === '' ? null : Number(text)),
      }),
  };
}

/** Names as the keys of an object, to which a later version may add. */
const setOf = (names) => Object.fromEntries([...names].sort().map((name) => [name, true]));
const found = (text, pattern) => Array.from(text.matchAll(pattern), ([, match]) => match);

/** The types in some JSON, for figures that depend on the machine or on the solver. */
const shapeOf = (value) =>
  typeof value === 'object'
    ? Object.fromEntries(Object.entries(value).map(([key, part]) => [key, shapeOf(part)]))
    : typeof value;

/** The times and the point data of a folder's solution. */
export function fieldsOf({ read }, folder) {
  const series = read(`${folder}/solution.pvd`);
  const pieces = read(`${folder}/${found(series, /file="(.*?)"/g).at(-1)}`);
  return { times: found(series, /timestep="(.*?)"/g).map(Number), names: setOf(found(pieces, / Name="(.*?)"/g)) };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

const JOINING = '--network 127.0.0.1 --start-timeout 2m';
const RUNNING = `${JOINING} --silence-timeout 90s --no-report`;

export const USES = {
  async init({ cutslab, statusOf, read, has }) {
    const examples = setOf(found(await cutslab('init'), /^([a-z\d-]+) {2}/gm));
    await cutslab('init gear-heat');
    const files = ['case.yaml', 'case.schema.json', 'parts/gear.stl'].map(has);
    const refused = await statusOf('init parts/wedge.obj');
    await cutslab('init parts/wedge.obj --overwrite');
    return { examples, files, refused, isFlow: read('case.yaml').includes('navier-stokes') };
  },

  async check({ cutslab, statusOf, read }) {
    await cutslab('check heat-3d.json --set bodies[0].scale=0.5 --set bodies.0.name=wedge --draw mesh.svg');
    return {
      drawn: read('mesh.svg').includes('<svg'),
      refused: await statusOf('check heat-3d.json --set mesh.cells=0'),
    };
  },

  async cut({ cutslab }) {
    return JSON.parse(await cutslab('cut parts/wedge.obj --cells 3 --json'));
  },

  async converge({ cutslab }) {
    const line = 'converge graded-mesh.json --levels 2 --ranks 2 --set mesh.refine=null --condition --json';
    const { levels } = JSON.parse(await cutslab(line));
    return levels.map((level) => ({ ...level, iterations: shapeOf(level.iterations) }));
  },

  async run(user) {
    const { cutslab, statusOf, summary, history, has, read } = user;
    await cutslab('run sections.json -n 1');
    const folder = 'out/sections';
    const first = {
      files: setOf(readdirSync(user.path(folder))),
      history: history(folder),
      events: setOf(found(read(`${folder}/log.jsonl`), /"level":"info".*"msg":"(.*?)"/g)),
      fields: fieldsOf(user, folder),
    };
    const line = `run displacement.json --ranks 2 --out ${folder} --walltime 01:30:00 ${RUNNING}`;
    const refused = await statusOf(line);
    await cutslab(`${line} --overwrite --set output.every=0 --set output.checkpointEvery=0`);
    const { version, status, ranks, slabs, unknowns, errors, seconds, ...figures } = summary(folder);
    const second = {
      summary: {
        version,
        status,
        ranks,
        slabs,
        unknowns,
        errors,
        ...shapeOf({ ...figures, seconds: { total: seconds.total } }),
      },
      files: ['report.html', 'solution.pvd', 'checkpoint'].map((name) => has(`${folder}/${name}`)),
    };
    return { first, refused, second };
  },

  async resume(user) {
    const { cutslab, summary, history } = user;
    await cutslab('run displacement.json -n 1 --out run --walltime 0.001s --set output.checkpointEvery=1');
    const { status } = summary('run');
    await cutslab(`resume run --ranks 1 --set time.end=0.75 --walltime 1h30m ${RUNNING}`);
    return { statuses: [status, summary('run').status], history: history('run'), fields: fieldsOf(user, 'run') };
  },

  async coordinator({ cutslab, summary, history, has }) {
    async function job(key, args) {
      const address = `127.0.0.1:${await freePort()}`;
      let hasEnded = false;
      async function work() {
        while (!has(key) && !hasEnded) await setTimeout(20);
        await cutslab(`worker ${address} --key-file ${key} ${JOINING}`);
      }
      const line = `coordinator ${args} --key-file ${key} --listen ${address} --walltime 1h ${RUNNING}`;
      await Promise.all([cutslab(line).finally(() => (hasEnded = true)), work()]);
    }
    await job('first.key', 'displacement.json -n 2 --out run --overwrite');
    await job('second.key', 'run --resume --ranks 2 --set time.end=0.75');
    return { ranks: summary('run').ranks, history: history('run') };
  },

  async report({ cutslab, path }) {
    cpSync(join(SUITE, 'folders/moving-body'), path('run'), { recursive: true });
    await cutslab('report run --png --frames 1');
    for (const field of ['pressure', 'vorticity']) await cutslab(`report run --field ${field} --frames 1`);
    return setOf(readdirSync(path('run/frames')));
  },
};
