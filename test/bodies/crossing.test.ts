import { expect, test } from 'vitest';
import { findCrossing } from '../../src/bodies/contact/crossing.js';
import { pairsOf } from '../../src/bodies/contact/pairs.js';
import { Scene } from '../../src/bodies/contact/scene.js';
import { SolitaryCommunicator } from '../../src/parallel/solitary.js';
import { createProblem } from '../../src/simulation/problem.js';
import { caseOf } from '../simulation/solve.js';

test('bars that cross with no corner inside each other are found, and an outlet is no wall', async () => {
  const bar = (min, max, more = {}) => ({ shape: { type: 'box', min, max }, ...more });
  const data = {
    mesh: {
      box: [
        [0, 0, 0],
        [4, 4, 4],
      ],
      cells: 2,
    },
    bodies: [bar([1, 1.9, 3], [3, 2.1, 3.2], { motion: { free: { density: 1 } } }), bar([1.9, 1, 2], [2.1, 3, 2.2])],
    physics: { type: 'stokes', viscosity: 1 },
    boundaries: { zmax: 'outflow' },
    time: { end: 1, steps: 1 },
  };
  const { problem } = await createProblem(new SolitaryCommunicator(), caseOf(data));
  const crossedAt = (rise) => {
    const scene = new Scene(problem, 0, (body) => ({ ...body.poseAt(0), shift: [0, 0, rise] }));
    return pairsOf(problem).flatMap((pair) => (findCrossing(scene, pair) ? [pair.other.title] : []));
  };
  expect([-0.79, -0.81, -3.1, 0.9].map(crossedAt)).toEqual([[], ['body "body2"'], ["the box's face zmin"], []]);
  problem.arena.release();
});
