import { CELL_INPUTS, GIVEN, POINT_INPUTS } from '../kernels/element.js';
import type { Arena } from '../kernels/memory.js';
import { Plan, type Ports } from '../kernels/plan.js';
import { CompiledProgram } from '../kernels/program.js';
import { range } from '../support/arrays.js';
import { apply, type Expr, folder, mul } from '../symbolic/expression.js';
import type { Vector } from '../symbolic/vector.js';
import type { Basis } from './basis.js';
import { BlockWriter, type Outputs, type Term } from './block-recipe.js';
import { cellGeometry } from './cell-geometry.js';
import { type Coupling, keyOf, type Operand, testsIn } from './couplings.js';
import { polynomialsOf } from './polynomials.js';
import { fieldSymbol } from './symbols.js';

/** The cells that an integrand is compiled for: their dimension, and each component's basis on them. */
export interface Elements {
  readonly dimension: number;
  readonly bases: ReadonlyMap<string, Basis>;
  /** Owns the work space of what is compiled. */
  readonly arena: Arena;
}

/** Integrands as a plan for the element kernel, and the operands that go with its ports. */
export interface Integrand {
  readonly plan: Plan;
  readonly fields: readonly Operand[];
  readonly vectors: readonly Operand[];
  readonly blocks: readonly { test: Operand; trial: Operand }[];
}

/** An operand, and the inputs or outputs of the cell that stand for its nodes. */
type Port = Operand & Ports['fields'][number];

/** The kernel takes neighbors with one space together. */
const bySpace = (ports: readonly Port[]): Port[] =>
  ports.toSorted((a, b) => a.count - b.count || Number(a.defect) - Number(b.defect));

/** Collects a program in the reference coordinates, from expressions on the moved cell. */
class ProgramWriter implements Outputs {
  private readonly cellInputs = [...CELL_INPUTS];
  private readonly sums = new Map<string, Expr>();
  private readonly cellOutputs: Expr[] = [];
  private readonly pointOutputs: Expr[] = [];
  private readonly inputs = new Map<string, Port>();
  private readonly meanings: Map<Expr, Expr>;

  constructor(private readonly elements: Elements) {
    this.meanings = new Map(cellGeometry(elements.dimension).symbols);
  }

  /** Writes out the fields and the geometry in an expression. */
  readonly lower = folder<Expr>(
    (leaf) => {
      if (typeof leaf === 'string' && !this.meanings.has(leaf)) this.meanings.set(leaf, this.fieldValue(leaf) ?? leaf);
      return this.meanings.get(leaf) ?? leaf;
    },
    (operation, operands) => apply(operation, ...operands),
  );

  readonly sum = (term: Expr): Expr => {
    if (term === 0) return 0;
    const symbol = `Σ${this.sums.size}`;
    this.sums.set(symbol, term);
    return symbol;
  };

  ofCell(values: Vector): number {
    return this.cellOutputs.push(...values) - values.length;
  }

  atPoints(value: Expr): number {
    return this.pointOutputs.push(value) - 1;
  }

  finish(outputs: Partial<Ports>): Integrand {
    const { cellInputs, sums, cellOutputs, pointOutputs } = this;
    const program = new CompiledProgram({ cellInputs, pointInputs: POINT_INPUTS, sums, cellOutputs, pointOutputs });
    const fields = bySpace([...this.inputs.values()]);
    const ports = { fields, vectors: [], blocks: [], totals: 0, samples: 0, ...outputs };
    const plan = new Plan(program, ports, this.elements.arena);
    return { plan, fields, vectors: [], blocks: [] };
  }

  private fieldValue(name: string): Expr | undefined {
    const symbol = fieldSymbol(name);
    if (!symbol) return undefined;
    const [key, basis] = [keyOf(symbol), this.elements.bases.get(symbol.component)!];
    const nodal = range(basis.size).map((node) => `${key} ${node}`);
    if (!this.inputs.has(key))
      this.inputs.set(key, { ...symbol, first: this.cellInputs.push(...nodal) - basis.size, count: basis.size });
    return polynomialsOf(basis).valueOf(nodal, symbol.derivative);
  }
}

const weightOn = ({ dimension }: Elements, onBoundary: boolean): Expr =>
  cellGeometry(dimension)[onBoundary ? 'area' : 'volume'];

/** Expressions to evaluate at points. */
export function compileSamples(exprs: readonly Expr[], elements: Elements): Integrand {
  const writer = new ProgramWriter(elements);
  for (const expr of exprs) writer.atPoints(writer.lower(expr));
  return writer.finish({ samples: exprs.length });
}

/** Expressions to integrate over each cell. */
export function compileIntegrals(exprs: readonly Expr[], elements: Elements, onBoundary: boolean): Integrand {
  const writer = new ProgramWriter(elements);
  writer.ofCell(exprs.map((expr) => writer.sum(mul(writer.lower(expr), weightOn(elements, onBoundary)))));
  return writer.finish({ totals: exprs.length });
}

/** A residual, tested with each basis function, and some couplings of its Jacobian. Either may be left out, as 0 or none. */
export function compileResidual(
  residual: Expr,
  couplings: readonly Coupling[],
  elements: Elements,
  onBoundary: boolean,
): Integrand {
  const writer = new ProgramWriter(elements);
  const weight = weightOn(elements, onBoundary);
  const basisOf = ({ component }: Operand): Basis => elements.bases.get(component)!;

  const tests = testsIn(residual).map(({ test, factors }): Port => {
    const weighted = new Map(
      [...factors].map(([derivative, factor]) => [derivative, mul(writer.lower(factor), weight)]),
    );
    const tested = polynomialsOf(basisOf(test)).tested(weighted, writer.sum);
    return { ...test, first: writer.ofCell(tested), count: tested.length };
  });
  const vectors = bySpace(tests);

  const blockWriter = new BlockWriter(elements.dimension, weight, writer);
  const varies = folder<boolean>(
    (leaf) => GIVEN.point.includes(leaf as string),
    (_, operands) => operands.includes(true),
  );
  const blocks = couplings.flatMap(({ test, trial, terms }) => {
    const lowered = terms.flatMap((term): Term[] => {
      const coefficient = writer.lower(term.coefficient);
      return coefficient === 0 ? [] : [{ ...term, coefficient, constant: !onBoundary && !varies(coefficient) }];
    });
    if (lowered.length === 0) return [];
    return [{ test, trial, recipe: blockWriter.recipe(lowered, basisOf(test), basisOf(trial)) }];
  });
  return { ...writer.finish({ vectors, blocks: blocks.map(({ recipe }) => recipe) }), vectors, blocks };
}
