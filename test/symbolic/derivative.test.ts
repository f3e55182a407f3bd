import fc from 'fast-check';
import { expect, test } from 'vitest';
import { derivative } from '../../src/symbolic/derivative.js';
import {
  add,
  apply,
  evaluate,
  expressionNumbering,
  frozen,
  mul,
  square,
  substitute,
  symbolsOf,
} from '../../src/symbolic/expression.js';
import { formulas } from './formulas.js';

const coordinate = fc.integer({ min: -100, max: 100 }).map((value) => value / 100);

test('derivatives of random formulas match difference quotients', () => {
  const property = fc.property(formulas, fc.record({ x: coordinate, y: coordinate, t: coordinate }), (parts, at) => {
    for (const formula of parts) {
      for (const symbol of ['x', 't']) {
        const shifted = (by) => evaluate(formula, { ...at, [symbol]: at[symbol] + by });
        const h = 1e-4;
        const quotient = (8 * (shifted(h) - shifted(-h)) - (shifted(2 * h) - shifted(-2 * h))) / (12 * h);
        const exact = evaluate(derivative(formula, symbol), at);
        expect(Math.abs(exact - quotient)).toBeLessThan(1e-8 * (1 + Math.abs(exact) + Math.abs(shifted(0))));
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test.each([
  ['abs', apply('abs', mul(3, 'x')), -3, 3],
  ['min', apply('min', mul(3, 'x'), 'x'), 3, 1],
  ['max', apply('max', mul(3, 'x'), 'x'), 1, 3],
  ['select', apply('select', apply('atMost', 'x', 0), square('x'), mul(5, 'x')), -4, 5],
  ['a whole power', apply('pow', 'x', 3), 12, 12],
  ['a frozen factor', mul(frozen('x'), 'x'), -2, 2],
])('%s has the right slope at −2 and at 2', (_, formula, left, right) => {
  expect([-2, 2].map((x) => evaluate(derivative(formula, 'x'), { x }))).toEqual([left, right]);
});

test('a part that is shared 2^60 times is differentiated once', () => {
  let formula = square('x');
  for (let k = 0; k < 60; k++) formula = add(formula, formula);
  expect(evaluate(derivative(formula, 'x'), { x: 0.5 })).toBe(2 ** 60);
});

test('substitution folds constants, and a symbol without a value gives NaN', () => {
  const formula = add(mul('x', 'y'), 'constructor');
  expect([...symbolsOf(substitute(formula, { x: 0 }))]).toEqual(['constructor']);
  expect(evaluate(formula, { x: 1, y: 2 })).toBeNaN();
});

test('equal expressions are told by their structure', () => {
  const wave = (factor) => apply('sin', mul(factor, 'x'));
  const numbers = [wave(2), wave(3), wave('2'), wave(2), 0, wave(3), 0].map(expressionNumbering());
  expect(numbers.map((number) => numbers.indexOf(number))).toEqual([0, 1, 2, 0, 4, 1, 4]);
});
