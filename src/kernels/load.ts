import { readFileSync } from 'node:fs';
import { memory } from './memory.js';

/** The exports of `assembly/NAME.ts`, working on the shared memory. */
export function loadKernels<Exports>(name: string, imports: WebAssembly.ModuleImports = {}): Exports {
  // The path holds from both src/kernels and dist/kernels.
  const bytes = readFileSync(new URL(`../../dist/wasm/${name}.wasm`, import.meta.url));
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory, ...imports }, [name]: imports })
    .exports as Exports;
}
