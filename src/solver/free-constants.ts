import { Arena } from '../kernels/memory.js';
import type { Gauge } from '../physics/physics.js';
import type { Assembler, State } from '../space/assembler.js';
import { Calculus, type Form, testOf, valueOf } from '../forms/form.js';
import { connectedPieces } from '../space/chambers.js';
import { range } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { memoized } from '../support/memo.js';
import { mul, sqrt, sub } from '../symbolic/expression.js';
import { dot, type Vector } from '../symbolic/vector.js';

/** A net flow below this share of the boundary's speed is the error of its quadrature, and is spread over the volume. */
const TOLERATED_NET_FLOW = 1e-3;
/** The same for a wall that takes the mesh's velocity, which is only linear on each cell. */
const TOLERATED_FROM_MESH = 3e-2;

const formsOf = memoized(
  (
    { field, anchors, otherwise }: Gauge,
    dimension: number,
  ): Record<'anchor' | 'volume' | 'excess' | 'netFlow' | 'tolerated', Form> => {
    const q = testOf(field);
    const { mean = 0, boundaryVelocity = [] } = 'mean' in otherwise ? otherwise : {};
    const { normal, meshVelocity } = new Calculus(dimension);
    const share = ([first]: Vector): number => (first === meshVelocity[0] ? TOLERATED_FROM_MESH : TOLERATED_NET_FLOW);
    return {
      anchor: { boundaries: anchors.map((anchored) => (anchored ? q : 0)) },
      volume: { volume: q },
      excess: { volume: mul(sub(valueOf(field), mean), q) },
      netFlow: { boundaries: boundaryVelocity.map((velocity) => mul(dot(velocity, normal), q)) },
      tolerated: {
        boundaries: boundaryVelocity.map((velocity) => mul(share(velocity), sqrt(dot(velocity, velocity)), q)),
      },
    };
  },
);

/** The boundary puts fluid into a closed piece of the domain, or takes it out. */
export class ImbalanceError extends InputError {}

/** The constants that a field is free to take in the closed pieces of the domain. */
export class FreeConstants {
  private closed: boolean[] = [];
  /** The partial integral of each basis function, over the volume of its piece; zero in a piece that is not closed. */
  private shares: Float64Array = new Float64Array(0);
  private readonly forms: ReturnType<typeof formsOf>;

  /** Nothing, if no piece is closed. */
  static async find(assembler: Assembler, gauge: Gauge): Promise<FreeConstants | undefined> {
    const field = assembler.indexOf(gauge.field);
    const { count, pieceOf } = await connectedPieces(assembler.spaces[field]);
    const constants = new FreeConstants(assembler, gauge, field, count, pieceOf);
    const state = { configuration: assembler.discretization.reference, uniforms: {} };
    const [anchored, volumes] = await constants.integrals([constants.forms.anchor, constants.forms.volume], state);
    constants.closed = anchored.map((area) => !(area > 0));
    if (!constants.closed.includes(true)) return undefined;
    if ('error' in gauge.otherwise) throw new InputError(`boundaries: ${gauge.otherwise.error}.`);
    constants.shares = constants
      .tested(constants.forms.volume, state)
      .map((value, i) => (constants.closed[pieceOf[i]] ? value / volumes[pieceOf[i]] : 0));
    return constants;
  }

  private constructor(
    private readonly assembler: Assembler,
    gauge: Gauge,
    private readonly field: number,
    private readonly count: number,
    private readonly pieceOf: Int32Array,
  ) {
    this.forms = formsOf(gauge, assembler.discretization.reference.dimension);
  }

  /** Refuses boundary values that put fluid into a closed piece or take it out. */
  async checkBalance(state: State): Promise<void> {
    const [net, tolerated] = await this.integrals([this.forms.netFlow, this.forms.tolerated], state);
    const piece = range(this.count).find((k) => this.closed[k] && Math.abs(net[k]) > tolerated[k]);
    if (piece === undefined) return;
    throw new ImbalanceError(
      `boundaries: the velocities on a closed piece of the domain cannot conserve mass: at t = ${state.uniforms.t} a volume of ` +
        `${Math.abs(net[piece]).toPrecision(4)} per unit time flows ${net[piece] > 0 ? 'out' : 'in'}. Balance them, or make one boundary an outflow.`,
    );
  }

  /** Takes from partial residuals the part that no step can remove: their sum over each closed piece. */
  async makeSolvable(residuals: readonly Float64Array[]): Promise<void> {
    const parts = residuals.map((residual) => this.assembler.part(residual, this.field));
    const sums = await this.sumByPiece(parts);
    parts.forEach((part, k) => this.shares.forEach((share, i) => (part[i] -= share * sums[k][this.pieceOf[i]])));
  }

  /** Gives the field in consistent vectors a mean of zero in each closed piece. */
  async center(vectors: readonly Float64Array[]): Promise<void> {
    const parts = vectors.map((vector) => this.assembler.part(vector, this.field));
    const means = await this.sumByPiece(parts, this.shares);
    vectors.forEach((vector, k) => this.lower(vector, means[k]));
  }

  /** Gives the field its mean in each closed piece at the last state, and the same level at the others. */
  async settle(states: readonly State[]): Promise<void> {
    await this.center(states.map(({ value }) => value!));
    const [excess, volumes] = await this.integrals([this.forms.excess, this.forms.volume], states.at(-1)!);
    const levels = excess.map((total, piece) => total / volumes[piece]);
    for (const { value } of states) this.lower(value!, levels);
  }

  private lower(vector: Float64Array, levels: readonly number[]): void {
    const part = this.assembler.part(vector, this.field);
    const { closed, pieceOf } = this;
    for (let i = 0; i < pieceOf.length; i++) if (closed[pieceOf[i]]) part[i] -= levels[pieceOf[i]];
  }

  private tested(form: Form, state: State): Float64Array {
    const arena = new Arena();
    const vector = arena.float64(this.assembler.layout.size);
    this.assembler.assemble(form, state, vector);
    const part = this.assembler.part(vector, this.field).slice();
    arena.release();
    return part;
  }

  /** The basis sums to 1, so a form's tests add up to its integral. */
  private integrals(forms: readonly Form[], state: State): Promise<number[][]> {
    return this.sumByPiece(forms.map((form) => this.tested(form, state)));
  }

  private async sumByPiece(vectors: readonly Float64Array[], weights?: Float64Array): Promise<number[][]> {
    const { count, pieceOf } = this;
    const sums = new Float64Array(vectors.length * count);
    vectors.forEach((vector, k) => {
      for (let i = 0; i < pieceOf.length; i++)
        sums[k * count + pieceOf[i]] += weights ? weights[i] * vector[i] : vector[i];
    });
    const totals = await this.assembler.layout.comm.sum(sums);
    return vectors.map((_, k) => totals.slice(k * count, (k + 1) * count));
  }
}
