// Earlier solutions, taken along the paths that end in the points of a new mesh.
import type { ConsistentVector, PartialVector } from '../algebra/vector.js';
import { fieldOf } from '../forms/field.js';
import { ghostPenaltyOf, over, sumOfForms, volumeOf } from '../forms/form.js';
import { defectOf, testOf, valueOf } from '../forms/symbols.js';
import type { Configuration, Rule } from '../kernels/element.js';
import { Arena } from '../kernels/memory.js';
import { clear } from '../kernels/sparse.js';
import type { Problem } from '../problem/problem.js';
import { createSpatialSolver } from '../solver/spatial-solver.js';
import { solverInSpace } from '../solver/spatial-system.js';
import { Assembler } from '../space/assembler.js';
import { configurationOf, type Placement } from '../space/region.js';
import { addAtNodes, type Space } from '../space/space.js';
import { memoized } from '../support/memo.js';
import { mul } from '../symbolic/expression.js';
import { Monomials, type Past } from './past.js';
import { sampleDonors } from './sampling.js';

/** An earlier solution, where the new mesh's vertices were at its time, and its share of a sum. */
export interface Term {
  readonly past: Past;
  readonly placement: Placement;
  readonly weight: number;
}

const massProblem = memoized((order: number, region: string) => {
  const product = mul(valueOf('carried'), testOf('carried'));
  return {
    fields: [fieldOf('carried', order, { region })],
    form: sumOfForms(over(volumeOf(region), product), over(ghostPenaltyOf(region), defectOf(product))),
  };
});

/** The points of a rule on a moved mesh, in the rule's order. */
function placesOf({ ranges, points }: Rule, { dimension, cellVertices, positions }: Configuration): Float64Array {
  let count = 0;
  for (let at = 0; at < ranges.length; at += 3) count += ranges[at + 2] - ranges[at + 1];
  const places = new Float64Array(3 * count);
  for (let at = 0, to = 0; at < ranges.length; at += 3) {
    const first = ranges[at] * (dimension + 1);
    for (let point = ranges[at + 1]; point < ranges[at + 2]; point++, to += 3) {
      for (let axis = 0; axis < dimension; axis++) {
        const origin = positions[3 * cellVertices[first] + axis];
        places[to + axis] = origin;
        for (let k = 0; k < dimension; k++)
          places[to + axis] += points[4 * point + k] * (positions[3 * cellVertices[first + 1 + k] + axis] - origin);
      }
    }
  }
  return places;
}

/** Integrates values at the points of a rule against each node's function, by node and field. */
function testedAtNodes({ nodes }: Space, { ranges, points }: Rule, values: Float64Array, fields: number): Float64Array {
  const { basis, ofCell, keys } = nodes;
  const { cells } = nodes.mesh;
  const functions = Float64Array.from(basis.functions.flat());
  const polynomial = new Monomials(basis.dimension, basis.order);
  const nodal = new Float64Array(fields * keys.length);
  for (let at = 0, from = 0; at < ranges.length; at += 3) {
    const cell = ranges[at];
    const stretch = cells.edgesOf(cells.leaf[cell]).reduce((a, b) => a * b);
    for (let point = ranges[at + 1]; point < ranges[at + 2]; point++, from += fields) {
      polynomial.moveTo(points, 4 * point);
      for (let i = 0; i < basis.size; i++) {
        const weight = stretch * points[4 * point + 3] * polynomial.sum(functions, i * basis.size);
        const to = fields * ofCell[cell * basis.size + i];
        for (let field = 0; field < fields; field++) nodal[to + field] += weight * values[from + field];
      }
    }
  }
  return nodal;
}

/** Sets some components of one space to the functions that have these integrals against the nodes' functions. */
async function projectEach(
  { method, clock }: Problem,
  whole: Assembler,
  components: readonly string[],
  nodal: Float64Array,
  result: ConsistentVector,
): Promise<void> {
  const { discretization } = whole;
  const space = whole.spaceOf(components[0]);
  const { fields, form } = massProblem(space.nodes.basis.order, whole.regionOf(components[0]).name);
  const assembler = await Assembler.create(discretization, fields, method.stabilization);
  using arena = new Arena();
  const load: PartialVector = arena.float64(assembler.layout.size);
  const state = { configuration: discretization.reference, uniforms: {}, value: arena.float64(load.length) };
  const jacobian = assembler.createJacobian(form, arena);
  assembler.assemble(form, state, load, jacobian);
  const system = { assembler, solver: await createSpatialSolver(assembler, jacobian), constants: [] };
  const solver = solverInSpace(system, { jacobian, shift: 0, state }, clock, arena);
  await solver.update();
  for (const [k, component] of components.entries()) {
    clear(load);
    addAtNodes(space, load, nodal.subarray(k), components.length);
    const scaled = await solver.scaled(load);
    const size = await assembler.layout.norm(scaled);
    if (size > 0)
      await solver.solve(scaled, size, whole.part(result, component), {
        target: method.tolerance * size,
        verify: false,
      });
  }
}

/**
 * Sets the evolving fields of `result` to the L² projection of a sum of earlier solutions. The placements need not be one to
 * one, since they only say where to look. Tells whether all points were near enough to an earlier domain.
 */
export async function pullBack(
  problem: Problem,
  assembler: Assembler,
  terms: readonly Term[],
  result: ConsistentVector,
): Promise<boolean> {
  for (const [set, { components }] of terms[0].past.donors.entries()) {
    const space = assembler.spaceOf(components[0]);
    const region = assembler.regionOf(components[0]);
    const rule = region.quadrature.get(volumeOf(region.name))!;
    let sum: Float64Array | undefined;
    for (const { past, placement, weight } of terms) {
      const places = placesOf(rule, configurationOf(placement, region));
      const values = await sampleDonors(past.donors[set], space.nodes.basis, region.mesh.cells, places);
      if (!values) return false;
      sum ??= new Float64Array(values.length);
      for (let i = 0; i < sum.length; i++) sum[i] += weight * values[i];
    }
    await projectEach(problem, assembler, components, testedAtNodes(space, rule, sum!, components.length), result);
  }
  return true;
}
