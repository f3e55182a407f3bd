import { describe, expect, test } from 'vitest';
import { Calculus } from '../../src/forms/calculus.js';
import { ds, dx, sumOfForms, volumeOf } from '../../src/forms/form.js';
import { rateOf, testOf, valueOf } from '../../src/forms/symbols.js';
import { boundaryNames } from '../../src/mesh/boundaries.js';
import { addAtNodes, valuesAtNodes } from '../../src/space/space.js';
import { range } from '../../src/support/arrays.js';
import { add, apply, mul, square, sub } from '../../src/symbolic/expression.js';
import { dot, minus } from '../../src/symbolic/vector.js';
import { ball, box, largestDifference, noise, unitMesh } from '../simulation/cases.js';
import { onMesh } from './discretize.js';

const [u, v] = [valueOf('u'), testOf('u')];
const inner = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
/** The slope at 0 of a list of polynomials, exact up to degree 4. */
const slope = (f) => {
  const [a, b, c, d] = [1, -1, 2, -2].map(f);
  return Array.from(a, (_, i) => (8 * (a[i] - b[i]) - (c[i] - d[i])) / 12);
};

const determinant = (m) =>
  m.length === 1
    ? m[0][0]
    : inner(
        m[0],
        m.map((_, j) => cofactor(m, 0, j)),
      );
const cofactor = (m, i, j) => (-1) ** (i + j) * determinant(m.toSpliced(i, 1).map((row) => row.toSpliced(j, 1)));

/** A random function, on the mesh with its vertices shaken. */
function shaken({ state, arena, interpolate }) {
  const { dimension, positions } = state.configuration;
  const random = (seed) => positions.map((_, i) => (i % 3 < dimension ? noise(i, seed) : 0));
  const configuration = {
    ...state.configuration,
    positions: arena.float64(random(1).map((shift, i) => positions[i] + 0.02 * shift)),
    velocities: arena.float64(random(2)),
  };
  const [value, rate] = [3, 4].map((seed) => interpolate((_, key) => noise(key, seed)));
  return { ...state, configuration, value, rate };
}

/** Tests (1 + x y) ∇u · ∇v + (w · ∇u) v + u v with each basis function. */
function plainResidual({ discretization, space }, { configuration, value }) {
  const { dimension, cellVertices, positions, velocities } = configuration;
  const { basis, ofCell, keys } = space.nodes;
  const { ranges, points } = discretization.quadrature.get(volumeOf());
  const axes = range(dimension);
  const [nodal, tested] = [0, 1].map(() => new Float64Array(keys.length));
  valuesAtNodes(space, value, nodal, 1);
  const barycentric = (point) => [1 - point.reduce((a, b) => a + b), ...point];
  const shapes = (point) => basis.valuesAt(barycentric(point).map((share) => share * basis.order));
  for (let at = 0; at < ranges.length; at += 3) {
    const [cell, first, end] = ranges.subarray(at, at + 3);
    const nodes = [...ofCell.subarray(cell * basis.size, (cell + 1) * basis.size)];
    const vertices = [...cellVertices.subarray(cell * (dimension + 1), (cell + 1) * (dimension + 1))];
    const [x, w] = [positions, velocities].map((of) => axes.map((k) => vertices.map((vertex) => of[3 * vertex + k])));
    const frame = x.map(([origin, ...others]) => others.map((other) => other - origin));
    const volume = determinant(frame);
    const inverse = axes.map((i) => axes.map((j) => cofactor(frame, i, j) / volume));
    const own = nodes.map((node) => nodal[node]);
    for (let q = first; q < end; q++) {
      const point = axes.map((k) => points[4 * q + k]);
      const slopes = axes.map((k) => slope((by) => shapes(point.with(k, point[k] + by / 4))));
      const gradients = inverse.map((row) =>
        nodes.map((_, i) => axes.reduce((g, k) => g + 4 * row[k] * slopes[k][i], 0)),
      );
      const [here, speed] = [x, w].map((of) => of.map((row) => inner(row, barycentric(point))));
      const gradient = gradients.map((row) => inner(row, own));
      const values = shapes(point);
      nodes.forEach((node, i) => {
        const diffusion = (1 + here[0] * here[1]) * axes.reduce((sum, k) => sum + gradient[k] * gradients[k][i], 0);
        const rest = (inner(speed, gradient) + inner(values, own)) * values[i];
        tested[node] += points[4 * q + 3] * Math.abs(volume) * (diffusion + rest);
      });
    }
  }
  const residual = new Float64Array(value.length);
  addAtNodes(space, residual, tested, 1);
  return residual;
}

