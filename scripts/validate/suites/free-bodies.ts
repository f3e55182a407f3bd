import { rotate } from '../../../src/geometry/motion/rotation.js';
import { minus, norm, scale } from '../../../src/geometry/vector.js';
import { cutslab, overrides, projectPath } from '../../lib/cutslab.js';
import { type Result, resultIn, run } from '../command.js';
import { atMost, type Finding, near } from '../findings.js';
import type { Suite } from '../validation.js';

const RADIUS = 0.25;
const disk = (free: object): object => ({
  name: 'disk',
  shape: { type: 'ball', center: [0, 0], radius: RADIUS },
  motion: { free },
});
const inTank = (density: number): object => ({
  mesh: {
    box: [
      [-0.9, -1.5],
      [1.1, 1.5],
    ],
    cells: [16, 24],
  },
  bodies: [disk({ density })],
  physics: { type: 'navier-stokes', viscosity: 0.05, gravity: [0, -1] },
  time: { end: 2, steps: 16 },
});
const largest = (values: readonly number[]): number => Math.max(...values.map(Math.abs));

function light(): Finding[] {
  const [coarse, fine] = [16, 32].map((steps) => run(inTank(0.05), { 'time.steps': steps }).column('disk.vy'));
  const gap = largest(coarse.map((speed, k) => speed - fine[2 * k + 1])) / largest(fine);
  return [atMost('Disk of density 1/20: relative change of its speed when the step is halved', gap, 1e-2)];
}

function spring(): Finding[] {
  const [density, stiffness, outer] = [0.05, 10, 0.75];
  const { column } = run({
    mesh: {
      box: [
        [-0.8, -0.8],
        [0.8, 0.8],
      ],
      cells: 24,
    },
    bodies: [
      disk({ density, spring: { translation: stiffness }, velocity: [0, 0.01] }),
      { shape: { type: 'ball', center: [0, 0], radius: outer }, domain: 'inside' },
    ],
    physics: { type: 'navier-stokes', viscosity: 3e-5 },
    time: { end: 2, steps: 40 },
  });
  const [t, y] = [column('t'), column('disk.y')];
  const zeros = y.flatMap((to, k) => (to * y[k - 1] < 0 ? [t[k] - (to * (t[k] - t[k - 1])) / (to - y[k - 1])] : []));
  const added = (outer ** 2 + RADIUS ** 2) / (outer ** 2 - RADIUS ** 2);
  const expected = Math.sqrt(stiffness / (Math.PI * RADIUS ** 2 * (density + added)));
  const frequency = (Math.PI * (zeros.length - 1)) / (zeros.at(-1)! - zeros[0]);
  return [near('That disk on a spring: angular frequency', frequency, expected, 0.03)];
}

function still(): Finding[] {
  const { column } = run(inTank(1));
  const speeds = ['vx', 'vy', 'wz'].flatMap((name) => column(`disk.${name}`));
  return [atMost('Neutrally buoyant disk: largest velocity', largest(speeds), 1e-8)];
}

function brick(): Finding[] {
  const [half, spin] = [
    [0.4, 0.3, 0.2],
    [0.3, 1, 0.2],
  ];
  const { column } = run({
    mesh: {
      box: [
        [-1, -1, -1],
        [1, 1, 1],
      ],
      cells: 6,
    },
    bodies: [
      {
        name: 'brick',
        shape: { type: 'box', min: scale(-1, half), max: half },
        motion: { free: { density: 1, spin } },
      },
    ],
    physics: { type: 'stokes', viscosity: 0.1, density: 1e-9 },
    time: { end: 4, steps: 20 },
    method: { timeOrder: 0 },
  });
  const momentum = (turn: number[], angular: number[]): number[] =>
    rotate(
      turn,
      rotate(scale(-1, turn), angular).map((part, k) => part * (norm(half) ** 2 - half[k] ** 2)),
    );
  const at = (kind: string, row: number): number[] => [...'xyz'].map((axis) => column(`brick.${kind}${axis}`)[row]);
  const first = momentum([0, 0, 0], spin);
  const drifts = column('t').map((_, row) => norm(minus(momentum(at('r', row), at('w', row)), first)) / norm(first));
  return [atMost('Tumbling brick: relative change of its angular momentum', largest(drifts), 1e-5)];
}

function resumed(): Finding[] {
  const whole = run(inTank(2));
  const { folder } = run(inTank(2), { time: { end: 1.25, steps: 10 } });
  cutslab('resume', folder, '-n', '2', ...overrides({ time: { end: 2, steps: 16 } }));
  const path = ({ column }: Result): number[] => ['x', 'y', 'vx', 'vy', 'wz'].flatMap((name) => column(`disk.${name}`));
  const [unbroken, broken] = [whole, resultIn(folder)].map(path);
  const gap = largest(unbroken.map((value, k) => value - broken[k]));
  return [atMost('Falling disk, resumed on two ranks: largest difference in place or velocity', gap, 1e-7)];
}

function turning(): Finding[] {
  const { column } = run(projectPath('jobs/turning-cylinder.yaml'));
  return [
    near('Turning cylinder: ω D / (2U)', Math.abs(column('cylinder.wz')[0]) / 4, 0.00126293, 0.03),
    near('Turning cylinder: drag coefficient', 500 * column('cylinder.fx')[0], 5.579558, 0.01),
    near('Turning cylinder: lift coefficient', 500 * column('cylinder.fy')[0], 0.0047141, 0.03),
  ];
}

function settlingSphere(): Finding[] {
  const fluids = [
    { rho: 962, mu: 0.113, end: 1.3, speed: 0.087 },
    { rho: 960, mu: 0.058, end: 0.95, speed: 0.122 },
  ];
  return fluids.map(({ rho, mu, end, speed }) => {
    const { column } = run(projectPath('jobs/settling-sphere.yaml'), { parameters: { rho, mu }, 'time.end': end });
    return near(`Top speed in m/s, at ${mu} Pa s`, -Math.min(...column('sphere.vz')), speed, 0.05);
  });
}

const page = 'validation-moving.md';

export default {
  free: {
    about: 'bodies that the flow moves',
    page,
    run: () => [turning, light, spring, still, brick, resumed].flatMap((check) => check()),
  },
  'settling-sphere': { about: 'top speeds against an experiment', page, run: settlingSphere },
} satisfies Suite;
