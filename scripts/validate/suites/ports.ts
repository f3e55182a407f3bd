import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { range } from '../../../src/support/arrays.js';
import { obj } from '../../parts/formats.js';
import { loft } from '../../parts/loft.js';
import { atMost, type Finding, findings, near, percent } from '../findings.js';
import { inline, job, solve, type Solved } from '../solve.js';
import type { Suite } from '../validation.js';

const RADIUS = 0.5;

/** A pipe from the origin to a point, with the patches `in` and `out`, on cells of about a size. */
function pipe(to: number[], size: number): { mesh: object; bodies: object[] } {
  const length = Math.hypot(...to);
  const margins = to.map((along) => RADIUS * Math.sqrt(1 - (along / length) ** 2) + 0.013);
  const shape = { type: 'cylinder', from: [0, 0, 0], to, radius: RADIUS, segments: 256 };
  return {
    mesh: {
      box: [margins.map((margin) => -margin), margins.map((margin, axis) => to[axis] + margin)],
      cells: margins.map((margin, axis) => Math.ceil((to[axis] + 2 * margin) / size)),
    },
    bodies: [{ name: 'pipe', shape, domain: 'inside', patches: { in: { near: [0, 0, 0] }, out: { near: to } } }],
  };
}

/** The largest difference of a column from a function of time, as a share of that function's peak. */
function deviation({ column }: Solved, name: string, exact: (time: number) => number): number {
  const wanted = column('t').map(exact);
  const misses = column(name).map((value, row) => Math.abs(value - wanted[row]));
  return Math.max(...misses) / Math.max(...wanted.map(Math.abs));
}

async function tiltedPipe(): Promise<Finding[]> {
  const [to, viscosity, flow] = [[1.2, 0.8, 0.6], 0.02, 0.4];
  const drop = (8 * viscosity * Math.hypot(...to) * flow) / (Math.PI * RADIUS ** 4);
  const drivenBy = (inlet: object): Promise<Solved> =>
    solve(
      inline({
        ...pipe(to, 0.2),
        physics: { type: 'navier-stokes', viscosity },
        boundaries: { 'pipe/in': inlet, 'pipe/out': 'outflow' },
      }),
    );
  const byPressure = await drivenBy({ pressure: drop });
  const byFlow = await drivenBy({ flowRate: flow });
  return [
    ...findings('given the pressure', byPressure, near('flow', byPressure.last('pipe/out.flow'), flow, 0.005)),
    ...findings('given the flow', byFlow, near('pressure', byFlow.last('pipe/in.pressure'), drop, 0.005)),
  ];
}

type Complex = readonly [number, number];
const product = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];

/** Womersley's velocity for the pressure gradient −cos ωt is the real part of exp(iωt) Σ cₖ (r / R)²ᵏ. This gives the cₖ. */
function womersleySeries(alpha: number, omega: number): Complex[] {
  // The terms of J₀(i^(3/2) α r / R).
  const terms: Complex[] = [[1, 0]];
  for (let k = 1; k < 16; k++) terms.push(product(terms[k - 1], [0, alpha ** 2 / (4 * k * k)]));
  const [a, b] = terms.reduce((sum, term) => [sum[0] + term[0], sum[1] + term[1]]);
  const overAtWall: Complex = [a / (a * a + b * b), -b / (a * a + b * b)];
  return terms.map((term, k) => {
    const [real, imaginary] = product(term, overAtWall);
    return product([Number(k === 0) - real, -imaginary], [0, -1 / omega]);
  });
}

async function womersley(): Promise<Finding[]> {
  const [alpha, omega, length, gradient] = [4, 2 * Math.PI, 0.5, 10];
  const series = womersleySeries(alpha, omega);
  const start = series.map(([real], k) => `${gradient * real} * ((y^2 + z^2) / ${RADIUS ** 2})^${k}`).join(' + ');
  const solved = await solve(
    inline({
      ...pipe([length, 0, 0], 0.13),
      physics: { type: 'navier-stokes', viscosity: (omega * RADIUS ** 2) / alpha ** 2, initial: [start, 0, 0] },
      boundaries: { 'pipe/in': { pressure: `${gradient * length} * cos(${omega} * t)` }, 'pipe/out': 'outflow' },
      time: { end: 1, steps: 16 },
      method: { tolerance: 1e-7 },
      output: { probes: { axis: [length / 2, 0, 0] } },
    }),
  );
  const at = (term: Complex, time: number): number =>
    gradient * product(term, [Math.cos(omega * time), Math.sin(omega * time)])[0];
  const flow = (time: number): number =>
    series.reduce((sum, term, k) => sum + (Math.PI * RADIUS ** 2 * at(term, time)) / (k + 1), 0);
  return findings(
    'α = 4, 16 steps',
    solved,
    atMost('error of the flow', deviation(solved, 'pipe/out.flow', flow), 0.005, percent),
    atMost(
      'error on the axis',
      deviation(solved, 'axis.ux', (time) => at(series[0], time)),
      0.005,
      percent,
    ),
  );
}

