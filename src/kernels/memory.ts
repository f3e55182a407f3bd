import { RunError } from '../support/errors.js';

const PAGE = 1 << 16;
const MAXIMUM_PAGES = 1 << 16;
const ALIGNMENT = 64;
/** Below this address lies the static data of the kernel modules. */
const HEAP_START = 64 * PAGE;

/** The one memory of all kernels. It is shared because growing an unshared memory detaches every view of it. */
export const memory = new WebAssembly.Memory({ initial: HEAP_START / PAGE, maximum: MAXIMUM_PAGES, shared: true });

interface Block {
  address: number;
  bytes: number;
}

/** Sorted by address; the last block reaches to the end of the address space. */
const freeBlocks: Block[] = [{ address: HEAP_START, bytes: MAXIMUM_PAGES * PAGE - HEAP_START }];
/** Memory above this address has never been handed out, so it is zero and costs nothing until it is written. */
let highWater = HEAP_START;

function allocate(wanted: number): Block {
  // The spare bytes let a SIMD loop read one vector past the end.
  const bytes = Math.ceil((wanted + 16) / ALIGNMENT) * ALIGNMENT;
  const free = freeBlocks.find((block) => block.bytes >= bytes);
  if (!free) throw new RunError('a rank needs more than the 4 GiB that its kernels can address: use more ranks (-n)');
  const { address } = free;
  free.address += bytes;
  free.bytes -= bytes;
  const missing = free.address - memory.buffer.byteLength;
  if (missing > 0)
    memory.grow(Math.min(Math.ceil(missing / PAGE) + 512, MAXIMUM_PAGES - memory.buffer.byteLength / PAGE));
  if (address < highWater) new Float64Array(memory.buffer, address, Math.min(bytes, highWater - address) / 8).fill(0);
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

/** Owns zero-filled arrays in kernel memory and frees them together. A kernel takes an array as its `byteOffset`. */
export class Arena {
  private readonly blocks: Block[] = [];
  private readonly children = new Set<Arena>();

  /** Releasing `parent` releases this arena too. */
  constructor(private readonly parent?: Arena) {
    parent?.children.add(this);
  }

  float64(source: number | ArrayLike<number>): Float64Array {
    return this.array(Float64Array, source);
  }

  float32(source: number | ArrayLike<number>): Float32Array {
    return this.array(Float32Array, source);
  }

  int32(source: number | ArrayLike<number>): Int32Array {
    return this.array(Int32Array, source);
  }

  uint16(length: number): Uint16Array {
    return this.array(Uint16Array, length);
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

  private array<T extends { set(values: ArrayLike<number>): void }>(
    View: { new (buffer: ArrayBufferLike, address: number, length: number): T; BYTES_PER_ELEMENT: number },
    source: number | ArrayLike<number>,
  ): T {
    const length = typeof source === 'number' ? source : source.length;
    const block = allocate(length * View.BYTES_PER_ELEMENT);
    this.blocks.push(block);
    const array = new View(memory.buffer, block.address, length);
    if (typeof source !== 'number') array.set(source);
    return array;
  }
}
