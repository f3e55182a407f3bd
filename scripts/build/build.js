// Builds what is out of date: a WebAssembly module for each file of src/kernels/assembly, the library, and the command.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const ASSEMBLY = 'src/kernels/assembly';
// All modules share one memory, so each keeps its static data in its own stretch below the heap (see memory.ts).
const STATIC_BYTES = 1 << 18;
// These get a second build with fused multiply-add, for a Node that has it.
const FUSED = ['element.ts', 'frontal.ts', 'functions.ts', 'sparse.ts'];
const RECIPES = ['scripts/build/build.js', 'scripts/build/bundle.js', 'tsconfig.build.json', 'package-lock.json'];

/** @type {(path: string) => number} */
function modified(path) {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status?.isDirectory()) return status?.mtimeMs ?? 0;
  return Math.max(status.mtimeMs, ...readdirSync(path).map((name) => modified(join(path, name))));
}

/** @type {(entry: string) => string[]} A kernel's file, and all that it imports, however indirectly. */
function sourcesOf(entry) {
  const sources = new Set([entry]);
  for (const path of sources) {
    for (const [, name] of readFileSync(path, 'utf8').matchAll(/^(?:import|export|\})[^'\n]*'(\.[^']*)';$/gm))
      sources.add(join(dirname(path), `${name}.ts`));
  }
  return [...sources];
}

/** @type {(file: string, index: number, isFused: boolean) => Promise<void>} */
async function buildKernel(file, index, isFused) {
  const [entry, target] = [join(ASSEMBLY, file), `dist/wasm/${file.slice(0, -3)}${isFused ? '.fused' : ''}.wasm`];
  // A module that is added to the folder moves the static data of others.
  if (modified(target) > Math.max(statSync(ASSEMBLY).mtimeMs, ...sourcesOf(entry).map(modified))) return;
  const { default: compiler } = await import('assemblyscript/asc');
  const features = isFused ? 'simd,threads,relaxed-simd' : 'simd,threads';
  const flags = `-O3 --noAssert --debug --runtime stub --enable ${features} --use abort= --importMemory --sharedMemory
    --disableWarning 112 --disableWarning 201 --noExportMemory --initialMemory 64 --maximumMemory 65536 --memoryBase ${1024 + index * STATIC_BYTES}`;
  // The element kernel calls the program of each integrand through a table.
  const table = file === 'element.ts' ? ['--importTable'] : [];
  const { error } = await compiler.main([entry, '-o', target, ...flags.split(/\s+/), ...table], {
    stderr: process.stderr,
  });
  if (error) process.exit(1);
}

/** @type {() => Promise<void>} */
async function buildKernels() {
  mkdirSync('dist/wasm', { recursive: true });
  const modules = readdirSync(ASSEMBLY)
    .filter((file) => file.endsWith('.ts'))
    .sort();
  for (const [index, file] of modules.entries()) {
    await buildKernel(file, index, false);
    if (FUSED.includes(file)) await buildKernel(file, index, true);
  }
}

await buildKernels();
if (process.argv[2] !== 'kernels' && modified('dist/cli/main.js') < Math.max(...['src', ...RECIPES].map(modified))) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
  await (await import('./bundle.js')).bundle();
}
