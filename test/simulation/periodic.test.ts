import { describe, expect, it } from 'vitest';
import { intoBox } from '../../src/measure/into-box.js';
import { Drawing } from '../../src/measure/drawing.js';
import { ball, box, historyDifference, rateOf, unitMesh } from './cases.js';
import { caseOf, solve } from './solve.js';

const AXES = ['x', 'y', 'z'];
const torus = (dimension, cells, more = {}) =>
  unitMesh(dimension, cells, { periodic: AXES.slice(0, dimension), ...more });
const driven = (dimension, more = {}) => ({
  type: 'stokes',
  viscosity: 1,
  source: [1, 0.3, 0.2].slice(0, dimension),
  ...more,
});
const flap = (x) => box(2, [x, 0.2], [x + 0.2, 0.6], { motion: { elastic: { density: 1, young: 1, poisson: 0.3 } } });
const heat = { type: 'heat', diffusivity: 1 };

describe('a body across the faces', () => {
  it.each([
    [2, 8, {}],
    [2, 8, { stabilization: 'ghost' }],
    [3, 4, {}],
  ])('gives in %dD what it gives whole cells away, on any number of ranks', async (dimension, cells, method) => {
    const at = (shift, ranks) => {
      const center = [0.53, 0.48, 0.51].map((value) => value + shift);
      const motion = { rotate: { center: center.slice(0, dimension), angle: 't' } };
      const bodies = [ball(dimension, center, 0.3, { motion, refine: { levels: 3 - dimension } })];
      const probes = { near: center.slice(0, dimension).map((value) => value + 0.33) };
      // Ties between roots go by their keys, which a shift changes. These cells are all roots.
      const rootFraction = method.stabilization ? 0.5 : 0.01;
      return solve(
        {
          mesh: torus(dimension, cells),
          bodies,
          physics: driven(dimension),
          output: { probes },
          method: { rootFraction, ...method },
        },
        ranks,
      );
    };
    const [within, across, shared] = [await at(0, 1), await at(0.5, 1), await at(0.5, 3)];
    expect(historyDifference(within, across)).toBeLessThan(2e-3);
    expect(historyDifference(across, shared)).toBeLessThan(1e-7);
    expect(across.last['body1.fx']).toBeCloseTo(across.last.volume, 7);
  });

  it.each([{}, { grading: { exponent: 0.8 } }])('keeps the order of a periodic solution', async (more) => {
    const physics = { ...heat, exact: 'sin(2*pi*x + 1) * cos(2*pi*y)' };
    const [coarse, fine] = [
      await solve({ mesh: torus(2, 12, more), bodies: [ball(2, [0.95, 0.1], 0.25)], physics }),
      await solve({ mesh: torus(2, 24, more), bodies: [ball(2, [0.95, 0.1], 0.25)], physics }, 2),
    ];
    expect(rateOf(coarse.errors.l2, fine.errors.l2)).toBeGreaterThan(2.8);
  });
});

it.each([
  ['reach beyond the box', -0.5, 3],
  ['end in its faces', 0.1, 0.7],
  ['lie a part of a period off', 0.35, 0.95],
])('a channel whose ends %s carries the flow of Poiseuille', async (_, from, to) => {
  const mesh = {
    box: [
      [0.1, 0],
      [0.7, 1],
    ],
    cells: [2, 5],
    periodic: ['x'],
  };
  const bodies = [box(2, [from, 0.13], [to, 0.83], { domain: 'inside' })];
  const { last } = await solve({ mesh, bodies, physics: { type: 'stokes', viscosity: 2, gravity: [3, 0] } });
  expect(last['momentum.x'] / 0.6).toBeCloseTo((3 * 0.7 ** 3) / (12 * 2), 9);
});

