import { type Finding, findings, near } from '../findings.js';
import { inline, solve } from '../solve.js';
import type { Suite } from '../validation.js';

/** By the share of the volume: F / (μ U) of Sangani and Acrivos (1982), and F / (6π μ a U) of Zick and Homsy (1982). */
const CYLINDERS = [
  [0.05, 15.56],
  [0.2, 51.53],
  [0.5, 532.55],
  [0.7, 13520],
];
const SPHERES = [
  [0.027, 2.008],
  [0.125, 4.292],
  [0.343, 15.4],
  [0.45, 28.1],
  [Math.PI / 6, 42.1],
];

/** A unit force drives the flow through a unit cell. The body lies across all of its faces. */
async function drag(dimension: number, cells: number, radius: number): Promise<{ unknowns: number; perSpeed: number }> {
  const along = <T>(...values: T[]): T[] => values.slice(0, dimension);
  const { unknowns, last } = await solve(
    inline({
      mesh: { box: [along(0, 0, 0), along(1, 1, 1)], cells, periodic: along('x', 'y', 'z') },
      bodies: [{ shape: { type: 'ball', center: along(0.92, 0.06, 0.97), radius } }],
      physics: { type: 'stokes', viscosity: 1, source: along(1, 0, 0) },
    }),
  );
  return { unknowns, perSpeed: 1 / last('momentum.x') };
}

async function cylinders(): Promise<Finding[]> {
  const found: Finding[] = [];
  for (const [share, reference] of CYLINDERS) {
    const run = await drag(2, 40, Math.sqrt(share / Math.PI));
    found.push(...findings(`φ = ${share}`, run, near('F / (μ U)', run.perSpeed, reference, 0.01)));
  }
  return found;
}

async function spheres(): Promise<Finding[]> {
  const found: Finding[] = [];
  for (const [share, reference] of SPHERES) {
    const touches = share === Math.PI / 6;
    const radius = touches ? 0.5 : Math.cbrt((3 * share) / (4 * Math.PI));
    const run = await drag(3, 12, radius);
    const finding = near('F / (6π μ a U)', run.perSpeed / (6 * Math.PI * radius), reference, touches ? 0.03 : 0.01);
    found.push(...findings(touches ? 'touching' : `φ = ${share}`, run, finding));
  }
  return found;
}

const page = 'periodic.md';

export default {
  'cylinder-array': { about: 'creeping flow through a square array of cylinders', page, run: cylinders },
  'sphere-array': { about: 'creeping flow through a cubic array of spheres', page, run: spheres },
} satisfies Suite;
