import { RunError } from '../support/errors.js';

const PAGE = 1 << 16;
const MAXIMUM_PAGES = 1 << 16;
const ALIGNMENT = 64;
/** Below this address lies the static data of the kernel modules. */
const HEAP_START = 64 * PAGE;

function reserve(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: HEAP_START / PAGE, maximum: MAXIMUM_PAGES, shared: true });
  } catch (error) {
    const advice = 'Raise ulimit -v, or start Node with --disable-wasm-trap-handler.';
    throw new RunError(`There is too little address space for the kernels. ${advice}`, { cause: error });
  }
}

function grow(pages: number): void {
  try {
    memory.grow(pages);
  } catch (error) {
    const message = 'a rank gets no more memory from the system: raise ulimit -v, or use more ranks (-n)';
    throw new RunError(message, { cause: error });
  }
}

/** The one memory of all kernels. It is shared because growing an unshared memory detaches every view of it. */
export const memory = reserve();

/** Arrays in kernel memory. A heap array lies in no shared buffer, so the compiler refuses to hand one to a kernel. */
export type KernelFloat64 = Float64Array<SharedArrayBuffer>;
export type KernelFloat32 = Float32Array<SharedArrayBuffer>;
export type KernelInt32 = Int32Array<SharedArrayBuffer>;
export type KernelUint16 = Uint16Array<SharedArrayBuffer>;

interface Block {
  address: number;
  bytes: number;
}

/** Sorted by address; the last block reaches to the end of the address space. */
const freeBlocks: Block[] = [{ address: HEAP_START, bytes: MAXIMUM_PAGES * PAGE - HEAP_START }];
/** Memory above this address has never been handed out, so it is zero and costs nothing until it is written. */
let highWater = HEAP_START;

const ZEROS = new Uint8Array(4096);

/** Several times faster than an array's own `fill`, which on a shared memory goes entry by entry. */
export function zero({ buffer, byteOffset, byteLength }: ArrayBufferView): void {
  Buffer.from(buffer, byteOffset, byteLength).fill(ZEROS);
}

function allocate(wanted: number): Block {
  // The spare bytes let a SIMD loop read one vector past the end.
  const bytes = Math.ceil((wanted + 16) / ALIGNMENT) * ALIGNMENT;
  const free = freeBlocks.find((block) => block.bytes >= bytes);
  if (!free) throw new RunError('a rank needs more than the 4 GiB that its kernels can address: use more ranks (-n)');
  const { address } = free;
  free.address += bytes;
  free.bytes -= bytes;
  const missing = free.address - memory.buffer.byteLength;
  if (missing > 0) grow(Math.min(Math.ceil(missing / PAGE) + 512, MAXIMUM_PAGES - memory.buffer.byteLength / PAGE));
  if (address < highWater) zero(new Uint8Array(memory.buffer, address, Math.min(bytes, highWater - address)));
  highWater = Math.max(highWater, free.address);
  return { address, bytes };
}

function release(blocks: Block[]): void {
  if (blocks.length === 0) return;
  const sorted = [...freeBlocks.splice(0), ...blocks].sort((a, b) => a.address - b.address);
  for (const block of sorted) {
    const last = freeBlocks.at(-1);
    if (last && last.address + last.bytes === block.address) last.bytes += block.bytes;
    else if (block.bytes > 0) freeBlocks.push(block);
  }
}

/** The bytes that arenas hold now. */
export const bytesInUse = (): number =>
  freeBlocks.reduce((used, { bytes }) => used - bytes, MAXIMUM_PAGES * PAGE - HEAP_START);

/**
 * Owns zero-filled arrays in kernel memory and frees them together. A kernel takes an array as its `byteOffset`. An arena
 * is either declared with `using`, or has a parent that outlives it, so that an exception leaks nothing.
 */
export class Arena implements Disposable {
  private readonly blocks: Block[] = [];
  private readonly children = new Set<Arena>();

  /** Releasing `parent` releases this arena too. */
  constructor(private readonly parent?: Arena) {
    parent?.children.add(this);
  }

  float64(source: number | ArrayLike<number>): KernelFloat64 {
    return this.array(Float64Array<SharedArrayBuffer>, source);
  }

  float32(source: number | ArrayLike<number>): KernelFloat32 {
    return this.array(Float32Array<SharedArrayBuffer>, source);
  }

  int32(source: number | ArrayLike<number>): KernelInt32 {
    return this.array(Int32Array<SharedArrayBuffer>, source);
  }

  uint16(length: number): KernelUint16 {
    return this.array(Uint16Array<SharedArrayBuffer>, length);
  }

  /** Frees every array. The arena can be used again. */
  clear(): void {
    for (const child of this.children) child.release();
    release(this.blocks.splice(0));
  }

  release(): void {
    this.clear();
    this.parent?.children.delete(this);
  }

  [Symbol.dispose](): void {
    this.release();
  }

  private array<T extends { set(values: ArrayLike<number>): void }>(
    View: { new (buffer: SharedArrayBuffer, address: number, length: number): T; BYTES_PER_ELEMENT: number },
    source: number | ArrayLike<number>,
  ): T {
    const length = typeof source === 'number' ? source : source.length;
    const block = allocate(length * View.BYTES_PER_ELEMENT);
    this.blocks.push(block);
    const array = new View(memory.buffer as unknown as SharedArrayBuffer, block.address, length);
    if (typeof source !== 'number') array.set(source);
    return array;
  }
}
