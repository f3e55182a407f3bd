// The benchmarks with published or exact values. docs/validation-flow.md names the sources.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { atLeast, atMost, type Finding, findings, near, percent } from '../findings.js';
import { inline, job, solve, type Solved } from '../solve.js';
import type { Suite } from '../validation.js';

type Judge = (run: Solved) => Finding[];

const settingOf = (overrides: string[]): string => overrides.map((text) => `\`${text}\``).join(', ') || 'the job';

/** Solves a job as it stands and then with each list of overrides, and holds all to the same requirements. */
async function variants(name: string, judge: Judge, ...changes: string[][]): Promise<Finding[]> {
  const found: Finding[] = [];
  for (const overrides of [[], ...changes]) {
    const run = await solve(job(name, ...overrides));
    found.push(...findings(settingOf(overrides), run, ...judge(run)));
  }
  return found;
}

/** The top of the parabola through the largest of some evenly spaced samples and its neighbors. */
function peak(samples: number[]): number {
  const top = samples.indexOf(Math.max(...samples));
  const [before, at, after] = [-1, 0, 1].map((step) => samples[top + step]);
  return at - (after - before) ** 2 / (8 * (before - 2 * at + after));
}

/** The unknowns over those of a uniform mesh of the finest size, counted without the extra ones on its boundary. */
function shareOfUniform({ theCase, unknowns, last }: Solved): Finding {
  const { mesh, dimension, method } = theCase;
  const [low, high] = mesh.box;
  const cells = mesh.cells.reduce(
    (count, along, axis) => (count * along * 2 ** mesh.refine.levels) / (high[axis] - low[axis]),
    last('volume'),
  );
  const perCell = dimension * method.spaceOrder ** dimension + (method.spaceOrder - 1) ** dimension;
  return atMost('unknowns, of a uniform mesh', unknowns / (cells * perCell * (method.timeOrder + 1)), 0.2, percent);
}

const pressureDrop = ({ last }: Solved): number => last('front.p') - last('back.p');

const dfg2d1 = (): Promise<Finding[]> =>
  variants(
    'dfg-2d-1',
    (run) => [
      near('drag', 500 * run.last('cylinder.fx'), 5.57953523384, 0.001),
      near('lift', 500 * run.last('cylinder.fy'), 0.010618948146, 0.02),
      near('pressure difference', pressureDrop(run), 0.11752016697, 0.005),
      atMost('unknowns', run.unknowns, 30_000),
    ],
    ['mesh.cells=[59, 11]'],
  );

const dfg2d3 = (): Promise<Finding[]> =>
  variants(
    'dfg-2d-3',
    ({ column }) => [
      near('largest drag', 20 * peak(column('cylinder.fx')), 2.950921575, 0.005),
      near('largest lift', 20 * peak(column('cylinder.fy')), 0.47795, 0.03),
    ],
    ['mesh.cells=[48, 9]'],
  );

const dfg3d1z = (): Promise<Finding[]> =>
  variants('dfg-3d-1z', ({ last }) => [near('drag', last('cylinder.fx') / 0.00082, 6.18533, 0.01)], [
    'mesh.cells=[42, 7, 4]',
  ]);

const couette = (): Promise<Finding[]> =>
  variants('couette', ({ last }) => [near('moment', last('rotor.mz'), (-0.4 * Math.PI) / 3, 0.002)], ['mesh.cells=27']);

/** The largest miss of a column from a time on, as a share of the peak of a reference with the columns t and fx. */
function dragError({ column }: Solved, name: string, referencePath: string, from: number): number {
  const reference = parse<{ t: number; fx: number }>(readFileSync(referencePath), { columns: true, cast: true });
  const peakDrag = Math.max(...reference.filter(({ t }) => t >= from).map(({ fx }) => Math.abs(fx)));
  const referenceAt = (time: number): number => {
    const next = reference.findIndex(({ t }) => t > time - 1e-9);
    const [a, b] = [reference[next - 1], reference[next]];
    return a.fx + ((b.fx - a.fx) * (time - a.t)) / (b.t - a.t);
  };
  const drag = column(name);
  const misses = column('t').flatMap((t, k) => (t < from ? [] : Math.abs(drag[k] - referenceAt(t))));
  return Math.max(...misses) / peakDrag;
}

