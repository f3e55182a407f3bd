import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseFormula } from '../../src/schema/formula.js';
import { InputError } from '../../src/support/errors.js';
import { LIMITS } from '../../src/support/limits.js';
import { evaluate } from '../../src/symbolic/expression.js';

const at = { x: 3, y: 2, z: -1, t: 0.5 };
const value = (text, parameters = {}) => evaluate(parseFormula(text, parameters), at);

describe('a formula', () => {
  it.each([
    ['-x^2', -9],
    ['(-x)^2', 9],
    ['-2**2', -4],
    ['2^3^2', 512],
    ['2 ** x ^ y', 512],
    ['2^-x', 0.125],
    ['2^-y^2*32', 2],
    ['1 - -x^2/3', 4],
    ['x - y - 1', 0],
    ['12/x/y', 2],
    ['abs(z)^2 + 1e-3 + .5 + 2.', 3.501],
    ['x > y && y >= 2 ? 1 : 2', 1],
    ['x < y || z != -1 ? 1 : t == 0.5 ? 2 : 3', 2],
    ['x>y?.5:1', 0.5],
    ['(x && y) + (0 || x) + !x', 2],
    ['min(x, y, z) + max(t, x, y)', 2],
    ['atan2(y, 0)', Math.PI / 2],
    ['−2\u00a0× π', -2 * Math.PI],
  ])('%s is %d', (text, expected) => expect(value(text)).toBeCloseTo(expected, 14));

  it.each([
    ['sped*t', 'Did you mean "speed"?'],
    ['sine(x)', 'Did you mean "sin"?'],
    ['constructor', 'not among the parameters'],
    ['__proto__', 'not among the parameters'],
    ['constructor(1)', 'no function'],
    ['x.constructor', 'not one formula'],
    ['2x', 'Expected * after the number'],
    ['2(x)', 'Expected an operator'],
    ['max(2 x)', 'Expected an operator'],
    ['0,5', 'decimals with a point'],
    [',5', 'decimals with a point'],
    ['sin(0,5)', 'one argument'],
    ['0 < x < 1', 'do not chain'],
    ['x % 2', 'no operator %'],
    ['x^', 'exponent'],
    ['(x', 'Unclosed'],
    ['', 'empty'],
    ['x + sqrt(-1)', 'NaN'],
    ['1/0', 'Infinity'],
  ])('%s is refused', (text, message) => expect(() => value(text, { speed: 1 })).toThrow(message));

  it('takes any name as a parameter', () => {
    expect(value('constructor * __proto__ + ν', JSON.parse('{"constructor": 2, "__proto__": "x", "ν": 1}'))).toBe(7);
  });

  it('is limited in length and depth', () => {
    expect(value('x' + '+x'.repeat(LIMITS.formulaDepth - 1))).toBe(3 * LIMITS.formulaDepth);
    expect(() => value('x' + '+x'.repeat(LIMITS.formulaDepth + 1))).toThrow('nests more');
    expect(() => value('('.repeat(9000) + 'x' + ')'.repeat(9000))).toThrow('too deeply');
    expect(() => value('1'.repeat(LIMITS.formulaLength + 1))).toThrow('characters');
  });

  it('means what it says when written with the fewest parentheses', () => {
    const [SUM, PRODUCT, SIGN, POWER, ATOM] = [0, 1, 2, 3, 4];
    const term = (text, rank, ...values) => ({
      text,
      rank,
      value: values[0],
      finite: Number.isFinite(values[0]) && values.slice(1).every((part) => part.finite),
    });
    const wrap = (part, rank) => (part.rank < rank ? `(${part.text})` : part.text);
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 5 },
        fc.constantFrom('x', 'y', 't', 2, 0.25).map((leaf) => term(`${leaf}`, ATOM, at[leaf] ?? leaf)),
        tie('tree').map((a) => term(`-${wrap(a, SIGN)}`, SIGN, -a.value, a)),
        ...[
          ['+', SUM, SUM, PRODUCT, (a, b) => a + b],
          ['-', SUM, SUM, PRODUCT, (a, b) => a - b],
          ['*', PRODUCT, PRODUCT, SIGN, (a, b) => a * b],
          ['/', PRODUCT, PRODUCT, SIGN, (a, b) => a / b],
          ['^', POWER, ATOM, SIGN, Math.pow],
        ].map(([symbol, rank, left, right, compute]) =>
          fc
            .tuple(tie('tree'), tie('tree'))
            .map(([a, b]) => term(wrap(a, left) + symbol + wrap(b, right), rank, compute(a.value, b.value), a, b)),
        ),
      ),
    }));
    fc.assert(
      fc.property(
        tree.filter(({ finite }) => finite),
        (formula) => value(formula.text) === formula.value,
      ),
      { seed: 1, numRuns: 1000 },
    );
  });

  it('gives an expression or an input error for any text', () => {
    const token = fc.constantFrom(...'x 1 . e ( ) [ ] , ? : ^ ** - ! < && " min sin this'.split(' '), ' ');
    const survives = (text) => {
      try {
        return parseFormula(text, {}) !== undefined;
      } catch (error) {
        return error instanceof InputError;
      }
    };
    fc.assert(fc.property(fc.string({ unit: token }), survives), { seed: 1, numRuns: 5000 });
  });
});
