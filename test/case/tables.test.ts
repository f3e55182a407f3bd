import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseCase } from '../../src/case/load.js';
import { range } from '../../src/support/arrays.js';
import { derivative } from '../../src/symbolic/derivative.js';
import { evaluate } from '../../src/symbolic/expression.js';
import { caseOf, solve } from '../simulation/solve.js';
import { scratchFolder } from './scratch.js';

const mesh = {
  box: [
    [0, 0],
    [1, 1],
  ],
  cells: 4,
};
const heat = (source, tables, more = {}) => ({
  mesh,
  tables,
  physics: { type: 'heat', diffusivity: 1, source },
  ...more,
});

/** The formula f(x) of a file. */
function fromFile(text, keys = {}) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'f.csv'), text);
  return caseOf(heat('f(x)', { f: { file: 'f.csv', ...keys } }), folder).physics.source;
}

describe('a file', () => {
  const named = { columns: ['time', 'lift'] };
  it.each([
    ['0,-0.5\n0.5,1250\n2,3e-2\n', {}],
    [
      '\ufeffRig 4, "run 7\r\n\r\nn;Time [s];Lift (mm)\r\n;s;mm\r\n1;0;−0,5\r\n;;\r\n2;0,5;1.250\r\n3;1;\r\n4;2;3,0E-02\r\nMean;;416\r\n',
      named,
    ],
    ['sep=,\n"time","lift"\n"0","-0,5"\n"0,5","1 250"\ntime,lift\n"2","0,03"', named],
    ['# time lift\n  0   -.5\n# pause\n 0.5  1250.\n 2.0  0.3D-1\n', named],
    [Buffer.from('\ufefflift\tnote\ttime\n-0.5\ta, b\t0\n1,250\t\t0.5\n0.03\tc\t2\n', 'utf16le'), { columns: [3, 1] }],
  ])('is read as it was meant: %j', (text, keys) => {
    const f = fromFile(text, keys);
    [-0.5, 1250, 0.03].forEach((value, k) => expect(evaluate(f, { x: [0, 0.5, 2][k] })).toBeCloseTo(value, 10));
  });

  it.each([
    ['t,v\n0,1\n1,2\n1,3\n', {}, 'tables.f.file: f.csv: line 4: the time 1 repeats that of line 3'],
    ['0,1\n\n2,2\n1,3\n', {}, 'line 4: the time 1 falls from 2 at line 3'],
    ['0,1\n1,NaN\n2,3\n', {}, 'line 2, column 2: "NaN" is no number'],
    ['t,v\nNaN,1\n1,2\n2,3\n', {}, 'line 2, column 1: "NaN" is no number'],
    ['0,1\nx,2\n2,3\n', {}, 'line 2, column 1: "x" is no number'],
    ['t,v\n0,0,1,5\n0,5,2,5\n', {}, 'part the cells with semicolons'],
    ['0;1,250\n1;2,500\n', {}, 'decimal: comma'],
    ['0;0,5\n1;2.5\n', {}, 'another decimal mark'],
    ['time,lifts\n0,1\n1,2\n', named, 'no column "lift". Did you mean "lifts"?'],
    ['0,1\n1,2\n', { columns: [1, 3] }, 'column 3 is beyond the 2'],
    [',t,v\n0,0.0,5\n1,0.5,6\n', {}, 'its first column may only count the rows'],
    ['0,1\n', {}, 'it has one row'],
    ['', {}, 'no line has two numbers'],
    ['0,0\n1,1\n2,0\n', { period: 1.5 }, 'more than its period'],
    ['0,0\n1,1\n2,2\n', { period: 2 }, 'line 3 is one period after line 1'],
  ])('is refused with the cause: %j', (text, keys, message) => expect(() => fromFile(text, keys)).toThrow(message));

  it('of many rounded rows has the acceleration of its formula', () => {
    const rows = range(20_000).map((k) => `${k / 20_000},${Math.sin((2 * Math.PI * k) / 20_000).toFixed(6)}`);
    const acceleration = derivative(derivative(fromFile(rows.join('\n'), { period: 1 }), 'x'), 'x');
    const misses = range(300).map(
      (k) => evaluate(acceleration, { x: k / 97 }) / (2 * Math.PI) ** 2 + Math.sin((2 * Math.PI * k) / 97),
    );
    expect(Math.max(...misses.map(Math.abs))).toBeLessThan(2e-3);
  });
});

describe('a table', () => {
  const cubic = (x) => 1 + x - 3 * x ** 2 + 2 * x ** 3;
  const tables = { f: { points: [0, 0.1, 0.15, 0.4, 0.9, 1].map((x) => [x, cubic(x)]) } };
  const time = { end: 2, steps: 4 };

  it('uses parameters, is used by them, and may share a name with one', () => {
    const parameters = { f: 'f(half)', half: 0.5 };
    expect(
      caseOf(
        heat(
          'f',
          {
            f: {
              points: [
                [0, 0],
                ['4*half', 8],
              ],
            },
          },
          { parameters },
        ),
      ).physics.source,
    ).toBe(2);
  });

  it('may not be outlasted, unless the formula steers clear', () => {
    expect(() => caseOf(heat('x*f(t)', tables, { time }))).toThrow(
      'tables.f: physics.source needs f(2) at t = 2, but the table f spans only 0 to 1',
    );
    for (const source of ['f(min(t, 1))', 't <= 1 ? f(t) : 0', 'f(t/2)'])
      expect(caseOf(heat(source, tables, { time }))).toBeDefined();
  });

  it('is named when a run leaves it in space', () =>
    expect(solve(heat('f(2*x)', tables, { boundaries: { default: { value: 0 } } }))).rejects.toThrow(
      /physics.source.*the table f spans only 0 to 1/,
    ));

  it('gives the kernels its value and derivatives', async () => {
    const wave = {
      points: [
        [0.2, 1],
        [0.3, -1],
        [0.45, 0.5],
      ],
      period: 0.4,
    };
    const exact = 'f(x) + y * f(t/2)';
    const physics = { type: 'heat', diffusivity: 1, exact, velocity: ['g(y - 3*x)', 'g(x)'] };
    const boundaries = { default: { value: '1 + x - 3*x^2 + 2*x^3 + y * f(t/2)' } };
    const method = { spaceOrder: 3, timeOrder: 3 };
    const { errors } = await solve({ mesh, tables: { ...tables, g: wave }, physics, boundaries, time, method }, 2);
    expect(errors.l2).toBeLessThan(1e-10);
  });
});

it('a formula that YAML splits at its commas is joined again', () => {
  const text =
    "a: [min(1, 2*t), 0, max(x, -1, 1) * (y > min(0, 1) ? 1 : 0)]\nb: {value: atan2(y,x) , name: 'p(', c: [1, 2]}\nc: min(1, 2)";
  expect(parseCase(text).data).toEqual({
    a: ['min(1, 2*t)', 0, 'max(x, -1, 1) * (y > min(0, 1) ? 1 : 0)'],
    b: { value: 'atan2(y,x)', name: 'p(', c: [1, 2] },
    c: 'min(1, 2)',
  });
});
