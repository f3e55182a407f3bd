import { type Block, BlockMatrix } from '../algebra/blocks.js';
import { Layout } from '../algebra/layout.js';
import { type ConsistentVector, type PartialVector, viewOf } from '../algebra/vector.js';
import { CompiledForms, type ResidualProgram } from '../forms/compiled-forms.js';
import { blockOf, type Operand } from '../forms/couplings.js';
import { componentsOfFields, DOMAIN, type Field } from '../forms/field.js';
import { type Form, type Measure, volumeOf } from '../forms/form.js';
import type { Integrand } from '../forms/integrand.js';
import type { Role } from '../forms/symbols.js';
import type { ElementMap, Rule } from '../kernels/element.js';
import { Arena, type KernelFloat64 } from '../kernels/memory.js';
import type { Arrays, Nodal } from '../kernels/plan.js';
import type { Entries } from '../kernels/sparse.js';
import type { Expr } from '../symbolic/expression.js';
import type { Discretization } from './discretization.js';
import type { Quadrature } from './quadrature.js';
import { configurationOf, type Placement, type Region } from './region.js';
import { roughQuadrature } from './rough-quadrature.js';
import type { Space, Stabilization } from './space.js';

/** The mesh at one time. */
export interface Instant {
  readonly configuration: Placement;
  /** The time `t`, and any other symbol that has one value everywhere. */
  readonly uniforms: Readonly<Record<string, number>>;
}

/** All that a form can depend on. Each vector holds all components of all fields. */
export interface State extends Instant {
  readonly value?: ConsistentVector;
  readonly rate?: ConsistentVector;
  readonly given?: ConsistentVector;
}

/** The derivatives of a residual by the fields' values and by their rates, with a block for each pair of components. */
export type Jacobian = Record<'value' | 'rate', BlockMatrix>;

export type Precision = 'float32' | 'float64';

/** Integrates forms in some fields over this rank's cells. Its results are partial: the ranks' shares add up. */
export class Assembler {
  readonly layout: Layout;
  /** The components in the order of a vector, and where each starts. */
  readonly components: readonly string[];
  readonly offsets = [0];
  private readonly compiled: CompiledForms;
  private roughOne?: Assembler;

  static async create(
    discretization: Discretization,
    fields: readonly Field[],
    stabilization: Stabilization,
    quadrature: Quadrature = discretization.quadrature,
  ): Promise<Assembler> {
    const spaces = new Map<string, Space>();
    for (const { components, order, region } of fields) {
      const space = await discretization.regions.get(region)!.space(order, stabilization);
      for (const component of components) spaces.set(component, space);
    }
    return new Assembler(discretization, fields, spaces, stabilization, quadrature);
  }

  private constructor(
    readonly discretization: Discretization,
    readonly fields: readonly Field[],
    private readonly spaces: ReadonlyMap<string, Space>,
    private readonly stabilization: Stabilization,
    private readonly quadrature: Quadrature,
    private readonly whole?: Assembler,
  ) {
    const { reference, runArena } = discretization;
    this.compiled = whole?.compiled ?? CompiledForms.of(reference.dimension, fields, runArena);
    this.components = componentsOfFields(fields);
    const layouts = this.components.map((component) => this.spaceOf(component).layout);
    this.layout = Layout.concatenate(layouts);
    for (const { size } of layouts) this.offsets.push(this.offsets.at(-1)! + size);
  }

  /** One whose vectors hold only some of the fields. Its forms may read the others, from a `given` vector of all. */
  restrictedTo(fields: readonly Field[]): Assembler {
    return new Assembler(this.discretization, fields, this.spaces, this.stabilization, this.quadrature, this);
  }

  /** One with fewer points in the cut cells, for matrices that need not be exact. */
  get rough(): Assembler {
    const { discretization, fields, spaces, stabilization, whole } = this;
    this.roughOne ??= new Assembler(
      discretization,
      fields,
      spaces,
      stabilization,
      roughQuadrature(discretization),
      whole,
    );
    return this.roughOne;
  }

  /** A component's place among the blocks of a Jacobian. */
  indexOf(component: string): number {
    return this.components.indexOf(component);
  }

