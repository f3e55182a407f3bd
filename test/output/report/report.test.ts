import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { readFilm } from '../../../src/output/report/film.js';
import { TOP_LEVEL } from '../../../src/output/report/model.js';
import { unpack } from '../../../src/output/report/page/unpack.js';
import { paint } from '../../../src/output/report/paint.js';
import { writeFrames } from '../../../src/output/report/png.js';
import { rasterize } from '../../../src/output/report/raster.js';
import { writeReport } from '../../../src/output/report/report.js';
import { readLog, readSavedCase } from '../../../src/output/report/results.js';
import { InputError } from '../../../src/support/errors.js';
import { scratch } from '../../cli/cutslab.js';
import { ODD_NAME, writeResults } from './results.js';

function filmOf(...settings) {
  const folder = scratch();
  writeResults(folder, ...settings);
  return { folder, film: readFilm(folder, readSavedCase(folder)) };
}

test.each([2, 3])('every sample of every slice in %iD has the value of a linear field', (dimension) => {
  const { film } = filmOf(dimension, 1);
  const { low, high } = film.scales[1];
  expect(film.slices.map(({ name }) => name)).toEqual(
    dimension === 2 ? [''] : [expect.stringMatching(/^z0\.6/), 'y0.5', 'x0.5'],
  );
  film.slices.forEach(({ axes, at, width, height }, k) => {
    const slopes = axes.map((axis) => 2 ** axis);
    const errors = Array.from(film.frames[1][k].subarray(width * height, 2 * width * height), (level, i) => {
      const [right, up] = [((i % width) + 0.5) / width, (Math.floor(i / width) + 0.5) / height];
      const value = 1 + slopes[0] * right * film.box[1][axes[0]] + slopes[1] * up + slopes[2] * at;
      return level === 0
        ? Infinity
        : Math.abs(level - 1 - (TOP_LEVEL - 1) * Math.max(0, Math.min(1, (value - low) / (high - low))));
    });
    // Half a level from rounding, and a little from the slice's lift.
    expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(0.505);
  });
});

test('a slice in the face between two pieces has no hole, though rounding parts them', () => {
  const tetrahedron = (base, tip) => [0, 0, base, 3, 0, base, 0, 3, base, 0, 0, tip];
  const points = Float64Array.from([...tetrahedron(0.5 - 1e-7, 0), ...tetrahedron(0.5 + 1e-7, 1)]);
  const grid = { dimension: 3, points, cellSize: 4, cells: Int32Array.of(0, 1, 2, 3, 4, 5, 6, 7) };
  const raster = new Float32Array(4).fill(NaN);
  const one = { values: new Array(8).fill(1), stride: 1, offset: 0 };
  rasterize(
    grid,
    [one],
    [
      [0, 0, 0],
      [1, 1, 1],
    ],
    { axes: [0, 1, 2], at: 0.5, width: 2, height: 2 },
    [raster],
  );
  expect([...raster]).toEqual([1, 1, 1, 1]);
});

test('the texture runs along the flow', () => {
  const { film } = filmOf(2, 1, () => [1, 1]);
  const { data, width } = paint(film, film.slices[0], film.frames[0][0], 0);
  const roughness = (step) =>
    data.reduce((sum, value, at) => sum + Math.abs(value - (data[at + 4 * step] ?? value)), 0);
  // The picture's rows run downward.
  expect(roughness(width - 1)).toBeLessThan(roughness(width + 1) / 3);
});

test('a long run gets few frames, and a fine surface few vertices that follow it', () => {
  expect(filmOf(2, 48).film.times).toEqual(Array.from({ length: 25 }, (_, k) => k / 24));
  const { bounds, frames } = filmOf(3, 8).film.solids;
  expect(frames[0].part.vertices.length / 6).toBeLessThanOrEqual(260_000 / 9);
  expect(bounds.low[2]).toBeCloseTo(0.3, 2);
  expect(bounds.high[2]).toBeCloseTo(0.95, 2);
});

test('the page of a run in progress holds its rasters and whole rows, and names stay text', () => {
  const { folder, film } = filmOf(2, 2);
  const html = readFileSync(writeReport(folder), 'utf8');
  expect(html).toContain('in progress');
  expect(html).not.toContain('<b>');
  const data = JSON.parse(/id="data"[^>]*>(.*?)<\/script>/s.exec(html)[1]);
  expect(Buffer.compare(unpack(data.film.frames[2][0]), film.frames[2][0])).toBe(0);
  expect(data.charts).toEqual([
    {
      title: `Force on ${ODD_NAME}`,
      axis: { name: 't', values: [0.5, 1] },
      curves: [
        { label: 'fx', values: [1, 2] },
        { label: 'fy', values: [-0.5, -1] },
      ],
    },
    { title: 'p at the probes', axis: { name: 't', values: [0.5, 1] }, curves: [{ label: 'near', values: [null, 5] }] },
  ]);
});

test('the slabs that a resumed run solves again count once', () => {
  const folder = scratch();
  const lines = [1, 2, 3, 2].map((slab, iterations) => JSON.stringify({ msg: 'slab', slab, iterations }));
  writeFileSync(join(folder, 'log.jsonl'), `${lines.join('\n')}\n{"level":"in`);
  expect(readLog(folder).slabs.map(({ iterations }) => iterations)).toEqual([0, 3]);
});

test('frames are PNG files, with the high pressure in red', () => {
  const { folder } = filmOf(2, 1);
  const frames = writeFrames(folder, { field: 'pressure', frames: 1 });
  expect(readdirSync(frames)).toEqual(['pressure-0000.png', 'pressure-overview.png']);
  const { data, width } = decode(readFileSync(join(frames, 'pressure-0000.png')));
  const redness = (x, y) => data[3 * (y * width + x)] - data[3 * (y * width + x) + 2];
  expect(redness(width - 20, 50)).toBeGreaterThan(30);
  expect(redness(20, 480)).toBeLessThan(-30);
  expect(() => writeFrames(folder, { field: 'presure' })).toThrow(/Did you mean "pressure"/);
});

test('a folder without a run is refused', () => {
  expect(() => writeReport(scratch())).toThrow(InputError);
});
