// A slab's vector holds a spatial one for each time node, one after another.
import { viewOf } from '../algebra/vector.js';
import type { KernelFloat64 } from '../kernels/memory.js';
import { addScaled, assign } from '../kernels/sparse.js';

/** The part of a slab's vector at one of its time nodes, each of which has `size` entries. */
export const atNode = <V extends KernelFloat64>(vector: V, node: number, size: number): V =>
  viewOf(vector, node * size, (node + 1) * size);

/** to = Σ weights[j] × node j of `vector`. */
export function combineNodes<V extends KernelFloat64>(to: V, weights: readonly number[], vector: NoInfer<V>): V {
  assign(to, atNode(vector, 0, to.length), weights[0]);
  for (let node = 1; node < weights.length; node++) addScaled(to, atNode(vector, node, to.length), weights[node]);
  return to;
}
