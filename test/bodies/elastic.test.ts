import { describe, expect, test } from 'vitest';
import { drawWalls } from '../../src/measure/wall-drawing.js';
import { ball, box, historyDifference, unitMesh } from '../simulation/cases.js';
import { wholeAndResumed } from '../simulation/resumed.js';
import { caseOf, solve } from '../simulation/solve.js';

/** A fluid that neither weighs nor resists. */
const vacuum = (gravity) => ({ type: 'stokes', viscosity: 1, density: 1e-9, gravity });
const elastic = (material) => ({ motion: { elastic: { density: 1, young: 1e3, poisson: 0, ...material } } });

describe('a column on the floor', () => {
  const column = (dimension, material = {}) =>
    box(dimension, [0.4, 0, 0.4], [0.6, 0.5, 0.6], {
      name: 'column',
      markers: { top: [0.5, 0.5, 0.5].slice(0, dimension) },
      ...elastic({ cell: 0.1, ...material }),
    });

  test.each([2, 3])('sinks under its weight, less its buoyancy, in %dD', async (dimension) => {
    const gravity = [0, -1e-2, 0].slice(0, dimension);
    const data = {
      mesh: unitMesh(dimension, 3),
      bodies: [column(dimension, { density: 3, cell: dimension === 2 ? 0.1 : 0.2 })],
    };
    const dry = await solve({ ...data, physics: vacuum(gravity) });
    // ρ g L² / 2E.
    expect(dry.last['top.dy'] / -3.75e-6).toBeCloseTo(1, 4);
    if (dimension === 3) return;
    // The mean pressure is 0, so on the top it is that at 1/2 less that at the fluid's centroid, 19/36.
    const wet = await solve({ ...data, physics: { type: 'stokes', viscosity: 1, gravity } });
    const onTop = 1e-2 * (19 / 36 - 0.5);
    expect(wet.last['top.dy'] / (-3.75e-6 - (onTop * 0.5) / 1e3)).toBeCloseTo(1, 2);
  });

  test.each([2, 3])('has the weight above each point as the stress in its surface, in %dD', async (dimension) => {
    const gravity = [0, -10, 0].slice(0, dimension);
    const data = { mesh: unitMesh(dimension, 4), bodies: [column(dimension)], physics: vacuum(gravity) };
    const { inspected } = await solve({ ...data, boundaries: { ymax: 'outflow' } }, 2, drawWalls);
    const misses = inspected.flatMap(({ points, pointData }) =>
      [...pointData.find(({ name }) => name === 'vonMises').values].map((stress, k) =>
        Math.abs(stress - 10 * (0.5 - points[dimension * k + 1])),
      ),
    );
    expect(misses.length).toBeGreaterThan(10);
    expect(Math.max(...misses)).toBeLessThan(0.05);
  });

  test('rings as a rod does when its weight is let go', async () => {
    const period = (4 * 0.5) / Math.sqrt(1e3);
    const { history } = await solve({
      mesh: unitMesh(2, 4),
      bodies: [column(2, { cell: 0.05 })],
      physics: vacuum([0, -1e-2]),
      boundaries: { ymax: 'outflow' },
      time: { end: period / 2, steps: 8 },
    });
    // The top passes its static place after a quarter of the period, and turns at twice that.
    expect(history[3]['top.dy'] / -1.25e-6).toBeCloseTo(1, 2);
    expect(history[7]['top.dy'] / -2.5e-6).toBeGreaterThan(0.95);
    expect(history[7]['top.dy'] / -2.5e-6).toBeLessThan(1.01);
  });
});

