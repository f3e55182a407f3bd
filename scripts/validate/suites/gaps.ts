// Narrow gaps, against exact solutions of creeping flow and a body-fitted gear pump.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { CaseSource } from '../../../src/case/case.js';
import { readCaseFile } from '../../../src/case/load.js';
import { massProperties } from '../../../src/geometry/mass.js';
import { pumpGear } from '../../parts/pump.js';
import { atLeast, atMost, type Finding, findings, near, percent } from '../findings.js';
import { inline, job, solve, type Solved } from '../solve.js';
import type { Suite } from '../validation.js';

const page = 'gaps.md';

/**
 * By its offset, the loads on a shaft of radius 0.5 in a bore of radius 1, from the series in bipolar coordinates: the drag
 * per speed along the offset and across it, and the lift and the torque per spin.
 */
const SHAFT = new Map([
  [0.25, { along: 196.7387, across: 138.3366, lift: 6.916832, torque: 5.00598 }],
  [0.45, { along: 1351.838, across: 218.4466, lift: 19.6602, torque: 10.21122 }],
  [0.495, { along: 38182.09, across: 634.3627, lift: 62.80191, torque: 31.50711 }],
  [0.4995, { along: 1193671, across: 1988.823, lift: 198.6834, torque: 99.37484 }],
]);
/** By the gap over the radius: a sphere's drag towards a wall, over Stokes's (Brenner 1961). */
const BRENNER = new Map([
  [0.1, 11.4592],
  [0.02, 51.7607],
  [0.01, 101.896],
]);
/** Of the shaft's offset, so that the gap lies along no line of the grid. */
const ANGLE = 0.6;

const CREEPING = { type: 'stokes', viscosity: 1e5, density: 1e-5 };

const largest = (values: readonly number[]): number => Math.max(...values.map(Math.abs));
const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;
const ball = (center: number[], radius: number, segments: number): object => ({
  type: 'ball',
  center,
  radius,
  segments,
});
const centerAt = (offset: number): number[] => [offset * Math.cos(ANGLE), offset * Math.sin(ANGLE)];

function shaftInBore(offset: number, motion: object, time?: object): CaseSource {
  return inline({
    mesh: {
      box: [
        [-1.1, -1.1],
        [1.1, 1.1],
      ],
      cells: 44,
    },
    bodies: [
      { name: 'bore', shape: ball([0, 0], 1, 4096), domain: 'inside' },
      { name: 'shaft', shape: ball(centerAt(offset), 0.5, 2048), motion },
    ],
    physics: CREEPING,
    time,
  });
}

/** The shaft's force at a row, along a direction and across it. */
function forceAt({ column }: Solved<unknown>, row: number, angle: number): [number, number] {
  const [x, y] = [column('shaft.fx')[row], column('shaft.fy')[row]];
  return [x * Math.cos(angle) + y * Math.sin(angle), y * Math.cos(angle) - x * Math.sin(angle)];
}

async function steadyShaft(offset: number): Promise<Finding[]> {
  const { along, across, lift, torque } = SHAFT.get(offset)!;
  const towards = (angle: number): object => ({ translate: [`${Math.cos(angle)} * t`, `${Math.sin(angle)} * t`] });
  const closing = await solve(shaftInBore(offset, towards(ANGLE)));
  const passing = await solve(shaftInBore(offset, towards(ANGLE + Math.PI / 2)));
  const spinning = await solve(shaftInBore(offset, { rotate: { center: centerAt(offset), angle: 't' } }));
  return findings(
    `offset ${offset}`,
    spinning,
    near('drag, closing', -forceAt(closing, 0, ANGLE)[0], along, 0.005),
    near('drag, passing', -forceAt(passing, 0, ANGLE)[1], across, 0.005),
    near('lift, spinning', forceAt(spinning, 0, ANGLE)[1], lift, 0.005),
    near('torque, spinning', -spinning.last('shaft.mz'), torque, 0.005),
  );
}

async function whirl(offset: number, tolerance: number): Promise<Finding[]> {
  const { across, lift } = SHAFT.get(offset)!;
  const translate = ['cos', 'sin'].map((wave) => `${offset} * (${wave}(${ANGLE} + t) - ${wave}(${ANGLE}))`);
  const run = await solve(shaftInBore(offset, { translate }, { end: 1, steps: 40 }));
  const misses = run.column('t').map((time, row) => {
    const [outward, onward] = forceAt(run, row, ANGLE + time);
    return Math.hypot(outward, onward + across * offset) / (across * offset);
  });
  const torques = run.column('shaft.mz').map((torque) => torque / (lift * offset) - 1);
  return findings(
    `offset ${offset}`,
    run,
    atMost('largest error of the force', largest(misses), tolerance, percent),
    atMost('largest error of the torque', largest(torques), tolerance, percent),
  );
}

