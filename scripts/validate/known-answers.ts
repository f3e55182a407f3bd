// Cases with exact or published answers. None gives a mesh or a step.
import { range } from '../../src/support/arrays.js';

export interface KnownAnswer {
  readonly name: string;
  readonly source: string;
  readonly data: Readonly<Record<string, unknown>>;
  /** By column: its value at a time. */
  readonly answer: Readonly<Record<string, (time: number) => number>>;
  /** Further keys of `accuracy`. */
  readonly accuracy?: { readonly of?: string[]; readonly from?: number };
}

const { PI, exp, sin, cos, log } = Math;
const sum = (terms: number, term: (k: number) => number): number =>
  range(terms).reduce((total, k) => total + term(k + 1), 0);
const constant = (values: Record<string, number>): KnownAnswer['answer'] =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, () => value]));

/** A box around the unit ball that is not centered on it, so that no symmetry of the mesh helps. */
const around = (dimension: number): object => ({
  box: [[-1.07, -1.13, -1.1].slice(0, dimension), [1.15, 1.06, 1.04].slice(0, dimension)],
});
const ball = (name: string, center: number[], radius: number, rest = {}): object => ({
  name,
  shape: { type: 'ball', center, radius },
  ...rest,
});
const bore = (dimension: number): object => ball('bore', Array(dimension).fill(0), 1, { domain: 'inside' });
const creeping = { type: 'stokes', viscosity: 1 };

const shaftAt = (x: number): Record<string, unknown> => ({
  mesh: around(2),
  bodies: [ball('shaft', [x, 0], 0.5, { motion: { rotate: { center: [x, 0], angle: 't' } } }), bore(2)],
  physics: creeping,
});
const sphereWith = (motion?: object): Record<string, unknown> => ({
  mesh: around(3),
  bodies: [ball('sphere', [0, 0, 0], 0.4, motion && { motion }), bore(3)],
  physics: creeping,
});
const dfg = {
  mesh: {
    box: [
      [0, 0],
      [2.2, 0.41],
    ],
  },
  bodies: [ball('rod', [0.2, 0.2], 0.05)],
  physics: { type: 'navier-stokes', viscosity: 0.001 },
  boundaries: { xmin: { velocity: ['1.2*y*(0.41 - y) / 0.41^2', 0] }, xmax: 'outflow' },
};

/** The same channel at Re 100, where the rod sheds (DFG 2D-2). The values are Featflow's finest, as forces. */
export const SHEDDING = {
  data: {
    ...dfg,
    boundaries: { xmin: { velocity: ['6*y*(0.41 - y) / 0.41^2', 0] }, xmax: 'outflow' },
    time: { end: 8 },
  },
  frequency: 3.0184,
  meanDrag: 0.05 * 3.196,
  liftAmplitude: 0.05 * 1.004,
};

/** The zeros of J₀, by McMahon's expansion after the first. */
function besselZero(k: number): number {
  const beta = (k - 0.25) * PI;
  return k === 1 ? 2.404825557695773 : beta + 1 / (8 * beta) - 31 / (384 * beta ** 3) + 3779 / (15360 * beta ** 5);
}

/** The flow between plates a unit apart, from rest, under the force sin ωt per mass. */
const pulsatingFlow =
  (viscosity: number, omega: number) =>
  (time: number): number =>
    sum(200, (k) => {
      const wave = (2 * k - 1) * PI;
      const decay = viscosity * wave ** 2;
      const response = decay * sin(omega * time) - omega * (cos(omega * time) - exp(-decay * time));
      return ((8 / wave ** 2) * response) / (decay ** 2 + omega ** 2);
    });

/** The drag of a sphere in a concentric one, over Stokes's, for the ratio of their radii. */
const wallFactor = (ratio: number): number =>
  (1 - ratio ** 5) / (1 - (9 / 4) * ratio + (5 / 2) * ratio ** 3 - (9 / 4) * ratio ** 5 + ratio ** 6);

