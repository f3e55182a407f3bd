import { expect, test } from 'vitest';
import { applyAffine } from '../../../src/geometry/motion/affine.js';
import { runLocally } from '../../../src/parallel/local.js';
import { createProblem } from '../../../src/simulation/problem.js';
import { InputError } from '../../../src/support/errors.js';
import { evaluate } from '../../../src/symbolic/expression.js';
import { box, largestDifference, unitMesh } from '../../simulation/cases.js';
import { caseOf } from '../../simulation/solve.js';

async function bodyOf(dimension, motion) {
  const bodies = [box(dimension, [0.1, 0.2, 0.3], [0.5, 0.7, 0.9], { name: 'brick', motion })];
  const theCase = caseOf({ mesh: unitMesh(dimension, 2), bodies, physics: { type: 'heat', diffusivity: 1 } });
  const [{ problem }] = await runLocally(1, (comm) => createProblem(comm, theCase));
  return problem.bodies[0];
}

const cornerAt = (body, time) => [...body.surfaceAt(time).vertices.slice(0, body.surface.dimension)];

test('a quarter turn in the plane is counterclockwise, and comes before the shift', async () => {
  const body = await bodyOf(2, { translate: ['3*t', 0], rotate: { center: [1, 2], angle: 'pi/2*t' } });
  const [x, y] = cornerAt(body, 0);
  expect(largestDifference(cornerAt(body, 1), [1 - (y - 2) + 3, 2 + (x - 1)])).toBeLessThan(1e-14);
});

test('a third of a turn about the diagonal permutes the axes', async () => {
  const body = await bodyOf(3, { rotate: { center: [0, 0, 0], axis: [2, 2, 2], angle: '2*pi/3*t' } });
  const [x, y, z] = cornerAt(body, 0);
  expect(largestDifference(cornerAt(body, 1), [z, x, y])).toBeLessThan(1e-14);
});

test('turns are applied in their order, about centers that stay in place', async () => {
  const rotate = [
    { center: [1, 0], angle: 'pi/2*t' },
    { center: [0, 2], angle: 'pi*t' },
  ];
  const body = await bodyOf(2, { translate: ['3*t', 0], rotate });
  const [x, y] = cornerAt(body, 0);
  expect(largestDifference(cornerAt(body, 1), [3 - (1 - y), 4 - (x - 1)])).toBeLessThan(1e-14);
  expect(
    largestDifference(
      body.center.map((part) => evaluate(part, { t: 1 })),
      [2, 4],
    ),
  ).toBeLessThan(1e-14);
});

const TURNS = [
  { center: [0.3, 0.1, 0], axis: [1, -2, 3], angle: 'exp(t)' },
  { center: [-1, 0.4, 0.2], axis: [0, 1, 0], angle: 0.7 },
  { center: [0.5, 0, 1], axis: [2, 1, 0], angle: 'sin(3*t)' },
];

test.each([[TURNS[0]], [TURNS]])(
  'the velocity, and the displacement since a cut, follow the surface',
  async (rotate) => {
    const body = await bodyOf(3, { translate: ['sin(t)', 't^2', 0.2], rotate });
    const [cut, t, h] = [0.3, 0.8, 1e-5];
    const [start, now, before, after] = [cut, t, t - h, t + h].map((time) => cornerAt(body, time));
    const quotient = after.map((value, k) => (value - before[k]) / (2 * h));
    const [x, y, z] = now;
    const velocity = body.velocity.map((component) => evaluate(component, { x, y, z, t }));
    const [shift, rate] = body.motionSince(cut, t).map((map) => start.map((_, k) => applyAffine(map, k, start, 0)));
    const shifted = start.map((value, k) => value + shift[k]);
    expect(largestDifference(velocity, quotient)).toBeLessThan(1e-8);
    expect(largestDifference(rate, velocity)).toBeLessThan(1e-14);
    expect(largestDifference(shifted, now)).toBeLessThan(1e-14);
  },
);

test('a motion that is not a number names the body and the time', async () => {
  const body = await bodyOf(2, { translate: ['sqrt(1 - t)', 0] });
  expect(() => body.surfaceAt(2)).toThrow(InputError);
  expect(() => body.surfaceAt(2)).toThrow(/"brick".*t = 2/);
});
