// The commands in the manual's `sh` blocks. Those of clusters.md are the cluster suite's.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileCase } from '../../src/case/compile.js';
import { readCaseFile } from '../../src/case/load.js';
import { cutslab, scratch, start } from '../cli/cutslab.js';

function commandsOf(page) {
  const blocks = readFileSync(page, 'utf8').match(/(?<=^```sh\n).*?(?=^```)/gms) ?? [];
  return blocks.flatMap((block) => block.replaceAll('\\\n', '').split(/\n|&&/)).map((line) => line.trim());
}

/** As the shell splits them, without quotes and comments. */
const wordsOf = (text) =>
  execFileSync('sh', ['-c', `printf '%s\\0' ${text}`], { encoding: 'utf8' })
    .split('\0')
    .slice(0, -1);

/** Overrides that leave one step of a case, on a coarse mesh, and the length of that step. */
function coarsened(path) {
  const { mesh, time, dimension, accuracy } = compileCase(readCaseFile(path));
  const shrink = Math.min(1, (200 / mesh.cells.reduce((a, b) => a * b)) ** (1 / dimension));
  const cells = mesh.cells.map((count) => Math.ceil(count * shrink));
  const step = time && time.end / time.steps;
  const overrides = [
    `mesh.cells=[${cells}]`,
    'mesh.refine={gaps: 0}',
    ...(time ? [`time={end: ${step}, steps: 1}`] : []),
    ...(accuracy ? ['accuracy=null'] : []),
  ];
  return { step, options: overrides.flatMap((override) => ['--set', override]) };
}

const tutorials = readdirSync('docs/tutorials').map((name) => `docs/tutorials/${name}`);

test.each(['README.md', 'docs/tutorial.md', ...tutorials, 'docs/commands.md', 'docs/report.md'])(
  'the commands of %s run in their order',
  async (page) => {
    const cwd = scratch();
    cpSync('jobs', join(cwd, 'jobs'), { recursive: true });
    cpSync('jobs/parts/gear.stl', join(cwd, 'part.stl'));
    const lines = commandsOf(page).flatMap((line) => /^(?:npx )?cutslab (.*)/.exec(line)?.[1] ?? []);
    expect(lines).not.toEqual([]);

    let run;
    for (const line of lines) {
      let words = wordsOf(line);
      if (words[0] === 'run') words.push(...(run = coarsened(join(cwd, words[1]))).options);
      // One value of each key is enough to try a sweep's command.
      if (words[0] === 'sweep') words = [...words.map((word) => word.replace(/,.*/, '')), ...run.options];
      if (words[0] === 'resume') words = words.map((word) => word.replace(/(?<=^time\.end=).*/, 2 * run.step));
      const { status, stderr } = await cutslab(words, { cwd });
      expect(status, `cutslab ${line}\n${stderr}`).toBe(0);
    }
  },
);

const studies = readdirSync('docs').filter((name) => /^(validation|performance)/.test(name));

test.each(studies.map((name) => `docs/${name}`))('the scripts of %s explain themselves', async (page) => {
  const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
  const lines = commandsOf(page).map((line) => line.replace(/^npm run (\S+)/, (_, name) => scripts[name]));
  const paths = new Set(lines.flatMap((line) => /tsx (scripts\/\S+)/.exec(line)?.[1] ?? []));
  expect(paths.size).toBeGreaterThan(0);
  for (const path of paths) {
    const { done } = start(process.execPath, ['--import', 'tsx', path, '--help']);
    expect(await done, path).toMatchObject({ status: 0, stdout: expect.stringContaining('Usage') });
  }
});
