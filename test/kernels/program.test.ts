import fc from 'fast-check';
import { expect, test } from 'vitest';
import { volumeOf } from '../../src/forms/form.js';
import { derivative } from '../../src/symbolic/derivative.js';
import { add, apply, evaluate, mul, OPERATIONS, sub } from '../../src/symbolic/expression.js';
import { ball, unitMesh } from '../simulation/cases.js';
import { onMesh } from '../space/discretize.js';
import { formulas } from '../symbolic/formulas.js';

/** Runs `work` with a function that gives the values of expressions at the points of whole and cut cells. */
const sampling = (cells, work) =>
  onMesh({ mesh: unitMesh(2, cells), bodies: [ball(2, [0.9, 0.8], 0.3, {}, 5)] }, 1, (view) => {
    const { assembler, discretization, state } = view;
    work((exprs) =>
      assembler.sample(exprs, discretization.quadrature.get(volumeOf()), { ...state, uniforms: { t: 0.3 } }),
    );
  });

/** The largest error, relative to the expected value or to 1. What is not finite must be matched exactly. */
const worst = (values, expected) =>
  values.reduce((most, value, i) => {
    const wanted = expected(i);
    return Math.max(most, Object.is(value, wanted) ? 0 : Math.abs(value - wanted) / Math.max(1, Math.abs(wanted)));
  }, 0);

test.each(Object.keys(OPERATIONS).filter((name) => name !== 'spline'))(
  'the kernel computes %s as Math does, also outside its domain',
  (name) =>
    sampling(4, (sample) => {
      const [a, b] = [sub(mul(4, 'x'), 2), sub(mul(3, 'y'), 1)];
      for (const operands of [
        [a, b, 'x'],
        [apply('max', a, 0), apply('max', b, 0), 'y'],
        ['t', b, a],
        ['t', mul(2, 't'), 1],
      ]) {
        const used = operands.slice(0, OPERATIONS[name].length);
        const [result, ...inputs] = sample([apply(name, ...used), ...used]);
        expect(worst(result, (i) => OPERATIONS[name](...inputs.map((values) => values[i])))).toBeLessThan(2e-15);
      }
    }),
);

test.each([1e-9, 1, 30, 1e3, 1e5, 1e6, 1e12, 1e300])('sine and cosine are exact to rounding up to %d', (size) =>
  sampling(12, (sample) => {
    const angle = mul(size, sub('x', 'y'));
    const [angles, sines, cosines] = sample([angle, apply('sin', angle), apply('cos', angle)]);
    expect(worst(sines, (i) => Math.sin(angles[i]))).toBeLessThan(1e-15 * Math.min(1, size));
    expect(worst(cosines, (i) => Math.cos(angles[i]))).toBeLessThan(1e-15);
  }),
);

test('sine, cosine and tangent are right between 2^20 π/2 and 2^22', () =>
  sampling(2, (sample) => {
    const angle = sub(4e6, mul(2e6, 'x'));
    for (const name of ['sin', 'cos', 'tan']) {
      const [angles, values] = sample([angle, apply(name, angle)]);
      expect(worst(values, (i) => Math[name](angles[i]))).toBeLessThan(1e-15);
    }
  }));

test('constant powers, which become products and roots, match Math.pow', () =>
  sampling(3, (sample) => {
    for (const power of [-17, -3, -1.5, -0.5, 0.5, 2, 2.5, 7, 16, 1 / 3]) {
      const base = sub(mul(3, 'x'), 1);
      const [bases, results] = sample([base, apply('pow', base, power)]);
      expect(worst(results, (i) => bases[i] ** power)).toBeLessThan(4e-15);
    }
  }));

test('random formulas and their derivatives keep their values on a tape', () =>
  sampling(1, (sample) => {
    const property = fc.property(formulas, fc.nat(3), (parts, skipped) => {
      const exprs = [...parts.filter((_, k) => k % 4 === skipped), parts.at(-1), derivative(parts.at(-1), 'x')];
      const [x, y, ...results] = sample(['x', 'y', ...exprs]);
      exprs.forEach((expr, k) => {
        expect(worst(results[k], (i) => evaluate(expr, { x: x[i], y: y[i], t: 0.3 }))).toBeLessThan(1e-12);
      });
    });
    fc.assert(property, { seed: 2, numRuns: 100 });
  }));

test('a formula too large for one function is refused with a reason', () =>
  sampling(1, (sample) => {
    const sum = (from, to) =>
      to - from === 1 ? mul(from + 0.5, 'x') : add(sum(from, (from + to) >> 1), sum((from + to) >> 1, to));
    const [x, values] = sample(['x', sum(0, 4096)]);
    expect(worst(values, (i) => (x[i] * 4096 ** 2) / 2)).toBeLessThan(1e-14);
    expect(() => sample([sum(0, 60_000)])).toThrow(/too large to compile/);
  }));
