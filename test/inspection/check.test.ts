import { expect, test } from 'vitest';
import { checkCase } from '../../src/inspection/check.js';
import { sketch } from '../../src/inspection/sketch.js';
import { InputError } from '../../src/support/errors.js';
import { caseOf, solve } from '../simulation/solve.js';

const disk = { name: 'disk', shape: { type: 'ball', center: [0.5, 0.5], radius: 0.2 } };
const dataWith = ({ cells = 10, body = {}, physics = {}, ...rest } = {}) => ({
  mesh: {
    box: [
      [0, 0],
      [1, 1],
    ],
    cells: [cells, cells],
  },
  bodies: [{ ...disk, ...body }],
  physics: { type: 'heat', diffusivity: 1, ...physics },
  time: { end: 1, steps: 2 },
  ...rest,
});

async function check(changes) {
  const notes = [];
  return { ...(await checkCase(caseOf(dataWith(changes)), (note) => notes.push(note))), notes };
}

test('a small case has the unknowns of its run', async () => {
  const { unknowns, notes } = await check();
  expect(unknowns).toBe((await solve(dataWith())).unknowns);
  expect(notes).toEqual([]);
});

test('it tells of a body that is fast, and that leaves the box', async () => {
  const { notes, facts } = await check({ body: { motion: { translate: ['0.8*t', 0] } } });
  expect(notes).toEqual([
    expect.stringMatching(/face xmax by t = 0\.5/),
    expect.stringMatching(/4 cells in a step/),
    expect.stringMatching(/mesh\.follow: disk, if the box may travel/),
  ]);
  expect(facts.join()).toContain('(0.3, 0.3) and (1.5, 0.7)');
});

const cover = { shape: { type: 'box', min: [-1, -1], max: [2, 2] } };
test.each([
  [{ body: cover }, /empty at t = 0/],
  [{ body: cover, cells: 10_000 }, /empty at t = 0/],
  [{ body: { domain: 'inside', motion: { translate: ['3*t', 0] } } }, /empty at t = 1/],
  [{ body: { motion: { translate: ['sqrt(0.7 - t)', 0] } } }, /translate\[0\].* t = 1/],
  [{ physics: { source: 'log(x - t/5)' }, cells: 10_000 }, /physics\.source.* t = 0\.5/],
  [{ physics: { initial: 'sqrt(0.9 - y)' } }, /physics\.initial/],
  [{ physics: { exact: 'x/t' } }, /physics\.exact.* t = 0\./],
  [{ boundaries: { default: { value: '1/x' } } }, /boundaries\.default\.value.* at \(0, /],
  [{ boundaries: { disk: { flux: 'sqrt(x - 0.5)' } } }, /boundaries\.disk\.flux/],
  [{ time: undefined }, /not determined/],
])('it refuses %j', async (changes, message) => {
  const refusal = check(changes);
  await expect(refusal).rejects.toThrow(message);
  await expect(refusal).rejects.toThrow(InputError);
});

test.each([
  { physics: { source: 'sqrt((x - 0.5)^2 + (y - 0.5)^2 - 0.03)' } },
  { physics: { source: '1/sqrt(t)' } },
  { boundaries: { xmax: { value: '1/x' } } },
  { body: { shape: { type: 'box', min: [0, 0.51], max: [1, 0.510001] }, domain: 'inside' }, cells: 2000 },
])('it accepts what a run can solve: %j', async (changes) => {
  await expect(check(changes)).resolves.toHaveProperty('unknowns');
});

test("the sketch has every cell, the body's shadows and its track", async () => {
  const theCase = caseOf({
    ...dataWith({
      body: {
        shape: { type: 'box', min: [0.1, 0.1, 0.1], max: [0.4, 0.4, 0.4] },
        motion: { translate: ['t/2', 0, 0] },
      },
    }),
    mesh: {
      box: [
        [0, 0, 0],
        [1, 1, 1],
      ],
      cells: [3, 3, 3],
    },
  });
  const svg = sketch(theCase, await checkCase(theCase, () => {}));
  expect(svg.match(/Z/g)).toHaveLength(2 * 9);
  expect(svg).toContain('M225 675 450 675 675 675');
  const lastShadow = [...svg.matchAll(/d="M([^"]*)" fill="#0072b2"/g)].at(-1)[1];
  expect(new Set(lastShadow.match(/\d+ \d+/g))).toEqual(new Set(['540 540', '810 540', '810 810', '540 810']));
});
