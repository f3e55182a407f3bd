import { type Finding, findings, near } from '../findings.js';
import { inline, job, solve } from '../solve.js';
import type { Suite } from '../validation.js';

async function bendingUnderGravity(): Promise<Finding[]> {
  const noFluid = ['physics.density=1e-6', 'physics.gravity=[0, -2]', 'boundaries={}', 'mesh.refine={}'];
  const solved = await solve(job('turek-hron', ...noFluid));
  const { last } = solved;
  return findings(
    'CSM1',
    solved,
    near('A.dx', last('A.dx'), -7.18767e-3, 0.005),
    near('A.dy', last('A.dy'), -66.1023e-3, 0.005),
  );
}

async function steadyFlag(): Promise<Finding[]> {
  const solved = await solve(job('turek-hron'));
  const { last } = solved;
  return findings(
    'FSI1',
    solved,
    near('A.dy', last('A.dy'), 0.820877e-3, 0.01),
    near('drag', last('disc.fx') + last('flag.fx'), 14.29426, 0.002),
    near('lift', last('disc.fy') + last('flag.fy'), 0.763746, 0.01),
  );
}

/** The last whole period of a signal, from one rise through its middle to the next: its rows, and its length. */
function lastPeriod(times: number[], values: number[]): { from: number; to: number; length: number } {
  const tail = values.slice(-Math.floor(values.length / 5));
  const middle = (Math.max(...tail) + Math.min(...tail)) / 2;
  const rises = [...values.keys()].filter((k) => values[k - 1] < middle && values[k] >= middle);
  const [from, to] = rises.slice(-2);
  const timeOf = (k: number): number =>
    times[k] - ((values[k] - middle) / (values[k] - values[k - 1])) * (times[k] - times[k - 1]);
  return { from, to, length: timeOf(to) - timeOf(from) };
}

interface Flutter {
  readonly parameters: { speed: number; solid: number; young: number };
  readonly time: { end: number; steps: number };
  readonly amplitude: number;
  readonly frequency: number;
  readonly drag: number;
}

async function flutter(name: string, { parameters, time, amplitude, frequency, drag }: Flutter): Promise<Finding[]> {
  const ramp = 't < 0.5 ? (1 - cos(2*pi*t)) / 2 : 1';
  const refine = { levels: 2, distance: 0.03, boxes: [{ min: [0.1, 0.08], max: [0.9, 0.33] }] };
  const changes = { parameters: { ...parameters, ramp }, time, 'mesh.refine': refine };
  const solved = await solve(
    job('turek-hron', ...Object.entries(changes).map(([key, value]) => `${key}=${JSON.stringify(value)}`)),
  );
  const { column } = solved;
  const { from, to, length } = lastPeriod(column('t'), column('A.dy'));
  const range = (values: number[]): [number, number] => [
    Math.min(...values.slice(from, to)),
    Math.max(...values.slice(from, to)),
  ];
  const [lowest, highest] = range(column('A.dy'));
  const [least, most] = range(column('disc.fx').map((force, k) => force + column('flag.fx')[k]));
  return findings(
    name,
    solved,
    near('amplitude of A.dy', (highest - lowest) / 2, amplitude, 0.03),
    near('its frequency', 1 / length, frequency, 0.02),
    near('mean drag', (least + most) / 2, drag, 0.02),
  );
}

const FSI2 = {
  parameters: { speed: 1, solid: 1e4, young: 1.4e6 },
  time: { end: 9, steps: 360 },
  amplitude: 81.6e-3,
  frequency: 1.93,
  drag: 215.06,
};
const FSI3 = {
  parameters: { speed: 2, solid: 1e3, young: 5.6e6 },
  time: { end: 3.6, steps: 360 },
  amplitude: 34.99e-3,
  frequency: 5.46,
  drag: 460.5,
};

async function block(): Promise<Finding[]> {
  const solved = await solve(
    inline({
      mesh: {
        box: [
          [0, 0, -0.4],
          [1.5, 0.4, 0.4],
        ],
        cells: [14, 4, 7],
        refine: { levels: 2, distance: 0.04 },
      },
      bodies: [
        {
          name: 'block',
          shape: { type: 'box', min: [0.45, 0, -0.2], max: [0.55, 0.2, 0.2] },
          motion: { elastic: { density: 1000, young: 1.4e6, poisson: 0.4 } },
          markers: { A: [0.45, 0.15, 0.15] },
        },
      ],
      physics: { type: 'navier-stokes', viscosity: 0.001, density: 1000 },
      boundaries: { xmin: { velocity: ['0.2 * y * (0.4 - y) * (0.16 - z^2) / (0.04 * 0.16)', 0, 0] }, xmax: 'outflow' },
      method: { tolerance: 1e-8 },
    }),
  );
  const { last } = solved;
  return findings(
    'block',
    solved,
    near('A.dx', last('A.dx'), 5.93e-5, 0.05),
    near('drag on half', last('block.fx') / 2, 1.33, 0.05),
  );
}

const page = 'solids.md';

export default {
  'steady-flag': {
    about: "Turek and Hron's CSM1 and FSI1",
    page,
    run: async () => [...(await bendingUnderGravity()), ...(await steadyFlag())],
  },
  fsi2: { about: "Turek and Hron's heavy flag, which flutters", page, run: () => flutter('FSI2', FSI2) },
  fsi3: { about: 'their light one', page, run: () => flutter('FSI3', FSI3) },
  'elastic-block': { about: "Richter's block in a 3D channel", page, run: block },
} satisfies Suite;