/** A long bearing with a clearance of a 500th of its radius, in metres, against Sommerfeld's solution. */
async function journalBearing(): Promise<Finding[]> {
  const [radius, clearance, share] = [0.025, 5e-5, 0.7];
  const center = centerAt(share * clearance);
  const run = await solve(
    inline({
      mesh: {
        box: [
          [-0.027, -0.027],
          [0.028, 0.028],
        ],
        cells: 24,
      },
      bodies: [
        { name: 'bore', shape: ball([0, 0], radius + clearance, 4096), domain: 'inside' },
        { name: 'shaft', shape: ball(center, radius, 4096), motion: { rotate: { center, angle: 't' } } },
      ],
      physics: CREEPING,
    }),
  );
  const factor = (4 * Math.PI * radius ** 3) / (clearance * (2 + share ** 2) * Math.sqrt(1 - share ** 2));
  return findings(
    'journal bearing',
    run,
    near('load', forceAt(run, 0, ANGLE)[1], (3 * factor * share) / clearance, 0.005),
    near('torque', -run.last('shaft.mz'), factor * (1 + 2 * share ** 2), 0.005),
  );
}

/** A mouth with one wall that goes on is half of a slit in a thick wall, and resists as this share of the gap's width does. */
const MOUTH = 0.85;

/** A piston drives the fluid of a closed cylinder back through its clearance, which is a 40th of a cell. */
async function dashpot(): Promise<Finding[]> {
  const [half, length, gap] = [1, 1, 0.005];
  const piston = { type: 'box', min: [2, gap - half], max: [2 + length, half - gap] };
  const run = await solve(
    inline({
      mesh: {
        box: [
          [0, -1.1],
          [5, 1.12],
        ],
        cells: [25, 11],
      },
      bodies: [
        { name: 'cylinder', shape: { type: 'box', min: [0.23, -half], max: [6, half] }, domain: 'inside' },
        { name: 'piston', shape: piston, motion: { translate: ['-t', 0] } },
      ],
      physics: CREEPING,
      boundaries: { xmax: 'outflow' },
      time: { end: 1, steps: 8 },
    }),
  );
  const force = (24 * (half - gap / 2) ** 2 * (length + 2 * MOUTH * gap)) / gap ** 3;
  const misses = run.column('piston.fx').map((found) => found / force - 1);
  return findings('dashpot', run, atMost('largest error of the force', largest(misses), 0.01, percent));
}

/** A plate of half-width 1 closes on a floor at unit speed. Both are turned by `angle`, and the cells are 0.25 wide. */
async function squeezedPlate(gap: number, angle: number): Promise<Finding[]> {
  const rotate = { center: [0, 0], angle };
  const translate = [`t * ${Math.sin(angle)}`, `-t * ${Math.cos(angle)}`];
  const run = await solve(
    inline({
      mesh: {
        box: [
          [-2, -1],
          [2, 1.5],
        ],
        cells: [16, 10],
      },
      bodies: [
        {
          name: 'plate',
          shape: { type: 'box', min: [-1.03, 0.1 + gap], max: [0.97, 0.8] },
          motion: { rotate, translate },
        },
        { name: 'floor', shape: { type: 'box', min: [-3, -3], max: [3, 0.1] }, motion: { rotate } },
      ],
      physics: CREEPING,
      boundaries: { xmin: 'outflow', xmax: 'outflow', ymax: 'outflow' },
    }),
  );
  const force = (8 * (1 + 3 * MOUTH * gap)) / gap ** 3;
  return findings(`plate, gap ${gap}, angle ${angle}`, run, near('force', run.last('plate.power'), force, 0.02));
}

