import { gzipSync } from 'node:zlib';
import { compileCase } from '../../src/case/compile.js';
import { parseCase } from '../../src/case/load.js';
import { parseSurface } from '../../src/geometry/files/parse.js';
import { Edges } from '../../src/geometry/repair/edges.js';
import { repair } from '../../src/geometry/repair/repair.js';
import { shapeSurface } from '../../src/geometry/shapes.js';
import { parseFormula } from '../../src/schema/formula.js';
import { decodeText } from '../../src/support/text.js';
import { binaryStl, obj, ply, textStl } from '../parts/formats.js';

interface Target {
  readonly samples: Buffer[];
  /** Words that mean something to the parser. */
  readonly tokens: string[];
  readonly parse: (input: Buffer) => unknown;
}

const ball = shapeSurface({ type: 'ball', center: [0, 0, 0], radius: 1, segments: 12 });
const cube = (x: number, size = 1): string =>
  textStl(shapeSurface({ type: 'box', min: [x, 0, 0], max: [x + size, size, size] }));

const SURFACES = [
  binaryStl(ball),
  textStl(ball),
  cube(0) + cube(1) + cube(0.5, 2),
  textStl(ball) + cube(0, 0.25),
  Buffer.from(cube(0), 'utf16le'),
  gzipSync(cube(0)),
  obj(ball),
  'v 0 0 0\nv 2 0 0\nv 1 1 0\nv 0 3 0\nv 0 0 1\nf 4 3 2 1\nf 1/1 2/2 -1/3\nf 2 3 5\nf 3 4 5\nf 4 1 5\n',
  ply(ball, 'ascii'),
  ply(ball, 'binary_little_endian'),
];

const FORMULAS = ['-x^2 + 1e-3*sin(pi*t)/speed', 'x < 0.5 ? atan2(y, z) : max(1, sqrt(abs(t)))**2', 'exp(-(x-1)^2)'];

const CASES = [
  `parameters: {speed: 0.2, twice: 2*speed}
mesh: {box: [[0, 0], [3, 3]], cells: [8, 8], grading: {exponent: [0.5, 1], center: [0.5, 0.5]}}
bodies:
  - name: disc
    shape: {type: ball, center: [1, 1], radius: 0.5, segments: 16}
    motion: {translate: [speed*t, 0], rotate: {center: [1, 1], angle: twice*t}}
physics: {type: heat, diffusivity: 1, exact: "sin(x) * t"}
boundaries: {disc: {flux: 0}, default: {value: x}}
time: {end: 1, steps: 4}
method: {spaceOrder: 2, timeOrder: 1}
`,
  JSON.stringify({
    mesh: {
      box: [
        [0, 0, 0],
        [2, 1, 1],
      ],
      cells: [4, 2, 2],
    },
    bodies: [{ name: 'block', shape: { type: 'box', min: [0.5, 0, 0], max: [1, 0.5, 0.5] } }],
    physics: { type: 'navier-stokes', viscosity: 0.01 },
    boundaries: { xmin: { velocity: [1, 0, 0] }, xmax: 'outflow', default: 'slip' },
    output: { probes: { wake: [1.5, 0.5, 0.5] } },
  }),
];

async function parseAndRepair(input: Buffer): Promise<void> {
  const soup = await parseSurface(input);
  const edges = new Edges(repair(soup, soup.doubt).surface);
  const flux = new Int32Array(edges.count);
  edges.ofSide.forEach((edge, side) => (flux[edge] += edges.direction(side)));
  if (flux.length === 0 || flux.some(Boolean)) throw new Error('The repaired surface is not closed and oriented.');
}

export const TARGETS: Record<string, Target> = {
  surface: {
    samples: SURFACES.map((sample) => Buffer.from(sample)),
    tokens: [
      'solid ',
      'endsolid\n',
      'vertex 0 0 1\n',
      'f 1 2 3\n',
      'element face 9\n',
      'list ',
      ' 1',
      ' -1',
      '\\\n',
      '\0',
    ],
    parse: parseAndRepair,
  },
  formula: {
    samples: FORMULAS.map((sample) => Buffer.from(sample)),
    tokens: ['(', ')', '-', '^x', '+x', 'x?1:', ',', 'sin(', '.', '[', '"', '!', 'constructor', '__proto__'],
    parse: (input) => parseFormula(decodeText(input), { speed: 2 }),
  },
  case: {
    samples: CASES.map((sample) => Buffer.from(sample)),
    tokens: ['[', '{', ': ', '- ', '&a ', '*a', '<<: ', '!!binary ', '\t', '"', '---\n', 'null', '.inf', '__proto__'],
    parse: (input) => compileCase(parseCase(decodeText(input))),
  },
};
