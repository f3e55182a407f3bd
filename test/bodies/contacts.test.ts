import { describe, expect, test } from 'vitest';
import { moveDry } from './dry.js';

const free = (more = {}) => ({ motion: { free: { density: 1, ...more } } });
const block = (min, max, more = free()) => ({ shape: { type: 'box', min, max }, ...more });
const disk = (center, more = free(), segments = 64) => ({
  shape: { type: 'ball', center, radius: 0.5, segments },
  ...more,
});
const dry = (bodies, gravity, friction, end, steps, more = {}) =>
  moveDry({
    mesh: { box: [gravity.map(() => 0), gravity.map(() => 10)], cells: 2 },
    bodies,
    physics: { type: 'stokes', viscosity: 1, gravity },
    contact: { friction },
    time: { end, steps },
    ...more,
  });
const finalPoses = async (...given) => (await dry(...given)).at(-1);

describe('a block on a slope', () => {
  test.each([0, 1, 2, 3])('slides as Coulomb says, at time order %i', async (timeOrder) => {
    const [{ velocity, place }] = await finalPoses([block([1, 0], [3, 1])], [3, -4], 0.5, 1, 4, {
      method: { timeOrder },
    });
    expect(velocity[0]).toBeCloseTo(1, 6);
    expect(place[1]).toBeCloseTo(0.502, 6);
  });

  test('slides down the steepest way in 3D, and sticks with more friction', async () => {
    const velocityAt = async (friction) =>
      (await finalPoses([block([1, 1, 0], [3, 3, 1])], [1.8, 2.4, -4], friction, 1, 3))[0].velocity;
    const [slides, sticks] = [await velocityAt(0.5), await velocityAt(0.76)];
    [0.6, 0.8, 0, 0, 0, 0].forEach((speed, k) => expect(slides[k]).toBeCloseTo(speed, 5));
    expect(Math.hypot(...sticks)).toBeLessThan(1e-6);
  });
});

test('a disk that is thrown along the floor ends up rolling at two thirds of its speed', async () => {
  const [{ velocity }] = await finalPoses([disk([1, 0.5], free({ velocity: [1, 0] }), 512)], [0, -2], 0.5, 0.6, 24);
  expect(velocity[0]).toBeCloseTo(2 / 3, 2);
  expect(velocity[5]).toBeCloseTo(-4 / 3, 1);
});

test('two bodies that meet keep their momentum, and gain no energy', async () => {
  const bodies = [disk([2, 5], free({ velocity: [3, 0] })), disk([4.1, 5], free({ density: 2 }))];
  for (const { velocity } of await finalPoses(bodies, [0, 0], 0, 1, 5)) expect(velocity[0]).toBeCloseTo(1, 6);
});

test('a fast body does not pass a thin wall within one step', async () => {
  const bodies = [disk([1, 5], free({ velocity: [7, 0] })), block([4, 0], [4.01, 10], {})];
  expect((await finalPoses(bodies, [0, 0], 0, 2, 2))[0].place[0]).toBeCloseTo(3.499, 4);
});

test('equal cubes stand on each other, flush or turned', async () => {
  const turned = {
    shape: { type: 'cylinder', from: [1.5, 1.5, 2.1], to: [1.5, 1.5, 2.5], radius: 0.9, segments: 4 },
    ...free(),
  };
  const poses = await finalPoses(
    [block([1, 1, 0], [2, 2, 1]), block([1, 1, 1.05], [2, 2, 2.05]), turned],
    [0, 0, -1],
    0.3,
    1.5,
    6,
  );
  [0.501, 1.502, 2.203].forEach((height, k) => expect(poses[k].place[2]).toBeCloseTo(height, 3));
  expect(Math.hypot(...poses.flatMap(({ velocity }) => velocity))).toBeLessThan(1e-4);
});

test('a driven wall pushes a body, and a belt drags it', async () => {
  const ram = block([0.5, 0], [1, 3], { motion: { translate: ['t', 0] } });
  const [pushed] = await finalPoses([block([1.5, 0], [2.5, 1]), ram], [0, -1], 0.3, 2, 5);
  expect(pushed.place[0]).toBeCloseTo(3.501, 4);
  const [dragged] = await finalPoses([block([1.5, 0], [2.5, 1])], [0, -1], 0.3, 1, 2, {
    boundaries: { ymin: { velocity: [2, 0] } },
  });
  expect(dragged.velocity[0]).toBeCloseTo(0.3, 6);
});

test('a body that a driven wall presses against another is reported', async () => {
  const ram = block([7.5, 0], [8, 3], { motion: { translate: ['t', 0] } });
  await expect(dry([disk([9, 1]), ram], [0, 0], 0, 2, 4)).rejects.toThrow(/"body1" is jammed against/);
});

test('a flap turns in the wall that its hinge sits on, and shuts on it', async () => {
  const flap = block([4.95, 0], [5.05, 2], free({ hinge: [5, 0], spin: -0.5 }));
  const [{ turn, velocity }] = await finalPoses([flap], [0, -3], 0, 3, 20);
  expect(turn[2]).toBeCloseTo(-Math.PI / 2 + 0.051 / 2, 3);
  expect(Math.abs(velocity[5])).toBeLessThan(1e-8);
});

test('a piston that fits or overlaps its bore slides in it, and stops at its end', async () => {
  const bore = block([2, 1], [3, 8], { domain: 'inside' });
  for (const piston of [block([2, 2], [3, 3]), block([1.98, 2], [3.02, 3], free({ lock: ['x', 'rz'] }))]) {
    const [{ place }] = await finalPoses([piston, bore], [0, -1], 0, 2, 5);
    expect(place[1]).toBeCloseTo(1.501, 3);
  }
});

test('disks come to rest in a heap, and none overlaps another', async () => {
  const bodies = [0, 1, 2, 3, 4, 5].map((k) =>
    disk([0.6 + 1.2 * (k % 3) + 0.3 * Math.floor(k / 3), 0.6 + 1.2 * Math.floor(k / 3)]),
  );
  const history = await dry([...bodies, block([4, 0], [5, 5], {})], [0, -10], 0.3, 3, 30);
  const distances = history.flatMap((poses) =>
    poses.flatMap((a, k) => poses.slice(0, k).map((b) => Math.hypot(a.place[0] - b.place[0], a.place[1] - b.place[1]))),
  );
  expect(Math.min(...distances)).toBeGreaterThan(Math.cos(Math.PI / 64));
  expect(Math.hypot(...history.at(-1).flatMap(({ velocity }) => velocity))).toBeLessThan(1e-3);
});

test('concave bodies that tumble into each other come to rest above the floor', async () => {
  const star = (x, y, arms, spin) => {
    const points = Array.from({ length: 2 * arms }, (_, k) => {
      const [radius, angle] = [k % 2 ? 0.3 : 0.8, (Math.PI * k) / arms];
      return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
    });
    return { shape: { type: 'polygon', points }, ...free({ spin }) };
  };
  const poses = await finalPoses([star(5, 1, 3, 2), star(5.2, 3, 4, -3)], [0, -10], 0.5, 4, 40);
  for (const { place, velocity } of poses) {
    expect(place[1]).toBeGreaterThan(0.4);
    expect(Math.hypot(...velocity)).toBeLessThan(1e-3);
  }
});
