// Uses all of the library of the package in a folder, and prints what it gives.
// In this folder: node use-library.js PROJECT
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CASES } from './suite.js';

const entry = createRequire(resolve(process.argv[2], 'package.json')).resolve('cutslab');
const { cutSurface, InputError, RunError, solve } = await import(pathToFileURL(entry).href);

/** Two coupled, nonlinear fields, in every word of the language. */
function reaction({ value, rate, test, formula, add, sub, mul, div, grad, dot, normal, penalty }) {
  const [a, b] = [value('a'), value('b')];
  const diffusion = (field) => add(mul(rate(field), test(field)), dot(grad(value(field)), grad(test(field))));
  const outward = (term) => dot(grad(term), normal);
  const miss = sub(a, formula('1 + t^2'));
  return {
    initial: { a: 1, b: formula('2 + cos(pi * x) / 4') },
    volume: add(
      diffusion('a'),
      diffusion('b'),
      mul(formula('k * a * b + y * t', { k: 0.3, a, b }), test('a')),
      mul(-1, div(a, add(1, b)), test('b')),
    ),
    boundary(name) {
      if (name === 'ymax') return mul(normal[1], b, test('b'), formula('t'));
      if (name !== 'body1') return 0;
      return sub(mul(penalty, miss, test('a')), add(mul(outward(a), test('a')), mul(outward(test('a')), miss)));
    },
  };
}

/** This must come first, since the second rank runs the script up to here. */
async function followed() {
  const slabs = [];
  const { mesh, bodies } = CASES['exact-flow'];
  const { status, history } = await solve(
    { mesh, bodies, time: { end: 1, steps: 2 }, output: { probes: { p: [1, 1] } } },
    {
      ranks: 2,
      set: ['time.steps=8', 'method.tolerance=1e-12'],
      equation: reaction,
      async onSlab({ rank, time, row, evaluate, stop }) {
        const [inFluid, inBody] = await evaluate([
          [-1, 0.7],
          [0.1, 0],
        ]);
        slabs.push({ rank, time, row, inFluid, inBody });
        if (slabs.length === 2) stop();
      },
    },
  );
  return { slabs, status, history };
}

async function fromFile() {
  const { status, history, notes } = await solve('folders/heat-3d/case-as-run.yaml', { set: ['time=null'] });
  return { status, history, hasNotes: Array.isArray(notes) };
}

async function quadrature(options) {
  const { inside, surface, repairs } = await cutSurface('parts/wedge.obj', options);
  const power = options.degree ?? 2;
  const integral = ({ points, weights }, factor) =>
    weights.reduce((sum, weight, q) => sum + weight * points[3 * q] ** (power - 1) * points[3 * q + 2] * factor(q), 0);
  return {
    arrays: [inside, surface].map((rule) => Object.values(rule).every((array) => array instanceof Float64Array)),
    inside: integral(inside, () => 1),
    surface: integral(surface, (q) => surface.normals[3 * q + 1] + 2),
    repairs,
  };
}

const rejection = (promise) =>
  promise.then(
    () => 'none',
    (error) => ({
      isError: error instanceof Error,
      isInput: error instanceof InputError,
      isRun: error instanceof RunError,
    }),
  );

const unsolvable = ({ value, test, mul, add }) => ({
  initial: { u: 1 },
  volume: mul(add(mul(value('u'), value('u')), 1), test('u')),
});

const library = {
  equation: await followed(),
  caseFile: await fromFile(),
  cutSurface: [await quadrature({ cells: 2 }), await quadrature({ cells: 1, degree: 6 })],
  errors: {
    wrongCase: await rejection(solve({ mesh: {} })),
    wrongDegree: await rejection(cutSurface('parts/wedge.obj', { degree: -1 })),
    failedRun: await rejection(
      solve({ mesh: CASES.formulas.mesh, parameters: { shear: 1 } }, { equation: unsolvable }),
    ),
  },
};

const cases = {};
for (const name of Object.keys(CASES)) {
  // One case that fails must not hide the others.
  cases[name] = await solve(CASES[name]).then(
    ({ status, history, errors }) => ({ status, history, ...(errors && { errors }) }),
    (error) => ({ status: String(error) }),
  );
}
process.stdout.write(JSON.stringify({ library, cases }, (_, value) => (value === undefined ? null : value)));
