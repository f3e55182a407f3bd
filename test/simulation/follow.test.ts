import { describe, expect, it } from 'vitest';
import { checkCase } from '../../src/inspection/check.js';
import { ball, box, historyDifference } from './cases.js';
import { caseOf, solve } from './solve.js';

const turning = { motion: { rotate: { center: [0, 0], angle: '2*t' } } };
const square = (cells, more = {}) => ({
  box: [
    [-1.05, -1.05],
    [1.05, 1.05],
  ],
  cells,
  follow: 'rotor',
  ...more,
});
const tank = (center = [0, 0], more = {}) => ball(2, center, 1, { name: 'tank', domain: 'inside', ...more }, 64);
const rotor = box(2, [-0.2, -0.1], [0.55, 0.1], { name: 'rotor', ...turning });
const mixer = { mesh: square(10), bodies: [tank(), rotor], physics: { type: 'navier-stokes', viscosity: 0.2 } };
const time = { end: 1, steps: 4 };

describe('a mesh that follows a rotor', () => {
  it('gives in one steady solve what a long run gives, turned back', async () => {
    const probes = { fixed: [0.3, 0.6] };
    const { last: steady } = await solve({ ...mixer, output: { probes } });
    const { last, transfers } = await solve({ ...mixer, output: { probes }, time: { end: Math.PI, steps: 24 } });
    expect(transfers).toBe(0);
    for (const column of ['rotor.mz', 'rotor.fy', 'tank.mz', 'fixed.ux', 'energy'])
      expect(last[column] / steady[column], column).toBeCloseTo(1, 2);
  });

  it('keeps the results in the fixed frame, as a mesh that is cut anew does', async () => {
    const common = { ...mixer, time: { end: 0.6, steps: 6 }, output: { probes: { fixed: [-0.3, 0.65] } } };
    const [followed, recut] = [
      await solve({ ...common, mesh: square(16) }),
      await solve({ ...common, mesh: square(16, { follow: undefined }) }),
    ];
    for (const column of ['rotor.fx', 'rotor.mz', 'fixed.ux', 'momentum.x'])
      expect(followed.last[column] / recut.last[column], column).toBeCloseTo(1, 1);
  });

  it.each([2, 3])('reproduces in %dD a steady flow that turns with it', async (dimension) => {
    // With the source given, the frame's own terms have to balance it: ω × u − w · ∇u + u · ∇u = (x − 4y, −4x + y) for u = (x, −y).
    const zero = Array(dimension - 2).fill(0);
    const [c, s] = ['cos(4*t)', 'sin(4*t)'];
    const velocity = [`${c}*x + ${s}*y`, `${s}*x - ${c}*y`, ...zero];
    const source = [`x - 4*${s}*x + 4*${c}*y`, `y + 4*${c}*x + 4*${s}*y`, ...zero];
    const mesh = { box: [-1, 1].map((at) => Array(dimension).fill(at)), cells: 3, follow: 'rotor' };
    const bodies = [
      box(dimension, [-0.2, -0.1, -0.2], [0.5, 0.1, 0.3], {
        name: 'rotor',
        motion: { rotate: { center: [0, 0, ...zero], angle: '2*t' } },
      }),
    ];
    for (const given of [{ source }, {}]) {
      const { errors } = await solve({
        mesh,
        bodies,
        physics: { type: 'navier-stokes', viscosity: 0.01, exact: { velocity }, ...given },
      });
      expect(errors.l2 + errors.pressureL2).toBeLessThan(1e-8);
    }
  });

  it('is steady in 3D in as few iterations on three ranks as on one', async () => {
    const stirred = {
      mesh: {
        box: [
          [-1.05, -1.05, 0],
          [1.05, 1.05, 1],
        ],
        cells: [4, 4, 2],
        follow: 'rotor',
      },
      bodies: [
        { shape: { type: 'cylinder', from: [0, 0, -1], to: [0, 0, 2], radius: 1, segments: 32 }, domain: 'inside' },
        box(3, [-0.5, -0.2, 0.4], [0.5, 0.2, 2], {
          name: 'rotor',
          motion: { rotate: { center: [0, 0, 0], angle: '2*t' } },
        }),
      ],
      physics: mixer.physics,
    };
    const [alone, shared] = [await solve(stirred), await solve(stirred, 3)];
    expect(shared.last['rotor.mz'] / alone.last['rotor.mz']).toBeCloseTo(1, 7);
    expect(shared.iterations).toBeLessThan(2 * alone.iterations);
  });

  it('is the same on three ranks, and when it is cut anew in each slab', async () => {
    const plain = await solve({ ...mixer, time });
    expect(historyDifference(plain, await solve({ ...mixer, time, method: { remap: 0 } }, 3))).toBeLessThan(1e-6);
  });
});

