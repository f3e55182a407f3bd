import { Calculus } from '../forms/calculus.js';
import { DOMAIN, evolving, type Field } from '../forms/field.js';
import { dx } from '../forms/form.js';
import { valueOf } from '../forms/symbols.js';
import type { Rule } from '../kernels/element.js';
import { Arena } from '../kernels/memory.js';
import type { Cells } from '../mesh/cells.js';
import type { Assembler, State } from '../space/assembler.js';
import { RuleBuilder } from '../space/rule-builder.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import { mul } from '../symbolic/expression.js';
import { dot } from '../symbolic/vector.js';

/** A difference below this share of the gradient, or of the value over the cell's size, is the solver's error. */
const NOISE = { ofGradient: 1e-6, ofValue: 1e-8 };
const VOLUME = [dx(1)];

const formsOf = memoized((field: Field, dimension: number) => {
  const { grad, inverseSizeSquared } = new Calculus(dimension);
  const values = field.components.map(valueOf);
  return { gradient: values.flatMap(grad), roughest: [dx(mul(dot(values, values), inverseSizeSquared))] };
});

/** The vertices of each of this rank's cells, as a rule. */
function vertexRule({ dimension, ownCount }: Cells, arena: Arena): Rule {
  const builder = new RuleBuilder(4);
  for (const k of range(dimension + 1)) builder.points.append([1, 2, 3, 4].map((axis) => Number(axis === k)));
  const vertices = builder.close();
  for (let cell = 0; cell < ownCount; cell++) builder.assign(cell, vertices);
  return builder.build(arena);
}

/**
 * Estimates each cell's squared error in the gradient, after Zienkiewicz and Zhu: by how far the gradient at its vertices
 * lies from the mean over the cells that meet there. Where there are several fields, each one's error counts relative to
 * its own gradient in the whole domain, so that their units do not matter.
 */
export async function estimateErrors(assembler: Assembler, state: State): Promise<Float64Array> {
  const { keys, ofCell, lattice, mesh } = assembler.discretization.vertices;
  const { cells } = mesh;
  const corners = cells.dimension + 1;
  using arena = new Arena();
  const rule = vertexRule(cells, arena);
  const [volumes] = assembler.integrals(VOLUME, state, { perCell: true });
  const layout = await lattice.connect(cells.tree, keys);
  const sumAround = (values?: Float64Array): Promise<Float64Array> => {
    const sums = new Float64Array(keys.length);
    for (let slot = 0; slot < ofCell.length; slot++)
      sums[ofCell[slot]] += volumes[Math.floor(slot / corners)] * (values?.[slot] ?? 1);
    return layout.accumulate(sums);
  };
  const weights = await sumAround();

  const estimates = new Float64Array(cells.ownCount);
  const fields = evolving(assembler.fields).filter(({ region }) => region === DOMAIN);
  for (const field of fields) {
    const forms = formsOf(field, cells.dimension);
    const errors = new Float64Array(cells.ownCount);
    const sizes = new Float64Array(cells.ownCount);
    for (const gradient of assembler.sample(forms.gradient, rule, state)) {
      const sums = await sumAround(gradient);
      for (let slot = 0; slot < ofCell.length; slot++) {
        const cell = Math.floor(slot / corners);
        const mean = sums[ofCell[slot]] / weights[ofCell[slot]] || 0;
        errors[cell] += volumes[cell] * (gradient[slot] - mean) ** 2;
        sizes[cell] += volumes[cell] * gradient[slot] ** 2;
      }
    }
    const [roughest] = assembler.integrals(forms.roughest, state, { perCell: true });
    const [size] = fields.length > 1 ? await layout.comm.sum([sizes.reduce((a, b) => a + b, 0)]) : [1];
    for (let cell = 0; cell < cells.ownCount; cell++) {
      const noise = NOISE.ofGradient ** 2 * sizes[cell] + NOISE.ofValue ** 2 * roughest[cell];
      if (errors[cell] > noise) estimates[cell] += errors[cell] / size;
    }
  }
  return estimates;
}
