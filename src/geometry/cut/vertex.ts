import { type Precise, preciseMeet, preciseSide } from './double-double.js';
import type { Equation, Frame } from './equation.js';
import { evaluate, meet, quotient, sign, type Homogeneous } from './exact.js';
import type { Plane } from './plane.js';

/** A box as unit coordinates, and as its lower and upper face on each axis. */
export interface Box {
  readonly frame: Frame;
  readonly lowFaces: readonly Plane[];
  readonly highFaces: readonly Plane[];
}

/** The error of a position that was rounded from an exact one, relative to its reach. */
const ROUNDING_ERROR = 8 * Number.EPSILON;
/** Planes with a smaller determinant magnify rounding too much for their crossing to be reported from doubles. */
const LEAST_DETERMINANT = 1 / 256;
/** The first-order bound on a position holds, doubled, while the planes' errors move it less than this. */
const MOST_DRIFT = 1 / 8;

/** The exact point where three planes meet, with an estimate in unit coordinates that settles most questions. */
export class Vertex {
  x = NaN;
  y = NaN;
  z = NaN;
  /** A bound on the distance from the estimate to the point. */
  private error = NaN;
  /** The size of the coordinates, at least 1: the factor by which a plane's error has grown out here. */
  private reach = NaN;
  private isRough = false;
  private integers: Homogeneous | undefined = undefined;
  private doubled: Precise | undefined = undefined;
  private lastPlane: Plane | undefined = undefined;
  private lastSide = 0;
  /** The crossings that were made on edges from this vertex, as a linked list. */
  private firstCrossing: Vertex | undefined = undefined;
  private nextCrossing: Vertex | undefined = undefined;
  /** For a crossing: the other end of its edge. */
  private farEnd: Vertex | undefined = undefined;

  constructor(
    private readonly p: Plane,
    private readonly q: Plane,
    private readonly r: Plane,
  ) {}

  /** Takes a position that is known up to rounding. */
  place(x: number, y: number, z: number): this {
    this.x = x;
    this.y = y;
    this.z = z;
    this.reach = 1 + Math.abs(x) + Math.abs(y) + Math.abs(z);
    this.error = ROUNDING_ERROR * this.reach;
    this.isRough = false;
    return this;
  }

  /** Estimates the position from the three planes, so that errors never pass from one vertex to the next. */
  private estimate(): this {
    const { p, q, r } = this;
    this.solve(p, q, r);
    if (this.isRough) this.solve(p, p.crease(q) ?? q, p.crease(r) ?? q.crease(r) ?? r);
    return this;
  }

  private solve(p: Equation, q: Equation, r: Equation): void {
    const qrX = q.b * r.c - q.c * r.b;
    const qrY = q.c * r.a - q.a * r.c;
    const qrZ = q.a * r.b - q.b * r.a;
    const determinant = p.a * qrX + p.b * qrY + p.c * qrZ;
    this.place(
      -(p.d * qrX + q.d * (r.b * p.c - r.c * p.b) + r.d * (p.b * q.c - p.c * q.b)) / determinant,
      -(p.d * qrY + q.d * (r.c * p.a - r.a * p.c) + r.d * (p.c * q.a - p.a * q.c)) / determinant,
      -(p.d * qrZ + q.d * (r.a * p.b - r.b * p.a) + r.d * (p.a * q.b - p.b * q.a)) / determinant,
    );
    const drift = (p.error + q.error + r.error) / Math.abs(determinant);
    this.error = drift < MOST_DRIFT ? 2 * drift * this.reach : Infinity;
    this.isRough = this.error === Infinity || Math.abs(determinant) < LEAST_DETERMINANT;
  }

  /** Exactly 1 in front of the plane, -1 behind it, 0 on it. */
  side(plane: Plane): number {
    if (plane !== this.lastPlane) {
      this.lastSide = this.findSide(plane);
      this.lastPlane = plane;
    }
    return this.lastSide;
  }

  /**
   * Where a plane meets the edge from this vertex, which is off it, to another that is on or beyond it. The edge lies in
   * the planes `left` and `right`. All polygons that share the edge get the same vertex.
   */
  crossing(to: Vertex, plane: Plane, left: Plane, right: Plane): Vertex {
    const side = to.side(plane);
    if (side === 0) return to;
    if (side > 0) return to.crossing(this, plane, left, right);
    for (let known = this.firstCrossing; known; known = known.nextCrossing) {
      if (known.farEnd === to && known.r === plane) return known;
    }
    const crossing = new Vertex(left, right, plane).estimate();
    crossing.lastPlane = plane;
    crossing.farEnd = to;
    crossing.nextCrossing = this.firstCrossing;
    return (this.firstCrossing = crossing);
  }

  /** Makes the estimate fit to be reported. */
  sharpen(box: Box): void {
    if (this.isRough) this.place(this.coordinate(box, 0), this.coordinate(box, 1), this.coordinate(box, 2));
  }

  private findSide(plane: Plane): number {
    if (plane === this.p || plane === this.q || plane === this.r) return 0;
    return this.certainSide(plane) || this.closeSide(plane);
  }

  /** The side, if the estimate leaves no doubt about it, or else 0. */
  private certainSide(equation: Equation): number {
    const value = equation.a * this.x + equation.b * this.y + equation.c * this.z + equation.d;
    const error = this.error + equation.error * this.reach;
    return value > error ? 1 : value < -error ? -1 : 0;
  }

  private closeSide(plane: Plane): number {
    const { p, q, r } = this;
    // Most ties come from the surface's connectivity: all four planes share a point, or three share a line.
    const inP = plane.sharedPoints(p);
    const inQ = plane.sharedPoints(q);
    const inR = plane.sharedPoints(r);
    if (inP & inQ & inR || hasTwoBits(inP & inQ) || hasTwoBits(inQ & inR) || hasTwoBits(inR & inP)) return 0;
    this.doubled ??= preciseMeet(p.precise(), q.precise(), r.precise());
    const side = preciseSide(plane.precise(), this.doubled);
    if (side !== 0 || p.coincides(plane) || q.coincides(plane) || r.coincides(plane)) return side;
    return sign(evaluate(plane.exact(), this.exact()));
  }

  private exact(): Homogeneous {
    return (this.integers ??= meet(this.p.exact(), this.q.exact(), this.r.exact()));
  }

  /** Measured from the upper face if close to it, so that a point on either face gets exactly 0 or 1. */
  private coordinate({ frame: { size }, lowFaces, highFaces }: Box, axis: number): number {
    const fromLow = this.offset(lowFaces[axis], axis) / size[axis];
    return fromLow < 0.999 ? fromLow : 1 + this.offset(highFaces[axis], axis) / size[axis];
  }

  private offset(face: Plane, axis: number): number {
    const point = this.exact();
    const plane = face.exact();
    return quotient(plane[axis] * point[axis] + plane[3] * point[3], plane[axis] * point[3]);
  }
}

function hasTwoBits(bits: number): boolean {
  return (bits & (bits - 1)) !== 0;
}
