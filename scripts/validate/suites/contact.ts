import { range } from '../../../src/support/arrays.js';
import { cutslab, overrides, projectPath } from '../../lib/cutslab.js';
import { type Result, resultIn, run } from '../command.js';
import { atLeast, atMost, type Finding, near, percent } from '../findings.js';
import type { Suite } from '../validation.js';

const boxOf = (...high: number[]): number[][] => [high.map(() => 0), high];
const ball = (name: string, center: number[], radius: number, free: object, segments?: number): object => ({
  name,
  shape: { type: 'ball', center, radius, segments },
  motion: { free },
});
const last = ({ column }: Result, name: string): number => column(name).at(-1)!;
const largest = (values: readonly number[]): number => Math.max(...values.map(Math.abs));

function valueAt({ column }: Result, name: string, time: number): number {
  const [times, values] = [column('t'), column(name)];
  const k = times.findIndex((t) => t >= time);
  return values[k] + ((values[k - 1] - values[k]) * (times[k] - time)) / (times[k] - times[k - 1]);
}

/** The slope falls by 3 in 4. */
const [SINE, COSINE] = [0.6, 0.8];
const GRAVITY = 9.81;
const SLOPE_TIME = 0.25;

/** A point at a distance down the slope, and a height above it. */
const onSlope = (down: number, above: number): number[] => [
  COSINE * down + SINE * above,
  0.11 - SINE * down + COSINE * above,
];

/** Of steel, in air. */
const slopeWith = (shape: object, friction: number): object => ({
  mesh: { box: boxOf(0.2, 0.13), cells: [20, 13] },
  bodies: [
    { name: 'it', shape, motion: { free: { density: 8000 } } },
    { shape: { type: 'polygon', points: [onSlope(-0.025, 0), onSlope(0.2, 0), [-0.02, -0.01]] } },
  ],
  physics: { type: 'navier-stokes', viscosity: 1.5e-5, density: 1.2, gravity: [0, -GRAVITY] },
  contact: { friction },
  time: { end: SLOPE_TIME, steps: 10 },
});

function block(): Finding[] {
  const points = [onSlope(0.04, 0), onSlope(0.08, 0), onSlope(0.08, 0.015), onSlope(0.04, 0.015)];
  const speedAt = (friction: number): number =>
    last(run(slopeWith({ type: 'polygon', points }, friction)), 'it.vx') / COSINE;
  const coulomb = (friction: number): number => GRAVITY * (SINE - friction * COSINE) * SLOPE_TIME;
  return [
    ...[0.5, 0.74].map((friction) =>
      near(`Block at a friction of ${friction}: final speed in m/s`, speedAt(friction), coulomb(friction), 0.01),
    ),
    atMost('Block at a friction of 0.76: final speed in m/s', Math.abs(speedAt(0.76)), 1e-5),
  ];
}

function rolling(): Finding[] {
  const radius = 0.015;
  const slope = slopeWith({ type: 'ball', center: onSlope(0.04, radius), radius }, 0.5);
  const timeUpTo = (steps: number): object => ({ time: { end: 0.015 * steps, steps } });
  const whole = run(slope, { ...timeUpTo(12) });
  const { folder } = run(slope, { ...timeUpTo(6) });
  cutslab('resume', folder, '-n', '3', ...overrides({ ...timeUpTo(12) }));
  const speed = (2 / 3) * GRAVITY * SINE * last(whole, 't');
  const difference = last(resultIn(folder), 'it.vx') / last(whole, 'it.vx') - 1;
  return [
    near('Rolling disk: final speed in m/s', last(whole, 'it.vx') / COSINE, speed, 0.01),
    near('Rolling disk: final spin times radius', -radius * last(whole, 'it.wz'), speed, 0.01),
    atMost('The same, resumed on three ranks: relative change of that speed', Math.abs(difference), 1e-4),
  ];
}

/** Reynolds's equation gives a disk of radius R at the gap g the drag 3 √2 π μ V (R / g)^(3/2). */
function film(): Finding[] {
  const [radius, from, to, force] = [0.25, 0.004, 0.001, 400];
  const end = (6 * Math.SQRT2 * Math.PI * radius ** 1.5 * (to ** -0.5 - from ** -0.5)) / force;
  return [0, 2, 4, 7].map((gaps) => {
    const result = run({
      mesh: { box: boxOf(1.25, 1), cells: [10, 8], refine: { gaps } },
      bodies: [ball('disk', [0.6, radius + from], radius, { density: 1, force: [0, -force] })],
      physics: { type: 'stokes', viscosity: 1 },
      boundaries: { ymax: 'outflow' },
      time: { end, steps: 8 },
    });
    const share = percent(Math.abs(last(result, 'disk.lubrication.fy')) / force);
    const quantity = `Final gap with \`gaps: ${gaps}\`, where lubrication bears ${share} of the force`;
    return near(quantity, last(result, 'disk.y') - radius, to, 0.1);
  });
}

/** The ball would touch its seat at x = 16.4 mm, in two places that are 3.6 mm apart. */
function checkValve(): Finding[] {
  const { column } = run(projectPath('jobs/check-valve.yaml'));
  const [flow, seat] = [column('xmax.flow'), column('ball.contact.fx')];
  const shutRows = range(flow.length).filter((k) => seat[k] > 0 && seat[k - 1] > 0 && seat[k - 2] > 0);
  const leak = largest(shutRows.map((k) => flow[k])) / Math.max(...flow);
  const lowest = shutRows.reduce((a, b) => (column('xmin.pressure')[b] < column('xmin.pressure')[a] ? b : a));
  return [
    atMost('Flow while it is shut, over the greatest flow', leak, 1e-3),
    near('Force of the seat at the lowest pressure, in N/m', seat[lowest], 0.2 + 400 * 0.0036, 0.02),
    atLeast('Least distance of the ball from its seat, in µm', 1e6 * (Math.min(...column('ball.x')) - 0.0164), 0),
  ];
}

