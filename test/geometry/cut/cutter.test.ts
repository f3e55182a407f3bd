import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Piece, Solid } from '../../../src/geometry/cut-types.js';
import { Cutter } from '../../../src/geometry/cut/cutter.js';
import { totalMeasure } from '../../../src/geometry/simplex.js';
import type { Surface } from '../../../src/geometry/surface.js';
import { audit } from './audit.js';
import { areaVector, box, dot, facetCorners, facetSums, insideOut, join, moved, star } from './shapes.js';

const inside = (surface: Surface): Solid => ({ surface, domain: 'inside' });
const outside = (surface: Surface): Solid => ({ surface, domain: 'outside' });

/** Nothing, or anything from below rounding up to a cell. */
const nudge = fc
  .tuple(fc.integer({ min: -9, max: 9 }), fc.constantFrom(1e-30, 1e-17, 1e-16, 1e-15, 1e-13, 1e-10, 1e-7, 1e-4, 1e-2))
  .map(([digit, scale]) => digit * scale);
const angle = fc.tuple(fc.constantFrom(0, 0, Math.PI / 2, Math.PI / 4, 0.7), nudge).map(([a, b]) => a + b);
const pose = fc.record({ angles: fc.tuple(angle, angle, angle), shift: fc.tuple(nudge, nudge, nudge) });
const radii = fc.array(fc.constantFrom(0.25, 0.5, 0.61, 1), { minLength: 4, maxLength: 24 });

function expectSums(found: { volume: number; area: number }, volume: number, area: number) {
  expect(found.volume).toBeCloseTo(volume, 11);
  expect(found.area).toBeCloseTo(area, 11);
}

