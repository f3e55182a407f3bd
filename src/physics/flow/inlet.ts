import { Calculus } from '../../forms/calculus.js';
import { dsEach, type Form } from '../../forms/form.js';
import type { Body } from '../../geometry/motion/body.js';
import { FreeBody } from '../../geometry/motion/free.js';
import { extentOfFacet, facetCount } from '../../geometry/patches.js';
import { type NamedSolid, type PortSection, portSection } from '../../geometry/port-section.js';
import type { Surface } from '../../geometry/surface.js';
import { boundaryOfFacet, FACES } from '../../mesh/boundaries.js';
import type { Assembler, Instant } from '../../space/assembler.js';
import { range } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { add, div, type Expr, mul, TIME } from '../../symbolic/expression.js';
import { dot, minus, scale, type Vector } from '../../symbolic/vector.js';
import type { Port } from './ports.js';
import { type Expansion, expansionFor } from './poiseuille.js';
import type { Edge } from './rim.js';

/** The least length of the mean normal of a boundary that still has a section. */
const FLAT_ENOUGH = 0.9;
const MOST_TERMS = 640;
/** The kind of formula is chosen for the sections at so many times. */
const FORESEEN_TIMES = 12;

/** What bounds the fluid. */
export interface Surroundings {
  readonly bodies: readonly Body[];
  /** Of the run. */
  readonly end: number;
  /** The box as a solid, where it is at a time. */
  boxAt(time: number): Surface;
  /** Whether the fluid sticks to a boundary. */
  sticksTo(boundary: string): boolean;
}

/** A section in coordinates of its own, in which its size is 1. */
interface Shape {
  /** The origin, and then the gradient of each coordinate. */
  readonly frame: number[][];
  readonly rim: Edge[];
}

const hasWall = (rim: readonly Edge[]): boolean => rim.some(({ isWall }) => isWall);

/** The same for rims that differ by rounding. */
const keyOf = (rim: readonly Edge[]): string =>
  rim
    .map(({ points, isWall }) => `${points.flat().map((value) => Math.round(1e7 * value) + 0)} ${isWall}`)
    .sort()
    .join();

function faceOfFacet(box: Surface, facet: number): string {
  const { normal } = extentOfFacet(box, facet);
  const axis = normal.findIndex((component) => Math.abs(component) > 0.5);
  return FACES[2 * axis + Number(normal[axis] > 0)];
}

/** Poiseuille's profile on a port, for its section as the bodies leave it at each time. */
class DevelopedProfile {
  readonly shape: Expr;
  private readonly expansion: Expansion;
  private readonly count: number;
  private readonly moves: boolean;
  private last?: { rim: string; coefficients: number[][]; uniforms: Instant['uniforms'] };

  constructor(
    private readonly port: Port,
    private readonly around: Surroundings,
    position: Vector,
  ) {
    this.moves = around.bodies.some(({ moves }) => moves);
    const isForeseeable = this.moves && around.end > 0 && !around.bodies.some((body) => body instanceof FreeBody);
    const times = range(isForeseeable ? FORESEEN_TIMES + 1 : 1).map((k) => (k * around.end) / FORESEEN_TIMES);
    const foreseen = times.map((time) => this.shapeAt(time).rim).filter(hasWall);
    const rims = [...new Map(foreseen.map((rim) => [keyOf(rim), rim])).values()];
    this.expansion = expansionFor(position.length, rims);
    this.count = Math.max(1, ...rims.map((rim) => this.expansion.countFor(rim)));
    if (this.count > MOST_TERMS) this.refuse('its section is too intricate');

    const [origin, ...slopes] = position.map((_, row) => position.map((_, k) => this.symbol('frame', row, k)));
    const local = slopes.map((slope) => dot(slope, minus(position, origin)));
    const terms = range(this.count).map((row) =>
      this.expansion.term(
        local,
        range(this.expansion.width).map((k) => this.symbol('term', row, k)),
      ),
    );
    this.shape = add(this.symbol('flat'), ...terms);
  }

