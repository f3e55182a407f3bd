import { Calculus } from '../../forms/calculus.js';
import { dsEach, type Form } from '../../forms/form.js';
import type { Body } from '../../geometry/motion/body.js';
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
import { type Edge, type Expansion, IN_PLANE, ON_LINE } from './poiseuille.js';

/** The least length of the mean normal of a boundary that still has a section. */
const FLAT_ENOUGH = 0.9;
const MOST_TERMS = 640;

/** What bounds the fluid. */
export interface Surroundings {
  readonly bodies: readonly Body[];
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
    const start = this.shapeAt(0);
    this.expansion = position.length === 2 ? ON_LINE : IN_PLANE;
    this.moves = around.bodies.some(({ moves }) => moves);
    // A section that is shut at first is taken to be as simple as a square.
    const square = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ].map((point, k, all) => ({ points: [point, all[(k + 1) % 4]], isWall: true }));
    this.count = this.expansion.countFor(start.rim.length > 0 ? start.rim : square);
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
    const hasWall = rim.some(({ isWall }) => isWall);
    // A section that moves as a whole keeps its coefficients.
    const key = rim
      .map(({ points, isWall }) => `${points.flat().map((value) => Math.round(1e7 * value) + 0)} ${isWall}`)
      .sort()
      .join();
    const known = this.last?.rim === key ? this.last.coefficients : undefined;
    const coefficients = known ?? (hasWall ? this.expansion.coefficients(rim, this.count) : []);
    if (coefficients.length > this.count || !coefficients.flat().every(Number.isFinite))
      this.refuse(`at t = ${time} its section has too many pieces, or one with no wall`);

    const uniforms: Record<string, number> = { [this.symbol('flat')]: Number(!hasWall) };
    frame.forEach((entries, row) => entries.forEach((entry, k) => (uniforms[this.symbol('frame', row, k)] = entry)));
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

  private sectionAt(time: number): PortSection {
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
    if (facets.length === 0)
      return {
        origin: [0, 0, 0],
        axes: [
          [0, 0, 0],
          [0, 0, 0],
        ],
        flatness: 1,
        rim: [],
      };
    return portSection(
      owner,
      new Set(facets),
      solids.filter((solid) => solid !== owner),
    );
  }

  private shapeAt(time: number): Shape {
    const { origin, axes, flatness, rim } = this.sectionAt(time);
    if (!(flatness >= FLAT_ENOUGH)) this.refuse('that boundary is not flat');
    const size =
      2 * rim.flatMap(({ points }) => points).reduce((most, point) => Math.max(most, Math.hypot(...point)), 0) || 1;
    const shrunk = (vector: readonly number[]): number[] => vector.map((value) => value / size);
    return {
      frame: [[...origin], ...axes.map(shrunk)],
      rim: rim.map(({ points, neighbor }) => ({ points: points.map(shrunk), isWall: this.around.sticksTo(neighbor) })),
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
