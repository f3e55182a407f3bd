import { Arena } from '../kernels/memory.js';
import type { Physics } from '../physics/physics.js';
import type { Assembler, State } from '../space/assembler.js';
import { Calculus, valueOf } from '../forms/form.js';
import { RuleBuilder } from '../space/rule-builder.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';

/** A difference below this share of the gradient is the solver's error, not the mesh's. */
const NOISE = 1e-6;
const VOLUME = [{ volume: 1 }];

const gradientsOf = memoized(({ fields, initial }: Physics, dimension: number) =>
  initial.flatMap((_, field) => new Calculus(dimension).grad(valueOf(fields[field].name))),
);

/**
 * Estimates each cell's squared error in the gradient, after Zienkiewicz and Zhu: by how far the gradient at its vertices
 * lies from the mean over the cells that meet there.
 */
export async function estimateErrors(physics: Physics, assembler: Assembler, state: State): Promise<Float64Array> {
  const {
    keys,
    ofCell,
    lattice,
    mesh: { cells },
  } = assembler.discretization.vertices;

  const corners = cells.dimension + 1;
  const builder = new RuleBuilder(4);
  for (const k of range(corners)) builder.points.append([1, 2, 3, 4].map((axis) => Number(axis === k)));
  const vertices = builder.close();
  for (let cell = 0; cell < cells.ownCount; cell++) builder.assign(cell, vertices);
  const arena = new Arena();
  const gradients = assembler.sample(gradientsOf(physics, cells.dimension), builder.build(arena), state);
  arena.release();

  const [volumes] = assembler.integrals(VOLUME, state, { perCell: true });
  const layout = await lattice.connect(cells.tree, keys);
  const sumAround = async (values?: Float64Array): Promise<Float64Array> => {
    const sums = new Float64Array(keys.length);
    for (let slot = 0; slot < ofCell.length; slot++)
      sums[ofCell[slot]] += volumes[Math.floor(slot / corners)] * (values?.[slot] ?? 1);
    await layout.accumulate(sums);
    return sums;
  };
  const weights = await sumAround();
  const [errors, sizes] = [new Float64Array(cells.ownCount), new Float64Array(cells.ownCount)];
  for (const gradient of gradients) {
    const sums = await sumAround(gradient);
    for (let slot = 0; slot < ofCell.length; slot++) {
      const cell = Math.floor(slot / corners);
      errors[cell] += volumes[cell] * (gradient[slot] - (sums[ofCell[slot]] / weights[ofCell[slot]] || 0)) ** 2;
      sizes[cell] += volumes[cell] * gradient[slot] ** 2;
    }
  }
  return errors.map((error, cell) => (error > NOISE ** 2 * sizes[cell] ? error : 0));
}