describe('a body that moves through the faces', () => {
  it.each([{}, { remap: 0 }, { map: 'elastic' }])('feels what one at rest feels in a stream: %j', async (method) => {
    const velocity = [1, 0.5];
    const run = (motion, initial) =>
      solve({
        mesh: torus(2, 8),
        bodies: [ball(2, [0.7, 0.7], 0.2, { motion })],
        physics: { type: 'navier-stokes', viscosity: 0.05, initial },
        time: { end: 1, steps: 8 },
        method,
      });
    const [moving, still] = [
      await run({ translate: velocity.map((speed) => `${speed}*t`) }),
      await run(
        undefined,
        velocity.map((speed) => -speed),
      ),
    ];
    for (const load of ['body1.fx', 'body1.fy'])
      expect(moving.last[load] / still.last[load]).toBeCloseTo(1, 'remap' in method ? 1.5 : 6);
  });

  it.each([
    [2, { translate: ['t', '-0.7*t'], rotate: { center: [0.85, 0.15], angle: '2*t' } }, 'rigid'],
    [2, { translate: ['t', '-0.7*t'], rotate: { center: [0.85, 0.15], angle: '2*t' } }, 'elastic'],
    [2, { displacement: ['t', '0.2*t*(x - 0.85)'] }, 'auto'],
    [3, { translate: ['t', '-0.7*t', 0] }, 'rigid'],
  ])('carries a solution along in %dD: %j, %s', async (dimension, motion, map) => {
    // Quadratic across the walls, and constant along the axes that wrap.
    const last = AXES[dimension - 1];
    const mesh = unitMesh(dimension, dimension === 2 ? 10 : 4, { periodic: AXES.slice(0, dimension - 1) });
    const center = dimension === 2 ? [0.85, 0.55] : [0.85, 0.15, 0.5];
    const own = motion.rotate ? { translate: ['t', '-0.2*t'], rotate: { center, angle: '2*t' } } : motion;
    const bodies = [
      box(
        dimension,
        center.map((at) => at - 0.11),
        center.map((at) => at + 0.12),
        { motion: own },
      ),
    ];
    const physics = { ...heat, exact: `1 + ${last}^2 + t` };
    const method = { map, timeOrder: 2, remap: dimension === 2 ? 0.5 : 0 };
    const { errors, last: row } = await solve(
      { mesh, bodies, physics, time: { end: 0.4, steps: dimension === 2 ? 8 : 2 }, method },
      2,
    );
    // The elastic map is not affine on an aggregate, so it keeps no quadratic.
    expect(errors.l2).toBeLessThan(map === 'rigid' ? 1e-5 : 1e-4);
    expect(row.volume).toBeCloseTo(1 - 0.23 ** dimension, 4);
  });

  it('leaves formulas, probes and the drawing in the box', async () => {
    const mesh = torus(2, 8);
    const { last, inspected } = await solve(
      {
        mesh,
        bodies: [ball(2, [0.5, 0.5], 0.1, { motion: { translate: ['2.5*t', 0] } })],
        physics: { ...heat, diffusivity: 1e3, source: 'x^2' },
        time: { end: 1, steps: 1 },
        method: { timeOrder: 0 },
        output: { probes: { inside: [0.98, 0.5], beside: [0.5, 0.5] } },
      },
      1,
      (solution) =>
        intoBox(
          new Drawing(solution.epoch.problem.physics, 2).solution(solution),
          caseOf({ mesh, physics: heat, time: { end: 1, steps: 1 } }).mesh,
        ).points,
    );
    expect(last['inside.u']).toBeUndefined();
    expect(last['beside.u']).toBeCloseTo(1 / 3, 1.5);
    expect(Math.max(...inspected[0].map((value) => Math.abs(value - 0.5)))).toBeCloseTo(0.5, 9);
  });
});

it.each([
  [{ boundaries: { xmax: { value: 0 } } }, 'boundaries.xmax: the axis x wraps around'],
  [{ mesh: torus(2, [1, 4]) }, 'mesh.cells: the periodic axis x needs 2 cells'],
  [{ mesh: unitMesh(2, 4, { periodic: ['z'] }) }, 'mesh.periodic[0]'],
  [{ bodies: [] }, 'nothing fixes the level'],
  [
    {
      bodies: [
        {
          shape: {
            type: 'polygon',
            points: [
              [-1, 0.1],
              [2, 0.1],
              [2, 0.6],
            ],
          },
        },
      ],
    },
    'the same section in each',
  ],
  [
    { bodies: [box(2, [0, 0.4], [1.2, 0.6], { motion: { rotate: { center: [0.5, 0.5], angle: 't' } } })] },
    'into the range of its own image',
  ],
  [{ bodies: [flap(0.9)], physics: driven(2) }, 'it must lie between the faces of the periodic axis x'],
  [{ bodies: [flap(0.3), ball(2, [1.4, 0.2], 0.1)], physics: driven(2) }, 'only an image of "body2" could hold it'],
])('what cannot wrap is refused: %j', (more, message) =>
  expect(
    solve({ mesh: torus(2, 4), bodies: [ball(2, [0.5, 0.5], 0.2)], physics: { ...heat, exact: 1 }, ...more }),
  ).rejects.toThrow(message),
);
