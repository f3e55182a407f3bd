// Cuts and solves around every surface in a folder: npx tsx scripts/validate/corpus.ts --help
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { program } from 'commander';
import { compileCase } from '../../src/case/compile.js';
import { readSurface } from '../../src/geometry/files/read.js';
import { massProperties } from '../../src/geometry/mass.js';
import { boundsOf, type Surface } from '../../src/geometry/surface.js';
import { measureLevel } from '../../src/inspection/convergence.js';
import { SolitaryCommunicator } from '../../src/parallel/solitary.js';
import { range } from '../../src/support/arrays.js';
import { InputError } from '../../src/support/errors.js';
import { cutWithLattice, latticeOn, type Measures, posed } from './poses.js';

const TOLERANCE = { measures: 1e-10, quadratic: 1e-7 };
const SURFACE_FILE = /\.(stl|obj|ply|step|stp)(\.gz)?$/i;
const QUADRATIC = '1 + x - 2*y + z/2 + x^2 - x*y + 2*y*z - y^2/2 + z^2';

const options = program
  .argument('<folder>', 'searched with its subfolders; the files that its facts.csv lists must be readable')
  .option('--poses <count>', 'turns and shifts of each surface', Number, 50)
  .option('--cells <n>', "cells along a surface's longest side", Number, 12)
  .option('--seed <n>', 'of the poses', Number, 1)
  .option('--files <texts...>', 'only the files whose path holds one of these')
  .option('--pose <k>', 'only this pose, from 0', Number)
  .option('--no-solve', 'leave out the quadratic')
  .parse()
  .opts();
const [folder] = program.args;

function listedFiles(): string[] {
  const facts = join(folder, 'facts.csv');
  const rows = existsSync(facts) ? readFileSync(facts, 'utf8').split('\n') : [];
  return rows.slice(1).map((row) => row.split(',')[0]);
}

const difference = (a: Measures, b: Measures): number =>
  Math.max(Math.abs(a.volume / b.volume - 1), Math.abs(a.area / b.area - 1));

/** The root mean square error of a steady quadratic, with the surface scaled to a unit size. */
async function quadraticError(file: string, surface: Surface, volume: number, domain: string): Promise<number> {
  const { low, high } = boundsOf(surface);
  const scale = 1 / Math.max(...low.map((from, axis) => high[axis] - from));
  const cells = low.map((from, axis) => Math.ceil(options.cells * scale * (high[axis] - from)) + 2);
  const box = [cells.map(() => -1 / options.cells), cells.map((count) => (count - 1) / options.cells)];
  const data = {
    mesh: { box, cells },
    bodies: [{ file, scale, offset: low.map((from) => -scale * from), domain }],
    physics: { type: 'heat', diffusivity: 1, exact: QUADRATIC },
    method: { tolerance: 1e-12 },
  };
  const job = { comm: new SolitaryCommunicator(), stopRequested: async () => undefined };
  const { errors } = await measureLevel(job, compileCase({ path: file, folder: resolve(folder), data }), () => {});
  const inside = volume * scale ** 3;
  const whole = cells.reduce((product, count) => (product * count) / options.cells, 1);
  return errors.l2 / Math.sqrt(domain === 'inside' ? inside : whole - inside);
}

/** The error of one trial. One that throws or is beyond its tolerance is reported, and fails the script. */
async function attempt(what: string, tolerance: number, trial: () => number | Promise<number>): Promise<number> {
  const outcome = await Promise.resolve().then(trial).catch(String);
  if (typeof outcome === 'number' && outcome <= tolerance) return outcome;
  console.log(`FAILED ${what}: ${outcome}`);
  process.exitCode = 1;
  return Number(outcome);
}

async function examine(file: string, isListed: boolean): Promise<string> {
  const { surface } = await readSurface(join(folder, file));
  const lattice = latticeOn(surface, options.cells);
  const summed = massProperties(surface);
  // Facet sums count twice what overlapping shells share. There the poses can only be held against each other.
  const unmoved = isListed ? summed : cutWithLattice(surface, lattice);
  const overlaps = difference(unmoved, summed) > TOLERANCE.measures && unmoved.area < summed.area;
  const reference = overlaps ? unmoved : summed;

  let worst = 0;
  for (const pose of options.pose === undefined ? range(options.poses) : [options.pose]) {
    const error = await attempt(`${file}, --pose ${pose}`, TOLERANCE.measures, () =>
      difference(cutWithLattice(posed(surface, lattice, pose, options.poses, options.seed), lattice), reference),
    );
    worst = Math.max(worst, error);
  }
  const figures = [
    `volume and area ${worst.toExponential(1)}${overlaps ? ' (overlaps: against the unmoved cut)' : ''}`,
  ];
  for (const domain of options.solve ? ['inside', 'outside'] : []) {
    const error = await attempt(`${file}, the quadratic ${domain}`, TOLERANCE.quadratic, () =>
      quadraticError(file, surface, reference.volume, domain),
    );
    figures.push(`${domain} ${error.toExponential(1)}`);
  }
  return figures.join(', ');
}

const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((file) => SURFACE_FILE.test(file) && (options.files?.some((text: string) => file.includes(text)) ?? true))
  .sort();
if (files.length === 0) program.error(`${folder} holds no such surface file.`);
const listed = listedFiles();
for (const file of files) {
  const outcome = await examine(file, listed.includes(file)).catch((error: Error) => {
    if (error instanceof InputError && !listed.includes(file)) return `refused: ${error.message}`;
    process.exitCode = 1;
    return `FAILED: ${error.message}`;
  });
  console.log(`${file}: ${outcome}`);
}
