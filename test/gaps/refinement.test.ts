import { describe, expect, test } from 'vitest';
import { solve } from '../simulation/solve.js';

const inspect = ({ epoch }) => ({
  depth: epoch.gaps.depth,
  warnings: epoch.problem.warnings.list.filter(({ code }) => code === 'gap'),
});
const circle = (center, radius, segments = 512) => ({ type: 'ball', center, radius, segments });

/** A shaft that spins in a bore of twice its radius, a hundredth of its radius from it. Lengths are in `unit`. */
function bearing(unit, angle, refine = {}) {
  const center = [0.495 * unit * Math.cos(angle), 0.495 * unit * Math.sin(angle)];
  return {
    mesh: {
      box: [
        [-1.1 * unit, -1.2 * unit],
        [1.15 * unit, 1.1 * unit],
      ],
      cells: [11, 12],
      refine,
    },
    bodies: [
      { name: 'bore', shape: circle([0, 0], unit, 1024), domain: 'inside' },
      { name: 'shaft', shape: circle(center, unit / 2), motion: { rotate: { center, angle: 't' } } },
    ],
    physics: { type: 'stokes', viscosity: 1 },
  };
}
/** From the series in bipolar coordinates. */
const [LIFT, TORQUE] = [62.80191, -31.50711];

