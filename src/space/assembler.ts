import { BlockMatrix } from '../algebra/blocks.js';
import { Layout } from '../algebra/layout.js';
import type { Configuration, ElementMap, Rule } from '../kernels/element.js';
import { Arena } from '../kernels/memory.js';
import type { Arrays, Nodal } from '../kernels/plan.js';
import type { Expr } from '../symbolic/expression.js';
import { CompiledForms, gatedForms } from '../forms/compiled-forms.js';
import type { Discretization } from './discretization.js';
import type { Field, Form, Role } from '../forms/form.js';
import type { Integrand, Operand } from '../forms/integrand.js';
import type { Space, Stabilization } from './space.js';

/** All that a form can depend on, at one instant. The vectors are consistent and hold all fields. */
export interface State {
  readonly configuration: Configuration;
  /** The time `t`, and any other symbol that has one value everywhere. */
  readonly uniforms: Readonly<Record<string, number>>;
  readonly value?: Float64Array;
  readonly rate?: Float64Array;
  readonly mobility?: Float64Array;
}

/** The derivatives of a residual by the fields' values and by their rates. */
export type Jacobian = Record<'value' | 'rate', BlockMatrix>;

/** Integrates forms in some fields over this rank's cells. Its results are partial: the ranks' shares add up. */
export class Assembler {
  readonly layout: Layout;
  readonly offsets = [0];
  private readonly compiled: CompiledForms;

  static async create(
    discretization: Discretization,
    fields: readonly Field[],
    stabilization: Stabilization,
    quadrature = discretization.quadrature,
  ): Promise<Assembler> {
    const spaces: Space[] = [];
    for (const { order } of fields) spaces.push(await discretization.space(order, stabilization));
    return new Assembler(discretization, fields, spaces, quadrature);
  }

  private constructor(
    readonly discretization: Discretization,
    readonly fields: readonly Field[],
    readonly spaces: readonly Space[],
    private readonly quadrature: Discretization['quadrature'],
  ) {
    this.compiled = CompiledForms.of(discretization.reference.dimension, fields);
    this.layout = Layout.concatenate(spaces.map(({ layout }) => layout));
    for (const { layout } of spaces) this.offsets.push(this.offsets.at(-1)! + layout.size);
  }

  indexOf(field: string): number {
    return this.fields.findIndex(({ name }) => name === field);
  }

  part(vector: Float64Array, field: number): Float64Array {
    return vector.subarray(this.offsets[field], this.offsets[field + 1]);
  }

  /** Zero matrices with the blocks that the form couples. */
  createJacobian(form: Form, arena: Arena): Jacobian {
    const blocks = this.rules().flatMap(
      (rule, part) => (rule && this.compiled.residual(form, part, true)?.blocks) ?? [],
    );
    const matrix = (role: string): BlockMatrix => {
      const pairs = this.fields.flatMap((_, row) => this.fields.map((_, column) => ({ row, column })));
      const coupled = pairs.filter(({ row, column }) =>
        blocks.some(
          ({ test, trial }) =>
            trial.role === role && this.indexOf(test.field) === row && this.indexOf(trial.field) === column,
        ),
      );
      return new BlockMatrix(
        this.offsets,
        coupled.map(({ row, column }) => {
          const { pattern } = this.discretization.coupling(this.spaces[row], this.spaces[column]);
          return { row, column, pattern, values: arena.float64(pattern.column.length) };
        }),
      );
    };
    return { value: matrix('value'), rate: matrix('rate') };
  }

  /** Adds the form, tested with each basis function, to `residual`, and sets `jacobian` to its derivatives. */
  assemble(form: Form, state: State, residual: Float64Array, jacobian?: Jacobian): void {
    jacobian?.value.clear();
    jacobian?.rate.clear();
    const arena = new Arena();
    for (const [whole, part, rule] of this.gated(form, state, arena)) {
      const integrand = rule?.ranges.length && this.compiled.residual(whole, part, jacobian !== undefined);
      if (!integrand) continue;
      const vectors = integrand.vectors.map((operand) => this.bind(operand, residual));
      const blocks = integrand.blocks.map(({ test, trial }) => {
        const [row, column] = [this.indexOf(test.field), this.indexOf(trial.field)];
        const { pattern, slots } = this.discretization.coupling(this.spaces[row], this.spaces[column]);
        const { values } = jacobian![trial.role as keyof Jacobian].block(row, column)!;
        const { rowStart } = pattern;
        return {
          test: this.mapOf(test),
          trial: this.mapOf(trial),
          rowStart,
          slots: slots[Number(test.defect)],
          values,
        };
      });
      this.run(integrand, rule, state, { vectors, blocks });
    }
    arena.release();
  }

