import type { PartialVector } from '../algebra/vector.js';
import { boundaryOf, type Form } from '../forms/form.js';
import { type Affine, applyAffine } from '../geometry/motion/affine.js';
import type { Body } from '../geometry/motion/body.js';
import { periodsBetween } from '../geometry/motion/images.js';
import { middleOf } from '../geometry/periodic.js';
import { boundsOf } from '../geometry/surface.js';
import type { Assembler, State } from '../space/assembler.js';
import type { Discretization } from '../space/discretization.js';
import type { Quadrature } from '../space/quadrature.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import { minus, plus, times } from '../symbolic/vector.js';
import { Elasticity } from './elasticity.js';
import { WallData } from './wall-data.js';

const entryOf = (row: number, column: number): string => `motion.${row}.${column}`;

const uniformsOf = ({ origin, value, slope }: Affine): State['uniforms'] =>
  Object.fromEntries(
    [origin, value, ...slope].flatMap((entries, row) => entries.map((entry, column) => [entryOf(row, column), entry])),
  );

/** The terms on one body's walls, for an affine motion in symbols: the rows are its origin, value and slope. It is that of the nearest image. */
const formOn = memoized(({ name }: Body, ...periods: number[]): Form => {
  const dimension = periods.length;
  const [origin, value, ...slope] = range(2 + dimension).map((row) => range(dimension).map((k) => entryOf(row, k)));
  const elasticity = new Elasticity(dimension);
  const arm = minus(minus(elasticity.position, origin), periodsBetween(elasticity.position, origin, periods));
  return elasticity.onBoundary(name, plus(value, times(slope, arm)));
});

/** The right sides of the elastic map: the bodies' displacement since the cut, or their velocity, on their walls. */
export class WallLoads {
  /** The rules that the map's matrix must share with these loads, for a rigid motion to come out rigid. */
  readonly quadrature: Quadrature;
  private readonly deforming: ({ walls: WallData; atCut: Float64Array } | undefined)[];

  private readonly periods: readonly number[];
  /** Of the bodies at the cut, if an axis wraps. */
  private readonly middles?: number[][];

  constructor(
    discretization: Discretization,
    private readonly bodies: readonly Body[],
    private readonly cutTime: number,
  ) {
    this.periods = discretization.mesh.cells.grid.periods;
    if (this.periods.some(Boolean)) this.middles = bodies.map((body) => middleOf(boundsOf(body.surfaceAt(cutTime))));
    this.deforming = bodies.map((body, index) => {
      if (body.rigid) return undefined;
      const surface = body.surfaceAt(cutTime);
      return { walls: new WallData(discretization, index, surface), atCut: surface.vertices };
    });
    const quadrature = new Map(discretization.quadrature);
    for (const [index, deforming] of this.deforming.entries())
      if (deforming) quadrature.set(boundaryOf(bodies[index].name), deforming.walls.rule);
    this.quadrature = quadrature;
  }

  /** Adds to `load`. The state is that of the mesh at rest. */
  add(assembler: Assembler, state: State, time: number, isRate: boolean, load: PartialVector): void {
    const axes = range(state.configuration.dimension);
    const zero = axes.map(() => 0);
    this.bodies.forEach((body, index) => {
      if (!body.moves) return;
      const addAffine = (motion: Affine): void =>
        assembler.assemble(formOn(body, ...this.periods), { ...state, uniforms: uniformsOf(motion) }, load);
      if (body.rigid) return addAffine(this.centered(body.motionSince(this.cutTime, time)[Number(isRate)], index));
      const { walls, atCut } = this.deforming[index]!;
      const data = isRate ? body.velocitiesAt(time) : body.surfaceAt(time).vertices.map((to, at) => to - atCut[at]);
      for (const axis of axes)
        walls.weightedBy(data, axis, () =>
          addAffine({ origin: zero, value: zero.with(axis, 1), slope: axes.map(() => zero) }),
        );
    });
  }

  /** The same motion, about the point that tells a body's images apart. */
  private centered(motion: Affine, body: number): Affine {
    const origin = this.middles?.[body];
    return origin
      ? { ...motion, origin, value: origin.map((_, axis) => applyAffine(motion, axis, origin, 0)) }
      : motion;
  }
}
