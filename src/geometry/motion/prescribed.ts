import { InputError } from '../../support/errors.js';
import { derivative } from '../../symbolic/derivative.js';
import {
  apply,
  AXES,
  digestOf,
  evaluate,
  type Expr,
  mul,
  neg,
  square,
  sub,
  substitute,
  TIME,
} from '../../symbolic/expression.js';
import { cross, minus, plus, scale, type Vector } from '../../symbolic/vector.js';
import { massProperties } from '../mass.js';
import type { Surface } from '../surface.js';
import { type Affine, displacedSurface } from './affine.js';
import type { Outline, RigidBody } from './body.js';

/** A turn about an axis that is fixed in space, given as a unit vector in 3D. */
export interface Turn {
  readonly center: readonly number[];
  readonly axis: readonly number[];
  readonly angle: Expr;
}

/** Each turn in its order, and then the shift. The formulas depend on t alone. */
export interface RigidMotion {
  readonly translate: Vector;
  readonly rotate?: Turn | readonly Turn[];
}

/** The symbol of the time at which the mesh was last cut. */
const CUT_TIME = 'cutTime';

const atCut = (expr: Expr): Expr => substitute(expr, { [TIME]: CUT_TIME });
const since = (expr: Expr): Expr => sub(expr, atCut(expr));
const rate = (expr: Expr): Expr => derivative(expr, TIME);

const across = ({ axis }: Turn, arm: Vector): Vector => cross(axis, [...arm, 0].slice(0, 3)).slice(0, arm.length);

/** Rodrigues' formula for (R − I) arm, in a form that keeps its digits for a small angle. */
function swing(turn: Turn, angle: Expr, arm: Vector): Vector {
  const tangent = across(turn, arm);
  return plus(
    scale(apply('sin', angle), tangent),
    scale(mul(2, square(apply('sin', mul(0.5, angle)))), across(turn, tangent)),
  );
}

/** A vector of the body, as a turn leaves it. */
const carried = (turn: Turn, vector: Vector): Vector => plus(vector, swing(turn, turn.angle, vector));

/** Where the point at `arm` from a turn's center was before it was turned by an angle. */
const unturned = (turn: Turn, angle: Expr, arm: Vector): Vector => plus(turn.center, arm, swing(turn, neg(angle), arm));

/** How far the turns take the point that starts at x. */
const placementBy = (turns: readonly Turn[], x: Vector): Vector =>
  turns.reduce<Vector>(
    (shift, turn) => plus(shift, swing(turn, turn.angle, plus(minus(x, turn.center), shift))),
    scale(0, x),
  );

/** The velocity that the turns give the point that is at x, when the shift after them is `shift`. */
function velocityBy(turns: readonly Turn[], x: Vector, shift: Vector): Vector {
  const turn = turns.at(-1);
  if (!turn) return scale(0, x);
  const arm = minus(x, plus(turn.center, shift));
  const earlier = velocityBy(turns.slice(0, -1), unturned(turn, turn.angle, arm), scale(0, x));
  return plus(scale(rate(turn.angle), across(turn, arm)), carried(turn, earlier));
}

/** How far the turns have moved the point that was at x at the time of the cut, when the shift after them was `shift`. */
function displacementBy(turns: readonly Turn[], x: Vector, shift: Vector): Vector {
  const turn = turns.at(-1);
  if (!turn) return scale(0, x);
  const arm = minus(x, plus(turn.center, shift));
  const earlier = displacementBy(turns.slice(0, -1), unturned(turn, atCut(turn.angle), arm), scale(0, x));
  return plus(swing(turn, since(turn.angle), arm), carried(turn, earlier));
}

/** A body at rest, or in a rigid motion that formulas give. */
export class PrescribedBody implements RigidBody {
  readonly rigid = true;
  readonly name: string;
  readonly surface: Surface;
  readonly domain: Outline['domain'];
  readonly center: Vector;
  readonly velocity: Vector;
  readonly moves: boolean;
  readonly movesAlong: readonly boolean[];
  readonly motionKey: string;
  /** How far the body's point that was at x at the time of the cut has moved by t, and that point's velocity. */
  private readonly displacement: Vector;
  private readonly displacementRate: Vector;
  private readonly pivot: readonly number[];
  private readonly placement: Vector;

  constructor(
    { name, surface, domain }: Outline,
    readonly motion?: RigidMotion,
  ) {
    [this.name, this.surface, this.domain] = [name, surface, domain];
    const x = AXES.slice(0, surface.dimension);
    const { translate = x.map(() => 0), rotate = [] } = motion ?? {};
    const turns = [rotate].flat();
    this.pivot = turns[0]?.center ?? massProperties(surface).centroid;
    this.center = plus(this.pivot, placementBy(turns.slice(1), this.pivot), translate);
    this.placement = plus(translate, placementBy(turns, x));
    this.velocity = plus(translate.map(rate), velocityBy(turns, x, translate));
    this.displacement = plus(translate.map(since), displacementBy(turns, x, translate.map(atCut)));
    this.displacementRate = this.displacement.map(rate);
    this.movesAlong = this.displacement.map((component) => component !== 0);
    this.moves = this.movesAlong.includes(true);
    this.motionKey = digestOf(this.displacement);
  }

  /** Where the point that starts at `start` is at the time t. */
  pathOf(start: readonly number[]): Vector {
    const place = Object.fromEntries(start.map((value, axis) => [AXES[axis], value]));
    return plus(
      start,
      this.placement.map((component) => substitute(component, place)),
    );
  }

  uniformsAt(): Record<string, number> {
    return {};
  }

  surfaceAt(time: number): Surface {
    if (this.placement.every((component) => component === 0)) return this.surface;
    return displacedSurface(this.affine(this.placement, this.pivot, { [TIME]: time }), this.surface);
  }

  motionSince(cutTime: number, time: number): [Affine, Affine] {
    const origin = this.center.map((component) => evaluate(component, { [TIME]: cutTime }));
    const times = { [TIME]: time, [CUT_TIME]: cutTime };
    return [this.affine(this.displacement, origin, times), this.affine(this.displacementRate, origin, times)];
  }

  private affine(field: Vector, origin: readonly number[], times: Record<string, number>): Affine {
    const values = { ...times, ...Object.fromEntries(origin.map((value, axis) => [AXES[axis], value])) };
    const value = field.map((component) => evaluate(component, values));
    const slope = field.map((component) =>
      origin.map((_, axis) => evaluate(derivative(component, AXES[axis]), values)),
    );
    if (![...value, ...slope.flat()].every(Number.isFinite)) {
      throw new InputError(
        `The motion of body "${this.name}", or its speed, is not a number at t = ${times[TIME]}. Mend its formulas.`,
      );
    }
    return { origin, value, slope };
  }
}
