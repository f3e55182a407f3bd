// Integrates old polynomials against a new cell's monomials, over the exact intersections of simplices.
// All work is in the new cell's reference coordinates ξ. kernels/transfer.ts describes the arrays.
import { real, word } from './shared/access';
import { addDots, combine, fill, multiplyRows, rowBytes, sumRows } from './shared/batch';
import { fma } from './shared/fma';
import { barycentricMaps, clip, IN_PLANE, start, tile, tiles, volumeOf } from './transfer/polytope';

@unmanaged
class Transfer {
  dimension: usize;
  /** Monomials per polynomial, and for each after the first an earlier one and the axis that multiplies it. */
  terms: usize;
  recipe: usize;
  fields: usize;
  /** A simplex rule of even length. Each two points have five pairs: four barycentric coordinates, then the weights. */
  rule: usize;
  ruleLength: usize;
  donors: usize;
  donorBytes: usize;
}

// A donor: the vertices of its region, those of the cell that its polynomials live on, then their coefficients.
const FRAME: usize = 96;
const COEFFICIENTS: usize = 192;
const LANES: usize = 120;
const ROW: usize = 960;

const wholeCell = memory.data<f64>([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]);
const planes = memory.data(4 * 32, 64);
const donorFrame = memory.data(4 * 32, 64);
const points = memory.data(4 * 960, 64);
const mapped = memory.data(3 * 960, 64);
const powers = memory.data(20 * 960, 64);
const values = memory.data(8 * 960, 64);
let pending: usize = 0;
let covered: f64 = 0;
let sign: f64 = 1;
let source: usize = 0;
let moments: usize = 0;

function fillPowers(transfer: Transfer, coordinates: usize, bytes: usize): void {
  for (let m: usize = 1; m < transfer.terms; m++) {
    const lower = powers + ROW * word(transfer.recipe, 2 * m - 2);
    const axis = coordinates + ROW * word(transfer.recipe, 2 * m - 1);
    inline.always(multiplyRows(powers + ROW * m, lower, axis, bytes));
  }
}

/** Adds the waiting points to the moments. */
function flush(transfer: Transfer): void {
  const bytes = rowBytes(pending),
    terms = transfer.terms,
    weights = points + 3 * ROW;
  for (; pending & 7; pending++) store<f64>(weights + 8 * pending, 0);
  pending = 0;
  for (let k: usize = 0; k < transfer.dimension; k++) {
    const at = donorFrame + 8 * (k + 1);
    combine(mapped + ROW * k, real(at, 0), real(at, 4), real(at, 8), real(at, 12), points, ROW, bytes);
  }
  // Starting from the weights puts them into every monomial, and so into the values.
  combine(powers, 0, 0, 0, 1, points + ROW, ROW, bytes);
  fillPowers(transfer, mapped, bytes);
  for (let field: usize = 0; field < transfer.fields; field++) {
    sumRows(values + ROW * field, source + COEFFICIENTS + 8 * terms * field, terms, powers, ROW, bytes);
  }
  fill(powers, 1, bytes);
  fillPowers(transfer, points, bytes);
  for (let field: usize = 0; field < transfer.fields; field++) {
    addDots(moments + 8 * field * (terms + (terms & 1)), values + ROW * field, terms, powers, ROW, bytes);
  }
}

/** Adds the rule's points on the simplices that tile the polytope. */
function addPolytope(transfer: Transfer): void {
  for (let simplex = tiles, end = tiles + 16 * tile(transfer.dimension); simplex < end; simplex += 16) {
    const volume = volumeOf(simplex, transfer.dimension);
    if (volume == 0) continue;
    covered += volume;
    if (pending + transfer.ruleLength > LANES) flush(transfer);
    const a = word(simplex, 0),
      b = word(simplex, 1),
      c = word(simplex, 2),
      d = word(simplex, 3);
    const weight = f64x2.splat(sign * volume);
    for (
      let at = transfer.rule, last = at + 40 * transfer.ruleLength, to = points + 8 * pending;
      at < last;
      at += 80, to += 16
    ) {
      const p = v128.load(at),
        q = v128.load(at, 16),
        r = v128.load(at, 32),
        s = v128.load(at, 48);
      v128.store(
        to,
        fma(
          p,
          v128.load64_splat(a),
          fma(q, v128.load64_splat(b), fma(r, v128.load64_splat(c), f64x2.mul(s, v128.load64_splat(d)))),
        ),
      );
      v128.store(
        to,
        fma(
          p,
          v128.load64_splat(a, 8),
          fma(q, v128.load64_splat(b, 8), fma(r, v128.load64_splat(c, 8), f64x2.mul(s, v128.load64_splat(d, 8)))),
        ),
        ROW,
      );
      v128.store(
        to,
        fma(
          p,
          v128.load64_splat(a, 16),
          fma(q, v128.load64_splat(b, 16), fma(r, v128.load64_splat(c, 16), f64x2.mul(s, v128.load64_splat(d, 16)))),
        ),
        2 * ROW,
      );
      v128.store(to, f64x2.mul(weight, v128.load(at, 64)), 3 * ROW);
    }
    pending += transfer.ruleLength;
  }
}

