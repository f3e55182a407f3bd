import type { ConsistentVector, PartialVector } from '../algebra/vector.js';
import { ds, dx, type Form } from '../forms/form.js';
import { testOf, valueOf } from '../forms/symbols.js';
import { Arena } from '../kernels/memory.js';
import type { Assembler, State } from '../space/assembler.js';
import { findChambers } from '../space/chambers.js';
import { range } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { memoized } from '../support/memo.js';
import { AXES, mul, sub } from '../symbolic/expression.js';
import type { FreeLevel, Gauge } from './gauge.js';

const formsOf = memoized(({ component, anchors, otherwise }: Gauge): Record<'anchor' | 'volume' | 'excess', Form> => {
  const q = testOf(component);
  const mean = 'mean' in otherwise ? otherwise.mean : 0;
  return {
    anchor: anchors.flatMap((boundary) => ds(boundary, q)),
    volume: dx(q),
    excess: dx(mul(sub(valueOf(component), mean), q)),
  };
});

/** Where two bodies meet, their facets pump a little as they slide. This many times the usual imbalance is allowed for that. */
const SLACK_FOR_FACETS = 10;
/** A chamber with less of the volume is a pocket between the facets of walls that rub. */
const POCKET = 1e-4;

/** The boundary puts more into a closed chamber than it takes out, or less. */
export class ImbalanceError extends InputError {
  constructor(
    message: string,
    readonly time: number,
    /** The chamber's centroid. */
    readonly where: readonly number[],
  ) {
    super(message);
  }
}

/** The constants that a component is free to take in the closed chambers: the null space of its equations. */
export class FreeConstants {
  private closed: boolean[] = [];
  private slack = 1;
  /** The partial integral of each basis function, over the volume of its chamber; zero in one that is not closed. */
  private shares: Float64Array = new Float64Array(0);
  private readonly forms: ReturnType<typeof formsOf>;

  /** Nothing, if no chamber is closed. */
  static async find(assembler: Assembler, gauge: Gauge): Promise<FreeConstants | undefined> {
    const { count, chamberOf } = await findChambers(assembler.spaceOf(gauge.component));
    const constants = new FreeConstants(assembler, gauge, count, chamberOf);
    const state = { configuration: assembler.discretization.reference, uniforms: {} };
    const [anchored, volumes] = await constants.integrals([constants.forms.anchor, constants.forms.volume], state);
    constants.closed = anchored.map((area) => !(area > 0));
    if (!constants.closed.includes(true)) return undefined;
    if ('error' in gauge.otherwise) throw new InputError(`boundaries: ${gauge.otherwise.error}.`);
    const { cells } = assembler.discretization.mesh;
    const meet = cells.piece.some((piece) => piece?.wallSolids.some((solid) => solid !== piece.wallSolids[0]));
    if (await cells.tree.comm.any(meet)) constants.slack = SLACK_FOR_FACETS;
    constants.shares = constants
      .tested(constants.forms.volume, state)
      .map((value, i) => (constants.closed[chamberOf[i]] ? value / volumes[chamberOf[i]] : 0));
    return constants;
  }

  private constructor(
    private readonly assembler: Assembler,
    private readonly gauge: Gauge,
    private readonly count: number,
    private readonly chamberOf: Int32Array,
  ) {
    this.forms = formsOf(gauge);
  }

  /** Refuses data that do not balance in a closed chamber. */
  async checkBalance(state: State): Promise<void> {
    const { outflow, tolerated } = this.gauge.otherwise as FreeLevel;
    const [net, limits, volumes] = await this.integrals([outflow, tolerated, this.forms.volume], state);
    const [allLimits, allVolume] = [limits, volumes].map((values) => values.reduce((a, b) => a + b));
    const limitOf = (k: number): number => this.slack * (volumes[k] < POCKET * allVolume ? allLimits : limits[k]);
    const chamber = range(this.count).find((k) => this.closed[k] && Math.abs(net[k]) > limitOf(k));
    if (chamber === undefined) return;
    const axes = AXES.slice(0, state.configuration.dimension);
    const moments = await this.integrals(
      axes.map((axis) => dx(mul(axis, testOf(this.gauge.component)))),
      state,
    );
    throw new ImbalanceError(
      `boundaries: the velocities on a closed piece of the domain cannot conserve mass: at t = ${state.uniforms.t} a volume of ` +
        `${Math.abs(net[chamber]).toPrecision(4)} per unit time flows ${net[chamber] > 0 ? 'out' : 'in'}. Balance them, or make one boundary an outflow.`,
      state.uniforms.t,
      moments.map((sums) => sums[chamber] / volumes[chamber]),
    );
  }

  /** Takes from residuals the part that no step can remove: their sum over each closed chamber. */
  async makeSolvable(residuals: readonly PartialVector[]): Promise<void> {
    const { shares, chamberOf } = this;
    const parts = residuals.map((residual) => this.partOf(residual));
    const sums = await this.sumByChamber(parts);
    for (const [k, part] of parts.entries())
      for (let i = 0; i < part.length; i++) part[i] -= shares[i] * sums[k][chamberOf[i]];
  }

  /** Gives the component a mean of zero in each closed chamber. */
  async center(vectors: readonly ConsistentVector[]): Promise<void> {
    const parts = vectors.map((vector) => this.partOf(vector));
    const means = await this.sumByChamber(parts, this.shares);
    vectors.forEach((vector, k) => this.lower(vector, means[k]));
  }

  /** Gives the component its mean in each closed chamber at the last state, and the same level at the others. */
  async settle(states: readonly State[]): Promise<void> {
    await this.center(states.map(({ value }) => value!));
    const [excess, volumes] = await this.integrals([this.forms.excess, this.forms.volume], states.at(-1)!);
    const levels = excess.map((total, chamber) => total / volumes[chamber]);
    for (const { value } of states) this.lower(value!, levels);
  }

  private partOf(vector: Float64Array): Float64Array {
    return this.assembler.part(vector, this.gauge.component);
  }

  private lower(vector: ConsistentVector, levels: readonly number[]): void {
    const part = this.partOf(vector);
    const { closed, chamberOf } = this;
    for (let i = 0; i < chamberOf.length; i++) if (closed[chamberOf[i]]) part[i] -= levels[chamberOf[i]];
  }

  private tested(form: Form, state: State): Float64Array {
    using arena = new Arena();
    const vector = arena.float64(this.assembler.layout.size);
    this.assembler.assemble(form, state, vector);
    return this.partOf(vector).slice();
  }

  /** The basis sums to 1, so a form's tests add up to its integral. */
  private integrals(forms: readonly Form[], state: State): Promise<number[][]> {
    return this.sumByChamber(forms.map((form) => this.tested(form, state)));
  }

  private async sumByChamber(vectors: readonly Float64Array[], weights?: Float64Array): Promise<number[][]> {
    const { count, chamberOf } = this;
    const sums = new Float64Array(vectors.length * count);
    vectors.forEach((vector, k) => {
      for (let i = 0; i < chamberOf.length; i++)
        sums[k * count + chamberOf[i]] += weights ? weights[i] * vector[i] : vector[i];
    });
    const totals = await this.assembler.layout.comm.sum(sums);
    return vectors.map((_, k) => totals.slice(k * count, (k + 1) * count));
  }
}