test('a held beam bends under its weight as the elastica does, far beyond small displacements', async () => {
  const [length, thickness, young] = [0.6, 0.012, 1e6];
  // w L³ / E I = 3.
  const weight = (3 * young * thickness ** 2) / (12 * length ** 3);
  const beam = box(2, [0.2, 0.7], [0.2 + length, 0.7 + thickness], {
    markers: { tip: [0.2 + length, 0.7 + thickness / 2] },
    ...elastic({ young, held: 'x < 0.2001', cell: thickness }),
  });
  const { last } = await solve({ mesh: unitMesh(2, 8), bodies: [beam], physics: vacuum([0, -weight]) });
  const [back, drop] = elastica(3);
  expect(last['tip.dy'] / (-drop * length)).toBeCloseTo(1, 2);
  expect(last['tip.dx'] / (-back * length)).toBeCloseTo(1, 2);
});

/** How far the tip of a unit cantilever draws back and drops: θ″ = −load (1 − s) cos θ, by fixed-point iteration. */
function elastica(load, count = 2000) {
  let angles = Array(count).fill(0);
  for (let round = 0; round < 50; round++) {
    const moments = Array(count + 1).fill(0);
    for (let i = count - 1; i >= 0; i--)
      moments[i] = moments[i + 1] + (load * (1 - (i + 0.5) / count) * Math.cos(angles[i])) / count;
    let angle = -moments[0] / (2 * count);
    angles = angles.map((_, i) => (angle += moments[i] / count));
  }
  const mean = (f) => angles.reduce((sum, angle) => sum + f(angle), 0) / count;
  return [1 - mean(Math.cos), mean(Math.sin)];
}

test('a solid lighter than the fluid is carried by a uniform stream that speeds up, on any ranks', async () => {
  const data = (density) => ({
    mesh: unitMesh(2, 8),
    bodies: [
      box(2, [0.3, 0.4], [0.55, 0.6], { markers: { m: [0.4, 0.5] }, ...elastic({ density, young: 1e5, cell: 0.1 }) }),
    ],
    physics: { type: 'stokes', viscosity: 0.01 },
    boundaries: { xmin: { velocity: ['t', 0] }, xmax: 'outflow', ymin: 'slip', ymax: 'slip' },
    time: { end: 0.3, steps: 3 },
    method: { tolerance: 1e-10 },
  });
  // As dense as the fluid, it moves just as that would.
  expect((await solve({ ...data(1), mesh: unitMesh(2, 16) })).last['m.dx'] / 0.045).toBeCloseTo(1, 2);
  const light = await solve(data(0.1));
  expect(light.last['m.dx']).toBeGreaterThan(0.05);
  expect(historyDifference(await solve(data(0.1), 3), light)).toBeLessThan(1e-4);
});

test('a stiff fin follows the rotor that it is clamped to, as do the markers of that', async () => {
  const motion = { rotate: { center: [0.5, 0.5], angle: 't^2' } };
  const { last } = await solve({
    mesh: unitMesh(2, 10),
    bodies: [
      ball(2, [0.5, 0.5], 0.12, { motion, markers: { hub: [0.8, 0.5] } }),
      box(2, [0.55, 0.47], [0.8, 0.53], { markers: { tip: [0.8, 0.5] }, ...elastic({ young: 1e6, cell: 0.04 }) }),
    ],
    physics: vacuum([0, 0]),
    time: { end: 0.6, steps: 4 },
  });
  expect(last['hub.dy']).toBeCloseTo(0.3 * Math.sin(0.36), 12);
  expect(last['tip.dx']).toBeCloseTo(last['hub.dx'], 5);
  expect(last['tip.dy']).toBeCloseTo(last['hub.dy'], 5);
});

test('a flap in a stream goes on alike after a resume, on other ranks', async () => {
  const [whole, resumed] = await wholeAndResumed({
    mesh: {
      box: [
        [0, 0],
        [2, 1],
      ],
      cells: [12, 6],
    },
    bodies: [
      box(2, [0.7, 0], [0.85, 0.5], {
        name: 'flap',
        markers: { tip: [0.8, 0.5] },
        ...elastic({ young: 200, cell: 0.08 }),
      }),
    ],
    physics: { type: 'navier-stokes', viscosity: 0.1 },
    boundaries: { xmin: { velocity: ['6*y*(1 - y)*t', 0] }, xmax: 'outflow' },
    time: { end: 0.3, steps: 4 },
  });
  // The solid and the flow are brought to agree to 1e-4 of a slab's travel.
  whole.forEach((value, k) =>
    expect(Math.abs(resumed[k] - value)).toBeLessThan(1e-3 * Math.max(0.01, Math.abs(value))),
  );
});