function useSource(transfer: Transfer, donor: usize, cell: usize): void {
  source = donor;
  barycentricMaps(donorFrame, donor + FRAME, cell, transfer.dimension);
}

function donorAt(transfer: Transfer, candidates: usize, k: usize): usize {
  return transfer.donors + transfer.donorBytes * word(candidates, k);
}

/** Integrates over the overlaps with the donors: their own polynomials, or those in use already. */
function sweep(
  transfer: Transfer,
  cell: usize,
  simplices: usize,
  end: usize,
  candidates: usize,
  count: usize,
  keepSource: bool,
): void {
  const dimension = transfer.dimension;
  const stride = 24 * (dimension + 1);
  for (let k: usize = 0; k < count; k++) {
    const donor = donorAt(transfer, candidates, k);
    if (!barycentricMaps(planes, donor, cell, dimension)) continue;
    // Most candidates miss the cell, and so all of its simplices.
    if (end > simplices + stride) {
      start(wholeCell, planes, dimension);
      if (!clip(dimension)) continue;
    }
    for (let simplex = simplices; simplex < end; simplex += stride) {
      start(simplex, planes, dimension);
      if (!clip(dimension)) continue;
      if (!keepSource && source != donor) useSource(transfer, donor, cell);
      addPolytope(transfer);
    }
    if (pending) flush(transfer);
  }
}

/** The donor that holds the center of one of the simplices most deeply, or misses it least. */
function nearestDonor(
  transfer: Transfer,
  cell: usize,
  simplices: usize,
  end: usize,
  candidates: usize,
  count: usize,
): usize {
  const dimension = transfer.dimension;
  let nearest: usize = 0;
  let best = -Infinity;
  for (let k: usize = 0; k < count; k++) {
    if (!barycentricMaps(planes, donorAt(transfer, candidates, k), cell, dimension)) continue;
    for (let simplex = simplices; simplex < end; simplex += 24 * (dimension + 1)) {
      const depth = start(simplex, planes, dimension);
      if (!(depth > best)) continue;
      best = depth;
      nearest = donorAt(transfer, candidates, k);
    }
  }
  return nearest;
}

/**
 * Adds to `to` the moments of the old solution over some simplices of a new cell, as shares of that cell. Where the old
 * mesh does not reach, the nearest donor's polynomials go on. False if there is no donor at all.
 */
export function transferCell(
  transfer: Transfer,
  cell: usize,
  simplices: usize,
  simplexCount: usize,
  fraction: f64,
  candidates: usize,
  count: usize,
  to: usize,
): bool {
  const dimension = transfer.dimension,
    end = simplices + 24 * (dimension + 1) * simplexCount;
  moments = to;
  source = 0;
  covered = 0;
  sign = 1;
  sweep(transfer, cell, simplices, end, candidates, count, false);
  if (abs(fraction - covered) <= IN_PLANE) return true;
  const nearest = nearestDonor(transfer, cell, simplices, end, candidates, count);
  if (!nearest) return false;
  // The uncovered part is the whole less the overlaps.
  useSource(transfer, nearest, cell);
  for (let simplex = simplices; simplex < end; simplex += 24 * (dimension + 1)) {
    start(simplex, planes, dimension);
    addPolytope(transfer);
  }
  flush(transfer);
  sign = -1;
  sweep(transfer, cell, simplices, end, candidates, count, true);
  return true;
}
