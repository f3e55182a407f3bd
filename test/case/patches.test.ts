import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { binaryStl, obj, textStl } from '../../scripts/parts/formats.js';
import { extentOfFacet, facetCount, partOfSurface } from '../../src/geometry/patches.js';
import { shapeSurface } from '../../src/geometry/shapes.js';
import { checkCase } from '../../src/inspection/check.js';
import { sketch } from '../../src/inspection/sketch.js';
import { SolitaryCommunicator } from '../../src/parallel/solitary.js';
import { createProblem } from '../../src/simulation/problem.js';
import { range } from '../../src/support/arrays.js';
import { cutslab, readHistory } from '../cli/cutslab.js';
import { box, largestDifference, unitMesh } from '../simulation/cases.js';
import { caseOf, solve } from '../simulation/solve.js';
import { scratchFolder } from './scratch.js';

/** A duct along x, as three open surfaces. */
const DUCT = shapeSurface({ type: 'box', min: [0.1, 0.2, 0.3], max: [0.9, 0.6, 0.8] });
const facing = (sign) =>
  partOfSurface(
    DUCT,
    range(facetCount(DUCT)).filter((facet) => Math.round(extentOfFacet(DUCT, facet).normal[0]) === sign),
  );
const PARTS = { cap1: facing(-1), cap2: facing(1), sides: facing(0) };

