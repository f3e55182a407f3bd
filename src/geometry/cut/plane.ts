import { orient3d } from 'robust-predicates';
import { type Precise, precisePlane } from './double-double.js';
import { Equation, type Point } from './equation.js';
import { axisPlane, eliminate, planeThrough, round, type Homogeneous } from './exact.js';

/** A cross product that is this much smaller than its terms, or nearly underflows, is taken from the exact plane. */
const MOST_CANCELLATION = 16;
const LEAST_TERMS = 1e-140;
/** Planes with a greater cosine are nearly parallel. It decides only which way an answer is sought. */
const PARALLEL_COSINE = 0.9999;

/**
 * A point further along an axis. It is named for that axis's point at infinity, which lies on every plane through
 * both points, so it serves only to define such planes.
 */
export function along({ x, y, z }: Point, axis: number): Point {
  return {
    x: axis === 0 ? x + Math.abs(x) + 1 : x,
    y: axis === 1 ? y + Math.abs(y) + 1 : y,
    z: axis === 2 ? z + Math.abs(z) + 1 : z,
    name: -1 - axis,
  };
}

/**
 * The exact plane through three input points, which turn counterclockwise seen from its front. Its normal is NaN if
 * they are in line.
 */
export class Plane extends Equation {
  /** The names of the three points, at hand because ties ask for them often. */
  private readonly nameP: number;
  private readonly nameQ: number;
  private readonly nameR: number;
  private integers: Homogeneous | undefined = undefined;
  private doubled: Precise | undefined = undefined;
  private creases: Map<Plane, Equation> | undefined = undefined;
  private compared: Plane | undefined = undefined;
  private coincided = false;

  constructor(
    p: Point,
    readonly q: Point,
    readonly r: Point,
  ) {
    super(p);
    this.nameP = p.name;
    this.nameQ = q.name;
    this.nameR = r.name;
    const ux = q.x - p.x;
    const uy = q.y - p.y;
    const uz = q.z - p.z;
    const vx = r.x - p.x;
    const vy = r.y - p.y;
    const vz = r.z - p.z;
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    const termsX = Math.abs(uy * vz) + Math.abs(uz * vy);
    const termsY = Math.abs(uz * vx) + Math.abs(ux * vz);
    const termsZ = Math.abs(ux * vy) + Math.abs(uy * vx);
    const terms = termsX + termsY + termsZ;
    if (terms < LEAST_TERMS || terms > MOST_CANCELLATION * (Math.abs(x) + Math.abs(y) + Math.abs(z))) {
      this.define(...round(this.exact(), p));
    } else this.define(x, y, z, 0, termsX, termsY, termsZ);
  }

  /** The plane through a point with its front towards greater values of one coordinate. */
  static across(point: Point, axis: number): Plane {
    return new Plane(point, along(point, (axis + 1) % 3), along(point, (axis + 2) % 3));
  }

  exact(): Homogeneous {
    if (this.integers) return this.integers;
    const { p, q, r } = this;
    // Only `across` names two points at infinity; its planes have far shorter integers than the general form gives.
    const axis = 5 + q.name + r.name;
    this.integers =
      isAtInfinity(q) && isAtInfinity(r)
        ? axisPlane(axis, [p.x, p.y, p.z][axis])
        : planeThrough([p.x, p.y, p.z, q.x, q.y, q.z, r.x, r.y, r.z]);
    return this.integers;
  }

  precise(): Precise {
    return (this.doubled ??= precisePlane(this.exact()));
  }

  /** 1 if the normal of a parallel plane points the same way, else -1. */
  alignment(other: Plane): number {
    return this.cosine(other) > 0 ? 1 : -1;
  }

  /** One bit for each defining point of this plane that also defines the other. */
  sharedPoints(other: Plane): number {
    return (
      (other.isDefinedBy(this.nameP) ? 1 : 0) |
      (other.isDefinedBy(this.nameQ) ? 2 : 0) |
      (other.isDefinedBy(this.nameR) ? 4 : 0)
    );
  }

  coincides(other: Plane): boolean {
    if (Math.abs(this.cosine(other)) < PARALLEL_COSINE) return false;
    if (other !== this.compared) {
      this.compared = other;
      this.coincided = this.contains(other.p) && this.contains(other.q) && this.contains(other.r);
    }
    return this.coincided;
  }

  /**
   * For a facet nearly parallel to this one: a steep plane that divides this plane exactly as that facet's does.
   * Turning a flat face makes many such pairs, and with it doubles can still tell where they cross.
   */
  crease(other: Plane): Equation | undefined {
    if (!this.frame || isAtInfinity(this.r) || isAtInfinity(other.r)) return undefined;
    if (Math.abs(this.cosine(other)) < PARALLEL_COSINE) return undefined;
    let crease = (this.creases ??= new Map<Plane, Equation>()).get(other);
    if (!crease) {
      const steep = eliminate(other.exact(), this.exact(), this.dominantAxis());
      crease = new Equation(this.p).define(...round(steep, this.p));
      this.creases.set(other, crease);
    }
    return crease.enter(this.frame);
  }

  /** The axis that the normal is nearest to. */
  dominantAxis(): number {
    const x = Math.abs(this.nx);
    const y = Math.abs(this.ny);
    return Math.abs(this.nz) > Math.max(x, y) ? 2 : y > x ? 1 : 0;
  }

  private cosine(other: Plane): number {
    return this.nx * other.nx + this.ny * other.ny + this.nz * other.nz;
  }

  private isDefinedBy(name: number): boolean {
    return name === this.nameP || name === this.nameQ || name === this.nameR;
  }

  private contains(point: Point): boolean {
    const { p, q, r } = this;
    if (!isAtInfinity(point) && this.isDefinedBy(point.name)) return true;
    return orient3d(p.x, p.y, p.z, q.x, q.y, q.z, r.x, r.y, r.z, point.x, point.y, point.z) === 0;
  }
}

function isAtInfinity({ name }: Point): boolean {
  return name < 0 && name >= -3;
}