export const KNOWN_ANSWERS: readonly KnownAnswer[] = [
  {
    name: 'rod in a channel',
    source: 'DFG 2D-1',
    data: dfg,
    answer: constant({ 'rod.fx': 0.002 * 5.57953523384, 'rod.fy': 0.002 * 0.010618948146 }),
  },
  {
    name: 'its lift alone',
    source: 'DFG 2D-1',
    data: dfg,
    accuracy: { of: ['rod.fy'] },
    answer: constant({ 'rod.fy': 0.002 * 0.010618948146 }),
  },
  {
    name: 'Couette flow',
    source: 'exact',
    data: { ...shaftAt(0), physics: { type: 'navier-stokes', viscosity: 0.1 } },
    answer: constant({ 'shaft.mz': (-0.4 * PI) / 3, 'shaft.fx': 0, 'shaft.fy': 0 }),
  },
  {
    name: 'eccentric shaft',
    source: 'exact',
    data: shaftAt(0.25),
    answer: constant({ 'shaft.fx': 0, 'shaft.fy': 6.916832, 'shaft.mz': -5.00598 }),
  },
  {
    name: 'gap of 1% of the radius',
    source: 'exact',
    data: shaftAt(0.495),
    answer: constant({ 'shaft.fx': 0, 'shaft.fy': 62.80191, 'shaft.mz': -31.50711 }),
  },
  {
    name: 'free disc in a bore',
    source: 'exact',
    data: {
      mesh: around(2),
      bodies: [ball('disc', [0, 0], 0.2, { motion: { free: { density: 1, force: [0.6, 0.8] } } }), bore(2)],
      physics: creeping,
    },
    answer: constant({
      'disc.vx': (0.6 * (log(5) - 0.96 / 1.04)) / (4 * PI),
      'disc.vy': (0.8 * (log(5) - 0.96 / 1.04)) / (4 * PI),
    }),
  },
  {
    name: 'heated cavity, Ra = 10⁵',
    source: 'de Vahl Davis',
    data: {
      mesh: {
        box: [
          [0, 0],
          [1, 1],
        ],
      },
      physics: {
        type: 'navier-stokes',
        viscosity: 0.71,
        gravity: [0, -1],
        heat: { diffusivity: 1, expansion: 0.71e5, boundaries: { xmin: { value: 0.5 }, xmax: { value: -0.5 } } },
      },
    },
    answer: constant({ 'xmin.heat': 4.5216 }),
  },
  {
    name: 'sharp corner',
    source: 'exact',
    data: {
      mesh: around(2),
      bodies: [{ name: 'step', shape: { type: 'box', min: [0, -2], max: [2, 0] } }],
      physics: { type: 'heat', diffusivity: 1 },
      boundaries: { step: { value: 0 }, default: { value: '(x^2 + y^2)^(1/3) * cos(2/3 * atan2(x + y, y - x))' } },
      output: { probes: { near: [-0.02, 0.02] } },
    },
    accuracy: { of: ['near.u'] },
    answer: constant({ 'near.u': 0.0008 ** (1 / 3) }),
  },
  {
    name: 'thin layer, Pe = 200',
    source: 'exact',
    data: {
      mesh: {
        box: [
          [0, 0],
          [1, 0.3],
        ],
      },
      physics: { type: 'heat', diffusivity: 0.005, velocity: [1, 0] },
      boundaries: { xmin: { value: 0 }, xmax: { value: 1 } },
      output: { probes: { layer: [0.995, 0.13] } },
    },
    answer: constant({ 'layer.u': exp(-1) }),
    accuracy: { of: ['layer.u'] },
  },
  {
    name: 'cooling disc',
    source: 'exact',
    data: {
      mesh: around(2),
      bodies: [bore(2)],
      physics: { type: 'heat', diffusivity: 1, initial: 1 },
      boundaries: { bore: { value: 0 } },
      time: { end: 0.2 },
    },
    answer: { integral: (time) => 4 * PI * sum(200, (k) => exp(-(besselZero(k) ** 2) * time) / besselZero(k) ** 2) },
  },
  {
    name: 'moving hole',
    source: 'exact',
    data: {
      mesh: {
        box: [
          [0, 0],
          [3, 2],
        ],
      },
      bodies: [ball('hole', [0.8, 1], 0.3, { motion: { translate: ['1.2*t', '0.3*sin(4*t)'] } })],
      physics: { type: 'heat', diffusivity: 0.05, exact: 'exp(-8*(x - 0.6 - t)^2 - 8*(y - 0.5)^2) * cos(5*t)' },
      time: { end: 1 },
      output: { probes: { side: [1.2, 0.4] } },
    },
    accuracy: { of: ['side.u'] },
    answer: { 'side.u': (time) => exp(-8 * (0.6 - time) ** 2 - 0.08) * cos(5 * time) },
  },
  {
    name: 'pulse between ports',
    source: 'exact',
    data: {
      mesh: {
        box: [
          [0, 0],
          [1, 1],
        ],
      },
      physics: { type: 'navier-stokes', viscosity: 0.02 },
      boundaries: { xmin: { pressure: 'sin(2*pi*t)' }, xmax: 'outflow' },
      time: { end: 2 },
    },
    answer: { 'xmax.flow': pulsatingFlow(0.02, 2 * PI) },
  },
  {
    name: 'plate that starts at once',
    source: 'exact',
    data: {
      mesh: {
        box: [
          [0, -0.13],
          [1, 1],
        ],
      },
      bodies: [{ name: 'plate', shape: { type: 'box', min: [-1, -1], max: [2, 0] } }],
      physics: { type: 'stokes', viscosity: 0.01 },
      boundaries: { plate: { velocity: [1, 0] }, xmin: 'outflow', xmax: 'outflow' },
      time: { end: 1 },
    },
    accuracy: { of: ['plate.fx'] },
    answer: { 'plate.fx': (time) => -Math.sqrt(0.01 / (PI * time)) },
  },
  {
    name: 'whirling shaft',
    source: 'exact',
    data: {
      mesh: around(2),
      bodies: [ball('shaft', [0.25, 0], 0.5, { motion: { translate: ['(cos(t) - 1) / 4', 'sin(t) / 4'] } }), bore(2)],
      // So little inertia that the flow is the steady one at every instant.
      physics: { type: 'stokes', viscosity: 1e5, density: 1e-5 },
      time: { end: 1, steps: 8 },
    },
    answer: { 'shaft.fx': (time) => (138.3366 / 4) * sin(time), 'shaft.fy': (time) => (-138.3366 / 4) * cos(time) },
  },
  {
    name: 'hot sphere in a shell',
    source: 'exact',
    data: {
      ...sphereWith(),
      physics: { type: 'heat', diffusivity: 1 },
      boundaries: { sphere: { value: 1 }, bore: { value: 0 } },
    },
    answer: constant({ integral: ((4 * PI) / (1 / 0.4 - 1)) * ((1 - 0.4 ** 2) / 2 - (1 - 0.4 ** 3) / 3) }),
  },
  {
    name: 'cooling sphere',
    source: 'exact',
    data: {
      mesh: around(3),
      bodies: [bore(3)],
      physics: { type: 'heat', diffusivity: 1, initial: 1 },
      boundaries: { bore: { value: 0 } },
      time: { end: 0.1, steps: 4 },
    },
    answer: { integral: (time) => (8 / PI) * sum(200, (k) => exp(-((k * PI) ** 2) * time) / k ** 2) },
  },
  {
    name: 'sphere that turns',
    source: 'exact',
    data: sphereWith({ rotate: { center: [0, 0, 0], angle: 't' } }),
    answer: constant({ 'sphere.mz': (-8 * PI * 0.4 ** 3) / (1 - 0.4 ** 3) }),
  },
  {
    name: 'sphere that moves',
    source: 'exact',
    data: sphereWith({ translate: ['t', 0, 0] }),
    answer: constant({ 'sphere.fx': -6 * PI * 0.4 * wallFactor(0.4) }),
  },
];
