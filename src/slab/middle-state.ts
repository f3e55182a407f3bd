import type { Arena, KernelFloat64 } from '../kernels/memory.js';
import { addScaled } from '../kernels/sparse.js';
import { lagrange } from '../numerics/lagrange.js';
import type { State } from '../space/assembler.js';
import type { TimeBasis } from './time-basis.js';

/** Of the time nodes, in the value midway between the first and the last. */
export const middleWeights = ({ nodes }: TimeBasis): number[] => lagrange(nodes, (nodes[0] + 1) / 2);

/** The state midway between a slab's first and last time node, where one Jacobian best serves them all. */
export function middleState(time: TimeBasis, states: readonly State[], arena: Arena): State {
  const weights = middleWeights(time);
  const interpolate = (vectorOf: (state: State) => KernelFloat64): KernelFloat64 => {
    const sum = arena.float64(vectorOf(states[0]).length);
    states.forEach((state, node) => addScaled(sum, vectorOf(state), weights[node]));
    return sum;
  };
  const nearest = states[states.length >> 1];
  return {
    ...nearest,
    configuration: {
      ...nearest.configuration,
      positions: interpolate(({ configuration }) => configuration.positions),
      velocities: interpolate(({ configuration }) => configuration.velocities),
    },
    value: interpolate(({ value }) => value!),
    rate: interpolate(({ rate }) => rate!),
    given: nearest.given && interpolate(({ given }) => given!),
  };
}