describe('contact', () => {
  const [length, thickness, young] = [0.6, 0.02, 1e6];
  const stiffness = (young * thickness ** 3) / 12;
  const beam = (level) =>
    box(2, [0, level], [length, level + thickness], {
      markers: { tip: [length, level], middle: [length / 2, level] },
      ...elastic({ young, cell: thickness }),
    });

  test('props a beam that its weight bends onto the floor', async () => {
    // Left alone, the tip would sink 2.5 times as far as it can. A weight of 1.5 of those is then borne as by a propped beam.
    const [level, roughness] = [0.01, 1e-3];
    const drop = level - roughness;
    const load = (2.5 * drop * 8 * stiffness) / length ** 4;
    const { last } = await solve({
      mesh: unitMesh(2, 8),
      bodies: [beam(level)],
      physics: vacuum([0, -load / thickness]),
      contact: { roughness },
      boundaries: { ymax: 'outflow' },
    });
    expect(last['tip.dy'] / -drop).toBeCloseTo(1, 3);
    expect(last['middle.dy'] / (-drop * ((2.5 * 17) / 48 - (1.5 * 5) / 16))).toBeCloseTo(1, 2);
  });

  test('stops a block that falls, on two ranks', async () => {
    const data = {
      mesh: unitMesh(2, 8),
      bodies: [box(2, [0.4, 0.03], [0.6, 0.2], { markers: { m: [0.5, 0.03] }, ...elastic({ young: 20, cell: 0.1 }) })],
      physics: vacuum([0, -1]),
      contact: { roughness: 0.01 },
      boundaries: { ymax: 'outflow' },
      time: { end: 0.32, steps: 8 },
    };
    const { history } = await solve(data, 2);
    const drops = history.map((row) => -row['m.dy']);
    expect(drops[3]).toBeCloseTo(0.16 ** 2 / 2, 5);
    expect(Math.max(...drops) / 0.02).toBeCloseTo(1, 2);
  });
});

describe('is refused:', () => {
  const block = (more, material) =>
    box(2, [0.4, 0, 0], [0.6, 0.5, 0], { name: 'b', ...elastic({ cell: 0.1, ...material }), ...more });
  const data = (bodies, more) => ({ mesh: unitMesh(2, 4), bodies, physics: vacuum([0, -1]), ...more });

  test.each([
    [
      'a steady solid that nothing holds',
      data([block({ offset: [0, 0.2] })]),
      /bodies\[0\].motion.elastic: .*held nowhere/,
    ],
    ['one that is crushed', data([block({}, { young: 0.01 })]), /body "b" .*turns inside out/],
    ['a marker beside it', data([block({ markers: { m: [0.9, 0.9] } })]), /markers.m: it lies outside/],
    [
      'one beside a free body',
      data([block(), ball(2, [0.5, 0.55], 0.1, { name: 'f', motion: { free: { density: 1 } } })]),
      /cannot have both elastic and free/,
    ],
    ['one with friction', data([block()], { contact: { friction: 0.3 } }), /no friction/],
  ])('%s', (_, theCase, message) => expect(solve(theCase)).rejects.toThrow(message));

  test('one in a heat problem, or that cannot be compressed', () => {
    expect(() => caseOf(data([block()], { physics: { type: 'heat', diffusivity: 1 } }))).toThrow(
      /elastic: only a flow/,
    );
    expect(() => caseOf(data([block({}, { poisson: 0.5 })]))).toThrow(/poisson: it must be above -1 and below 0.5/);
  });
});