it('a towed body feels what one at rest feels in a stream', async () => {
  const common = { physics: { type: 'navier-stokes', viscosity: 0.1 } };
  const mesh = {
    box: [
      [-2, -1],
      [1, 1],
    ],
    cells: [9, 6],
  };
  const towed = {
    ...common,
    mesh: { ...mesh, follow: 'body1' },
    bodies: [ball(2, [0, 0.1], 0.25, { motion: { translate: ['t', 0] } })],
    boundaries: { xmin: 'outflow' },
  };
  const { last: still } = await solve({
    ...common,
    mesh,
    bodies: [ball(2, [0, 0.1], 0.25)],
    boundaries: { xmin: 'outflow', body1: 'wall', default: { velocity: [-1, 0] } },
  });
  for (const { last } of [await solve(towed), await solve({ ...towed, time: { end: 40, steps: 10 } })])
    expect(last['body1.fx']).toBeCloseTo(still['body1.fx'], 4);
});

it('a body that the flow moves settles at its steady speed, far below the box', async () => {
  const falling = {
    mesh: {
      box: [
        [-1, -2],
        [1, 2],
      ],
      cells: [6, 12],
      follow: 'body1',
    },
    bodies: [ball(2, [0, 0], 0.3, { motion: { free: { density: 3, lock: ['x', 'rz'] } } })],
    physics: { type: 'navier-stokes', viscosity: 0.5, gravity: [0, -10] },
  };
  const [steady, { last }] = [await solve(falling), await solve({ ...falling, time: { end: 8, steps: 8 } })];
  // It takes a tenth of a unit of time to reach that speed.
  expect(last['body1.y'] / steady.last['body1.vy']).toBeCloseTo(7.9, 1);
  expect(last['body1.y'] + 0.3).toBeLessThan(-2);
  expect(last['body1.vy']).toBeCloseTo(steady.last['body1.vy'], 4);
});

it.each([
  [{ mesh: square(10, { follow: 'roter' }) }, 'Did you mean "rotor"?'],
  [{ bodies: [rotor] }, 'its face xmin cannot be a wall at rest'],
  [{ bodies: [tank([0.01, 0]), rotor] }, 'body "tank" does not slide along itself'],
  [
    {
      bodies: [tank(), rotor, box(2, [0.93, -0.01], [1.1, 0.01], { name: 'baffle' })],
      time: { end: 4 * Math.PI, steps: 4 },
    },
    'body "baffle" does not slide',
  ],
  [{ bodies: [box(2, [-1, -1], [1, 1], { domain: 'inside' }), rotor] }, 'does not slide'],
  [{ bodies: [tank(), { ...rotor, motion: { displacement: ['t', 0] } }] }, 'can follow only a rigid one'],
  [{ physics: { ...mixer.physics, source: ['y', 0] } }, 'physics.source is given in the fixed frame'],
  [
    {
      bodies: [rotor],
      physics: { ...mixer.physics, gravity: [0, -1] },
      boundaries: { rotor: 'wall', default: { pressure: 0 } },
    },
    'physics.gravity is given in the fixed frame',
  ],
])('what a frame cannot see at rest is refused: %#', (more, message) =>
  expect(solve({ ...mixer, ...more })).rejects.toThrow(message),
);

it.each([
  [[tank(), rotor], true],
  [[tank([0, 0], { motion: { rotate: { center: [0, 0], angle: '-t' } } }), rotor], true],
  [[rotor], false],
])('check suggests it where it applies: %#', async (bodies, applies) => {
  const notes = [];
  await checkCase(caseOf({ ...mixer, mesh: square(6, { follow: undefined }), bodies, time }), (note) =>
    notes.push(note),
  );
  expect(notes.some((note) => note.includes('mesh.follow: rotor'))).toBe(applies);
});
