// A simplex clipped by the planes of another. Each vertex lies in d planes and knows them as bits, so two vertices span
// an edge when they share all but one: the topology needs no geometry, and is the same in 2D and 3D.
import { real, word } from '../shared/access';
import { fma } from '../shared/fma';

/** A vertex this near a plane, in barycentric coordinates, lies in it. Meshes that coincide then make no slivers. */
export const IN_PLANE: f64 = 1e-13;
/** A vertex holds ξ, the bits of its planes, and its barycentric coordinates in the clipping simplex. */
const VERTEX: usize = 64;
const BITS: usize = 24;
const DEPTHS: usize = 32;
const MOST_VERTICES: usize = 32;

const pool = memory.data(64 * 4 * 32, 64);
/** The addresses of the polytope's vertices, and of those that a plane has just cut off. */
const vertices = memory.data(4 * 32);
const outside = memory.data(4 * 32);
const faceApex = memory.data(4 * 8);
/** Four addresses of vertices per simplex. */
export const tiles = memory.data(16 * 32 * 32);
let count: usize = 0;
let free: usize = 0;

/** Writes the barycentric coordinates of a simplex as affine functions of ξ. False if the simplex is flat. */
export function barycentricMaps(to: usize, simplex: usize, cell: usize, dimension: usize): bool {
  const solid = dimension == 3;
  const x = real(simplex, 0),
    y = real(simplex, 1),
    z = real(simplex, 2);
  const a = real(simplex, 3) - x,
    b = real(simplex, 6) - x,
    c = solid ? real(simplex, 9) - x : 0;
  const d = real(simplex, 4) - y,
    e = real(simplex, 7) - y,
    f = solid ? real(simplex, 10) - y : 0;
  const g = real(simplex, 5) - z,
    h = real(simplex, 8) - z,
    i = solid ? real(simplex, 11) - z : 1;
  const r = 1 / (a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g));
  for (let k: usize = 0; k < 4; k++) {
    const u = real(cell, 3 * k) - (k ? 0 : x),
      v = real(cell, 3 * k + 1) - (k ? 0 : y),
      w = real(cell, 3 * k + 2) - (k ? 0 : z);
    const first = r * ((e * i - f * h) * u + (c * h - b * i) * v + (b * f - c * e) * w);
    const second = r * ((f * g - d * i) * u + (a * i - c * g) * v + (c * d - a * f) * w);
    const third = r * ((d * h - e * g) * u + (b * g - a * h) * v + (a * e - b * d) * w);
    store<f64>(to + 32 * k, (k ? 0 : 1) - first - second - third);
    store<f64>(to + 32 * k, first, 8);
    store<f64>(to + 32 * k, second, 16);
    store<f64>(to + 32 * k, third, 24);
  }
  return isFinite(r);
}

/** Starts from a simplex of three numbers per vertex. Gives the least barycentric coordinate of its center, times d + 1. */
export function start(simplex: usize, planes: usize, dimension: usize): f64 {
  let low = f64x2.splat(0),
    high = low;
  free = pool;
  for (count = 0; count <= dimension; count++, simplex += 24, free += VERTEX) {
    const x = v128.load64_splat(simplex),
      y = v128.load64_splat(simplex, 8),
      z = v128.load64_splat(simplex, 16);
    const first = fma(
      x,
      v128.load(planes, 32),
      fma(y, v128.load(planes, 64), fma(z, v128.load(planes, 96), v128.load(planes))),
    );
    const second = fma(
      x,
      v128.load(planes, 48),
      fma(y, v128.load(planes, 80), fma(z, v128.load(planes, 112), v128.load(planes, 16))),
    );
    v128.store(free, v128.load(simplex));
    store<f64>(free, real(simplex, 2), 16);
    store<u32>(free, ((2 << dimension) - 1) ^ (1 << count), BITS);
    v128.store(free, first, DEPTHS);
    v128.store(free, second, DEPTHS + 16);
    store<usize>(vertices + 4 * count, free);
    low = f64x2.add(low, first);
    high = f64x2.add(high, second);
  }
  const least = f64x2.pmin(low, dimension == 2 ? f64x2.splat(f64x2.extract_lane(high, 0)) : high);
  return f64x2.extract_lane(f64x2.pmin(least, v128.shuffle<f64>(least, least, 1, 0)), 0);
}

function sharedPlanes(a: usize, b: usize): u32 {
  return load<u32>(a, BITS) & load<u32>(b, BITS);
}