  spaceOf(component: string): Space {
    return this.spaces.get(component)!;
  }

  regionOf(component: string): Region {
    const { region } = this.fields.find(({ components }) => components.includes(component))!;
    return this.discretization.regions.get(region)!;
  }

  /** One component's entries of a vector. */
  part<V extends Float64Array>(vector: V, component: string): V {
    const index = this.indexOf(component);
    return viewOf(vector, this.offsets[index], this.offsets[index + 1]);
  }

  /** Zero matrices with the blocks that the form couples. Equal blocks share their values. */
  createJacobian(form: Form, arena: Arena, precision: Precision = 'float64'): Jacobian {
    const parts = this.compiled.residual(form).filter(({ measure }) => this.ruleOf(measure));
    const coupled = new Set(parts.flatMap((part) => part.couplings().map(blockOf)));
    const twins = this.compiled.twins(form);
    const stored = new Map<string, Entries>();
    const matrixOf = (role: Role): BlockMatrix => {
      const blocks: Block[] = [];
      for (const [row, tested] of this.components.entries()) {
        for (const [column, unknown] of this.components.entries()) {
          const name = blockOf({ test: { component: tested }, trial: { component: unknown, role } });
          if (!coupled.has(name)) continue;
          const { pattern } = this.discretization.sparsity(this.spaceOf(tested), this.spaceOf(unknown));
          const owner = twins.get(name) ?? name;
          if (!stored.has(owner)) stored.set(owner, arena[precision](pattern.column.length));
          blocks.push({ row, column, pattern, values: stored.get(owner)! });
        }
      }
      return new BlockMatrix(this.offsets, blocks);
    };
    return { value: matrixOf('value'), rate: matrixOf('rate') };
  }

  /** Adds the form, tested with each basis function, to `residual`, and sets `jacobian` to its derivatives. */
  assemble(form: Form, state: State, residual: PartialVector | undefined, jacobian?: Jacobian): void {
    jacobian?.value.clear();
    jacobian?.rate.clear();
    const addOn = (measure: Measure, rule: Rule, program: ResidualProgram): void => {
      if (rule.ranges.length === 0) return;
      const integrand = program(residual !== undefined, jacobian !== undefined);
      const vectors = integrand.vectors.map((operand) => this.bind(operand, residual!, measure));
      const blocks = integrand.blocks.map(({ test, trial }) => this.bindBlock(test, trial, jacobian!, measure));
      if (vectors.length + blocks.length > 0) this.run(integrand, measure, rule, state, { vectors, blocks });
    };
    for (const { measure, whole, shortcut } of this.compiled.residual(form)) {
      const rule = this.ruleOf(measure);
      if (!rule?.ranges.length) continue;
      // Finding the cells costs more than a residual alone would gain.
      if (!shortcut || !jacobian) {
        addOn(measure, rule, whole);
        continue;
      }
      using arena = new Arena();
      const indicator = arena.float64(this.discretization.regions.get(measure.region)!.mesh.cells.ownCount);
      this.run(shortcut.indicator(), measure, rule, state, { totals: [indicator] });
      const { marked, unmarked } = splitRule(rule, indicator, arena);
      addOn(measure, unmarked, shortcut.rest);
      addOn(measure, marked, whole);
    }
  }

  /** The integrals of forms without test functions: in all, or with `perCell` one for each cell of the domain. */
  integrals(
    forms: readonly Form[],
    state: State,
    { quadrature = this.quadrature, perCell = false } = {},
  ): Float64Array[] {
    return collect(forms.length, perCell ? this.discretization.mesh.cells.ownCount : 1, (totals) => {
      for (const part of this.compiled.integrals(forms)) {
        const rule = this.ruleOf(part.measure, quadrature);
        if (rule?.ranges.length)
          this.run(part.program(), part.measure, rule, state, { totals: part.forms.map((k) => totals[k]) });
      }
    });
  }

  /** The integrals of forms without test functions, over all ranks. */
  totals(forms: readonly Form[], state: State, quadrature = this.quadrature): Promise<number[]> {
    return this.layout.comm.sum(this.integrals(forms, state, { quadrature }).map(([value]) => value));
  }

