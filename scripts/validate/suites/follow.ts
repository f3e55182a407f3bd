import { atMost, type Finding, findings, near, percent } from '../findings.js';
import { inline, solve } from '../solve.js';
import type { Suite } from '../validation.js';

/** A paddle turns once per unit time in a round tank. */
function mixer(dimension: number, cells: number, viscosity: number): object {
  const along = (...values: number[]): number[] => values.slice(0, dimension);
  const tank =
    dimension === 2
      ? { type: 'ball', center: [0, 0] }
      : { type: 'cylinder', from: [0, 0, -0.1], to: [0, 0, 0.7], segments: 64 };
  return {
    mesh: {
      box: [along(-0.52, -0.52, 0), along(0.52, 0.52, 0.6)],
      cells: along(cells, cells, cells / 2),
      follow: 'paddle',
    },
    bodies: [
      { name: 'tank', domain: 'inside', shape: { ...tank, radius: 0.5 } },
      {
        name: 'paddle',
        shape: { type: 'box', min: along(-0.27, -0.04, 0.17), max: along(0.27, 0.04, 0.38) },
        motion: { rotate: { center: along(0, 0, 0), angle: '2*pi*t' } },
      },
    ],
    physics: { type: 'navier-stokes', viscosity },
  };
}

async function compared(
  dimension: number,
  cells: number,
  viscosity: number,
  turns: number,
  stepsPerTurn: number,
): Promise<Finding[]> {
  const steady = await solve(inline(mixer(dimension, cells, viscosity)));
  const time = { end: turns, steps: stepsPerTurn * turns };
  const { last, column } = await solve(inline({ ...mixer(dimension, cells, viscosity), time }));
  const lastTurn = column('paddle.mz').slice(-stepsPerTurn / 2);
  const ripple = (Math.max(...lastTurn) - Math.min(...lastTurn)) / Math.abs(last('paddle.mz'));
  return findings(
    `${dimension}D, ν = ${viscosity}, ${turns} turns of ${stepsPerTurn} steps`,
    steady,
    near('Torque at the end, against the steady solve', last('paddle.mz'), steady.last('paddle.mz'), 0.005),
    atMost('Its change over the last half turn', ripple, 0.005, percent),
  );
}

export default {
  mixer: {
    about: 'a steady solve in the frame of a paddle, against a long run',
    page: 'follow.md',
    run: async () => [
      ...(await compared(2, 24, 0.01, 8, 24)),
      ...(await compared(2, 16, 0.003, 16, 48)),
      ...(await compared(3, 8, 0.03, 3, 24)),
    ],
  },
} satisfies Suite;
