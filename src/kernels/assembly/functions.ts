// The functions of formulas that WebAssembly has no instruction for, on two numbers at a time.
import { fma } from './shared/fma';

// AssemblyScript's own reduce arguments between 2²⁰ π/2 and 2²² wrongly.
declare function hostSin(x: f64): f64;
declare function hostCos(x: f64): f64;
declare function hostTan(x: f64): f64;

function low(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0);
}

function high(pair: v128): f64 {
  return f64x2.extract_lane(pair, 1);
}

// π in two parts; the first is short enough that its product with a count of half turns is exact.
const PI_HIGH: f64 = 3.1415926534682512;
const PI_LOW: f64 = 1.2154201013012384e-10;
const LARGEST_REDUCED: f64 = 1e5;
/** 1.5 × 2⁵². Adding it rounds to a whole number, and puts that one's parity in the lowest bit. */
const ROUNDER: f64 = 6755399441055744;

/** In memory, since a SIMD constant is built anew at each use. The sine's series follows the first six. */
// prettier-ignore
const constants = memory.data<f64>([
  1 / Math.PI, ROUNDER, PI_HIGH, PI_LOW, LARGEST_REDUCED, 0.5,
  1 / 51090942171709440000.0, -1 / 121645100408832000.0, 1 / 355687428096000.0, -1 / 1307674368000.0,
  1 / 6227020800.0, -1 / 39916800.0, 1 / 362880.0, -1 / 5040.0, 1 / 120.0, -1 / 6.0, 1,
]);

function constant(index: usize): v128 {
  return v128.load64_splat(constants + 8 * index);
}

function isLarge(x: v128): bool {
  return v128.any_true(f64x2.gt(f64x2.abs(x), constant(4)));
}

/** The sine of x less some half turns, by its series on [-π/2, π/2], with the sign that the bits of `rounded` give. */
function reducedSine(x: v128, turns: v128, rounded: v128): v128 {
  const r = f64x2.sub(f64x2.sub(x, f64x2.mul(turns, constant(2))), f64x2.mul(turns, constant(3)));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const leading = fma(fma(fma(constant(6), r4, constant(8)), r4, constant(10)), r4, constant(12));
  const even = fma(fma(leading, r4, constant(14)), r4, constant(16));
  const odd = fma(fma(fma(fma(constant(7), r4, constant(9)), r4, constant(11)), r4, constant(13)), r4, constant(15));
  return v128.xor(f64x2.mul(fma(odd, r2, even), r), i64x2.shl(rounded, 63));
}

export function sin(x: v128): v128 {
  if (isLarge(x)) return f64x2(hostSin(low(x)), hostSin(high(x)));
  const rounded = fma(x, constant(0), constant(1));
  const turns = f64x2.sub(rounded, constant(1));
  return inline.always(reducedSine(x, turns, rounded));
}

export function cos(x: v128): v128 {
  if (isLarge(x)) return f64x2(hostCos(low(x)), hostCos(high(x)));
  const rounded = f64x2.add(fma(x, constant(0), constant(5)), constant(1));
  const turns = f64x2.sub(f64x2.sub(rounded, constant(1)), constant(5));
  return inline.always(reducedSine(x, turns, rounded));
}

export function tan(x: v128): v128 {
  return f64x2(hostTan(low(x)), hostTan(high(x)));
}

export function asin(x: v128): v128 {
  return f64x2(Math.asin(low(x)), Math.asin(high(x)));
}

export function acos(x: v128): v128 {
  return f64x2(Math.acos(low(x)), Math.acos(high(x)));
}

export function atan(x: v128): v128 {
  return f64x2(Math.atan(low(x)), Math.atan(high(x)));
}

export function sinh(x: v128): v128 {
  return f64x2(Math.sinh(low(x)), Math.sinh(high(x)));
}

export function cosh(x: v128): v128 {
  return f64x2(Math.cosh(low(x)), Math.cosh(high(x)));
}

export function tanh(x: v128): v128 {
  return f64x2(Math.tanh(low(x)), Math.tanh(high(x)));
}

export function exp(x: v128): v128 {
  return f64x2(Math.exp(low(x)), Math.exp(high(x)));
}

export function log(x: v128): v128 {
  return f64x2(Math.log(low(x)), Math.log(high(x)));
}

export function pow(a: v128, b: v128): v128 {
  return f64x2(Math.pow(low(a), low(b)), Math.pow(high(a), high(b)));
}

export function atan2(a: v128, b: v128): v128 {
  return f64x2(Math.atan2(low(a), low(b)), Math.atan2(high(a), high(b)));
}

/** An argument this far beyond a spline's knots, as a share of their span, is there by rounding alone. */
const OVERHANG: f64 = 1e-9;

/** The record holds the count of knots, whether the spline repeats, the knots, and four coefficients for each piece. */
function splineAt(record: usize, argument: f64): f64 {
  const pieces = <usize>load<f64>(record) - 1;
  const knots = record + 16;
  const first = load<f64>(knots);
  const span = load<f64>(knots + 8 * pieces) - first;
  const repeats = load<f64>(record, 8) != 0;
  const at = repeats ? argument - span * floor((argument - first) / span) : argument;
  const share = (at - first) / span;
  if (isNaN(share) || (!repeats && (share < -OVERHANG || share > 1 + OVERHANG))) return NaN;
  // Evenly spaced knots need no search.
  let from = <usize>max(0, min(share * <f64>pieces, <f64>(pieces - 1)));
  let to = from + 1;
  if (load<f64>(knots + 8 * from) > at) from = 0;
  if (load<f64>(knots + 8 * to) <= at) to = pieces;
  while (to - from > 1) {
    const middle = (from + to) >> 1;
    if (load<f64>(knots + 8 * middle) <= at) from = middle;
    else to = middle;
  }
  const s = at - load<f64>(knots + 8 * from);
  const cubic = knots + 8 * (pieces + 1) + 32 * from;
  return load<f64>(cubic) + s * (load<f64>(cubic, 8) + s * (load<f64>(cubic, 16) + s * load<f64>(cubic, 24)));
}

export function spline(address: v128, x: v128): v128 {
  const record = <usize>low(address);
  return f64x2(splineAt(record, low(x)), splineAt(record, high(x)));
}