  /** The values of expressions at the points of a rule on a region's cells or on a boundary, in its order. */
  sample(exprs: readonly Expr[], rule: Rule, state: State, where: string | Measure = DOMAIN): Float64Array[] {
    const measure = typeof where === 'string' ? volumeOf(where) : where;
    let count = 0;
    for (let at = 0; at < rule.ranges.length; at += 3) count += rule.ranges[at + 2] - rule.ranges[at + 1];
    return collect(exprs.length, count, (samples) =>
      this.run(this.compiled.samples(exprs), measure, rule, state, { samples }),
    );
  }

  /** None for a ghost penalty that is not used, films where there is no gap, or an interface that this rank has no part of. */
  private ruleOf(measure: Measure, quadrature = this.quadrature): Rule | undefined {
    if (measure.kind === 'ghostPenalty' && this.stabilization !== 'ghost') return undefined;
    if (measure.kind === 'film') return quadrature.get(measure);
    if (measure.across !== undefined) return this.discretization.interfaces.get(measure)?.rule;
    if (!quadrature.has(measure)) throw new Error(`the mesh has no measure ${JSON.stringify(measure)}`);
    return quadrature.get(measure);
  }

  private mapOf({ component, defect }: Operand, measure: Measure): ElementMap {
    const space = this.spaceOf(component);
    const walls = this.discretization.interfaces.get(measure);
    if (walls) return walls.elementsOf(space)!;
    return defect ? space.defects! : space.elements;
  }

  private bind(operand: Operand, vector: KernelFloat64, measure: Measure): Nodal {
    const owner = this.components.includes(operand.component) ? this : this.whole!;
    return { map: this.mapOf(operand, measure), vector: owner.part(vector, operand.component) };
  }

  private bindBlock(
    test: Operand,
    trial: Operand,
    jacobian: Jacobian,
    measure: Measure,
  ): NonNullable<Arrays['blocks']>[number] {
    const { pattern, slots } = this.discretization.sparsity(
      this.spaceOf(test.component),
      this.spaceOf(trial.component),
    );
    const matrix = jacobian[trial.role as keyof Jacobian];
    return {
      test: this.mapOf(test, measure),
      trial: this.mapOf(trial, measure),
      rowStart: pattern.rowStart,
      slots: slots.get(this.mapOf(test, measure))!,
      values: matrix.block(this.indexOf(test.component), this.indexOf(trial.component))!.values,
    };
  }

  private run(
    { plan, fields }: Integrand,
    measure: Measure,
    rule: Rule,
    state: State,
    outputs: Omit<Arrays, 'fields'>,
  ): void {
    const inputs = fields.map((operand) => this.bind(operand, state[operand.role as Exclude<Role, 'test'>]!, measure));
    const { regions, interfaces } = this.discretization;
    const cells = configurationOf(state.configuration, regions.get(measure.region)!);
    plan.integrate(interfaces.get(measure)?.configurationIn(cells) ?? cells, state.uniforms, rule, {
      fields: inputs,
      ...outputs,
    });
  }
}

/** A rule on the cells whose mark is not zero, and one on the others. */
function splitRule(rule: Rule, marks: Float64Array, arena: Arena): { marked: Rule; unmarked: Rule } {
  const { ranges } = rule;
  const select = (isMarked: boolean): Rule => {
    const kept = arena.int32(ranges.length);
    let length = 0;
    for (let at = 0; at < ranges.length; at += 3) {
      if ((marks[ranges[at]] !== 0) !== isMarked) continue;
      for (let k = 0; k < 3; k++) kept[length + k] = ranges[at + k];
      length += 3;
    }
    return { ...rule, ranges: kept.subarray(0, length) };
  };
  return { marked: select(true), unmarked: select(false) };
}

/** Lets a kernel fill some arrays, and copies them out of its memory. */
function collect(count: number, length: number, fill: (arrays: KernelFloat64[]) => void): Float64Array[] {
  using arena = new Arena();
  const arrays = Array.from({ length: count }, () => arena.float64(length));
  fill(arrays);
  return arrays.map((array) => array.slice());
}
