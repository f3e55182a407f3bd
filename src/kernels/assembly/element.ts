// The one loop over cells: every integral of the product goes through it. kernels/plan.ts writes the plan, and puts
// the integrand's compiled program into the table of functions.
import { List } from './element/list';
import { Block, integrateBlock, integrateConstants } from './element/matrices';
import { scatterBlock } from './element/scatter';
import { Basis, forgetTables, tabulate } from './element/tables';
import { gather, Nodal, scatter } from './element/vectors';
import { addTo, real, word } from './shared/access';
import { LANES, REGISTER, ROW_POINTS, rowBytes } from './shared/batch';

const PROGRAM: u32 = 1;

/** An output of the program, and the address that its values go to, which moves on by `stride` per cell or point. */
@unmanaged
class Sink {
  address: usize;
  stride: usize;
  output: usize;
}

@unmanaged
class Plan {
  corners: usize;
  /** Numbers per point: 4, or 7 with a normal. */
  width: usize;
  /** Room for twice the square of the most unknowns in a cell. */
  scratch: usize;
  cellVertices: usize;
  /** Three numbers per vertex. */
  positions: usize;
  velocities: usize;
  wallDensity: usize;
  /** Triples of a cell and the range of its points. */
  ranges: usize;
  points: usize;
  /** What the program works on. */
  numbers: usize;
  rows: usize;
  bases: List<Basis>;
  fields: List<Nodal>;
  vectors: List<Nodal>;
  blocks: List<Block>;
  totals: List<Sink>;
  samples: List<Sink>;
}

function copyVector(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
  store<f64>(to, real(from, 2), 16);
}

/** Fills the numbers that CELL_INPUTS in kernels/element.ts names, and the fields' values at the nodes. */
function enterCell(plan: Plan, cell: usize): void {
  const corners = plan.corners;
  const numbers = plan.numbers;
  for (let k: usize = 0; k < corners; k++) {
    const vertex = 24 * word(plan.cellVertices, cell * corners + k);
    copyVector(numbers + 24 * k, plan.positions + vertex);
    copyVector(numbers + 24 * k + 96, plan.velocities + vertex);
  }
  store<f64>(numbers, real(plan.wallDensity, cell), 192);
  gather(plan.fields, cell);
}

/** Copies points into the first rows, two at a time. The batch is padded to `bytes` with points of no weight. */
function loadPoints(plan: Plan, first: usize, count: usize, bytes: usize): void {
  const stride = 8 * plan.width;
  const points = plan.points + first * stride;
  const rows = plan.rows;
  for (let from = points, to = rows; to < rows + 8 * count; from += 2 * stride, to += 16) {
    inline.always(transpose(to, from, stride));
    inline.always(transpose(to + 2 * REGISTER, from + 16, stride));
    if (stride == 32) continue;
    inline.always(transpose(to + 4 * REGISTER, from + 32, stride));
    inline.always(transpose(to + 5 * REGISTER, from + 40, stride));
  }
  for (let to = rows + 8 * count; to < rows + bytes; to += 8)
    for (let k: usize = 0; k < plan.width; k++) store<f64>(to + k * REGISTER, k == 3 ? 0 : real(points, k));
  for (let k: usize = 0; k < plan.bases.length; k++) tabulate(plan.bases.at(k), rows, bytes);
}

/** Moves two numbers of each of two points into two rows. */
function transpose(to: usize, from: usize, stride: usize): void {
  const one = v128.load(from);
  const other = v128.load(from + stride);
  v128.store(to, v128.shuffle<f64>(one, other, 0, 2));
  v128.store(to + REGISTER, v128.shuffle<f64>(one, other, 1, 3));
}

function drain(plan: Plan, cell: usize, count: usize): void {
  scatter(plan.vectors, cell);
  for (let k: usize = 0; k < plan.totals.length; k++) {
    const sink = plan.totals.at(k);
    addTo(sink.address + cell * sink.stride, load<f64>(sink.output));
  }
  for (let k: usize = 0; k < plan.samples.length; k++) {
    const sink = plan.samples.at(k);
    for (let q: usize = 0; q < count; q++, sink.address += sink.stride) store<f64>(sink.address, real(sink.output, q));
  }
}

/** Takes the first point of the batch that the rows hold, and gives that of the batch that they hold afterwards. */
function integrateCell(plan: Plan, range: usize, loaded: usize): usize {
  const cell = word(range, 0);
  const end = word(range, 2);
  const blocks = plan.blocks;
  const whole = plan.width == 4 && word(range, 1) == 0;
  // Tables must stay in the cache. Without them, a long batch does the cell's own work only once.
  const batch: usize = blocks.length ? LANES : ROW_POINTS;
  enterCell(plan, cell);
  for (let first = word(range, 1); first < end; first += batch) {
    const count = min<usize>(batch, end - first);
    const bytes = blocks.length ? rowBytes(count) : 8 * (count + (count & 1));
    if (first != loaded) loadPoints(plan, (loaded = first), count, bytes);
    call_indirect<void>(PROGRAM, plan.numbers, plan.rows, plan.rows + bytes);
    forgetTables();
    for (let k: usize = 0; k < blocks.length; k++) {
      if (whole && first == 0) integrateConstants(blocks.at(k));
      integrateBlock(blocks.at(k), bytes, whole);
    }
    drain(plan, cell, count);
  }
  for (let k: usize = 0; k < blocks.length; k++) scatterBlock(blocks.at(k), cell, plan.scratch);
  return loaded;
}

/** Integrates over the ranges from `first` up to `end`.  */
export function integrate(plan: Plan, first: usize, end: usize): void {
  let loaded: usize = usize.MAX_VALUE;
  for (let range = first; range < end; range++) loaded = integrateCell(plan, plan.ranges + 12 * range, loaded);
}
