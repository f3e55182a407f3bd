import type { Dense } from '../numerics/dense.js';
import { gaussJacobi } from '../numerics/gauss.js';
import { slopeWeights } from '../numerics/lagrange.js';
import type { Problem } from '../problem/problem.js';
import { memoized } from '../support/memo.js';
import { splitDerivative, type TimeSplit } from './time-split.js';

/** Discontinuous Galerkin in time on the unit slab, in the nodal basis at the right Radau points and with their rule. */
export class TimeBasis {
  readonly nodes: number[];
  readonly weights: number[];
  /** D. Applied to the nodal values less the previous slab's last, it gives the derivative plus the lifted jump. */
  readonly derivative: Dense;
  readonly split: TimeSplit;

  constructor(order: number) {
    const inner = gaussJacobi(order, 1);
    this.nodes = [...inner.points, 1];
    this.weights = [...inner.weights.map((weight, i) => weight / (1 - inner.points[i])), 1 / (order + 1) ** 2];
    // That sum is the derivative of the polynomial that also passes through the previous value.
    this.derivative = this.nodes.map((_, i) => slopeWeights([0, ...this.nodes], i + 1).slice(1));
    this.split = splitDerivative(this.derivative);
  }
}

const basisOfOrder = memoized((order: number) => new TimeBasis(order));

/** A steady problem is one slab with one node. */
export const timeBasisOf = ({ steady, method }: Problem): TimeBasis => basisOfOrder(steady ? 0 : method.timeOrder);

/** The times of a slab's nodes. The last is `end` to the bit. */
export const nodeTimes = ({ nodes }: TimeBasis, start: number, end: number): number[] =>
  nodes.map((node) => (node === 1 ? end : start + node * (end - start)));
