// Bundles the command into dist/cli, and the script and style of report.html into dist/report.
import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';

const MAIN = 'dist/cli/main.js';

/** V8 compiles a function when it is first called, so the bytecode is taken from the end of a run of this case. */
const REHEARSAL = `
mesh: {box: [[0, 0], [4, 4]], cells: [6, 6]}
bodies: [{shape: {type: box, min: [1.5, 1.5], max: [2.5, 2.5]}, motion: {translate: [t/10, 0]}}]
physics: {type: heat, diffusivity: 1, exact: sin(x + t)}
time: {end: 1, steps: 2}`;

/** Rewrites some imports so that esbuild can see through them. */
const plainImports = {
  name: 'plain-imports',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8')
        .replace("import { z } from 'zod'", "import * as z from 'zod'")
        .replace(/createRequire\(import\.meta\.url\)(?=\('(jsep|zeromq)'\))/, 'require'),
    }));
    // The addon stays in its package, which is why package.json allows only the version that is bundled here.
    bundler.onLoad({ filter: /zeromq.lib.load-addon\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(
        '__dirname',
        "require('node:module').createRequire(moduleUrl).resolve('zeromq'), '..'",
      ),
    }));
  },
};

/** Node starts CommonJS sooner than a module. */
const forNode = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  minifyWhitespace: true,
  plugins: [plainImports],
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'moduleUrl', 'import.meta.resolve': 'undefined' },
  banner: { js: "'use strict'; const moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
};

/** What both bundles must have only one of, since errors are told apart by their class. */
const SHARED = ['src/support/errors.ts', 'src/parallel/job.ts'];

/**
 * The command is two bundles. The small front one reads the arguments and starts the ranks; what the commands import
 * late is in the back one, which loads meanwhile. `isElsewhere` tells an import that the other bundle serves.
 * @type {(name: string, offered: string[], isElsewhere: (module: string, kind: string) => boolean) => Promise<string[]>}
 */
async function writeBundle(name, offered, isElsewhere) {
  const other = name === 'front' ? 'back' : 'front';
  const wanted = new Set();
  const split = (bundler) =>
    bundler.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir, kind }) => {
      const module = relative('.', resolve(resolveDir, path)).replaceAll(sep, '/').replace(/js$/, 'ts');
      if (!module.startsWith('src/') || !isElsewhere(module, kind)) return undefined;
      wanted.add(module);
      return { path: `${other}:${module}`, external: true };
    });
  const offers = offered.map((module) => `offer['${module}'] = () => require('./${module}');`);
  const { outputFiles } = await build({
    ...forNode,
    stdin: { contents: offers.join('\n'), resolveDir: '.' },
    plugins: [plainImports, { name: 'split', setup: split }],
    write: false,
    banner: { js: "(function (require, moduleUrl, offer) { 'use strict';" },
    footer: { js: '})' },
  });
  // ASCII is read without being decoded. Only regular expressions and comments hold anything else.
  const escape = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(`dist/cli/${name}.js`, outputFiles[0].text.replace(/[\x80-\uffff]/g, escape));
  return [...wanted];
}

/** @type {() => void} */
function keepBytecode() {
  const cwd = mkdtempSync(join(tmpdir(), 'cutslab-build-'));
  writeFileSync(join(cwd, 'case.yaml'), REHEARSAL);
  const args = [resolve(MAIN), 'run', 'case.yaml', '-n', '2', '--set', 'output.every=0'];
  // With no other variables, a build inside a cluster's job does not take itself for one of its ranks.
  const env = { CUTSLAB_KEEP_BYTECODE: 'yes', LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH };
  const { status, stderr } = spawnSync(process.execPath, args, { cwd, env, timeout: 60_000 });
  if (status !== 0) process.stderr.write(`The command is built, but a trial run on two ranks has failed.\n${stderr}`);
  rmSync(cwd, { recursive: true });
}

/** @type {() => Promise<void>} */
export async function bundle() {
  await build({
    entryPoints: ['page.ts', 'page.css'].map((name) => `src/output/report/page/${name}`),
    outdir: 'dist/report',
    bundle: true,
    minify: true,
    target: 'es2023',
  });
  // V8 would take old bytecode for that of a new bundle of the same length.
  rmSync('dist/cli', { recursive: true, force: true });
  mkdirSync('dist/cli', { recursive: true });
  const isLate = (module, kind) => kind === 'dynamic-import' && !module.startsWith('src/parallel/');
  const late = await writeBundle('front', ['src/cli/main.ts', ...SHARED], isLate);
  await writeBundle('back', late, (module) => SHARED.includes(module));
  writeFileSync('dist/cli/package.json', '{ "type": "commonjs" }\n');
  const entryPoints = { main: 'src/cli/boot.ts', thread: 'src/parallel/control/thread.ts' };
  await build({ ...forNode, entryPoints, outdir: 'dist/cli' });
  chmodSync(MAIN, 0o755);
  keepBytecode();
}
