import { afterEach, expect, test, vi } from 'vitest';
import { Assembler } from '../../src/space/assembler.js';
import { largestDifference, unitMesh } from '../simulation/cases.js';
import { solve } from '../simulation/solve.js';

afterEach(() => vi.restoreAllMocks());

/** Eight slabs in a cavity whose lid has this speed, and the slabs in which the equation's Jacobian was assembled. */
async function cavity(speed, method = {}) {
  const assemble = vi.spyOn(Assembler.prototype, 'assemble');
  assemble.mockClear();
  const { history } = await solve({
    mesh: unitMesh(3, 3),
    physics: { type: 'navier-stokes', viscosity: 0.1 },
    boundaries: { zmax: { velocity: [`16*x*(1 - x)*y*(1 - y) * (${speed})`, 0, 0] } },
    time: { end: 0.8, steps: 8 },
    method,
    output: { probes: { at: [0.4, 0.5, 0.6] } },
  });
  const linearized = assemble.mock.calls.filter(
    ([form, , , jacobian]) => jacobian && form.some(({ oftenZero }) => oftenZero),
  );
  const slabs = new Set(linearized.map(([, { uniforms }]) => Math.ceil(10 * uniforms.t - 1e-6)));
  return { speeds: history.map((row) => row['at.ux']), slabs: [...slabs] };
}

test('a 3D flow keeps its Jacobian over slabs until it changes abruptly, with the same result', async () => {
  const speed = 't < 0.51 ? 0.01 : 10';
  const kept = await cavity(speed);
  expect(kept.slabs.slice(0, 2)).toEqual([1, 6]);
  const anew = await cavity(speed, { remap: 0 });
  expect(anew.slabs).toHaveLength(8);
  // The cavity is closed, so this also needs each solve to keep the free pressure from drifting.
  expect(largestDifference(kept.speeds, anew.speeds)).toBeLessThan(5e-8);
});
