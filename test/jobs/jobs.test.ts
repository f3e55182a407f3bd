import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { compileCase } from '../../src/case/compile.js';
import { readCaseFile } from '../../src/case/load.js';
import { solve } from '../simulation/solve.js';

const folder = fileURLToPath(new URL('../../jobs/', import.meta.url));

test.each(readdirSync(folder).filter((file) => file.endsWith('.yaml')))(
  '%s takes a step on a coarse mesh',
  async (file) => {
    const source = readCaseFile(folder + file);
    const { mesh, time, dimension } = compileCase(source);
    const coarsening = (mesh.cells.reduce((a, b) => a * b) / 100) ** (1 / dimension);
    const { data } = source;
    const end = time && time.end / time.steps;
    const { last } = await solve({
      ...data,
      mesh: { ...data.mesh, cells: mesh.cells.map((count) => Math.ceil(count / Math.max(1, coarsening))), refine: {} },
      bodies: data.bodies?.map((body) => ({ ...body, refine: {}, ...(body.file && { file: folder + body.file }) })),
      ...(time && { time: { end, steps: 1 } }),
    });
    const boxVolume = mesh.box[0].reduce((product, from, axis) => product * (mesh.box[1][axis] - from), 1);
    expect(last.t).toBe(end ?? 0);
    expect(last.volume).toBeGreaterThan(0);
    if (data.bodies) expect(last.volume).toBeLessThan(boxVolume);
    else expect(last.volume).toBeCloseTo(boxVolume, 12);
    // A probe inside a body that conducts has only a temperature.
    const mayBeEmpty = data.bodies?.some(({ heat }) => heat) ? /\.(u[xyz]|p)$/ : /^$/;
    const lacking = Object.keys(last).filter((column) => !Number.isFinite(last[column]));
    expect(lacking.filter((column) => last[column] !== undefined || !mayBeEmpty.test(column))).toEqual([]);
  },
);
