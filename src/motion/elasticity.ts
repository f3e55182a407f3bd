import { Calculus, type Form, testOf, valueOf } from '../forms/form.js';
import { add, div, type Expr, max, mul, sub } from '../symbolic/expression.js';
import { dot, inner, minus, scale, type Tensor, times, type Vector } from '../symbolic/vector.js';

export const DISPLACEMENT = ['dx', 'dy', 'dz'];
/** Large, since the mesh's boundary is to follow the bodies closely. */
const PENALTY = 100;

/**
 * The paper's extension of the boundary's displacement: linear elasticity with both Lamé constants 1, and the symmetric
 * Nitsche terms. Each boundary has a displacement, or slides along itself.
 */
export function elasticity(dimension: number, boundaries: readonly (Vector | 'slides')[]): Form {
  const { grad, divergence, strain, normal, overLength, wallDensity } = new Calculus(dimension);
  const names = DISPLACEMENT.slice(0, dimension);
  const [u, v] = [names.map(valueOf), names.map(testOf)];
  const stress = (of: Vector): Tensor => strain(of).map((row, i) => row.with(i, add(row[i], divergence(of))));
  const penalty = mul(PENALTY, max(overLength(normal), div(wallDensity, dimension)));

  const nitsche = (given: Vector | 'slides'): Expr => {
    const held = (all: Vector): Vector => (given === 'slides' ? scale(dot(all, normal), normal) : all);
    const miss = held(given === 'slides' ? u : minus(u, given));
    return sub(
      mul(penalty, dot(miss, v)),
      add(dot(held(times(stress(u), normal)), v), dot(times(stress(v), normal), miss)),
    );
  };
  return { volume: inner(stress(u), v.map(grad)), boundaries: boundaries.map(nitsche) };
}
