import { existsSync, readFileSync } from 'node:fs';
import { canFuse, compile } from './fusing.js';
import { memory } from './memory.js';

/** The exports of `assembly/NAME.ts`, working on the shared memory. Some are also built with fused multiply-add. */
export function loadKernels<Exports>(name: string, imports: WebAssembly.ModuleImports = {}): Exports {
  // The path holds from both src/kernels and dist/kernels.
  const [plain, fused] = ['', '.fused'].map((kind) => new URL(`../../dist/wasm/${name}${kind}.wasm`, import.meta.url));
  const module = compile(readFileSync(canFuse && existsSync(fused) ? fused : plain));
  return new WebAssembly.Instance(module, { env: { memory, ...imports }, [name]: imports }).exports as Exports;
}

const STRETCH = 512;

/** Runs a long loop of a kernel in short calls. V8 optimizes a kernel only between calls, and some are called just once. */
export function inStretches(count: number, run: (first: number, end: number) => void): void {
  for (let first = 0; first < count; first += STRETCH) run(first, Math.min(count, first + STRETCH));
}