  uniformsAt(time: number): Instant['uniforms'] {
    if (this.last && !this.moves) return this.last.uniforms;
    const { frame, rim } = this.shapeAt(time);
    // A section that moves as a whole keeps its coefficients.
    const key = keyOf(rim);
    const known = this.last?.rim === key ? this.last.coefficients : undefined;
    const coefficients = known ?? (hasWall(rim) ? this.expansion.coefficients(rim, this.count) : []);
    if (coefficients.length > this.count || !coefficients.flat().every(Number.isFinite))
      this.refuse(`at t = ${time} its section has too many pieces, or one with no wall`);

    const uniforms: Record<string, number> = { [this.symbol('flat')]: Number(!hasWall(rim)) };
    for (const row of range(3)) for (const k of range(3)) uniforms[this.symbol('frame', row, k)] = frame[row]?.[k] ?? 0;
    for (const row of range(this.count))
      for (const k of range(this.expansion.width)) uniforms[this.symbol('term', row, k)] = coefficients[row]?.[k] ?? 0;
    this.last = { rim: key, coefficients, uniforms };
    return uniforms;
  }

  private symbol(...parts: (string | number)[]): string {
    return this.port.symbol(parts.join('.'));
  }

  private refuse(cause: string): never {
    throw new InputError(
      `boundaries: the flow through ${this.port.name} has no developed profile, since ${cause}. Set profile: flat.`,
    );
  }

  private sectionAt(time: number): PortSection | undefined {
    const { bodies, boxAt } = this.around;
    const start = boxAt(0);
    const solids: NamedSolid[] = [
      ...bodies.map((body) => ({
        surface: body.surfaceAt(time),
        domain: body.domain,
        boundaryOf: (facet: number) => boundaryOfFacet(body, facet),
      })),
      { surface: boxAt(time), domain: 'inside', boundaryOf: (facet) => faceOfFacet(start, facet) },
    ];
    const { body, parts } = this.port;
    const owner = solids[body ? bodies.indexOf(body) : bodies.length];
    const names = new Set(parts.map(({ name }) => name));
    const facets = range(facetCount(owner.surface)).filter((facet) => names.has(owner.boundaryOf(facet)));
    if (facets.length === 0) return undefined;
    return portSection(
      owner,
      new Set(facets),
      solids.filter((solid) => solid !== owner),
    );
  }

  private shapeAt(time: number): Shape {
    const section = this.sectionAt(time);
    if (section && !(section.flatness >= FLAT_ENOUGH)) this.refuse('that boundary is not flat');
    if (!section?.rim.length) return { frame: [], rim: [] };
    const { origin, axes, rim } = section;
    const points = rim.flatMap((piece) => piece.points);
    const extreme = (axis: number, pick: typeof Math.min): number =>
      points.reduce((most, point) => pick(most, point[axis]), points[0][axis]);
    const middle = axes.map((_, axis) => (extreme(axis, Math.min) + extreme(axis, Math.max)) / 2);
    const fromMiddle = (point: readonly number[]): number[] => point.map((value, axis) => value - middle[axis]);
    const size = 2 * points.reduce((most, point) => Math.max(most, Math.hypot(...fromMiddle(point))), 0);
    const shrunk = (vector: readonly number[]): number[] => vector.map((value) => value / size);
    const center = origin.map((value, k) => axes.reduce((sum, axis, along) => sum + middle[along] * axis[k], value));
    return {
      frame: [center, ...axes.map(shrunk)],
      rim: rim.map((piece) => ({
        points: piece.points.map(fromMiddle).map(shrunk),
        isWall: this.around.sticksTo(piece.neighbor),
      })),
    };
  }
}

/** A port through which a given volume enters per time. The profile is scaled on the mesh, so that the volume is exact. */
export class Inlet {
  /** Relative to the boundary. */
  readonly velocity: Vector;
  private readonly developed?: DevelopedProfile;
  private readonly unscaled: Form[];

  constructor(
    private readonly port: Port,
    { flowRate, profile }: { flowRate: Expr; profile?: 'developed' | 'flat' },
    around: Surroundings,
    dimension: number,
  ) {
    const { position, normal } = new Calculus(dimension);
    this.developed = profile === 'flat' ? undefined : new DevelopedProfile(port, around, position);
    const shape = this.developed?.shape ?? 1;
    this.unscaled = [dsEach(port.parts, () => shape)];
    this.velocity = scale(mul(div(mul(-1, flowRate), port.symbol('unscaledFlow')), shape), normal);
  }

  async survey(assembler: Assembler, instant: Instant): Promise<Instant['uniforms']> {
    const ofShape = this.developed?.uniformsAt(instant.uniforms[TIME]);
    const [flow] = await assembler.totals(this.unscaled, { ...instant, uniforms: { ...instant.uniforms, ...ofShape } });
    return { ...ofShape, [this.port.symbol('unscaledFlow')]: flow };
  }
}
