// Writes folders/ and released.json with a build of the release: node test/release/record.js PROJECT
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { CASES, commandOf, STOPPED, SUITE } from './suite.js';
import { fieldsOf, userOf, USES } from './use-commands.js';

const project = resolve(process.argv[2]);
const scratch = mkdtempSync(join(tmpdir(), 'cutslab-release-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
const newUser = () => userOf(project, mkdtempSync(join(scratch, 'user-')));

/** Stops a run by a signal once half of its steps are done, and keeps its folder. */
async function recordStopped(name, ranks) {
  const { path, has, read, summary } = newUser();
  const args = [commandOf(project), 'run', `${name}.json`, '-n', `${ranks}`, '--out', name];
  const run = spawn(process.execPath, args, { cwd: path('.'), stdio: 'inherit' });
  const ended = once(run, 'close');
  const rows = () => (has(`${name}/history.csv`) ? read(`${name}/history.csv`).split('\n').length - 2 : 0);
  while (run.exitCode === null && rows() < CASES[name].time.steps / 2) await setTimeout(1);
  run.kill('SIGTERM');
  await ended;
  if (summary(name).status !== 'stopped') throw new Error(`${name} did not stop midway.`);

  for (const entry of readdirSync(path(name), { recursive: true, withFileTypes: true })) {
    const text = entry.isFile() ? readFileSync(join(entry.parentPath, entry.name), 'latin1') : '';
    if ([scratch, project, `"${hostname()}"`].some((word) => text.includes(word)))
      throw new Error(`${name}/${entry.name} names this machine.`);
  }
  const kept = join(SUITE, 'folders', name);
  rmSync(kept, { recursive: true, force: true });
  cpSync(path(name), kept, { recursive: true });
}

/** The keys of a JSON Schema that no case has, by their paths. */
function unusedKeys(schema) {
  const uses = new Map();
  function visit(part, values, path) {
    for (const choice of part.anyOf ?? part.oneOf ?? []) visit(choice, values, path);
    const members = values.flatMap((value) => (typeof value === 'object' ? Object.values(value) : []));
    for (const member of [part.items, part.additionalProperties]) if (member) visit(member, members, `${path}.*`);
    for (const [key, inner] of Object.entries(part.properties ?? {})) {
      const given = values.flatMap((value) => (value[key] === undefined ? [] : [value[key]]));
      uses.set(`${path}.${key}`, given.length);
      visit(inner, given, `${path}.${key}`);
    }
  }
  // The session `run` sets this key.
  visit(schema, [...Object.values(CASES), { output: { checkpointEvery: 0 } }], '');
  return [...uses].filter(([, count]) => count === 0).map(([path]) => path);
}

const user = newUser();
await user.cutslab('init couette');
// The schema offers flow's conditions for carried heat too, where a run refuses them.
const unused = unusedKeys(JSON.parse(user.read('case.schema.json'))).filter(
  (path) => !/heat\.boundaries.*(velocity|traction)/.test(path),
);
if (unused.length > 0) throw new Error(`No case has ${unused.join(', ')}.`);

const folders = {};
for (const [name, [ranks]] of Object.entries(STOPPED)) {
  await recordStopped(name, ranks);
  await user.cutslab(`run ${name}.json -n ${ranks} --out ${name} --no-report`);
  const { status, slabs, transfers, unknowns } = user.summary(name);
  folders[name] = {
    summary: { status, slabs, transfers, unknowns },
    history: user.history(name),
    fields: fieldsOf(user, name),
  };
}
const commands = {};
for (const [name, use] of Object.entries(USES)) commands[name] = await use(newUser());
const solved = JSON.parse(
  execFileSync(process.execPath, ['use-library.js', project], { cwd: SUITE, encoding: 'utf8' }),
);

const rounded = (_, value) => (typeof value === 'number' ? Number(value.toPrecision(10)) : value);
writeFileSync(join(SUITE, 'released.json'), `${JSON.stringify({ folders, commands, ...solved }, rounded, 1)}\n`);
