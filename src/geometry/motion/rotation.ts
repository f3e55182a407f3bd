// A rotation is a vector along its axis, as long as its angle. Any such vector is a rotation, so none can drift.
import { cross, dot, norm, plus, scale, type Vector } from '../vector.js';

const sinc = (angle: number): number => (angle === 0 ? 1 : Math.sin(angle) / angle);

/** (R − I) arm by Rodrigues' formula, in a form that keeps its digits for a small turn. */
export function swing(turn: Vector, arm: Vector): number[] {
  const [angle, across] = [norm(turn), cross(turn, arm)];
  return plus(scale(sinc(angle), across), scale(sinc(angle / 2) ** 2 / 2, cross(turn, across)));
}

export const rotate = (turn: Vector, arm: Vector): number[] => plus(arm, swing(turn, arm));

/** The rotation `first` and then `second`. Of the vectors for it, that nearest their sum, so that whole turns count. */
export function compose(second: Vector, first: Vector): number[] {
  const [[a, p], [b, q]] = [second, first].map((turn): [number, Vector] => [
    Math.cos(norm(turn) / 2),
    scale(sinc(norm(turn) / 2) / 2, turn),
  ]);
  const [sum, along] = [plus(second, first), plus(scale(a, q), scale(b, p), cross(p, q))];
  const sine = norm(along);
  if (sine === 0) return sum;
  const angle = 2 * Math.atan2(sine, a * b - dot(p, q));
  const turns = Math.round((dot(sum, along) / sine - angle) / (2 * Math.PI));
  return scale((angle + 2 * Math.PI * turns) / sine, along);
}

/** The rate of a rotation vector at an angular velocity: the inverse of the exponential map's derivative. */
export function turnRate(turn: Vector, spin: Vector): number[] {
  const [half, across] = [norm(turn) / 2, cross(turn, spin)];
  const factor = half < 1e-3 ? 1 / 12 + half ** 2 / 180 : (1 - half / Math.tan(half)) / (2 * half) ** 2;
  return plus(spin, scale(-0.5, across), scale(factor, cross(turn, across)));
}
