import { setFlagsFromString } from 'node:v8';

/**
 * Has V8 optimize later and inline less. With a rank on every core, its compiler has no core to itself, and would spend
 * a second of each rank's time on code that runs only once per cut. Later versions of V8 lack the first of these flags.
 */
export function spareTheCompiler(): void {
  // Bytecode is accepted only under the flags that it was made with.
  if (!process.versions.v8.startsWith('11.') || process.env.CUTSLAB_KEEP_BYTECODE) return;
  setFlagsFromString('--interrupt-budget=600000');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=250');
}