/** The same for a quarter of a disk of radius 1, whose force Stefan found. */
async function squeezedDisk(gap: number): Promise<Finding[]> {
  const disk = { type: 'cylinder', from: [0, 0, gap], to: [0, 0, 0.6], radius: 1, segments: 128 };
  const run = await solve(
    inline({
      mesh: {
        box: [
          [0, 0, -0.1],
          [1.5, 1.5, 0.9],
        ],
        cells: [6, 6, 4],
      },
      bodies: [
        { name: 'disk', shape: disk, motion: { translate: [0, 0, '-t'] } },
        { name: 'floor', shape: { type: 'box', min: [-1, -1, -1], max: [3, 3, 0] } },
      ],
      physics: CREEPING,
      boundaries: { xmin: 'slip', ymin: 'slip', xmax: 'outflow', ymax: 'outflow', zmax: 'outflow' },
    }),
  );
  const force = (1.5 * Math.PI * (1 + 4 * MOUTH * gap)) / gap ** 3;
  return findings(`disk, gap ${gap}`, run, near('force', 4 * run.last('disk.fz'), force, 0.05));
}

/** The same shaft in 3D, between two walls that slip. */
async function shaftIn3D(offset: number): Promise<Finding[]> {
  const { lift, torque } = SHAFT.get(offset)!;
  const [center, length] = [centerAt(offset), 0.6];
  const cylinder = (at: number[], radius: number): object => ({
    type: 'cylinder',
    from: [...at, -1],
    to: [...at, 2],
    radius,
    segments: 512 * radius,
  });
  const spin = { rotate: { center: [...center, 0], axis: [0, 0, 1], angle: 't' } };
  const run = await solve(
    inline({
      mesh: {
        box: [
          [-1.1, -1.12, 0],
          [1.13, 1.1, length],
        ],
        cells: [11, 11, 3],
      },
      bodies: [
        { name: 'bore', shape: cylinder([0, 0], 1), domain: 'inside' },
        { name: 'shaft', shape: cylinder(center, 0.5), motion: spin },
      ],
      physics: CREEPING,
      boundaries: { zmin: 'slip', zmax: 'slip' },
    }),
  );
  return findings(
    `3D shaft, offset ${offset}`,
    run,
    near('lift', forceAt(run, 0, ANGLE)[1] / length, lift, 0.02),
    near('torque', -run.last('shaft.mz') / length, torque, 0.02),
  );
}

/** A sphere of radius 1 on cells of 0.5: a quarter of it between two planes of symmetry, or all of it, off the grid's lines. */
async function sphereAtWall(gap: number, isWhole: boolean): Promise<Finding[]> {
  const low = isWhole ? [-2.87, -3.19, 0] : [0, 0, 0];
  const cells = isWhole ? [12, 12, 8] : [8, 8, 10];
  const side = isWhole ? 'outflow' : 'slip';
  const run = await solve(
    inline({
      mesh: { box: [low, low.map((from, axis) => from + cells[axis] / 2)], cells },
      bodies: [{ name: 'ball', shape: ball([0, 0, 1 + gap], 1, 256), motion: { translate: [0, 0, '-t'] } }],
      physics: CREEPING,
      boundaries: { xmin: side, ymin: side, xmax: 'outflow', ymax: 'outflow', zmax: 'outflow' },
    }),
  );
  const drag = ((isWhole ? 1 : 4) * run.last('ball.fz')) / (6 * Math.PI);
  return findings(
    `gap ${gap}, ${isWhole ? 'whole' : 'a quarter'}`,
    run,
    near("drag over Stokes's", drag, BRENNER.get(gap)!, 0.02),
  );
}

/** The most by which the power of some bodies exceeds the dissipation, as a share of that. */
function imbalanceOf({ column }: Solved<unknown>, bodies: readonly string[]): number {
  const powers = bodies.map((body) => column(`${body}.power`));
  return largest(
    column('dissipation').map((loss, row) => powers.reduce((sum, power) => sum + power[row], 0) / loss - 1),
  );
}

async function gearPump(casePath: string, referencePath: string): Promise<Finding[]> {
  const reference: Record<string, number>[] = parse(readFileSync(referencePath), { columns: true, cast: true });
  const run = await solve(readCaseFile(casePath, []));
  const rows = reference.map(({ t }) => run.column('t').findIndex((time) => Math.abs(time - t) < 1e-6));
  const errorOf = (name: string): number =>
    largest(reference.map((wanted, k) => run.column(name)[rows[k]] - wanted[name])) /
    largest(reference.map((wanted) => wanted[name]));
  const loads = Object.keys(reference[0]).filter((name) => /\.(f[xy]|mz)$/.test(name));
  return findings(
    '20 steps',
    run,
    atMost('largest error of a load, over its peak', largest(loads.map(errorOf)), 0.02, percent),
    atMost('largest error of the flow', errorOf('xmax.flow'), 0.01, percent),
    atMost('power against dissipation, at the worst step', imbalanceOf(run, ['driver', 'driven']), 0.02, percent),
  );
}