async function windkessel(): Promise<Finding[]> {
  const [mean, swing, resistance, capacitance, omega] = [2.2, 2.5, 1000, 1e-4, 2 * Math.PI];
  const solved = await solve(
    inline({
      ...pipe([0.6, 0, 0], 0.3),
      physics: { type: 'navier-stokes', viscosity: 0.5 },
      boundaries: {
        'pipe/in': { flowRate: `${mean} + ${swing} * sin(${omega} * t)` },
        'pipe/out': {
          windkessel: { proximal: resistance, capacitance, distal: resistance, initial: resistance * mean },
        },
      },
      time: { end: 1, steps: 20 },
    }),
  );
  const lag = omega * resistance * capacitance;
  const exact = (time: number): number => {
    const [sine, cosine, decay] = [Math.sin(omega * time), Math.cos(omega * time), Math.exp((-omega * time) / lag)];
    return resistance * (2 * mean + swing * (sine + (sine - lag * (cosine - decay)) / (1 + lag ** 2)));
  };
  return findings(
    '20 steps',
    solved,
    atMost('error of the pressure', deviation(solved, 'pipe/out.pressure', exact), 0.002, percent),
  );
}

/** Creeping flow is linear. So two runs give the duct's own resistances, and those tell how any outlets share the flow. */
async function branchingPipe(): Promise<Finding[]> {
  const [wide, narrow] = [10, 30];
  const withOutlets = (second: string, third: string): Promise<Solved> =>
    solve(
      job(
        'branching-duct',
        'time=null',
        'physics.type=stokes',
        'method.tolerance=1e-9',
        'boundaries.duct/cap1={flowRate: 1}',
        `boundaries.duct/cap2=${second}`,
        `boundaries.duct/cap3=${third}`,
      ),
    );
  const open = await withOutlets('outflow', 'outflow');
  const pushed = await withOutlets('{pressure: 1}', 'outflow');
  const solved = await withOutlets(
    `{windkessel: {proximal: ${wide}}}`,
    `{windkessel: {capacitance: 1, distal: ${narrow}}}`,
  );
  const share = open.last('duct/cap2.flow');
  const conductance = share - pushed.last('duct/cap2.flow');
  const expected = (share + conductance * narrow) / (1 + conductance * (wide + narrow));
  const [second, third] = [2, 3].map((cap) => solved.last(`duct/cap${cap}.flow`));
  return findings(
    'resistances 10 and 30',
    solved,
    near('flow of the wide branch', second, expected, 1e-4),
    near('flow of both', second + third, 1, 1e-6),
    near('pressure of the wide branch', solved.last('duct/cap2.pressure'), wide * second, 0.005),
    near('pressure of the narrow branch', solved.last('duct/cap3.pressure'), narrow * third, 0.005),
  );
}

/** The speed on the axis in m/s, by z in mm: the means of the data sets at doi 10.17917/C78G69, good to 5 to 10%. */
const NOZZLE_SPEEDS = [
  [-64, 0.088],
  [-48, 0.2],
  [-20, 0.68],
  [-8, 0.733],
  [0, 0.728],
  [16, 0.703],
  [32, 0.638],
  [48, 0.615],
];

/** A quarter of it, between two planes of symmetry, in mm, g and s. */
async function nozzle(): Promise<Finding[]> {
  const circle = (radius: number): number[][] =>
    range(64).map((k) => [Math.cos, Math.sin].map((wave) => radius * wave((Math.PI * (k + 0.5)) / 32)));
  const stations = [
    [-90, 6],
    [-62.685, 6],
    [-40, 2],
    [0, 2],
    [0, 6],
    [90, 6],
  ];
  const folder = mkdtempSync(join(tmpdir(), 'cutslab-'));
  const file = join(folder, 'nozzle.obj');
  writeFileSync(file, obj(loft(stations.map(([z, radius]) => ({ z, outline: circle(radius) })))));
  const solved = await solve(
    inline({
      mesh: {
        box: [
          [0, 0, -76],
          [6.1, 6.1, 68],
        ],
        cells: [7, 7, 36],
        grading: { exponent: [0.7, 0.7, 1], center: [0, 0, 0.5] },
        // The cells are longer than the throat is wide, which suits a flow along it.
        refine: { gaps: 0 },
      },
      bodies: [{ name: 'nozzle', file, domain: 'inside' }],
      physics: { type: 'navier-stokes', viscosity: 3500 / 1056, density: 1.056e-3 },
      boundaries: { zmin: { flowRate: 5206.24 / 4 }, zmax: 'outflow', xmin: 'slip', ymin: 'slip' },
      method: { tolerance: 1e-6 },
      output: { probes: Object.fromEntries(NOZZLE_SPEEDS.map(([z], k) => [`at${k}`, [0, 0, z]])) },
    }),
  ).finally(() => rmSync(folder, { recursive: true }));
  const speeds = NOZZLE_SPEEDS.map(([z, speed], k) =>
    near(`m/s at z = ${z} mm`, solved.last(`at${k}.uz`) / 1000, speed, 0.1),
  );
  return findings('Re = 500', solved, ...speeds);
}

const page = 'ports.md';

export default {
  'tilted-pipe': { about: "Poiseuille's flow in a pipe askew to the mesh", page, run: tiltedPipe },
  womersley: { about: 'a pipe under an oscillating pressure', page, run: womersley },
  windkessel: { about: 'a given pulse into a Windkessel', page, run: windkessel },
  'branching-pipe': { about: 'how two unlike outlets share a flow', page, run: branchingPipe },
  nozzle: { about: "the FDA's nozzle with a sudden expansion", page, run: nozzle },
} satisfies Suite;