const saver =
  (folder = scratchFolder()) =>
  (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
const asSolids = () =>
  Object.entries(PARTS)
    .map(([name, part]) => textStl(part, name))
    .join('');
const asGroups = () =>
  obj({ ...DUCT, facets: [] }) +
  Object.entries(PARTS)
    .map(([name, part]) => `g ${name}\n${obj({ ...part, vertices: [] })}`)
    .join('');

/** Each gives the duct the patches cap1 and cap2. */
const WAYS = {
  'the solids of a text STL': (save) => ({ file: save('a.stl', asSolids()) }),
  'the groups of an OBJ file': (save) => ({ file: save('a.obj', asGroups()) }),
  files: (save) => ({
    files: Object.fromEntries(Object.entries(PARTS).map(([name, part]) => [name, save(`${name}.obj`, obj(part))])),
  }),
  caps: (save) => ({ file: save('a.obj', obj(PARTS.sides)), caps: true }),
  'where and near': (save, dimension) => ({
    file: save('a.obj', obj(DUCT)),
    patches: { cap1: { where: 'x < 0.11' }, cap2: { near: [1, 0.3, 0.4].slice(0, dimension) } },
  }),
};

const heatIn = (dimension, body, more = {}) => ({
  mesh: unitMesh(dimension, 3),
  bodies: [{ name: 'duct', domain: 'inside', ...body }],
  physics: { type: 'heat', diffusivity: 1 },
  boundaries: { 'duct/cap1': { value: 0 }, 'duct/cap2': { value: 8 } },
  method: { spaceOrder: 1 },
  ...more,
});
const problemOf = (data) => createProblem(new SolitaryCommunicator(), caseOf(data));
const factsOf = async (data) => (await checkCase(caseOf(data), () => {})).facts.join('\n');

describe.each([2, 3])('in %iD', (dimension) => {
  test.each(Object.keys(WAYS))('%s name patches', async (way) => {
    const { last } = await solve(heatIn(dimension, WAYS[way](saver(), dimension)), way === 'files' ? 3 : 1);
    const heat = dimension === 2 ? 4 : 2;
    expect([last['duct/cap1.heat'], last['duct/cap2.heat'], last['duct.heat']]).toEqual(
      [-heat, heat, 0].map((value) => expect.closeTo(value, 8)),
    );
  });
});

test("a patch without a condition takes its body's, and the body's columns are the whole", async () => {
  const { last } = await solve({
    ...heatIn(2, WAYS.caps(saver())),
    physics: {
      type: 'stokes',
      viscosity: 1,
      heat: { diffusivity: 1, boundaries: { duct: { flux: 2 }, 'duct/cap1': { value: 0 } } },
    },
    boundaries: {},
    method: {},
  });
  expect([last['duct/cap2.heat'], last['duct/cap1.heat'], last['duct.heat']]).toEqual(
    [0.8, -4, 0].map((value) => expect.closeTo(value, 8)),
  );
  const columns = Object.keys(last);
  expect(columns.findIndex((name) => name.includes('/'))).toBeGreaterThan(columns.indexOf('ymax.heat'));
});

test.each([
  [{ rotate: { center: [0.5, 0.4], angle: 'pi + 0.3*t' } }, 0.4],
  [{ displacement: ['1 - 2*x', '(0.4 - y) * (2 + 0.25*t)'] }, 0.5],
])('a patch is picked at t = 0 and follows %j', async (motion, width) => {
  const body = box(2, [0.1, 0.2], [0.9, 0.6], { motion, patches: { right: { where: 'x > 0.8' } } });
  const more = { boundaries: { 'duct/right': { flux: 1 } }, time: { end: 1, steps: 2 }, method: { remap: 0 } };
  const data = heatIn(2, body, more);
  expect((await solve(data)).last['duct/right.heat']).toBeCloseTo(width, 9);
  expect(await factsOf(data)).toContain(
    'Patch "duct/right": area 0.4, center (0.9, 0.4), normal (1, 0) out of the domain.',
  );
});

test('facets keep their patches through repair', async () => {
  const round = shapeSurface({
    type: 'cylinder',
    from: [0.2, 0.5, 0.5],
    to: [0.8, 0.5, 0.5],
    radius: 0.3,
    segments: 40,
  });
  const facets = (test) => range(facetCount(round)).filter((facet) => test(extentOfFacet(round, facet).normal[0]));
  const [sides, end] = [
    facets((x) => Math.abs(x) < 0.5),
    partOfSurface(
      round,
      facets((x) => x > 0.5),
    ),
  ];
  // The end is inside out, in single precision, and has a T-junction. The side lacks a facet, and has another twice.
  const [a, b, c] = end.facets;
  const middle = range(3).map((axis) => (end.vertices[3 * a + axis] + end.vertices[3 * b + axis]) / 2);
  const m = end.vertices.length / 3;
  const split = {
    ...end,
    vertices: [...end.vertices, ...middle],
    facets: [a, m, c, m, b, c, ...end.facets.slice(3)].reverse(),
  };
  const save = saver();
  const files = {
    end: save('end.stl', binaryStl(split)),
    side: save('side.obj', obj(partOfSurface(round, sides.with(5, sides[30])))),
  };
  const facts = await factsOf(heatIn(3, { files, caps: true }, { boundaries: { duct: { value: 0 } } }));
  const [disc, perimeter] = [20 * 0.09 * Math.sin(Math.PI / 20), 80 * 0.3 * Math.sin(Math.PI / 40)];
  const areas = Object.fromEntries(
    [...facts.matchAll(/"duct\/(\w+)": area ([\d.]+)/g)].map(([, name, area]) => [name, Number(area)]),
  );
  expect(areas).toEqual({
    end: expect.closeTo(disc, 4),
    side: expect.closeTo(0.6 * perimeter, 3),
    cap1: expect.closeTo(disc, 4),
  });
});

test('check lists and draws caps by falling area', async () => {
  const theCase = caseOf({
    mesh: {
      box: [
        [-3, -3, -1],
        [3, 3, 1],
      ],
      cells: 3,
      refine: { adapt: {} },
    },
    bodies: [{ name: 'a<b', file: 'jobs/parts/fork.stl', caps: true, domain: 'inside' }],
    physics: { type: 'heat', diffusivity: 1, exact: 0 },
  });
  const findings = await checkCase(theCase, () => {});
  expect(findings.facts.filter((fact) => fact.startsWith('Patch'))).toEqual([
    'Patch "a<b/cap1": area 0.78036, center (-2, 0, 0), normal (-1, 0, 0) out of the domain.',
    expect.stringMatching(/cap2": area 0.5506.*normal \(0.8192, 0.5736, 0\)/),
    expect.stringMatching(/cap3": area 0.3823.*normal \(0.766, -0.6428, 0\)/),
  ]);
  expect(sketch(theCase, findings).match(/>a&#60;b\/cap\d</g)).toHaveLength(6);
});

test("a file's names yield to a body's, and its one name is a patch only if that is asked for", async () => {
  const save = saver();
  const namesOf = async (file, more) =>
    (await problemOf({ ...heatIn(3, { file }, { boundaries: {} }), ...more })).problem.bodies[0].surface.patches?.names;
  const whole = save('whole.stl', textStl(DUCT, 'left  wing'));
  expect(await namesOf(whole)).toBeUndefined();
  expect(await namesOf(whole, { boundaries: { 'duct/left wing': { value: 0 } } })).toEqual(['left wing']);
  const bodies = [
    { name: 'duct', file: save('a.stl', asSolids()) },
    box(3, [0, 0, 0], [0.1, 0.1, 0.1], { name: 'duct/sides' }),
  ];
  expect(await namesOf(whole, { bodies })).toEqual(['cap1', 'cap2']);
});

test.each([
  [
    { patches: { cap: { near: [0, 0] } } },
    /boundaries\.duct\/cap1: body "duct" has no such patch\. Did you mean "duct\/cap"/,
  ],
  [{}, /has no such patch\. It has none/],
  [{ patches: { cap1: { where: 'x == 7' } } }, /patches\.cap1\.where: it is 0 at the centroid of every facet/],
  [{ patches: { cap1: { where: 'log(-x)' } } }, /patches\.cap1\.where: the formula gives NaN/],
  [{ patches: { cap1: { where: 'x < 0.2' }, cap2: { where: 1 } } }, /patches\.cap1: later patches take all/],
  [{ patches: { cap1: {} } }, /patches\.cap1: give either where or near/],
  [{ caps: true }, /caps: a shape has no open ends/],
  [{ files: { a: 'a.stl' } }, /files: it stands in place of file and shape/],
  [{ shape: undefined, files: { a: 'none.stl' } }, /files\.a: there is no file/],
  [{ shape: undefined, files: { a: 'jobs/parts/fork.stl' } }, /files: .*too large to close.*caps: true/],
])('%j is refused', async (keys, message) => {
  await expect(async () => problemOf(heatIn(2, box(2, [0.1, 0.2], [0.9, 0.6], keys)))).rejects.toThrow(message);
});

describe('an end that lies in a face of the box', () => {
  const channel = (from, boundaries, more = {}) => ({
    mesh: unitMesh(2, 3),
    bodies: [box(2, [from, 0.25], [1, 0.75], { name: 'pipe', domain: 'inside', ...more })],
    physics: { type: 'stokes', viscosity: 1 },
    boundaries,
  });

  test.each([0, 3e-8])('takes its condition, also from %d away', async (from) => {
    const { last } = await solve(channel(from, { xmin: { pressure: 96 }, xmax: 'outflow', pipe: 'wall' }), 2);
    expect([last['xmax.flow'], last['pipe.fx']]).toEqual([expect.closeTo(1, 6), expect.closeTo(48, 6)]);
  });

  test.each([0, -3e-8])('keeps that of its own patch, also from %d', async (from) => {
    const data = channel(
      from,
      { xmin: 'wall', xmax: 'outflow', 'pipe/in': { flowRate: 1 } },
      { patches: { in: { near: [0, 0.5] } } },
    );
    expect((await solve(data)).last['xmax.flow']).toBeCloseTo(1, 8);
    expect((await problemOf(data)).notes).toEqual([expect.stringMatching(/^boundaries\.xmin applies to nothing/)]);
  });
});

test.each([2, 3])('a condition that applies to nothing at any time is reported, in %iD', async (dimension) => {
  const late = { motion: { translate: ['-t', 0, 0].slice(0, dimension) } };
  const { notes } = await problemOf({
    mesh: unitMesh(dimension, 4),
    bodies: [
      box(dimension, [-1, -1, -1], [2, 0.5, 2], { name: 'floor' }),
      box(dimension, [0.2, 0.2, 0.2], [0.3, 0.3, 0.3], { name: 'buried' }),
      box(dimension, [1.9, 0.6, 0.6], [2, 0.7, 0.7], { name: 'late', ...late }),
    ],
    physics: { type: 'heat', diffusivity: 1 },
    boundaries: Object.fromEntries(
      ['floor', 'buried', 'late', 'xmin', 'xmax', 'ymin', 'ymax'].map((name) => [name, { value: 0 }]),
    ),
    time: { end: 1, steps: 10 },
  });
  expect(notes.map((note) => note.split(' applies to nothing')[0])).toEqual(['boundaries.buried', 'boundaries.ymin']);
});

test('a run with files and a Windkessel resumes from its saved case, on other ranks', async () => {
  const cwd = scratchFolder();
  const { files } = WAYS.files(saver(cwd));
  const data = {
    mesh: unitMesh(2, 5),
    bodies: [{ name: 'duct', files, domain: 'inside', motion: { translate: [0, '0.1*t^2'] } }],
    physics: { type: 'navier-stokes', viscosity: 0.1, gravity: [0, -1] },
    boundaries: {
      'duct/cap1': { flowRate: '0.1*t' },
      'duct/cap2': { windkessel: { capacitance: 0.1, distal: 9, initial: 3 } },
    },
    time: { end: 1, steps: 4 },
    method: { tolerance: 1e-10 },
    output: { every: 0 },
  };
  const { history } = await solve(data);
  writeFileSync(join(cwd, 'case.json'), JSON.stringify({ ...data, time: { end: 0.5, steps: 2 } }));
  expect(await cutslab('run case.json --out out -n 1'.split(' '), { cwd })).toMatchObject({ status: 0 });
  for (const file of Object.values(files)) rmSync(file);
  expect(await cutslab('resume out -n 2 --set time.end=1 --set time.steps=4'.split(' '), { cwd })).toMatchObject({
    status: 0,
  });
  const [resumed, unbroken] = [readHistory(join(cwd, 'out')), history].map((rows) =>
    rows.map((row) => row['duct/cap2.pressure']),
  );
  expect(largestDifference(resumed, unbroken)).toBeLessThan(1e-6);
});
