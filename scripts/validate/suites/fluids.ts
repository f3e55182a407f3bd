import { atMost, type Finding, findings, near } from '../findings.js';
import { inline, solve } from '../solve.js';
import type { Suite } from '../validation.js';

const circle = (radius: number): object => ({ type: 'ball', center: [0, 0], radius });
const turning = (angle: string): object => ({ rotate: { center: [0, 0], angle } });

/** A round tank of radius 1, with a body in it. */
const tank = (cells: number, body: object): object => ({
  mesh: { box: [-1.05, 1.05].map((end) => [end, end]), cells },
  bodies: [{ name: 'tank', domain: 'inside', shape: circle(1) }, body],
});

async function powerLaw(): Promise<Finding[]> {
  const found: Finding[] = [];
  for (const n of [0.3, 0.5, 0.8, 1.5]) {
    const solved = await solve(
      inline({
        ...tank(24, { name: 'shaft', shape: circle(0.5), motion: turning('t') }),
        physics: { type: 'stokes', viscosity: `shear^(${n} - 1)` },
      }),
    );
    const exact = 2 * Math.PI * (2 / n / (2 ** (2 / n) - 1)) ** n;
    found.push(...findings(`n = ${n}`, solved, near('torque', -solved.last('shaft.mz'), exact, 0.002)));
  }
  return found;
}

async function stirredDye(): Promise<Finding[]> {
  const paddle = { type: 'box', min: [-0.6, -0.08], max: [0.6, 0.08] };
  const solved = await solve(
    inline({
      ...tank(12, { name: 'paddle', shape: paddle, motion: turning('2*pi*t') }),
      physics: { type: 'navier-stokes', viscosity: 0.02, scalars: { dye: { diffusivity: 1e-3, initial: 'x > 0.35' } } },
      time: { end: 10, steps: 240 },
    }),
  );
  const [first, ...later] = solved.column('dye.integral');
  const drift = Math.max(...later.map((integral) => Math.abs(integral / first - 1)));
  return findings('ten turns', solved, atMost("the integral's largest relative change", drift, 1e-3));
}

const page = 'fluids.md';

export default {
  'power-law': { about: 'a power-law fluid between two cylinders', page, run: powerLaw },
  'stirred-dye': { about: 'a dye in a closed, stirred tank', page, run: stirredDye },
} satisfies Suite;
