import { readFileSync } from 'node:fs';
import { memory } from './memory.js';

/** The exports of `assembly/NAME.ts`, working on the shared memory. */
export function loadKernels<Exports>(name: string, imports: WebAssembly.ModuleImports = {}): Exports {
  // The path holds from both src/kernels and dist/kernels.
  const bytes = readFileSync(new URL(`../../dist/wasm/${name}.wasm`, import.meta.url));
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory, ...imports }, [name]: imports })
    .exports as Exports;
}

const STRETCH = 512;

/** Runs a long loop of a kernel in short calls. V8 optimizes a kernel only between calls, and some are called just once. */
export function inStretches(count: number, run: (first: number, end: number) => void): void {
  for (let first = 0; first < count; first += STRETCH) run(first, Math.min(count, first + STRETCH));
}