/** The pump of `jobs/gear-pump.yaml` in creeping flow with no rise of pressure, in 2D and as the half beside its middle plane. */
async function gearPumpIn3D(): Promise<Finding[]> {
  const halfWidth = 0.004;
  const shared = [
    'parameters.rise=0',
    'physics={type: stokes, viscosity: 1e3, density: 1e-3}',
    'time={end: 2*pi/teeth/speed, steps: 4}',
  ];
  const turn = (y: number, angle: string): string =>
    `{rotate: {center: [0, ${y}, 0], axis: [0, 0, 1], angle: ${angle}}}`;
  const flat = await solve(job('gear-pump', ...shared, 'mesh.cells=[22, 31]'));
  const run = await solve(
    job(
      'gear-pump',
      ...shared,
      'mesh={box: [[-0.022, -0.031, 0], [0.022, 0.031, 0.0045]], cells: [22, 31, 2], refine: {gaps: 2}}',
      'bodies.1.offset=[0, 0.014, 0]',
      'bodies.2.offset=[0, -0.014, 0]',
      `bodies.1.motion=${turn(0.014, '-speed*t')}`,
      `bodies.2.motion=${turn(-0.014, 'speed*t + pi/teeth')}`,
      'boundaries.zmin=slip',
    ),
    1,
    (_, { warnings }) => Number(warnings.has('gap')),
  );
  // Each gear's end shears its clearance, which takes μ ω² J / g for an end whose polar moment is J.
  const [speed, clearance] = [(1500 * 2 * Math.PI) / 60, 0.15e-3];
  const polarMoment = (1e-12 * massProperties(pumpGear()).inertia[2][2]) / (2000 * halfWidth);
  const endFilm = (speed ** 2 * polarMoment) / clearance;
  const powerOf = ({ column }: Solved<unknown>): number => mean(column('upper.power')) + mean(column('lower.power'));
  const flowOf = ({ column }: Solved<unknown>): number => mean(column('xmax.flow'));
  return findings(
    'one tooth in 4 steps',
    run,
    near('mean flow, over that in 2D', flowOf(run) / (halfWidth * flowOf(flat)), 1, 0.05),
    near('mean power, in W', powerOf(run), halfWidth * powerOf(flat) + 2 * endFilm, 0.1),
    atLeast('warnings of a gap', run.watched[0].at(-1)!, 1),
  );
}

async function inTurn(...runs: (() => Promise<Finding[]>)[]): Promise<Finding[]> {
  const found: Finding[] = [];
  for (const run of runs) found.push(...(await run()));
  return found;
}

export default {
  shaft: {
    about: 'a shaft in a bore, down to a gap of a hundredth of a cell',
    page,
    run: () => inTurn(...[...SHAFT.keys()].map((offset) => () => steadyShaft(offset))),
  },
  whirl: {
    about: 'the same shaft as it whirls, at every step',
    page,
    run: () =>
      inTurn(
        () => whirl(0.495, 0.01),
        () => whirl(0.4995, 0.02),
      ),
  },
  films: {
    about: 'a journal bearing, a dashpot, and the shaft in 3D',
    page,
    run: () => inTurn(journalBearing, dashpot, () => shaftIn3D(0.495)),
  },
  squeeze: {
    about: 'flat walls that close',
    page,
    run: () =>
      inTurn(
        () => squeezedPlate(0.01, 0),
        () => squeezedPlate(0.01, 0.3),
        () => squeezedPlate(0.002, 0.3),
        () => squeezedDisk(0.02),
      ),
  },
  brenner: {
    about: 'a sphere that nears a wall',
    page,
    run: () =>
      inTurn(...[...BRENNER.keys()].map((gap) => () => sphereAtWall(gap, false)), () => sphereAtWall(0.01, true)),
  },
  'gear-pump': {
    about: 'loads and flow against body-fitted runs',
    page,
    data: ['cases/gear-pump.json', 'reference/gear-pump.csv'],
    run: gearPump,
  },
  'gear-pump-3d': {
    about: 'the flow of a pump with end clearances, through the passage of a tooth',
    page,
    run: gearPumpIn3D,
  },
} satisfies Suite;