/** A bit for each plane that some vertex lies inside of, and four places higher, outside of. */
function sides(): u32 {
  const inner = f64x2.splat(IN_PLANE),
    outer = f64x2.neg(inner);
  let bits: u32 = 0;
  for (let k: usize = 0; k < count; k++) {
    const low = v128.load(word(vertices, k), DEPTHS),
      high = v128.load(word(vertices, k), DEPTHS + 16);
    bits |= i64x2.bitmask(f64x2.gt(low, inner)) | (i64x2.bitmask(f64x2.gt(high, inner)) << 2);
    bits |= (i64x2.bitmask(f64x2.lt(low, outer)) << 4) | (i64x2.bitmask(f64x2.lt(high, outer)) << 6);
  }
  return bits;
}

function cutOff(plane: u32, dimension: usize): void {
  const depth = DEPTHS + 8 * plane;
  let kept: usize = 0,
    lost: usize = 0;
  for (let k: usize = 0; k < count; k++) {
    const vertex = word(vertices, k),
      beyond = <usize>(load<f64>(vertex + depth) < -IN_PLANE);
    store<usize>(vertices + 4 * kept, vertex);
    store<usize>(outside + 4 * lost, vertex);
    lost += beyond;
    kept += 1 - beyond;
  }
  count = kept;
  for (let i: usize = 0; i < kept; i++) {
    for (let j: usize = 0; j < lost; j++) {
      const inner = word(vertices, i),
        outer = word(outside, j),
        edge = sharedPlanes(inner, outer);
      if (popcnt(edge) != <u32>dimension - 1 || count == MOST_VERTICES) continue;
      const inside = load<f64>(inner + depth);
      const along = f64x2.splat(inside > IN_PLANE ? inside / (inside - load<f64>(outer + depth)) : 0);
      v128.store(free, fma(along, f64x2.sub(v128.load(outer), v128.load(inner)), v128.load(inner)));
      store<f64>(free, real(inner, 2) + f64x2.extract_lane(along, 0) * (real(outer, 2) - real(inner, 2)), 16);
      store<u32>(free, edge | (16 << plane), BITS);
      v128.store(free, fma(along, f64x2.sub(v128.load(outer, 32), v128.load(inner, 32)), v128.load(inner, 32)), 32);
      v128.store(free, fma(along, f64x2.sub(v128.load(outer, 48), v128.load(inner, 48)), v128.load(inner, 48)), 48);
      store<usize>(vertices + 4 * count++, free);
      free += VERTEX;
    }
  }
}

/** Clips by all planes. False if nothing is left. */
export function clip(dimension: usize): bool {
  const all = (2 << (<u32>dimension)) - 1;
  let left = all;
  while (true) {
    const bits = sides(),
      crossing = (bits >> 4) & left;
    if ((bits & all) != all) return false;
    if (!crossing) return true;
    cutOff(ctz(crossing), dimension);
    left ^= 1 << ctz(crossing);
  }
}

/** Fans each face from its first vertex and the polytope from its own, and gives the count of simplices. */
export function tile(dimension: usize): usize {
  const apex = word(vertices, 0),
    around = load<u32>(apex, BITS);
  let to = tiles;
  for (let k = count; k-- > 1;) {
    for (let bits = load<u32>(word(vertices, k), BITS); bits; bits &= bits - 1)
      store<usize>(faceApex + 4 * ctz(bits), word(vertices, k));
  }
  for (let i: usize = 1; i < count; i++) {
    for (let j = i + 1; j < count; j++) {
      const a = word(vertices, i),
        b = word(vertices, j),
        edge = sharedPlanes(a, b);
      if (popcnt(edge) != <u32>dimension - 1) continue;
      for (let faces = edge & ~around; faces; faces &= faces - 1) {
        const corner = word(faceApex, ctz(faces));
        if (dimension == 3 && corner == a) continue;
        v128.store(to, i32x4(apex, a, b, corner));
        to += 16;
      }
    }
  }
  return (to - tiles) >> 4;
}

/** A tile's share of the whole cell. */
export function volumeOf(simplex: usize, dimension: usize): f64 {
  const o = word(simplex, 0),
    p = word(simplex, 1),
    q = word(simplex, 2),
    r = word(simplex, 3);
  const x = real(o, 0),
    y = real(o, 1),
    z = real(o, 2);
  const a = real(p, 0) - x,
    d = real(p, 1) - y,
    b = real(q, 0) - x,
    e = real(q, 1) - y;
  if (dimension == 2) return abs(a * e - b * d);
  const g = real(p, 2) - z,
    h = real(q, 2) - z;
  return abs(
    (real(r, 0) - x) * (d * h - e * g) + (real(r, 1) - y) * (b * g - a * h) + (real(r, 2) - z) * (a * e - b * d),
  );
}
