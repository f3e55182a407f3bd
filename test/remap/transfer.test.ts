import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dx } from '../../src/forms/form.js';
import { valueOf } from '../../src/forms/symbols.js';
import { runLocally } from '../../src/parallel/local.js';
import { collectDonors } from '../../src/remap/donors.js';
import { transferLoad } from '../../src/remap/transfer.js';
import { Epoch } from '../../src/slab/epoch.js';
import { add, apply, mul } from '../../src/symbolic/expression.js';
import { ball, box, noise, unitMesh } from '../simulation/cases.js';
import { discretize } from '../space/discretize.js';

/** This rank's share of the integral of an old function times a new one, by way of the transfer. */
async function pairing([donors], { assembler, arena }, tested) {
  const load = arena.float64(tested.length);
  await transferLoad(donors, assembler, load);
  return load.reduce((sum, value, i) => sum + value * tested[i], 0);
}

// The old functions have random nodal values, so a kink on every face: no rule on the new cells alone integrates them.
describe.each([
  [2, 15],
  [3, 3],
])('the transfer in %dD', (dimension, numRuns) => {
  const choices = fc.record({
    seed: fc.noBias(fc.nat(1e6)),
    spaceOrder: fc.integer({ min: 1, max: 3 }),
    ranks: fc.integer({ min: 1, max: 3 }),
    levels: fc.nat(3 - dimension),
  });
  const holds = (check) =>
    fc.assert(
      fc.asyncProperty(choices, async (choice) => void (await runLocally(choice.ranks, (comm) => check(comm, choice)))),
      { seed: 3, numRuns, endOnFailure: true },
    );

  test('gives the same product of two rough functions from either of their meshes', () =>
    holds(async (comm, { seed, spaceOrder, levels }) => {
      const center = [0, 1, 2].map((k) => 0.5 + 0.3 * noise(k, seed));
      const common = { bodies: [ball(dimension, center, 0.25)], method: { spaceOrder } };
      const meshes = [
        unitMesh(dimension, 3, { refine: { levels } }),
        unitMesh(dimension, [4, 2, 3].slice(0, dimension), { grading: { exponent: 0.8 } }),
      ];
      const views = [];
      for (const mesh of meshes) views.push(await discretize(comm, { mesh, ...common }));
      const values = views.map(({ interpolate }) => interpolate((_, key) => noise(key, seed)));
      const donors = views.map(({ assembler, state }, k) => collectDonors(assembler, { ...state, value: values[k] }));
      const shares = [await pairing(donors[0], views[1], values[1]), await pairing(donors[1], views[0], values[0])];
      const [forth, back] = await comm.sum(shares);
      expect(forth).toBeCloseTo(back, 11);
      for (const { arena } of views) arena.release();
    }));

  test('keeps the moments of a rough function on a mesh that has turned and shifted', () =>
    holds(async (comm, { seed, spaceOrder, levels }) => {
      const motion = {
        translate: [0, 1, 2].slice(0, dimension).map((k) => `${0.05 * noise(k, seed)} * t`),
        rotate: { center: Array(dimension).fill(0.5), angle: `${0.4 * noise(3, seed)} * t` },
      };
      const view = await discretize(
        comm,
        {
          mesh: unitMesh(dimension, 6, { refine: { levels } }),
          bodies: [box(dimension, [0.3, 0.36, 0.35], [0.71, 0.62, 0.6], { domain: 'inside', motion })],
          time: { end: 1, steps: 1 },
          method: { spaceOrder },
        },
        1,
      );
      const old = await Epoch.cut(view.problem, { time: 0 });
      const value = view.arena.float64(old.assembler.layout.keys.map((key) => noise(key, seed)));
      const state = { ...(await old.instantAt(1, view.arena)), value };
      const weight = apply('pow', add('x', mul(2, 'y')), spaceOrder);
      const [[moment]] = old.assembler.integrals([dx(mul(weight, valueOf('u')))], state);
      const tested = view.interpolate(([x, y]) => (x + 2 * y) ** spaceOrder);
      const [before, after] = await comm.sum([
        moment,
        await pairing(collectDonors(old.assembler, state), view, tested),
      ]);
      expect(after).toBeCloseTo(before, 11);
      old.release();
      view.arena.release();
    }));
});
