import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { shapeSurface } from '../../../src/geometry/shapes.js';
import { vertexOf } from '../../../src/geometry/surface.js';
import { range } from '../../../src/support/arrays.js';
import { run, SCRATCH } from '../command.js';
import { converging, type Finding } from '../findings.js';
import type { Suite } from '../validation.js';

const LEVELS = [8, 16, 32];
const RADIUS = 0.4;
const BOX = [
  [-0.95, -1.02],
  [1.05, 0.98],
];
const DISPLACEMENT = ['swell*x', 'swell*y'];

const pulsatingDisk = (cells: number): object => ({
  parameters: { swell: '0.2*sin(pi*t)', outflow: `${RADIUS}^2 * (1 + swell) * 0.2*pi*cos(pi*t) / (x^2 + y^2)` },
  mesh: { box: BOX, cells },
  bodies: [
    {
      name: 'disk',
      shape: { type: 'ball', center: [0, 0], radius: RADIUS, segments: 2048 },
      motion: { displacement: DISPLACEMENT },
    },
  ],
  time: { end: 0.25, steps: cells / 4 },
  method: { timeOrder: 2 },
});

function pulsating(): Finding[] {
  const study = (changes: Record<string, unknown>): ReturnType<typeof run>[] =>
    LEVELS.map((cells) => run(pulsatingDisk(cells), changes));
  const flow = (velocity: string[]): object => ({
    type: 'navier-stokes',
    viscosity: 0.1,
    exact: { velocity, pressure: 'x*y*t' },
  });
  const heat = study({ physics: { type: 'heat', diffusivity: 1, exact: 'cos(t) * sin(2*x) * cos(y)' } });
  const given = study({ physics: flow(['cos(t) * sin(2*x) * cos(2*y)', '-cos(t) * cos(2*x) * sin(2*y)']) });
  const driven = study({ physics: flow(['outflow*x', 'outflow*y']), boundaries: { disk: 'wall' } });
  const volume = 4 - Math.PI * (RADIUS * (1 + 0.2 * Math.SQRT1_2)) ** 2;
  return [
    converging(
      'Heat: L² error',
      heat.map(({ errors }) => errors.l2),
      2.7,
    ),
    converging(
      'Flow with exact boundary values: L² error',
      given.map(({ errors }) => errors.l2),
      2.7,
    ),
    converging(
      'Flow that the wall drives: L² error',
      driven.map(({ errors }) => errors.l2),
      1.8,
    ),
    converging(
      'Volume of the domain: error',
      heat.map(({ column }) => Math.abs(column('volume').at(-1)! - volume)),
      1.8,
    ),
  ];
}

/** An OBJ file of the pulsating disk at a time, as a cylinder. */
function writeFrame(time: number): string {
  const radius = RADIUS * (1 + 0.2 * Math.sin(Math.PI * time));
  const surface = shapeSurface({ type: 'cylinder', from: [0, 0, 0], to: [0, 0, 1], radius, segments: 64 });
  const { vertices, facets } = surface;
  const lines = [
    ...range(vertices.length / 3).map((vertex) => `v ${vertexOf(surface, vertex).join(' ')}`),
    ...range(facets.length / 3).map(
      (k) =>
        `f ${facets
          .slice(3 * k, 3 * k + 3)
          .map((vertex) => vertex + 1)
          .join(' ')}`,
    ),
  ];
  const path = join(SCRATCH, `frame-${time}.obj`);
  writeFileSync(path, lines.join('\n'));
  return path;
}

function frames(): Finding[] {
  const forces = (body: object): number[] =>
    run(pulsatingDisk(12), {
      bodies: [{ name: 'disk', ...body }],
      physics: { type: 'navier-stokes', viscosity: 0.1 },
      boundaries: { xmax: 'outflow' },
      time: { end: 2.4, steps: 13 },
    }).column('disk.fx');
  const reference = forces({ file: writeFrame(0), motion: { displacement: DISPLACEMENT } });
  const errors = LEVELS.map((count) => {
    const times = range(count).map((k) => (2 * k) / count);
    const sampled = forces({ motion: { frames: { files: times.map(writeFrame), times, period: 2 } } });
    return Math.hypot(...sampled.map((force, k) => force - reference[k])) / Math.hypot(...reference);
  });
  return [
    converging('8, 16 and 32 frames per period: relative difference from the formula, in the force', errors, 1.8),
  ];
}

const page = 'validation-moving.md';

export default {
  deforming: { about: 'orders around a pulsating disk', page, run: () => [...pulsating(), ...frames()] },
} satisfies Suite;
