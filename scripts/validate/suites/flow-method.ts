// Checks of the method against its theory: rates, ranks, iterations, stability and adaptation.
import { refinementAt, weightOf } from '../../../src/remap/cutting.js';
import { atLeast, atMost, type Finding, findings, percent } from '../findings.js';
import { inline, solve, type Solved } from '../solve.js';
import type { Suite } from '../validation.js';

const RATE_MARGIN = 0.2;

/** A smooth flow around a box that turns. */
function manufactured(dimension: number, cells: number, type: string, more: object = {}): object {
  const corner = (sign: number): number[] => [0.3, 0.2, 0.25].slice(0, dimension).map((value) => sign * value);
  const exact =
    dimension === 2
      ? { velocity: ['sin(2*x+t)*cos(2*y)', '-cos(2*x+t)*sin(2*y)'], pressure: 'cos(x+2*y-t)' }
      : { velocity: ['sin(2*y+t)+cos(z)', 'sin(z-t)+cos(2*x)', 'sin(x+y+t)'], pressure: 'cos(x+2*y-z-t)' };
  return {
    mesh: { box: [Array(dimension).fill(-1), Array(dimension).fill(1)], cells },
    bodies: [
      {
        shape: { type: 'box', min: corner(-1), max: corner(1) },
        motion: { rotate: { center: corner(0), angle: 't' } },
      },
    ],
    physics: { type, viscosity: 1, exact },
    ...more,
  };
}

async function rates(dimension: number): Promise<Finding[]> {
  const series =
    dimension === 2
      ? ['aggregation', 'ghost'].flatMap((stabilization) =>
          [2, 3].map((order) => ({ stabilization, order, cells: 16 })),
        )
      : [{ stabilization: 'aggregation', order: 2, cells: 6 }];
  const found: Finding[] = [];
  for (const { stabilization, order, cells } of series) {
    const solveOn = (halvings: number): Promise<Solved> => {
      const time = { end: 0.2, steps: 2 * 2 ** halvings };
      const method = { spaceOrder: order, timeOrder: order, stabilization };
      return solve(inline(manufactured(dimension, cells * 2 ** halvings, 'navier-stokes', { time, method })));
    };
    const [coarse, fine] = [await solveOn(0), await solveOn(1)];
    const rate = (title: string, norm: string, theory: number): Finding =>
      atLeast(`rate of ${title}`, Math.log2(coarse.errors[norm] / fine.errors[norm]), theory - RATE_MARGIN);
    found.push(
      ...findings(
        `P${order}/P${order - 1}, ${stabilization}, n = ${cells} to ${2 * cells}`,
        fine,
        rate('u in L²', 'l2', order + 1),
        rate('u in H¹', 'h1', order),
        rate('p in L²', 'pressureL2', order),
      ),
    );
  }
  return found;
}

async function ranks(): Promise<Finding[]> {
  const found: Finding[] = [];
  for (const [dimension, cells] of [
    [2, 32],
    [3, 7],
  ]) {
    const more = { time: { end: 0.2, steps: 2 }, method: { remap: 0 } };
    const source = inline(manufactured(dimension, cells, 'navier-stokes', more));
    const runs = [await solve(source), await solve(source, 3)];
    const [one, three] = runs.map(({ columns, column }) =>
      columns.filter((name) => name.includes('.')).flatMap(column),
    );
    const difference = Math.max(...one.map((value, k) => Math.abs(value - three[k]))) / Math.max(...one.map(Math.abs));
    // The tolerance bounds a residual, and a force is a derivative of the solution.
    const limit = 1000 * runs[0].theCase.method.tolerance;
    found.push(
      ...findings(`${dimension}D, 1 and 3 ranks`, runs[0], atMost('relative difference of loads', difference, limit)),
    );
  }
  return found;
}

async function iterations(): Promise<Finding[]> {
  const found: Finding[] = [];
  for (const [dimension, cells, count] of [
    [2, 24, 1],
    [2, 24, 3],
    [3, 6, 1],
  ]) {
    const solveOn = (n: number): Promise<Solved> => solve(inline(manufactured(dimension, n, 'stokes')), count);
    const [coarse, fine] = [await solveOn(cells), await solveOn(4 * cells)];
    const growth = atMost(`iterations, from ${coarse.iterations}`, fine.iterations, 1.5 * coarse.iterations);
    found.push(...findings(`${dimension}D, n = ${cells} to ${4 * cells}, ranks: ${count}`, fine, growth));
  }
  return found;
}

