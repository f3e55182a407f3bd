import { add, type Expr, neg } from '../symbolic/expression.js';
import { dot, minus, scale, type Vector } from '../symbolic/vector.js';

/** A value that a boundary holds the field u to. A scalar is a vector of one. */
export interface HeldValue {
  /** What the boundary passes to the domain, as the equation's flux times the normal: of u, and of its test function v. */
  readonly flux: Vector;
  readonly testFlux: Vector;
  /** u less the given value. */
  readonly miss: Vector;
  readonly penalty: Expr;
  /** The part of a vector that is held, if not all of it: the normal part, on a wall that lets the field slide. */
  readonly held?: (vector: Vector) => Vector;
}

export interface BoundaryTerms {
  /** What enters the domain, in the form that balances the discrete equation. */
  readonly numericalFlux: Vector;
  /** The boundary's share of the residual. */
  readonly integrand: Expr;
  /** If the boundary holds a value: by how much the field misses it. */
  readonly miss?: Vector;
}

/** A boundary that gives the flux f itself: −f · v. */
export function givenFlux(v: Vector, flux: Vector): BoundaryTerms {
  return { numericalFlux: flux, integrand: neg(dot(flux, v)) };
}

/** Nitsche's symmetric terms: −f̂ · v − (u − g) · f(v), with the numerical flux f̂ = f(u) − penalty (u − g). */
export function nitsche(v: Vector, { flux, testFlux, miss, penalty, held = (all) => all }: HeldValue): BoundaryTerms {
  const heldMiss = held(miss);
  const numericalFlux = minus(held(flux), scale(penalty, heldMiss));
  return { numericalFlux, miss: heldMiss, integrand: neg(add(dot(numericalFlux, v), dot(heldMiss, testFlux))) };
}
