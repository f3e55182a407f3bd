import { addReal, real, setReal, setWord, word } from '../shared/access';
import { padded, TILE } from './padding';
import { subtractProduct } from './tile';

/** The diagonal stays the pivot while it is this share of the best candidate, which saves most row swaps. */
const DIAGONAL_SHARE: f64 = 0.25;
/** A pivot is raised to this share of its column. More growth would cost single precision more than the change does. */
const SMALLEST_SHARE: f64 = 1e-5;

/**
 * Eliminates the first `pivots` columns of a front, leaving L, U and the Schur complement in place. Only the first
 * `pivots` rows may be swapped, and `rows` is swapped with them. `scratch` holds `panelWidth` × (padded size + 4) values.
 * A column below `negligible` shows a singular matrix; it gets a unit pivot, which fixes the free mode.
 *
 * A panel of columns is factored strip by strip, four columns at a time, and packed so that each four rows of it are
 * contiguous. The strips to its right then take the same update as those within it.
 */
export function eliminate(
  front: usize,
  size: usize,
  pivots: usize,
  rows: usize,
  scratch: usize,
  panelWidth: usize,
  negligible: f64,
): void {
  const height = padded(size);
  const stride = height * 8;
  const panel = scratch + 32 * panelWidth;
  for (let start: usize = 0; start < pivots; start += panelWidth) {
    const width = min(panelWidth, pivots - start);
    const end = start + width;
    for (let j = start; j < height; j += TILE) {
      if (j > start)
        updateStrip(
          front + j * stride + 8 * start,
          stride,
          height - start,
          panel,
          width,
          min(j - start, width),
          scratch,
        );
      for (let p = j; p < min(j + TILE, end); p++) {
        const column = front + p * stride;
        const best = choosePivot(column, p, pivots);
        if (best != p) {
          swapValues(front + 8 * p, front + 8 * best, stride, size);
          swapValues(packedRow(panel, width, p - start), packedRow(panel, width, best - start), 32, p - start);
          const row = word(rows, p);
          setWord(rows, p, word(rows, best));
          setWord(rows, best, row);
        }
        setReal(column, p, safePivot(column, p, height, negligible));
        eliminateInStrip(column, p, height, packedRow(panel, width, j - start) + 32 * (p - start), 32 * width);
      }
    }
  }
}

function packedRow(panel: usize, width: usize, row: usize): usize {
  return panel + 8 * ((row & ~(TILE - 1)) * width + (row & (TILE - 1)));
}

/** Applies the first `depth` columns of the panel to a strip. The strip's rows of U are packed into `upper` on the way. */
function updateStrip(
  strip: usize,
  stride: usize,
  height: usize,
  panel: usize,
  width: usize,
  depth: usize,
  upper: usize,
): void {
  for (let i: usize = 0; i < height; i += TILE) {
    const tile = strip + 8 * i;
    const left = panel + 8 * i * width;
    inline.always(subtractProduct(tile, stride, left, upper, min(i, depth)));
    if (i < depth) solveTile(tile, stride, left + 32 * i, depth - i, upper + 32 * i);
  }
}

/** Forward substitution within a tile, by the first `count` columns of the packed `triangle`. */
function solveTile(tile: usize, stride: usize, triangle: usize, count: usize, upper: usize): void {
  const l10 = real(triangle, 1);
  const l20 = real(triangle, 2);
  const l30 = real(triangle, 3);
  const l21 = count > 1 ? real(triangle, 6) : 0;
  const l31 = count > 1 ? real(triangle, 7) : 0;
  const l32 = count > 2 ? real(triangle, 11) : 0;
  for (let j: usize = 0; j < TILE; j++, tile += stride, upper += 8) {
    const u0 = real(tile, 0);
    const u1 = real(tile, 1) - l10 * u0;
    const u2 = real(tile, 2) - l20 * u0 - l21 * u1;
    const u3 = real(tile, 3) - l30 * u0 - l31 * u1 - l32 * u2;
    setReal(tile, 1, u1);
    setReal(tile, 2, u2);
    setReal(tile, 3, u3);
    setReal(upper, 0, u0);
    setReal(upper, 4, u1);
    setReal(upper, 8, u2);
    setReal(upper, 12, u3);
  }
}

function choosePivot(column: usize, diagonal: usize, pivots: usize): usize {
  let best = diagonal;
  let largest = abs(real(column, diagonal)) / DIAGONAL_SHARE;
  for (let i = diagonal + 1; i < pivots; i++) {
    const magnitude = abs(real(column, i));
    if (magnitude > largest) {
      largest = magnitude;
      best = i;
    }
  }
  return best;
}

function safePivot(column: usize, diagonal: usize, height: usize, negligible: f64): f64 {
  const pivot = real(column, diagonal);
  // Equilibrated values are of order one, so most pivots need no look at their column.
  if (abs(pivot) > 100 * SMALLEST_SHARE) return pivot;
  let largest: f64 = 0;
  for (let i = diagonal; i < height; i++) largest = max(largest, abs(real(column, i)));
  return largest < negligible ? 1 : copysign(max(abs(pivot), SMALLEST_SHARE * largest), pivot);
}

function swapValues(first: usize, second: usize, step: usize, count: usize): void {
  for (let at: usize = 0; at < count * step; at += step) {
    const value = load<f64>(first + at);
    store<f64>(first + at, load<f64>(second + at));
    store<f64>(second + at, value);
  }
}

/** Divides a column by its pivot, packs it from the diagonal tile down, and updates the rest of its strip. */
function eliminateInStrip(column: usize, diagonal: usize, height: usize, packed: usize, packedStep: usize): void {
  const stride = height * 8;
  const below = padded(diagonal + 1);
  const inverse = 1 / real(column, diagonal);
  for (let i = diagonal + 1; i < below; i++) {
    const multiplier = real(column, i) * inverse;
    setReal(column, i, multiplier);
    setReal(packed, i & (TILE - 1), multiplier);
  }
  const inverses = f64x2.splat(inverse);
  for (let at = column + 8 * below; at < column + stride; at += 32) {
    const top = f64x2.mul(v128.load(at), inverses);
    const bottom = f64x2.mul(v128.load(at, 16), inverses);
    packed += packedStep;
    v128.store(at, top);
    v128.store(at, bottom, 16);
    v128.store(packed, top);
    v128.store(packed, bottom, 16);
  }
  for (let shift = stride; shift < (below - diagonal) * stride; shift += stride) {
    const factor = real(column + shift, diagonal);
    for (let i = diagonal + 1; i < below; i++) addReal(column + shift, i, -factor * real(column, i));
    const factors = f64x2.splat(factor);
    for (let at = column + 8 * below; at < column + stride; at += 32) {
      const target = at + shift;
      v128.store(target, f64x2.sub(v128.load(target), f64x2.mul(v128.load(at), factors)));
      v128.store(target, f64x2.sub(v128.load(target, 16), f64x2.mul(v128.load(at, 16), factors)), 16);
    }
  }
}
