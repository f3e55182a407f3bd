// The film of fluid in a gap of any shape, by Reynolds's theory. Walls that close at the speed V drive a flux q with ∇ · q = V,
// which dissipates 12 μ ∫ |q|² / h³. The true flux makes that least. The best linear one gives the force
//
//     12 μ V / tr M⁻¹,   where M = ∫ x xᵀ / h³ about the centroid of 1 / h³.
//
// That is exact in 2D, and in 3D between any smooth convex walls, along a line of contact, and under a flat ellipse.
import { along, crossingOf, tangentsOf } from '../geometry/facets.js';
import { dot, minus, norm, plus, scale, type Vector } from '../geometry/vector.js';
import { range } from '../support/arrays.js';
import type { Facing } from './facing.js';
import type { Solid } from './solid.js';

/** The film is sampled on spokes from its narrowest place, in rings that each reach this much further than the last. */
const GROWTH = 1.2;
const SPOKES = 16;
/** Walls that slope by more than 60° hold no film. */
const LEAST_COSINE = 0.5;

/** A piece of the film: its place along the tangents, its area, and how much wider it is than the narrowest place. */
interface Sample {
  readonly x: number;
  readonly y: number;
  readonly area: number;
  readonly rise: number;
}

/** Per unit viscosity. */
export interface Resistance {
  /** The force per speed, for walls that close and for walls that slide. */
  readonly squeeze: number;
  readonly shear: number;
  /** Where the pressure acts. */
  readonly center: Vector;
  /** Its principal axes, each as long as the pressure is wide there. The shortest comes first. */
  readonly axes: readonly Vector[];
}

/** How far along a direction the first wall that faces it lies, between two distances. */
function distanceAlong(solid: Solid, point: Vector, direction: Vector, from: number, to: number): number {
  let least = Infinity;
  solid.tree.searchAlong(along(point, from, direction), along(point, to, direction), (facet) => {
    if (-dot(solid.normalOf(facet), direction) < LEAST_COSINE) return;
    const distance = crossingOf(solid.surface, facet, point, direction) ?? Infinity;
    if (distance >= from && distance <= to) least = Math.min(least, distance);
  });
  return least;
}

export class Film {
  private readonly tangents: Vector[];
  private readonly samples: Sample[] = [];
  private radius = 0;

  /** `finest` is the radius of the first ring. */
  constructor(
    one: Solid,
    other: Solid,
    readonly facing: Facing,
    finest: number,
  ) {
    const { dimension } = one;
    this.tangents = tangentsOf(facing.normal, dimension);
    const spokes = dimension === 2 ? 2 : SPOKES;
    // Odd angles keep a spoke from running along an edge of the usual shapes.
    for (const k of range(spokes))
      this.sampleSpoke(one, other, (2 * Math.PI * (k + (dimension - 2) / 2)) / spokes, finest, spokes);
  }

  /** Whether two walls face each other at a second place only because of this film. */
  holds({ point, normal }: Facing): boolean {
    const { facing, radius } = this;
    const reach = GROWTH * radius + 2 * Math.abs(facing.gap);
    return dot(normal, facing.normal) > LEAST_COSINE && norm(minus(point, facing.point)) <= reach;
  }

  /** With the walls moved along the normal until the narrowest place is `gap` wide. None if they hold no film. */
  resistanceAt(gap: number): Resistance | undefined {
    if (this.samples.length < 2) return undefined;
    let [shear, total, x, y, xx, xy, yy] = [0, 0, 0, 0, 0, 0, 0];
    for (const sample of this.samples) {
      const width = gap + sample.rise;
      const weight = sample.area / (width * width * width);
      shear += sample.area / width;
      total += weight;
      x += weight * sample.x;
      y += weight * sample.y;
      xx += weight * sample.x * sample.x;
      xy += weight * sample.x * sample.y;
      yy += weight * sample.y * sample.y;
    }
    [xx, xy, yy] = [xx - (x * x) / total, xy - (x * y) / total, yy - (y * y) / total];
    const angles =
      this.tangents.length === 1 ? [0] : [Math.PI / 2, 0].map((by) => by + Math.atan2(2 * xy, xx - yy) / 2);
    const moments = angles.map((angle) =>
      Math.max(0, xx * Math.cos(angle) ** 2 + xy * Math.sin(2 * angle) + yy * Math.sin(angle) ** 2),
    );
    return {
      squeeze: 12 / moments.reduce((sum, moment) => sum + 1 / moment, 0),
      shear,
      center: plus(this.facing.point, this.inPlane(x / total, y / total)),
      axes: angles.map((angle, k) =>
        scale(Math.sqrt(moments[k] / total), this.inPlane(Math.cos(angle), Math.sin(angle))),
      ),
    };
  }

  private inPlane(...coordinates: number[]): Vector {
    return plus(...this.tangents.map((tangent, k) => scale(coordinates[k], tangent)));
  }

  /** Goes outwards until a wall ends or turns away. Each wall is sought near the height at which it was last found. */
  private sampleSpoke(one: Solid, other: Solid, angle: number, finest: number, spokes: number): void {
    const { point, normal, gap } = this.facing;
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    const directions = [normal, scale(-1, normal)];
    let heights = [gap / 2, gap / 2];
    for (let [inner, outer] = [0, finest]; ; [inner, outer] = [outer, Math.max(outer + finest, GROWTH * outer)]) {
      const radius = (inner + outer) / 2;
      const place = plus(point, this.inPlane(radius * cosine, radius * sine));
      const leeway = 2 * (outer - inner) + Math.abs(gap);
      heights = [one, other].map((solid, k) =>
        distanceAlong(solid, place, directions[k], heights[k] - leeway, heights[k] + leeway),
      );
      const width = heights[0] + heights[1];
      if (width === Infinity) return;
      const area = this.tangents.length === 1 ? outer - inner : (Math.PI * (outer ** 2 - inner ** 2)) / spokes;
      this.samples.push({ x: radius * cosine, y: radius * sine, area, rise: Math.max(0, width - gap) });
      this.radius = Math.max(this.radius, outer);
    }
  }
}
