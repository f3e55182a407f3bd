import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { binaryStl, textStl } from '../../scripts/parts/formats.js';
import { assembled, impeller } from '../../scripts/parts/impeller.js';
import { compileCase } from '../../src/case/compile.js';
import { parseCase } from '../../src/case/load.js';
import { rotate } from '../../src/geometry/motion/rotation.js';
import { extentOfFacet, facetCount, partOfSurface } from '../../src/geometry/patches.js';
import { shapeSurface } from '../../src/geometry/shapes.js';
import { mapVertices } from '../../src/geometry/surface.js';
import { cross, minus, norm, plus, scale } from '../../src/geometry/vector.js';
import { solve } from '../../src/library/index.js';
import { findDuct } from '../../src/starter/duct-ends.js';
import { rotorOf } from '../../src/starter/rotor.js';
import { STARTERS } from '../../src/starter/starters.js';
import { range } from '../../src/support/arrays.js';
import { scratch } from '../cli/cutslab.js';

const TURN = [0.4, -0.9, 0.3];
const FAR = [3000, -500, 70];
const askew = (point) => plus(FAR, rotate(TURN, point));

function saved(content) {
  const path = join(scratch(), 'part.stl');
  writeFileSync(path, content);
  return { path, file: path };
}

/** A closed outline of [radius, z], turned about z. */
function lathed(outline, segments = 48) {
  const vertexAt = (point, segment) => (point % outline.length) * segments + (segment % segments);
  const vertices = outline.flatMap(([radius, z]) =>
    range(segments).flatMap((k) => rotate([0, 0, (2 * Math.PI * k) / segments], [radius, 0, z])),
  );
  const facets = outline.flatMap((_, p) =>
    range(segments).flatMap((k) => [
      ...[vertexAt(p, k), vertexAt(p, k + 1), vertexAt(p + 1, k + 1)],
      ...[vertexAt(p, k), vertexAt(p + 1, k + 1), vertexAt(p + 1, k)],
    ]),
  );
  return { dimension: 3, vertices: Float64Array.from(vertices), facets: Int32Array.from(facets) };
}

describe('a stirrer', () => {
  test('has its axis found, however it lies', () => {
    const { axis, center, diameter, reason } = rotorOf(mapVertices(impeller(), askew));
    expect(norm(cross(axis, rotate(TURN, [0, 0, 1])))).toBeLessThan(1e-6);
    expect(norm(cross(axis, minus(center, FAR)))).toBeLessThan(1e-6);
    expect(diameter).toBeCloseTo(2 * Math.hypot(49, 15 / Math.SQRT2), 6);
    expect(reason).toMatch(/3 times/);
  });

  test('with two blades turns about its shaft, and not about their length', () => {
    const paddle = shapeSurface({ type: 'box', min: [0, -5, -0.2], max: [2, 5, 0.2] });
    const shaft = shapeSurface({ type: 'cylinder', from: [1, 0, 0], to: [7, 0, 0], radius: 0.4 });
    expect(rotorOf(assembled([paddle, shaft])).axis).toEqual([1, 0, 0]);
  });

  test('has the level of the fluid on the side of its shaft, which reaches out of it', async () => {
    const upsideDown = mapVertices(impeller(), (point) => rotate([Math.PI, 0, 0], point));
    const { text } = await STARTERS.stirrer(saved(binaryStl(upsideDown)));
    const { shape, patches } = parseCase(text).data.bodies[1];
    expect(shape.from[2]).toBeGreaterThan(100);
    expect(patches.level.near[2]).toBeGreaterThan(-190);
    expect(patches.level.near[2]).toBeLessThan(-170);
    expect(compileCase(parseCase(text)).accuracy).toBeDefined();
  });
});

describe('a duct', () => {
  const pipe = shapeSurface({ type: 'cylinder', from: [0, 0, 0], to: [0, 0, 30], radius: 5, segments: 48 });
  const facetsWhere = (isWanted) =>
    partOfSurface(
      pipe,
      range(facetCount(pipe)).filter((facet) => isWanted(extentOfFacet(pipe, facet).normal[2])),
    );
  const wall = facetsWhere((up) => Math.abs(up) < 0.5);
  // With a flange at one end, and an orifice that can be seen from both.
  // prettier-ignore
  const metal = lathed([[5, 0], [9, 0], [9, 2], [6, 2], [6, 30], [5, 30], [5, 16], [3, 16], [3, 14], [5, 14]]);

  test.each([
    ['a closed surface', pipe, ['inlet', 'outlet']],
    ['an open one', wall, ['cap1', 'cap2']],
    ['its metal', metal, ['cap1', 'cap2']],
  ])('has its ends found in %s', async (_, surface, names) => {
    const { ends } = await findDuct(saved(textStl(mapVertices(surface, askew))));
    expect(ends.map(({ name }) => name)).toEqual(names);
    expect(norm(minus(scale(0.5, plus(ends[0].center, ends[1].center)), askew([0, 0, 15])))).toBeLessThan(1e-6);
    for (const { area } of ends) expect(area).toBeCloseTo(24 * 25 * Math.sin(Math.PI / 24), 6);
  });

  test('with a square section has two ends, and no side among them', async () => {
    const { ends } = await findDuct(saved(binaryStl(shapeSurface({ type: 'box', min: [0, 0, 0], max: [1, 3, 1] }))));
    expect(ends.map(({ center }) => center[1])).toEqual([0, 3]);
  });

  test("takes the file's names", async () => {
    const solids = [
      textStl(wall, 'wall'),
      textStl(
        facetsWhere((up) => up > 0.5),
        'main inlet',
      ),
      textStl(
        facetsWhere((up) => up < -0.5),
        'out',
      ),
    ];
    const { text } = await STARTERS.duct(saved(solids.join('')));
    expect(Object.keys(parseCase(text).data.boundaries)).toEqual(['duct/main inlet', 'duct/out']);
  });

  test('that has no ends is refused', async () => {
    const ball = shapeSurface({ type: 'ball', center: [0, 0, 0], radius: 1, segments: 24 });
    await expect(STARTERS.duct(saved(binaryStl(ball)))).rejects.toThrow(/part.stl: a duct needs .* ends.*shows 0/);
  });

  test("gets a case whose pressure drop is Poiseuille's, in the file's units", async () => {
    const { text } = await STARTERS.duct(saved(textStl(mapVertices(pipe, askew))));
    const { accuracy, ...onFirstMesh } = parseCase(text).data;
    const { history } = await solve(onFirstMesh);
    const viscosity = 10 / 20;
    expect(history[0][accuracy.of[0]] / ((32 * viscosity * 30) / 10 ** 2)).toBeCloseTo(1, 1);
  });
});