describe('a shaft in a bore', () => {
  test.each([
    [1, 0.4, 1],
    [1e-3, 2.2, 3],
  ])('has its exact loads, in units of %s, at the angle %s, on %s ranks', async (unit, angle, ranks) => {
    const { last, inspected } = await solve(bearing(unit, angle), ranks, inspect);
    const miss = [last['shaft.fx'] / unit + LIFT * Math.sin(angle), last['shaft.fy'] / unit - LIFT * Math.cos(angle)];
    expect(Math.hypot(...miss)).toBeLessThan(0.005 * LIFT);
    expect(Math.abs(last['shaft.mz'] / unit ** 2 / TORQUE - 1)).toBeLessThan(0.005);
    expect(inspected[0].warnings).toEqual([]);
  });

  test('is refined for a film that is a little more than a cell wide', async () => {
    const data = bearing(1, 0.4);
    const center = [0.27, 0.36];
    data.mesh.cells = 50;
    data.bodies[1] = { name: 'shaft', shape: circle(center, 0.5), motion: { translate: ['0.6*t', '0.8*t'] } };
    const { last } = await solve(data);
    expect(Math.abs(Math.hypot(last['shaft.fx'], last['shaft.fy']) / 1351.838 - 1)).toBeLessThan(0.002);
  });

  test.each([0, 1])('is warned of, with the place, if only %s levels are allowed', async (gaps) => {
    const { inspected } = await solve(bearing(1, 0, { gaps }), 2, inspect);
    expect(inspected[0]).toEqual(inspected[1]);
    expect(inspected[0].depth).toBe(gaps);
    expect(inspected[0].warnings).toEqual([
      { code: 'gap', message: expect.stringMatching(/t = 0.*near \(0\.99.*refine\.gaps/) },
    ]);
  });
});

test('a slit between two parts of one body lets through what a film of its length does', async () => {
  const [width, length] = [0.004, 0.3];
  const [from, to, low, high] = [0.83, 0.83 + length, 0.52, 0.52 + width];
  // Two jaws across the channel, joined by a frame outside the box.
  const points = [
    [from, -1],
    [3, -1],
    [3, 2],
    [from, 2],
    [from, high],
    [to, high],
    [to, 1.5],
    [2.5, 1.5],
    [2.5, -0.5],
    [to, -0.5],
    [to, low],
    [from, low],
  ];
  const { last } = await solve({
    mesh: {
      box: [
        [0, 0],
        [2, 1],
      ],
      cells: [12, 6],
    },
    bodies: [{ shape: { type: 'polygon', points } }],
    physics: { type: 'stokes', viscosity: 1 },
    boundaries: { xmin: { traction: [1, 0] }, xmax: 'outflow' },
  });
  // The two mouths add the resistance of a slit in a thin wall, 32 / (π w²).
  const resistance = (12 * length) / width ** 3 + 32 / (Math.PI * width ** 2);
  expect(Math.abs(last['xmax.flow'] * resistance - 1)).toBeLessThan(0.01);
});

describe('flat walls that close feel the force of their film', () => {
  /** A mouth resists as 0.85 of the gap's width does. */
  const [gap, mouth] = [0.01, 0.0085];
  /** A plate that nears a floor at unit speed. Both are turned. */
  const closing = (angle, [min, max]) => {
    const rotate = { center: [0, 0], angle };
    const translate = [`t * ${Math.sin(angle)}`, `-t * ${Math.cos(angle)}`];
    return [
      { name: 'plate', shape: { type: 'box', min, max }, motion: { rotate, translate } },
      { shape: { type: 'box', min: [-3, -3], max: [3, 0.1] }, motion: { rotate } },
    ];
  };

  test.each([
    [0, 1],
    [0.3, 3],
  ])('at the angle %s to the grid, on %s ranks', async (angle, ranks) => {
    const data = {
      mesh: {
        box: [
          [-2, -1],
          [2, 1.5],
        ],
        cells: [16, 10],
      },
      bodies: closing(angle, [
        [-1.03, 0.1 + gap],
        [0.97, 0.8],
      ]),
      physics: { type: 'stokes', viscosity: 1 },
      boundaries: { xmin: 'outflow', xmax: 'outflow', ymax: 'outflow' },
    };
    const { last } = await solve(data, ranks);
    expect(Math.abs((last['plate.power'] * gap ** 3) / (8 * (1 + 3 * mouth)) - 1)).toBeLessThan(0.02);
  });

  test('also where the gap is 1,000 widths long and ends just beyond a line of the grid, or is a dead end', async () => {
    const forceWith = async (left, width) => {
      const { last } = await solve({
        mesh: {
          box: [
            [-2, 0],
            [2, 1.5],
          ],
          cells: [16, 6],
        },
        bodies: [
          {
            name: 'plate',
            shape: { type: 'box', min: [left, width], max: [0.97, 0.8] },
            motion: { translate: [0, '-t'] },
          },
        ],
        physics: { type: 'stokes', viscosity: 1 },
        boundaries: { xmax: 'outflow', ymax: 'outflow' },
      });
      return last['plate.fy'] * width ** 3;
    };
    expect(Math.abs((await forceWith(-1.03, 0.002)) / (8 * (1 + 3 * 0.0017)) - 1)).toBeLessThan(0.01);
    expect(Math.abs((await forceWith(-3, gap)) / (4 * 2.97 ** 2 * (2.97 + 3 * mouth)) - 1)).toBeLessThan(0.01);
  });

  test('on cells that are 25 times as long as the gap is wide', async () => {
    const [angle, width] = [0.3, 0.005];
    const { last } = await solve({
      mesh: {
        box: [
          [-1, -1],
          [1, 1],
        ],
        cells: 8,
        refine: { gaps: 1 },
      },
      bodies: closing(angle, [
        [-3, 0.1 + width],
        [3, 3],
      ]),
      physics: { type: 'stokes', viscosity: 1 },
      boundaries: { xmin: 'outflow', xmax: 'outflow' },
    });
    // The film reaches from one open face to the other.
    expect(Math.abs((last['plate.power'] * (width * Math.cos(angle)) ** 3) / 8 - 1)).toBeLessThan(0.03);
  });
});

test('a sphere that nears a wall has the drag that Brenner found', async () => {
  const { last } = await solve({
    mesh: {
      box: [
        [0, 0, 0],
        [2.5, 2.5, 3],
      ],
      cells: [5, 5, 6],
    },
    bodies: [{ name: 'ball', shape: circle([0, 0, 1.02], 1, 128), motion: { translate: [0, 0, '-t'] } }],
    physics: { type: 'stokes', viscosity: 1 },
    boundaries: { xmin: 'slip', ymin: 'slip', xmax: 'outflow', ymax: 'outflow', zmax: 'outflow' },
  });
  expect(Math.abs((4 * last['ball.fz']) / (6 * Math.PI * 51.7607) - 1)).toBeLessThan(0.02);
});

test.each([
  ['a cell fits across the gap', 0.52, 'wall', 0],
  ['the walls overlap', 0.27, 'wall', 0],
  ['the face is open', 0.31, 'outflow', 0],
  ['the face is a wall', 0.31, 'wall', 5],
])('where %s, the mesh has the depth that it needs', async (_, height, ymin, depth) => {
  const { inspected } = await solve(
    {
      mesh: {
        box: [
          [0, 0],
          [1.5, 1.5],
        ],
        cells: 8,
      },
      bodies: [{ shape: circle([0.7, height], 0.3, 256), motion: { translate: ['t', 0] } }],
      physics: { type: 'stokes', viscosity: 1 },
      boundaries: { ymin, ymax: 'outflow' },
    },
    1,
    inspect,
  );
  expect(inspected[0]).toEqual({ depth, warnings: [] });
});

describe('in 3D, a gap that opens at once', () => {
  const depthWith = async (body) => {
    const data = {
      mesh: {
        box: [
          [0, 0, 0],
          [1, 1, 1],
        ],
        cells: 4,
        refine: { gaps: 1 },
      },
      bodies: [body],
      physics: { type: 'stokes', viscosity: 1 },
      boundaries: { xmin: 'outflow', xmax: 'outflow', ymin: 'outflow', ymax: 'outflow', zmax: 'outflow' },
    };
    return (await solve(data, 1, inspect)).inspected[0].depth;
  };
  /** An upright blade at an angle to the grid, tipped in its plane. Its lowest point is 0.02 above the floor. */
  const blade = (tip) => {
    const center = [0.47, 0.54, 0.02 + 0.2 * (Math.cos(tip) + Math.sin(tip))];
    const corner = (side) => [0.2, 0.005, 0.2].map((half, axis) => center[axis] + side * half);
    const rotate = [
      { center, axis: [0, 1, 0], angle: tip },
      { center, axis: [0, 0, 1], angle: 0.6 },
    ];
    return { shape: { type: 'box', min: corner(-1), max: corner(1) }, motion: { rotate } };
  };

  test('is refined along an edge, at any angle to the grid', async () => {
    expect(await depthWith(blade(0))).toBe(1);
  });

  test('is left alone where a leaning wall meets the floor', async () => {
    const shape = { type: 'box', min: [0.3, 0.27, -0.2], max: [0.6, 0.71, 0.55] };
    const rotate = { center: [0.45, 0.5, 0], axis: [0, 1, 0], angle: '0.3 + t' };
    expect(await depthWith({ shape, motion: { rotate } })).toBe(0);
  });

  test('is left alone under a corner', async () => {
    expect(await depthWith(blade(Math.PI / 4))).toBe(0);
  });
});
