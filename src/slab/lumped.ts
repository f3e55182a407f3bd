// Lumped models, solved together with the fields. Their states are linear in their inputs, and so are eliminated: at the
// time nodes of a slab, output = Z input + offset. That adds B Z Bᵀ to the Jacobian, with B for the inputs' gradients.
import type { Operator, Preconditioner } from '../algebra/operator.js';
import type { ConsistentVector, PartialVector } from '../algebra/vector.js';
import type { Form } from '../forms/form.js';
import { Arena, type KernelFloat64 } from '../kernels/memory.js';
import { addScaled, assign, clear, dot as dotInKernel } from '../kernels/sparse.js';
import { type Dense, dot, solveDense, transposed } from '../numerics/dense.js';
import type { Globals, LumpedModel } from '../physics/physics.js';
import type { Assembler, Instant, State } from '../space/assembler.js';
import { range } from '../support/arrays.js';
import { evaluate } from '../symbolic/expression.js';
import type { SlabOperator } from './operator.js';
import { atNode } from './time-nodes.js';

type Uniforms = Instant['uniforms'];

/** One model's state less its drive, at the time nodes: `ofInput` times the inputs there, plus `offset`. */
interface Response {
  readonly ofInput: Dense;
  readonly offset: readonly number[];
  readonly drive: readonly number[];
}

const times = (matrix: Dense, vector: readonly number[]): number[] => matrix.map((row) => dot(row, vector));

const inverseOf = (matrix: Dense): Dense =>
  transposed(
    matrix.map((_, j) =>
      solveDense(
        matrix,
        matrix.map((_, i) => Number(i === j)),
      ),
    ),
  );

/** A slab's operator with the models' part. Its vectors of numbers are by model, and within that by time node. */
export class LumpedOperator implements Operator {
  readonly layout: Operator['layout'];
  private readonly models: readonly LumpedModel[];
  private readonly level?: string;
  private readonly inputs: Form[];
  private readonly gradients: PartialVector[];
  private responses: Response[] = [];

  constructor(
    { lumped: models, lumpedLevel }: Globals,
    private readonly fields: SlabOperator,
    private readonly assembler: Assembler,
  ) {
    this.layout = fields.layout;
    this.models = models;
    this.level = lumpedLevel;
    this.inputs = models.map(({ input }) => input);
    this.gradients = range(models.length * this.nodes).map(() =>
      assembler.discretization.arena.float64(assembler.layout.size),
    );
  }

  /** Takes up the slab that the fields' operator is set to. `start` holds the states before it, unless they are the initial ones. */
  begin(start: Uniforms): void {
    const { time, states, inverseStep } = this.fields;
    this.responses = this.models.map((model) => {
      const slope = time.derivative.map((row) => row.map((weight) => weight * model.timeConstant * inverseStep));
      const inverse = inverseOf(slope.map((row, i) => row.with(i, row[i] + 1)));
      const drive = states.map(({ uniforms }) => evaluate(model.drive, uniforms));
      const before = start[model.state] ?? model.initial;
      const offset = times(
        inverse,
        times(
          slope,
          drive.map((value) => before - value),
        ),
      );
      return { ofInput: inverse.map((row) => row.map((entry) => model.gain * entry)), offset, drive };
    });
    this.gradients.forEach((gradient, k) => {
      clear(gradient);
      this.assembler.assemble(this.models[Math.floor(k / this.nodes)].gradient, states[k % this.nodes], gradient);
    });
  }

  /** The outputs and the states at each time node, for the fields as they are. */
  async uniformsFor(states: readonly State[]): Promise<Uniforms[]> {
    const own = states.map((state) => this.assembler.integrals(this.inputs, state));
    const inputs = await this.layout.comm.sum(this.models.flatMap((_, k) => own.map((atNode) => atNode[k][0])));
    const uniforms = states.map((): Record<string, number> => ({}));
    this.models.forEach(({ output, state, direct }, k) => {
      const { ofInput, offset, drive } = this.responses[k];
      const input = inputs.slice(k * this.nodes, (k + 1) * this.nodes);
      times(ofInput, input).forEach((driven, node) => {
        uniforms[node][state] = drive[node] + offset[node] + driven;
        uniforms[node][output] = direct * input[node] + offset[node] + driven;
      });
    });
    return uniforms;
  }