const DRAG_ERROR = 'largest drag error, of the peak';

async function oscillatingCylinder(reference: string): Promise<Finding[]> {
  const judge: Judge = (run) => [
    atMost(DRAG_ERROR, dragError(run, 'cylinder.fx', reference, 0.2), 0.005, percent),
    run.theCase.method.remap < 0.5 ? atLeast('remaps', run.transfers, 5) : shareOfUniform(run),
  ];
  const remapping = 'method.remap=0.1';
  return variants('oscillating-cylinder', judge, ['mesh.cells=[37, 7]'], [remapping], [remapping, 'time.steps=400']);
}

async function oscillatingSphere(reference: string): Promise<Finding[]> {
  const untilReferenceEnds = 'time={end: 1.5, steps: 24}';
  const plain = await solve(job('oscillating-sphere', untilReferenceEnds));
  const higher = ['method.spaceOrder=3', 'method.timeOrder=2', 'mesh.refine.levels=1'];
  const accurate = await solve(job('oscillating-sphere', untilReferenceEnds, ...higher));
  const within = (run: Solved, limit: number): Finding =>
    atMost(DRAG_ERROR, dragError(run, 'sphere.fx', reference, 0.5), limit, percent);
  return [
    ...findings('the job', plain, within(plain, 0.02), shareOfUniform(plain)),
    ...findings(settingOf(higher), accurate, within(accurate, 0.005)),
  ];
}

/** ρ U² A / 2 of the oscillating sphere. */
const SPHERE_FORCE = (Math.PI / 4) ** 3 / 2;

/** The drag coefficients of the last period. */
function lastPeriod({ column, last }: Solved): number[] {
  const start = column('t').findIndex((t) => t > last('t') - 1 - 1e-9);
  return column('sphere.fx')
    .slice(start)
    .map((force) => force / SPHERE_FORCE);
}

/**
 * The amplitude of that coefficient for small swings inside a concentric sphere of radius 1. The stream function is
 * f(r) sin²θ, with f a sum of r², 1/r and (1/r ± k) exp(∓kr) for k² = iω/ν, fitted to the two walls.
 */
const CONCENTRIC_DRAG = 17.8277;

async function concentricSpheres(): Promise<Finding[]> {
  const shrink = 1e-3;
  const sphere = (radius: number): object => ({ type: 'ball', center: [0, 0, 0], radius, segments: 128 });
  const run = await solve(
    inline({
      mesh: { box: [[-1.05, 0, 0], Array(3).fill(1.05)], cells: [20, 10, 10] },
      bodies: [
        { name: 'sphere', shape: sphere(0.5), motion: { translate: [`${0.125 * shrink} * (1 - cos(2*pi*t))`, 0, 0] } },
        { shape: sphere(1), domain: 'inside' },
      ],
      physics: { type: 'stokes', viscosity: 'pi/80' },
      boundaries: { ymin: 'slip', zmin: 'slip' },
      time: { end: 2, steps: 32 },
      // At order 1, 16 steps per period leave nearly 1% in the pressure.
      method: { timeOrder: 2, tolerance: 1e-7 },
    }),
  );
  return findings(
    'a quarter, by symmetry',
    run,
    near('largest drag', (4 * peak(lastPeriod(run))) / shrink, CONCENTRIC_DRAG, 0.01),
  );
}

const page = 'validation-flow.md';

export default {
  'dfg-2d-1': { about: 'steady flow past a cylinder', page, run: dfg2d1 },
  'dfg-2d-3': { about: 'vortex shedding in a swelling stream', page, run: dfg2d3 },
  'dfg-3d-1z': { about: 'steady flow past a cylinder in a duct', page, run: dfg3d1z },
  'oscillating-cylinder': {
    about: 'drag against a body-fitted run',
    page,
    data: ['reference/oscillating-cylinder.csv'],
    run: oscillatingCylinder,
  },
  'oscillating-sphere': {
    about: 'drag against a body-fitted run',
    page,
    data: ['reference/oscillating-sphere.csv'],
    run: oscillatingSphere,
  },
  'concentric-spheres': { about: 'small swings, against the exact drag', page, run: concentricSpheres },
  couette: { about: 'the moment on a turning cylinder', page, run: couette },
} satisfies Suite;
