import { componentsAlongAxes, type Field, fieldOf } from '../../forms/field.js';
import { testOf, valueOf } from '../../forms/symbols.js';
import type { Expr } from '../../symbolic/expression.js';
import { minus, scale, type Tensor, times, type Vector } from '../../symbolic/vector.js';
import { CONTINUATION, type Setting } from '../physics.js';
import { Transport } from '../transport.js';
import type { FlowData } from './data.js';
import { viscosityIn } from './viscosity.js';

/** Taylor and Hood's pair. The equation is per unit density, so the unknown p is the pressure less a datum, over the density. */
export function flowFields(
  { dimension, order }: Setting,
  density: number,
  datum: Expr = 0,
): { velocity: Field; pressure: Field } {
  return {
    velocity: fieldOf('velocity', order, { components: componentsAlongAxes('u', dimension), isVector: true }),
    pressure: fieldOf('pressure', order - 1, { components: ['p'], kind: 'multiplier', scale: density, offset: datum }),
  };
}

/** The velocity u and the pressure p, their test functions v and q, and the calculus of their forms. */
export class FlowVariables {
  readonly velocity: Field;
  readonly pressure: Field;
  readonly u: Vector;
  readonly v: Vector;
  readonly p: Expr;
  readonly q: Expr;
  readonly transport: Transport;

  constructor(setting: Setting, { type, viscosity, density }: FlowData, datum?: Expr) {
    const { velocity, pressure } = flowFields(setting, density, datum);
    this.velocity = velocity;
    this.pressure = pressure;
    this.u = velocity.components.map(valueOf);
    this.v = velocity.components.map(testOf);
    [this.p] = pressure.components.map(valueOf);
    [this.q] = pressure.components.map(testOf);
    const carrier = type === 'stokes' ? scale(0, this.u) : carrierOf(setting);
    this.transport = new Transport(setting, viscosityIn(viscosity, this.u), carrier);
  }

  /** ν (∇u + ∇uᵀ). */
  viscousStress(u: Vector): Tensor {
    const { strain, diffusivity } = this.transport;
    return strain(u).map((row) => scale(diffusivity, row));
  }

  /** σ n, per unit density. */
  traction(u: Vector, p: Expr): Vector {
    const { normal } = this.transport;
    return minus(times(this.viscousStress(u), normal), scale(p, normal));
  }
}

/** The velocity as it carries a quantity. A steady solve that fails turns it up step by step. */
export const carrierOf = ({ dimension, steady }: Setting): Vector =>
  scale(steady ? CONTINUATION : 1, componentsAlongAxes('u', dimension).map(valueOf));