/** A rod of diameter 0.5, four cells across, in a unit stream. */
async function reynolds1000(): Promise<Finding[]> {
  const wake = [1.5, 2, 2.5, 3, 3.5].flatMap((x) => [0.75, 1, 1.25].map((y) => [x, y]));
  const run = await solve(
    inline({
      mesh: {
        box: [
          [0, 0],
          [4, 2],
        ],
        cells: [32, 16],
      },
      bodies: [{ name: 'rod', shape: { type: 'ball', center: [1, 1.03], radius: 0.25, segments: 64 } }],
      physics: { type: 'navier-stokes', viscosity: 0.0005 },
      boundaries: { xmin: { velocity: [1, 0] }, xmax: 'outflow', rod: 'wall', default: 'slip' },
      time: { end: 12, steps: 120 },
      output: { probes: Object.fromEntries(wake.map((point, k) => [`wake${k}`, point])) },
    }),
  );
  const speeds = wake.flatMap((_, k) => {
    const across = run.column(`wake${k}.uy`);
    return run.column(`wake${k}.ux`).map((along, step) => Math.hypot(along, across[step]));
  });
  const drag = run.column('rod.fx').slice(10);
  const kinks = drag.slice(2).map((force, k) => Math.abs(force - 2 * drag[k + 1] + drag[k]));
  return findings(
    '32 × 16 cells, 120 steps',
    run,
    atMost('largest speed in the wake', Math.max(...speeds), 2.5),
    atMost('second difference of the drag, of its peak', Math.max(...kinks) / Math.max(...drag), 0.1, percent),
  );
}

/** Laplace's equation in an L. Even refinement gives an H¹ error of N^(−1/3), and the best at order 2 is N^(−1). */
async function corner(): Promise<Finding[]> {
  const within = (unknowns: number): Promise<Solved> =>
    solve(
      inline({
        mesh: {
          box: [
            [-1, -1],
            [1, 1],
          ],
          cells: 21,
          refine: { adapt: { unknowns, levels: 12 } },
        },
        bodies: [{ shape: { type: 'box', min: [0, -2], max: [2, 0] } }],
        physics: {
          type: 'heat',
          diffusivity: 1,
          source: 0,
          exact: '(x^2 + y^2)^(1/3) * sin(2/3 * (atan2(-x - y, y - x) + 3*pi/4))',
        },
      }),
    );
  const [coarse, fine] = [await within(4000), await within(16_000)];
  const rate = Math.log(coarse.errors.h1 / fine.errors.h1) / Math.log(fine.unknowns / coarse.unknowns);
  return findings(
    `from ${coarse.unknowns} unknowns`,
    fine,
    atLeast('rate of H¹ in the unknowns', rate, 1 - RATE_MARGIN / 2),
  );
}

/** A hot disk crosses the box, and the tree follows it and its wake. */
async function crossing(): Promise<Finding[]> {
  const disk = { type: 'ball', center: [0.25, 0.5], radius: 0.15, segments: 64 };
  const run = await solve(
    inline({
      mesh: {
        box: [
          [0, 0],
          [4, 1],
        ],
        cells: [32, 8],
        refine: { levels: 2, distance: 0.03, adapt: { unknowns: 16_000, levels: 3, every: 2 } },
      },
      bodies: [{ name: 'disk', shape: disk, motion: { translate: ['3.5*t', 0] } }],
      physics: { type: 'heat', diffusivity: 0.02 },
      boundaries: { disk: { value: 1 } },
      time: { end: 1, steps: 32 },
    }),
    8,
    ({ discretization, unknownCount, cutTime }, problem) => {
      const { grid, leaves } = discretization.mesh.cells.tree;
      const { places } = refinementAt(problem, grid, cutTime);
      return { unknownCount, weight: leaves.reduce((sum, leaf) => sum + weightOf(leaf, grid, places), 0) };
    },
  );
  const excesses = run.watched[0].map((_, slab) => {
    const weights = run.watched.map((slabs) => slabs[slab].weight);
    return (Math.max(...weights) * weights.length) / weights.reduce((a, b) => a + b) - 1;
  });
  // Before the first adaptation there is no heat to adapt to.
  const counts = run.watched[0].slice(2).map(({ unknownCount }) => unknownCount);
  return findings(
    `8 ranks, ${run.transfers} remaps`,
    run,
    atMost('spread of the unknowns', 1 - Math.min(...counts) / Math.max(...counts), 0.15, percent),
    atMost('heaviest rank over the mean', Math.max(...excesses), 0.15, percent),
  );
}

const page = 'validation-flow.md';

export default {
  'rates-2d': { about: 'orders of a manufactured flow', page, run: () => rates(2) },
  'rates-3d': { about: 'the same in 3D', page, run: () => rates(3) },
  ranks: { about: 'the same loads on one rank and on three', page, run: ranks },
  iterations: { about: 'Stokes iterations under refinement', page, run: iterations },
  'reynolds-1000': { about: 'stability on a coarse mesh', page, run: reynolds1000 },
  corner: { about: 'adaptation to a re-entrant corner', page, run: corner },
  crossing: { about: 'balance while a body crosses the box', page, run: crossing },
} satisfies Suite;