describe.each([2, 3].flatMap((dimension) => [1, 2, 3].map((order) => [dimension, order])))(
  'in %dD at order %d',
  (dimension, order) => {
    const { grad, laplacian, divergence, position, normal, meshVelocity } = new Calculus(dimension);
    const corner = box(dimension, [0.6, 0.7, 0.55], [2, 2, 2]);
    const round = ball(dimension, [0.6, 0.5, 0.9], 0.3, {}, dimension === 2 ? 400 : 24);
    const refine = { gaps: 0, boxes: [{ min: Array(dimension).fill(0), max: Array(dimension).fill(0.1) }] };
    const data = { mesh: unitMesh(dimension, 2, { refine }), bodies: [corner], method: { spaceOrder: order } };
    const everywhere = (expr) =>
      boundaryNames({ bodies: [{ name: 'body1' }], dimension }).flatMap((name) => ds(name, expr));
    const residualOf = ({ assembler, arena }, form, state, jacobian) => {
      const residual = arena.float64(assembler.layout.size);
      assembler.assemble(form, state, residual, jacobian);
      return residual;
    };
    const relativeDifference = (a, b) => largestDifference(a, b) / Math.max(...b.map(Math.abs));

    test('the residual on a moved mesh matches plain loops', () =>
      onMesh(data, 1, (view) => {
        const diffusion = mul(add(1, mul('x', 'y')), dot(grad(u), grad(v)));
        const form = dx(add(diffusion, mul(add(dot(meshVelocity, grad(u)), u), v)));
        const state = shaken(view);
        expect(relativeDifference(residualOf(view, form, state), plainResidual(view, state))).toBeLessThan(1e-11);
      }));

    test('the Jacobian is the slope of the residual, for constant and varying coefficients', () =>
      onMesh(data, 1, (view) => {
        const state = shaken(view);
        const step = view.interpolate((_, key) => noise(key, 5));
        const constant = dx(add(dot(grad(u), grad(v)), mul(grad(u)[0], v), mul(rateOf('u'), grad(v)[1])));
        const varying = sumOfForms(
          dx(
            add(
              mul(square(u), dot(grad(u), grad(v))),
              mul('x', rateOf('u'), v),
              mul(laplacian(u), grad(v)[0]),
              mul('y', grad(grad(u)[0])[1], grad(grad(v)[1])[1]),
              mul(dot(meshVelocity, grad(u)), v),
            ),
          ),
          everywhere(mul(u, dot(grad(u), normal), v)),
        );
        for (const form of [constant, varying]) {
          const jacobian = view.assembler.createJacobian(form, view.arena);
          residualOf(view, form, state, jacobian);
          for (const role of ['value', 'rate']) {
            const product = view.arena.float64(step.length);
            jacobian[role].addProduct(product, step);
            const moved = (by) => view.arena.float64(state[role].map((value, i) => value + by * step[i]));
            const expected = slope((by) => residualOf(view, form, { ...state, [role]: moved(by) }));
            expect(relativeDifference(product, expected)).toBeLessThan(1e-11);
          }
        }
      }));

    // Shaking would tear a mesh with hanging vertices, so the ball's gap to the box is left unrefined.
    test('the divergence theorem holds on a moved mesh with many facets in a cell', () =>
      onMesh({ ...data, mesh: unitMesh(dimension, 2, { refine: { gaps: 0 } }), bodies: [round] }, 1, (view) => {
        const field = position.map((axis, k) => apply('pow', add(axis, mul(0.3, position.at(k - 1))), 2 * order - 1));
        const forms = [dx(divergence(field)), everywhere(dot(field, normal))];
        const [[inside], [across]] = view.assembler.integrals(forms, shaken(view));
        expect(across / inside).toBeCloseTo(1, 11);
        expect(view.assembler.integrals([], view.state)).toEqual([]);
      }));

    test('the space holds polynomials with their derivatives, and integrates their squares', () =>
      onMesh(data, 3, async ({ assembler, state, interpolate }, comm) => {
        const exact = apply('pow', add(1, 'x', mul(-2, position.at(-1))), order);
        const value = interpolate((point) => (1 + point[0] - 2 * point[dimension - 1]) ** order);
        const misses = [
          sub(u, exact),
          sub(laplacian(u), laplacian(exact)),
          ...minus(grad(u), grad(exact)),
          ...minus(grad(grad(u)[0]), grad(grad(exact)[0])),
        ];
        const forms = [dx(dot(misses, misses)), dx(apply('pow', 'x', 2 * order))];
        const [error, moment] = await comm.sum(assembler.integrals(forms, { ...state, value }).map(([sum]) => sum));
        const section = dimension === 2 ? 0.3 : 0.3 * 0.45;
        expect(Math.sqrt(error)).toBeLessThan(1e-10);
        expect(moment).toBeCloseTo((1 - section * (1 - 0.6 ** (2 * order + 1))) / (2 * order + 1), 13);
      }));
  },
);
