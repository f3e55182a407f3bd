// The little of WebAssembly's binary format that a compiled tape needs. See the specification's chapter 5.
import { InputError } from '../support/errors.js';

export type Bytes = readonly number[];

function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

const [I32, V128] = [0x7f, 0x7b];
const END = 0x0b;
const simd = (opcode: number): number[] => [0xfd, ...unsigned(opcode)];
const access =
  (before: Bytes, after: Bytes = []) =>
  (offset: number): Bytes => [...before, 3, ...unsigned(offset), ...after];

export const instructions = {
  get: (local: number): Bytes => [0x20, ...unsigned(local)],
  tee: (local: number): Bytes => [0x22, ...unsigned(local)],
  drop: [0x1a],
  call: (index: number): Bytes => [0x10, index],
  /** Each takes its address from the stack, and adds an offset in bytes. */
  loadPair: access(simd(0x00)),
  storePair: access(simd(0x0b)),
  // As a scalar and a splat or a lane, since V8 spends a register on the address of the combined instructions.
  loadTwice: access([0x2b], simd(0x14)),
  storeFirst: access([...simd(0x21), 0, 0x39]),
  pairOf: (value: number): Bytes => [...simd(0x0c), ...new Uint8Array(Float64Array.of(value, value).buffer)],
  loop: [0x03, 0x40],
  /** Ends a loop, which goes on while a local that is raised by `step` < 64 stays below another. */
  repeatUntil: (local: number, step: number, end: number): Bytes => [
    ...[0x20, local, 0x41, step, 0x6a, 0x22, local],
    ...[0x20, end, 0x49, 0x0d, 0, END],
  ],
};

/** Instructions on pairs of doubles. A comparison gives a mask of bits. */
export const onPairs = {
  add: simd(0xf0),
  sub: simd(0xf1),
  mul: simd(0xf2),
  div: simd(0xf3),
  min: simd(0xf4),
  max: simd(0xf5),
  abs: simd(0xec),
  floor: simd(0x75),
  sqrt: simd(0xef),
  equal: simd(0x47),
  unequal: simd(0x48),
  less: simd(0x49),
  atMost: simd(0x4b),
  and: simd(0x4e),
  byMask: simd(0x52),
};

/** a b + c on pairs, from the relaxed SIMD extension. */
export const multiplyAdd: Bytes = simd(0x107);

const counted = (items: readonly Bytes[]): number[] => unsigned(items.length).concat(...items);
const sized = (bytes: Bytes): number[] => unsigned(bytes.length).concat(bytes);
const text = (name: string): number[] => sized([...Buffer.from(name)]);
const section = (id: number, items: readonly Bytes[]): number[] => [id].concat(sized(counted(items)));
const signature = (parameters: Bytes, results: Bytes): Bytes => [0x60, ...sized(parameters), ...sized(results)];

/** What an engine accepts of one function. */
const MOST = { locals: 50_000, bytes: 7_600_000 };

/** The parameters of `run`, which come before its other locals. */
export const PARAMETERS = 3;

/**
 * A module on the kernels' memory that exports `run(i32, i32, i32)`, with that many pairs as its other locals. It
 * imports functions of one or two pairs, which `call` counts from 0.
 */
export function encodeModule(
  imported: readonly { name: string; arity: number }[],
  locals: number,
  code: Bytes,
): Uint8Array<ArrayBuffer> {
  if (locals + PARAMETERS > MOST.locals || code.length > MOST.bytes)
    throw new InputError('the formulas, with their derivatives, are too large to compile. Use fewer terms.');
  const sharedMemory = [0x02, 0x03, 0, ...unsigned(1 << 16)];
  return Uint8Array.from(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, [signature([I32, I32, I32], []), signature([V128], [V128]), signature([V128, V128], [V128])]),
      section(2, [
        [...text('env'), ...text('memory'), ...sharedMemory],
        ...imported.map(({ name, arity }) => [...text('functions'), ...text(name), 0, arity]),
      ]),
      section(3, [[0]]),
      section(7, [[...text('run'), 0, imported.length]]),
      section(10, [sized(counted([[...unsigned(locals), V128]]).concat(code, END))]),
    ),
  );
}
