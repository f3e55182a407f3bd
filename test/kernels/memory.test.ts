import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { bytesInUse } from '../../src/kernels/memory.js';
import { solve } from '../../src/library/index.js';
import { ball, moving, unitMesh } from '../simulation/cases.js';

const mesh = unitMesh(2, 2);
const time = { end: 1, steps: 2 };
const heat = { type: 'heat', diffusivity: 1 };
const refuse = () => Promise.reject(new Error('refused'));

/** Each fails at another stage of a run. */
const FAILING = [
  [{ mesh, physics: heat }, {}, /not determined/],
  [{ mesh, physics: heat, bodies: [ball(2, [0.5, 0.5], 2)] }, {}, /domain is empty/],
  [{ mesh, time, physics: { ...heat, initial: 'log(x - 2)' } }, {}, /physics.initial/],
  [{ mesh, time, physics: { ...heat, source: 'sqrt(0.6 - t)' } }, {}, /physics.source/],
  [
    { mesh, physics: { type: 'stokes', viscosity: 1 }, boundaries: { xmin: { velocity: [1, 0] } } },
    {},
    /conserve mass/,
  ],
  [{ mesh, time, physics: heat, bodies: [ball(2, [0.5, 0.5], 0.1, moving(2, 't/9'))] }, { onSlab: refuse }, /refused/],
];

test('solves that fail give back all their kernel memory', async () => {
  const failAll = async () => {
    for (const [data, options, message] of FAILING) await expect(solve(data, options)).rejects.toThrow(message);
  };
  // The first round makes the bases and the scratch space that all runs share.
  await failAll();
  const before = bytesInUse();
  for (let round = 0; round < 5; round++) await failAll();
  expect(bytesInUse()).toBe(before);
});

test('the compiler tells kernel memory from the heap, and partial vectors from consistent ones', () => {
  const head = [
    "import type { Layout } from '../../src/algebra/layout.js';",
    "import type { Operator } from '../../src/algebra/operator.js';",
    "import type { ConsistentVector, PartialVector } from '../../src/algebra/vector.js';",
    "import { addScaled, clear } from '../../src/kernels/sparse.js';",
    'declare const layout: Layout, operator: Operator, partial: PartialVector, consistent: ConsistentVector;',
  ];
  const right = ['operator.addProduct(partial, consistent);', 'await layout.norm(await layout.accumulate(partial));'];
  const wrong = [
    'clear(new Float64Array(1));',
    'clear(consistent.slice());',
    'operator.addProduct(consistent, consistent);',
    'await layout.norm(partial);',
    'await layout.accumulate(consistent);',
    'addScaled(consistent, partial);',
  ];
  const lines = [...head, ...right, ...wrong];
  const path = fileURLToPath(new URL('sample.ts', import.meta.url));
  const options = { strict: true, target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext, types: [] };
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram([path], options, {
    ...host,
    getSourceFile: (name, settings) =>
      name === path ? ts.createSourceFile(name, lines.join('\n'), settings) : host.getSourceFile(name, settings),
  });
  const sample = program.getSourceFile(path);
  const refused = program
    .getSemanticDiagnostics(sample)
    .map(({ start }) => lines[sample.getLineAndCharacterOfPosition(start).line]);
  expect(refused).toEqual(wrong);
});
