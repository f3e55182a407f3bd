import { expect, test } from 'vitest';
import { solveDense } from '../../src/numerics/dense.js';
import { FreeBody } from '../../src/geometry/motion/free.js';
import { compose, rotate } from '../../src/geometry/motion/rotation.js';
import { shapeSurface } from '../../src/geometry/shapes.js';
import { minus, norm } from '../../src/geometry/vector.js';
import { Dynamics } from '../../src/bodies/dynamics.js';
import { TimeBasis } from '../../src/slab/time-basis.js';
import { caseOf } from '../simulation/solve.js';

/** A brick with no fluid, by a fixed-point iteration on the imbalance. */
function tumble(steps) {
  const shape = { type: 'box', min: [-0.4, -0.3, -0.2], max: [0.4, 0.3, 0.2] };
  const { bodies } = caseOf({
    mesh: {
      box: [
        [-1, -1, -1],
        [1, 1, 1],
      ],
      cells: 2,
    },
    bodies: [{ shape, motion: { free: { density: 1, spin: [0.5, 1, 0.3] } } }],
    physics: { type: 'stokes', viscosity: 1 },
  });
  const body = new FreeBody(
    { name: 'brick', surface: shapeSurface(shape), domain: 'outside' },
    bodies[0].motion.free,
    0,
  );
  const basis = new TimeBasis(1);
  for (let step = 0; step < steps; step++) {
    const times = basis.nodes.map((node) => (2 * (step + node)) / steps);
    const dynamics = new Dynamics(body, basis, (2 * step) / steps, times);
    let speeds = dynamics.extrapolate(Array(6).fill(0));
    for (let round = 0; round < 40; round++) {
      const change = solveDense(
        dynamics.resistance({ addedMass: dynamics.body.volume, drag: 0 }),
        dynamics.imbalance(speeds, [0, 0, 0]),
      );
      speeds = speeds.map((speed, i) => speed - change[i]);
    }
    body.poses.set(times[1], dynamics.poses(speeds)[1]);
  }
  return { turn: body.poseAt(2).turn, momenta: [0, 2].map((time) => body.momentumOf(body.poseAt(time)).slice(3)) };
}

test('a tumbling brick keeps its angular momentum, and turns with an error of third order', () => {
  const [coarse, middle, fine] = [4, 8, 16].map(tumble);
  expect(norm(minus(...coarse.momenta)) / norm(coarse.momenta[0])).toBeLessThan(1e-9);
  expect(Math.log2(norm(minus(coarse.turn, middle.turn)) / norm(minus(middle.turn, fine.turn)))).toBeGreaterThan(2.8);
});

test('rotations compose, and whole turns count', () => {
  const [a, b, arm] = [
    [0.3, -2, 1],
    [1.5, 0.2, 2],
    [1, 2, 3],
  ];
  expect(norm(minus(rotate(compose(a, b), arm), rotate(a, rotate(b, arm))))).toBeLessThan(1e-13);
  expect(compose([0, 0, -1], [0, 0, -12])[2]).toBeCloseTo(-13, 12);
});
