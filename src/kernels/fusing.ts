// Fused multiply-add. It comes with WebAssembly's relaxed SIMD, which Node 20 keeps behind a flag.
import { setFlagsFromString } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import { encodeModule, instructions, multiplyAdd } from './encoding.js';
import { Arena, memory } from './memory.js';

const FLAG = 'experimental-wasm-relaxed-simd';

const { get, pairOf, storePair } = instructions;
/** Stores 2 × 3 + 4. Drafts of the extension had the operands in another order. */
const PROBE = encodeModule([], 0, [...get(0), ...[2, 3, 4].flatMap(pairOf), ...multiplyAdd, ...storePair(0)]);

/** A flag holds for all threads, so only one may set it. Other processors than these two may lack the instruction. */
const setsFlag =
  process.versions.node.startsWith('20.') &&
  isMainThread &&
  ['x64', 'arm64'].includes(process.arch) &&
  !WebAssembly.validate(PROBE);

/** The flag is set only meanwhile, since V8 refuses stored bytecode once its flags have changed. */
export function compile(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  if (setsFlag) setFlagsFromString(`--${FLAG}`);
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    if (setsFlag) setFlagsFromString(`--no-${FLAG}`);
  }
}

function passesProbe(): boolean {
  if (!setsFlag && !WebAssembly.validate(PROBE)) return false;
  using arena = new Arena();
  const result = arena.float64(2);
  const { run } = new WebAssembly.Instance(compile(PROBE), { env: { memory } }).exports;
  (run as (address: number) => void)(result.byteOffset);
  return result[0] === 10;
}

/** Whether `compile` takes code with fused multiply-add. */
export const canFuse = passesProbe();
