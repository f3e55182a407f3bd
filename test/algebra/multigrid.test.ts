import { expect, test } from 'vitest';
import { Calculus } from '../../src/forms/calculus.js';
import { dx } from '../../src/forms/form.js';
import { testOf, valueOf } from '../../src/forms/symbols.js';
import { addProduct } from '../../src/kernels/sparse.js';
import { add, mul } from '../../src/symbolic/expression.js';
import { dot } from '../../src/symbolic/vector.js';
import { ball, noise, unitMesh } from '../simulation/cases.js';
import { onMesh } from '../space/discretize.js';

const CYCLES = 6;

/** How much a V-cycle, used as an iteration, leaves of the error of a diffusion around a disk. */
async function contraction(mesh, ranks) {
  const { grad } = new Calculus(2);
  const [u, v] = [valueOf('u'), testOf('u')];
  const form = dx(add(dot(grad(u), grad(v)), mul(10, u, v)));
  const [factor] = await onMesh({ mesh, bodies: [ball(2, [0.47, 0.52], 0.2)] }, ranks, async (view) => {
    const { assembler, discretization, space, arena, state, interpolate } = view;
    const error = interpolate(([x], key) => x + noise(key));
    const [residual, step] = [0, 1].map(() => arena.float64(error.length));
    const jacobian = assembler.createJacobian(form, arena);
    assembler.assemble(form, { ...state, value: error }, residual, jacobian);
    const matrix = jacobian.value.block(0, 0);
    const cycle = (await discretization.multigrid(space))();
    await cycle.factor(matrix.values);
    const before = await space.layout.norm(error);
    for (let k = 0; k < CYCLES; k++) {
      addProduct(residual.fill(0), matrix, error);
      await cycle.solve(residual, step);
      step.forEach((value, i) => (error[i] -= value));
    }
    return ((await space.layout.norm(error)) / before) ** (1 / CYCLES);
  });
  return factor;
}

test.each([
  [24, 1, 0],
  [96, 1, 0],
  [48, 3, 0],
  [20, 3, 3],
  // The coarse levels reach one rank in two steps.
  [48, 50, 0],
])('a V-cycle more than halves the error on %d² cells and %d ranks, with %d levels', async (cells, ranks, levels) => {
  expect(await contraction(unitMesh(2, cells, { refine: { levels, distance: 0.02 } }), ranks)).toBeLessThan(0.5);
});