function heap(): Finding[] {
  const [count, columns, width, density, gravity] = [50, 10, 13.6, 3, 10];
  const names = range(count).map((k) => `disk${k}`);
  // Loose rows, shifted against each other and a little out of line.
  const startOf = (k: number, row = Math.floor(k / columns)): number[] => [
    0.75 + 1.3 * (k % columns) + 0.4 * (row % 2) + 0.03 * (((7 * k) % 5) - 2),
    0.7 + 1.15 * row,
  ];
  const result = run({
    mesh: { box: boxOf(width, 6.3), cells: [41, 19], refine: { gaps: 0 } },
    bodies: names.map((name, k) => ball(name, startOf(k), 0.5, { density }, 64)),
    physics: { type: 'navier-stokes', viscosity: 0.05, gravity: [0, -gravity] },
    boundaries: { ymax: 'outflow' },
    contact: { friction: 0.3, roughness: 0.02 },
    time: { end: 40, steps: 160 },
    method: { timeOrder: 0 },
  });
  const [x, y, vx, vy] = ['x', 'y', 'vx', 'vy'].map((part) => names.map((name) => result.column(`${name}.${part}`)));
  const rows = range(result.column('t').length);
  const gapsIn = (row: number): number[] =>
    names.flatMap((_, i) => [
      ...[x[i][row], width - x[i][row], y[i][row]].map((toWall) => toWall - 0.5),
      ...range(i).map((j) => Math.hypot(x[i][row] - x[j][row], y[i][row] - y[j][row]) - 1),
    ]);
  const speeds = rows.map((row) => largest(names.map((_, i) => Math.hypot(vx[i][row], vy[i][row]))));
  const borne = names.reduce((sum, name) => sum + last(result, `${name}.contact.fy`), 0);
  const weight = count * 8 * Math.sin(Math.PI / 32) * (density - 1) * gravity;
  return [
    atLeast(
      'Least gap at any time, in roughnesses',
      Math.min(...rows.map((row) => Math.min(...gapsIn(row)))) / 0.02,
      0.5,
    ),
    atMost('Greatest speed at the end, over that at any time', speeds.at(-1)! / largest(speeds), 0.01),
    near('Force of the walls on the heap, against its weight under water', borne, weight, 0.02),
  ];
}

const SPHERE_RADIUS = 1 / 12;

/** On so many base cells across the tank. Gives the gap between the two spheres at each row too. */
function twoSpheres(across: number, steps: number): Result & { gaps: number[] } {
  const sphere = (name: string, center: number[]): object => ball(name, center, SPHERE_RADIUS, { density: 1.14 }, 96);
  const result = run({
    mesh: { box: boxOf(1, 1, 4), cells: [across, across, 4 * across], refine: { levels: 3, distance: 0.04, gaps: 0 } },
    bodies: [sphere('upper', [0.5033, 0.5, 3.5]), sphere('lower', [0.5, 0.5, 3.16])],
    physics: { type: 'navier-stokes', viscosity: 0.01, gravity: [0, 0, -980] },
    time: { end: 0.015 * steps, steps },
  });
  const { column } = result;
  const gaps = column('t').map((_, k) => {
    const apart = [...'xyz'].map((axis) => column(`upper.${axis}`)[k] - column(`lower.${axis}`)[k]);
    return Math.hypot(...apart) - 2 * SPHERE_RADIUS;
  });
  return { ...result, gaps };
}

function approach(): Finding[] {
  const result = twoSpheres(6, 23);
  const { column, gaps } = result;
  const times = column('t');
  const speeds = column('upper.vz').map((velocity) => -velocity);
  // The film slows the last of their approach, so they are taken to strike when they would at the speed before that.
  const fastest = speeds.findIndex((speed, k) => speeds[k + 1] < speed);
  const strike = times[fastest] + gaps[fastest] / (speeds[fastest] + column('lower.vz')[fastest]);
  return [
    near('Speed of the upper one at t = 0.102', -valueAt(result, 'upper.vz', 0.102), 3.99, 0.05),
    near('The same at t = 0.235', -valueAt(result, 'upper.vz', 0.235), 6.23, 0.05),
    near('Its top speed before they strike', speeds[fastest], 7.5, 0.05),
    near('The time at which they strike', strike, 0.326, 0.05),
  ];
}

function tumbling(): Finding[] {
  const result = twoSpheres(5, 48);
  return [
    atLeast('How far they are apart at the end, in diameters', result.gaps.at(-1)! / (2 * SPHERE_RADIUS), 0.1),
    ...['upper', 'lower'].map((name) =>
      near(`Final height of the ${name} one`, last(result, `${name}.z`), SPHERE_RADIUS, 0.005),
    ),
  ];
}

const page = 'contact.md';

export default {
  slope: { about: 'a block and a disk on a slope', page, run: () => [...block(), ...rolling()] },
  film: { about: 'a disk that squeezes out a film, on the mesh and below it', page, run: film },
  'check-valve': { about: 'a ball that opens and shuts a passage', page, run: checkValve },
  heap: { about: '50 disks that settle and come to rest', page, run: heap },
  'two-spheres': { about: 'one sphere that falls into the wake of another', page, run: approach },
  tumbling: { about: 'the two spheres, on to the floor', page, run: tumbling },
} satisfies Suite;