describe.each([2, 3] as const)('the cutter in %iD', (dimension) => {
  const runs = { seed: 1, numRuns: dimension === 2 ? 150 : 30 };
  const all = <T>(value: T): T[] => new Array(dimension).fill(value);
  const cube = (low: number, high: number) => box(all(low), all(high));
  const slab = (low: number, high: number, half: number) => box(all(-half).with(0, low), all(half).with(0, high));
  const grid = all([-2, -0.5, 0, 0.5, 2]);
  const gridVolume = 4 ** dimension;
  const unitCut = (solids: Solid[]) => new Cutter(dimension, solids).cut(all(0), all(1));

  it('keeps everything when there is no solid', () => {
    expectSums(audit([], grid), gridVolume, 0);
  });

  it('gives the volume and area of a cube whose faces are on or near grid planes', () => {
    const property = fc.property(pose, fc.boolean(), ({ angles, shift }, isInside) => {
      const surface = moved(cube(-0.5, 0.5), angles, shift);
      const found = audit([isInside ? inside(surface) : outside(surface)], grid);
      expectSums(found, isInside ? 1 : gridVolume - 1, 2 * dimension);
    });
    fc.assert(property, runs);
  });

  it('gives the volume and area of non-convex stars', () => {
    const property = fc.property(radii, pose, (radii, { angles, shift }) => {
      const surface = moved(star(dimension, radii), angles, shift);
      const { volume, area } = facetSums(surface);
      expectSums(audit([outside(surface)], grid), gridVolume - volume, area);
    });
    fc.assert(property, runs);
  });

  it('joins boxes that overlap or share faces, as shells and as bodies, in any pose', () => {
    const span = fc.uniqueArray(fc.integer({ min: 0, max: 3 }), { minLength: 2, maxLength: 2 }).map((s) => s.sort());
    const blocks = fc.array(fc.tuple(...all(span)), { minLength: 2, maxLength: 4 });
    const property = fc.property(blocks, pose, fc.nat(2), (blocks, { angles, shift }, kind) => {
      const voxels = Array.from({ length: 3 ** dimension }, (_, n) => all(0).map((_, a) => Math.floor(n / 3 ** a) % 3));
      const isFull = (voxel: number[]) =>
        blocks.some((b) => b.every(([from, to], a) => from <= voxel[a] && voxel[a] < to));
      const full = voxels.filter(isFull);
      const beside = full.flatMap((voxel) => voxel.flatMap((i, a) => [voxel.with(a, i - 1), voxel.with(a, i + 1)]));
      const volume = full.length / 2 ** dimension;
      const area = beside.filter((voxel) => !isFull(voxel)).length / 2 ** (dimension - 1);
      const shells = blocks.map((block) => {
        const [low, high] = [0, 1].map((end) => block.map((ends) => ends[end] / 2 - 0.5));
        return moved(box(low, high), angles, shift);
      });
      const solids = [[inside(join(...shells))], [outside(join(...shells))], shells.map(outside)][kind];
      expectSums(audit(solids, grid), kind === 0 ? volume : gridVolume - volume, area);
    });
    fc.assert(property, runs);
  });

  it('leaves no wall between a container and a body that rests on it', () => {
    const property = fc.property(pose, ({ angles, shift }) => {
      const [container, body] = [cube(-0.5, 0.5), slab(0, 0.5, 0.25)].map((shape) => moved(shape, angles, shift));
      const area = 2 * dimension + (2 * dimension - 2) * 0.5 ** (dimension - 1);
      expectSums(audit([inside(container), outside(body)], grid), 1 - 0.5 ** dimension, area);
    });
    fc.assert(property, runs);
  });

  it('takes a shell that faces inward as a cavity', () => {
    const hollow = join(cube(-1, 1), insideOut(cube(0, 0.5)));
    const area = 2 * dimension * (2 ** (dimension - 1) + 0.5 ** (dimension - 1));
    expectSums(audit([inside(hollow)], grid), 2 ** dimension - 0.5 ** dimension, area);
  });

  it('walls in a domain that is the box', () => {
    expectSums(audit([inside(cube(-2, 2))], grid), gridVolume, 2 * dimension * 4 ** (dimension - 1));
    expectSums(audit([outside(cube(-2, 2))], grid), 0, 0);
  });

  it('leaves two pieces beside a thin wall, and one around a small body', () => {
    const apart = unitCut([outside(slab(0.5, 0.5 + 1e-9, 3))]);
    expect(apart.map((cut) => cut.length)).toEqual(apart.map(() => 2));
    const speck = moved(cube(0, 0.01), [0, 0, 0], [0.7, 0.4, 0.2]);
    const [around, ...others] = unitCut([outside(speck)]);
    expect(around).toHaveLength(1);
    expect(others).toEqual(others.map(() => 'whole'));
  });

  it('keeps pieces apart that meet only along an edge', () => {
    const quadrants = [box([0.7, 0.3, -1], [2, 2, 2]), box([-1, -1, -1], [0.7, 0.3, 2])];
    const squares = [box([0.7, 0.3], [2, 2]), box([-1, -1], [0.7, 0.3])];
    expect(unitCut((dimension === 3 ? quadrants : squares).map(outside))[0]).toHaveLength(2);
  });

  it('keeps the wall and the opening of a sliver', () => {
    const pieces = unitCut([outside(slab(1e-14, 3, 3))]).flat() as Piece[];
    const sum = (part: (piece: Piece) => Float64Array, rank: number) =>
      pieces.reduce((total, piece) => total + totalMeasure(part(piece), rank, Float64Array.from(all(1))), 0);
    expect(sum((piece) => piece.simplices, dimension) / 1e-14).toBeCloseTo(1, 6);
    expect(sum((piece) => piece.walls, dimension - 1)).toBeCloseTo(1, 13);
    expect(sum((piece) => piece.openings[dimension], dimension - 1)).toBeCloseTo(1, 12);
  });

  it('tiles one side of a plane with the fewest simplices', () => {
    const counts = unitCut([outside(box(all(-1).with(0, 0.4), all(20)))]).map(
      (cut) => (cut as Piece[])[0].simplices.length / (dimension * (dimension + 1)),
    );
    expect(new Set(counts)).toEqual(new Set([1, dimension]));
  });

  it('names the facet of each wall, and turns its normal out of the domain', () => {
    const solids = [inside(moved(cube(-1, 0.9), [0.1, 0.2, 0.3])), outside(star(dimension, [0.5, 0.3, 0.5, 0.2, 0.4]))];
    const pieces = unitCut(solids).flatMap((cut) => (cut === 'whole' ? [] : cut));
    expect(new Set(pieces.flatMap((piece) => [...piece.wallSolids]))).toEqual(new Set([0, 1]));
    for (const { walls, wallSolids, wallFacets, wallNormals } of pieces) {
      wallSolids.forEach((solid, wall) => {
        const corners = facetCorners(solids[solid].surface, wallFacets[wall]);
        const vector = areaVector(corners);
        const normal = [...wallNormals.subarray(dimension * wall, dimension * (wall + 1))];
        expect(dot(normal, vector) / Math.hypot(...vector)).toBeCloseTo(solid === 0 ? 1 : -1, 14);
        expect(dot(normal, [...walls.subarray(dimension ** 2 * wall)])).toBeCloseTo(dot(normal, corners[0]), 14);
      });
    }
  });

  it('gives a box the same bits whatever was cut before', () => {
    const solids = [outside(moved(star(dimension, [1, 0.5, 1, 0.6, 1, 0.3]), [1e-9, 1e-15, 0]))];
    const used = new Cutter(dimension, solids);
    used.cut(all(-1), all(0.25));
    used.cut(all(0), all(0.5));
    expect(used.cut(all(0), all(1))).toEqual(unitCut(solids));
  });

  it('classifies boxes, and finds the solids near them', () => {
    const cutter = new Cutter(dimension, [inside(cube(-4, 4)), outside(cube(0, 1))]);
    expect(cutter.classify(all(2), all(3))).toBe('inside');
    expect(cutter.classify(all(0.1), all(0.9))).toBe('outside');
    expect(cutter.classify(all(5), all(6))).toBe('outside');
    expect(cutter.classify(all(1), all(2))).toBe('near');
    expect(cutter.nearSolids(all(2), all(3))).toEqual([]);
    expect(cutter.nearSolids(all(1), all(3))).toEqual([1]);
    expect(cutter.nearSolids(all(1), all(4))).toEqual([0, 1]);
  });
});
