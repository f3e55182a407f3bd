import { findings, type Finding, near } from '../findings.js';
import { inline, solve } from '../solve.js';
import type { Suite } from '../validation.js';

/** A disc turns at a rate inside a circle on which T = x. */
async function disc(rate: number, exact: Record<string, number>): Promise<Finding[]> {
  const circle = (radius: number): object => ({ type: 'ball', center: [0, 0], radius });
  const solved = await solve(
    inline({
      mesh: {
        box: [
          [-1.1, -1.1],
          [1.1, 1.1],
        ],
        cells: 32,
      },
      bodies: [
        { name: 'wall', shape: circle(1), domain: 'inside' },
        {
          name: 'disc',
          shape: circle(0.5),
          motion: { rotate: { center: [0, 0], angle: `${rate} * t` } },
          heat: { diffusivity: 2.5, capacity: 2 },
        },
      ],
      physics: { type: 'stokes', viscosity: 1, heat: { diffusivity: 1, boundaries: { wall: { value: 'x' } } } },
      output: { probes: { east: [0.5, 0], north: [0, 0.5] } },
    }),
  );
  const verdicts = Object.entries(exact).map(([column, value]) => near(column, solved.last(column), value, 0.002));
  return findings(`rate ${rate}`, solved, ...verdicts);
}

export default {
  'conducting-disc': {
    about: 'a disc that conducts, turning in Couette flow',
    page: 'solids.md',
    run: async () => [
      ...(await disc(0, { 'east.T': 0.2 })),
      ...(await disc(10, { 'east.T': 0.178141, 'north.T': 0.069237 })),
    ],
  },
} satisfies Suite;
