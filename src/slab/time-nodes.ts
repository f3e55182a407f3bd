// A slab's vector holds a spatial one for each time node, one after another.
import { viewOf } from '../algebra/vector.js';
import type { KernelFloat64 } from '../kernels/memory.js';
import { addScaled, assign, assignSum } from '../kernels/sparse.js';

/** The part of a slab's vector at one of its time nodes, each of which has `size` entries. */
export const atNode = <V extends KernelFloat64>(vector: V, node: number, size: number): V =>
  viewOf(vector, node * size, (node + 1) * size);

/** to = Σ weights[j] × node j of `vector`. */
export function combineNodes<V extends KernelFloat64>(to: V, weights: readonly number[], vector: NoInfer<V>): V {
  const at = (node: number): V => atNode(vector, node, to.length);
  if (weights.length === 1) assign(to, at(0), weights[0]);
  else assignSum(to, weights[0], at(0), weights[1], at(1));
  for (let node = 2; node < weights.length; node++) addScaled(to, at(node), weights[node]);
  return to;
}