  async addProduct(y: PartialVector, x: ConsistentVector): Promise<void> {
    this.fields.addProduct(y, x);
    const loads = times(this.impedance(), await this.inputsOf(x, this.gradients));
    loads.forEach((load, k) => addScaled(this.atNodeOf(k, y), this.gradients[k], load));
  }

  findScale(scale: KernelFloat64): Promise<void> {
    return this.fields.findScale(scale);
  }

  /** Extends the fields' preconditioner P by Woodbury's identity: with Y = P⁻¹ B, it becomes (1 − Y (1 + Z Bᵀ Y)⁻¹ Z Bᵀ) P⁻¹. */
  preconditioner(ofFields: Preconditioner): Preconditioner {
    const { arena } = this.assembler.discretization;
    const gradients: PartialVector[] = this.gradients.map((gradient) => arena.float64(gradient.length));
    const answers: ConsistentVector[] = gradients.map(() => arena.float64(this.layout.size));
    let [impedance, inverse]: Dense[] = [];
    return {
      factor: async () => {
        await ofFields.factor();
        impedance = this.impedance();
        gradients.forEach((gradient, k) => assign(gradient, this.gradients[k]));
        const columns: number[][] = [];
        for (const [k, answer] of answers.entries()) {
          if (this.level && k >= answers.length - this.nodes) this.answerByLevel(k, answers);
          else await this.answerBy(ofFields, k, answer);
          columns.push(times(impedance, await this.inputsOf(answer, gradients)));
        }
        inverse = inverseOf(columns.map((_, i) => columns.map((column, j) => column[i] + Number(i === j))));
      },
      apply: async (rhs, solution) => {
        await ofFields.apply(rhs, solution);
        const shares = times(inverse, times(impedance, await this.inputsOf(solution, gradients)));
        shares.forEach((share, k) => addScaled(solution, answers[k], -share));
      },
    };
  }

  private async answerBy(ofFields: Preconditioner, k: number, answer: ConsistentVector): Promise<void> {
    using arena = new Arena();
    const load: PartialVector = arena.float64(this.layout.size);
    assign(this.atNodeOf(k, load), this.gradients[k]);
    await ofFields.apply(load, answer);
  }

  /** Sets the last model's so that their sum is exact. An error in that sum would be multiplied by the impedance. */
  private answerByLevel(k: number, answers: readonly ConsistentVector[]): void {
    clear(answers[k]);
    this.assembler.part(this.atNodeOf(k, answers[k]), this.level!).fill(-1);
    for (let other = k % this.nodes; other < k; other += this.nodes) addScaled(answers[k], answers[other], -1);
  }

  private get nodes(): number {
    return this.fields.time.nodes.length;
  }

  private atNodeOf<V extends KernelFloat64>(k: number, vector: V): V {
    return atNode(vector, k % this.nodes, this.assembler.layout.size);
  }

  /** Bᵀ x. */
  private inputsOf(x: ConsistentVector, gradients: readonly PartialVector[]): Promise<number[]> {
    return this.layout.comm.sum(gradients.map((gradient, k) => dotInKernel(gradient, this.atNodeOf(k, x))));
  }

  /** Z, times what the residual takes of each output. */
  private impedance(): Dense {
    return this.models.flatMap(({ direct, factor }, k) =>
      this.responses[k].ofInput.map((row, i) =>
        this.models.flatMap((_, other) =>
          row.map((entry, j) => (other === k ? factor * (entry + (i === j ? direct : 0)) : 0)),
        ),
      ),
    );
  }
}
