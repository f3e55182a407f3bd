import type { LinearSolver } from '../algebra/linear-solver.js';
import type { ConsistentVector } from '../algebra/vector.js';
import { evolving } from '../forms/field.js';
import { Arena } from '../kernels/memory.js';
import { addScaled, assign, assignQuotient } from '../kernels/sparse.js';
import type { Assembler } from '../space/assembler.js';
import { atNode } from './time-nodes.js';

/** What a slab has done to the fields. */
interface Change {
  readonly before: ConsistentVector;
  readonly unknowns: ConsistentVector;
}

/** This rank's share of each field's squared norm in a slab's vector, which is scaled in place. */
function squaresByField(assembler: Assembler, solver: LinearSolver, vector: ConsistentVector): number[] {
  const { size } = assembler.layout;
  assignQuotient(vector, vector, solver.scale);
  return assembler.fields.map(({ components }) => {
    let square = 0;
    for (let node = 0; node * size < vector.length; node++) {
      for (const component of components) {
        const part = assembler.part(atNode(vector, node, size), component);
        square += assembler.spaceOf(component).layout.dot(part, part);
      }
    }
    return square;
  });
}

/**
 * The share of a Newton step that is at most `allowed` times the change over the slab, in each evolving field and in all
 * fields together. Errors of that size add up to the same share of the whole change, however many slabs there are, and
 * neither a field's units nor its constant level bear on them.
 */
export async function harmlessShare(
  assembler: Assembler,
  solver: LinearSolver,
  { before, unknowns }: Change,
  step: ConsistentVector,
  allowed: number,
): Promise<number> {
  const { fields, layout } = assembler;
  using arena = new Arena();
  const work: ConsistentVector = arena.float64(unknowns);
  for (let node = 0; node * layout.size < work.length; node++) addScaled(atNode(work, node, layout.size), before, -1);
  const ownChanges = squaresByField(assembler, solver, work);
  assign(work, step);
  const sums = await layout.comm.sum([...ownChanges, ...squaresByField(assembler, solver, work)]);
  const [changes, steps] = [sums.slice(0, fields.length), sums.slice(fields.length)];

  // A multiplier has no value before the slab, so its step is held against the change of the others.
  const changing = evolving(fields).map((field) => fields.indexOf(field));
  const wholeChange = changing.reduce((sum, k) => sum + changes[k], 0);
  const ratios = changing.filter((k) => steps[k] > 0).map((k) => changes[k] / steps[k]);
  return allowed * Math.sqrt(Math.min(wholeChange / steps.reduce((a, b) => a + b), ...ratios)) || 0;
}
