import { rotate } from '../../src/geometry/motion/rotation.js';
import { minus, norm, scale } from '../../src/geometry/vector.js';
import { cutslab, overrides } from '../lib/cutslab.js';
import { below, type Finding, near, type Result, resultIn, run } from './runs.js';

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

export function light(): Finding[] {
  const [coarse, fine] = [16, 32].map((steps) => run(inTank(0.05), { 'time.steps': steps }).column('disk.vy'));
  const gap = largest(coarse.map((speed, k) => speed - fine[2 * k + 1])) / largest(fine);
  return [below('Disk of density 1/20: relative change of its speed when the step is halved', gap, 1e-2)];
}

export function spring(): Finding[] {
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
  return [near('That disk on a spring: angular frequency', frequency, expected, 3)];
}

export function still(): Finding[] {
  const { column } = run(inTank(1));
  const speeds = ['vx', 'vy', 'wz'].flatMap((name) => column(`disk.${name}`));
  return [below('Neutrally buoyant disk: largest velocity', largest(speeds), 1e-8)];
}

export function brick(): Finding[] {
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
  return [below('Tumbling brick: relative change of its angular momentum', largest(drifts), 1e-5)];
}

export function resumed(): Finding[] {
  const whole = run(inTank(2));
  const { folder } = run(inTank(2), { time: { end: 1.25, steps: 10 } });
  cutslab('resume', folder, '-n', '2', ...overrides({ time: { end: 2, steps: 16 } }));
  const path = ({ column }: Result): number[] => ['x', 'y', 'vx', 'vy', 'wz'].flatMap((name) => column(`disk.${name}`));
  const [unbroken, broken] = [whole, resultIn(folder)].map(path);
  const gap = largest(unbroken.map((value, k) => value - broken[k]));
  return [below('Falling disk, resumed on two ranks: largest difference in place or velocity', gap, 1e-7)];
}
