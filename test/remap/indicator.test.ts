import { expect, test } from 'vitest';
import { unitMesh } from '../simulation/cases.js';
import { solve } from '../simulation/solve.js';

/** The leaves of a cavity that is driven from above and heated at a spot below. */
async function leavesWith(temperature) {
  const { inspected } = await solve(
    {
      mesh: unitMesh(2, 6, { refine: { adapt: { unknowns: 1500, levels: 2 } } }),
      physics: {
        type: 'stokes',
        viscosity: 1,
        heat: { diffusivity: 1, boundaries: { ymin: { value: `${temperature} * exp(-200 * (x - 0.3)^2)` } } },
      },
      boundaries: { ymax: { velocity: ['4*x*(1 - x)', 0] } },
    },
    1,
    ({ epoch }) => [...epoch.discretization.mesh.cells.tree.leaves],
  );
  return inspected[0];
}

test('the adapted mesh does not depend on the unit of a field', async () => {
  const leaves = await leavesWith(1e-3);
  expect(leaves.length).toBeGreaterThan(36);
  expect(await leavesWith(1e3)).toEqual(leaves);
});