  /** The integrals of forms without test functions: in all, or with `perCell` one for each cell. */
  integrals(
    forms: readonly Form[],
    state: State,
    { volume = this.quadrature.volume, perCell = false } = {},
  ): Float64Array[] {
    return collect(forms.length, perCell ? this.discretization.mesh.cells.ownCount : 1, (totals) => {
      for (const [part, rule] of this.rules().with(0, volume).entries()) {
        const integrand = rule?.ranges.length && this.compiled.integrals(forms, part);
        if (integrand) this.run(integrand, rule, state, { totals });
      }
    });
  }

  /** The values of expressions at the points of a rule, in its order. */
  sample(exprs: readonly Expr[], rule: Rule, state: State): Float64Array[] {
    let count = 0;
    for (let at = 0; at < rule.ranges.length; at += 3) count += rule.ranges[at + 2] - rule.ranges[at + 1];
    return collect(exprs.length, count, (samples) => this.run(this.compiled.samples(exprs), rule, state, { samples }));
  }

  /** In the order of a form's parts. */
  private rules(): (Rule | undefined)[] {
    const { volume, ghost, boundaries } = this.quadrature;
    return [volume, this.spaces[0].defects && ghost, ...boundaries];
  }

  /** Each part of a form with its rule. The volume's cells are parted by whether the form's gate is open in them. */
  private gated(form: Form, state: State, arena: Arena): [Form, number, Rule | undefined][] {
    const parts = this.rules().map((rule, part): [Form, number, Rule | undefined] => [form, part, rule]);
    if (typeof form.gate !== 'object') return parts;
    const { gates, shut } = gatedForms(form);
    const [openings] = this.integrals(gates, state, { perCell: true });
    const [open, closed] = partRule(this.quadrature.volume, openings, arena);
    return [[shut, 0, closed], ...parts.with(0, [form, 0, open])];
  }

  private mapOf({ field, defect }: Operand): ElementMap {
    const { elements, defects } = this.spaces[this.indexOf(field)];
    return defect ? defects! : elements;
  }

  private bind(operand: Operand, vector: Float64Array): Nodal {
    return { map: this.mapOf(operand), vector: this.part(vector, this.indexOf(operand.field)) };
  }

  private run({ plan, fields }: Integrand, rule: Rule, state: State, outputs: Omit<Arrays, 'fields'>): void {
    const inputs = fields.map((operand) => this.bind(operand, state[operand.role as Exclude<Role, 'test'>]!));
    plan.integrate(state.configuration, state.uniforms, rule, { fields: inputs, ...outputs });
  }
}

/** A rule on the cells whose mark is not zero, and one on the others. */
function partRule(rule: Rule, marks: Float64Array, arena: Arena): Rule[] {
  const { ranges } = rule;
  const parts = [arena.int32(ranges.length), arena.int32(ranges.length)];
  const lengths = [0, 0];
  for (let at = 0; at < ranges.length; at++) {
    const part = marks[ranges[at - (at % 3)]] === 0 ? 1 : 0;
    parts[part][lengths[part]++] = ranges[at];
  }
  return parts.map((kept, part) => ({ ...rule, ranges: kept.subarray(0, lengths[part]) }));
}

/** Lets a kernel fill some arrays, and copies them out of its memory. */
function collect(count: number, length: number, fill: (arrays: Float64Array[]) => void): Float64Array[] {
  const arena = new Arena();
  const arrays = Array.from({ length: count }, () => arena.float64(length));
  fill(arrays);
  const copies = arrays.map((array) => array.slice());
  arena.release();
  return copies;
}
