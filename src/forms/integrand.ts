import { type BlockRecipe, CELL_INPUTS, GIVEN, POINT_INPUTS } from '../kernels/element.js';
import type { Arena } from '../kernels/memory.js';
import { Plan, type Ports } from '../kernels/plan.js';
import { CompiledProgram } from '../kernels/program.js';
import { range } from '../support/arrays.js';
import { derivative } from '../symbolic/derivative.js';
import { apply, type Expr, folder, mul, symbolsOf } from '../symbolic/expression.js';
import type { Vector } from '../symbolic/vector.js';
import type { Basis } from './basis.js';
import { BlockWriter, type Outputs, type Term } from './block-recipe.js';
import { cellGeometry } from './cell-geometry.js';
import { polynomialsOf } from './polynomials.js';
import { type FieldSymbol, fieldSymbol } from './symbols.js';

/** A component, or its defect, in one role. */
export type Operand = Omit<FieldSymbol, 'derivative'>;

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

const keyOf = ({ role, component, defect }: Operand): string => `${role} ${component} ${defect}`;

/** The field symbols in some expressions, by operand. */
function operandsIn(...exprs: Expr[]): { operand: Operand; symbols: { name: string; derivative: string }[] }[] {
  const found = new Map<string, ReturnType<typeof operandsIn>[number]>();
  for (const name of symbolsOf(...exprs)) {
    const symbol = fieldSymbol(name);
    if (!symbol) continue;
    const { derivative, ...operand } = symbol;
    if (derivative.length > 2 && derivative !== 'laplacian')
      throw new Error(`a form has a derivative above the second: ${name}`);
    if (!found.has(keyOf(operand))) found.set(keyOf(operand), { operand, symbols: [] });
    found.get(keyOf(operand))!.symbols.push({ name, derivative });
  }
  return [...found.values()];
}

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
    const fields = [...this.inputs.values()];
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

/** A residual, tested with each basis function, and if wanted its derivatives by the fields and their rates. */
export function compileResidual(
  residual: Expr,
  elements: Elements,
  onBoundary: boolean,
  withJacobian: boolean,
): Integrand {
  const writer = new ProgramWriter(elements);
  const weight = weightOn(elements, onBoundary);
  const blockWriter = new BlockWriter(elements.dimension, weight, writer);
  const basisOf = ({ component }: Operand): Basis => elements.bases.get(component)!;
  const varies = folder<boolean>(
    (leaf) => GIVEN.point.includes(leaf as string),
    (_, operands) => operands.includes(true),
  );
  const vectors: Port[] = [];
  const blocks: { test: Operand; trial: Operand; recipe: BlockRecipe }[] = [];
  for (const { operand: test, symbols } of operandsIn(residual).filter(({ operand }) => operand.role === 'test')) {
    const coefficients = symbols.map(({ name }) => derivative(residual, name));
    const weighted = new Map(
      symbols.map((symbol, k) => [symbol.derivative, mul(writer.lower(coefficients[k]), weight)]),
    );
    const tested = polynomialsOf(basisOf(test)).tested(weighted, writer.sum);
    vectors.push({ ...test, first: writer.ofCell(tested), count: tested.length });
    for (const { operand: trial, symbols: unknowns } of withJacobian ? operandsIn(...coefficients) : []) {
      if (trial.role === 'given') continue;
      const terms = symbols.flatMap((symbol, k) =>
        unknowns.flatMap((unknown): Term[] => {
          const coefficient = writer.lower(derivative(coefficients[k], unknown.name));
          const constant = !onBoundary && !varies(coefficient);
          return coefficient === 0
            ? []
            : [{ derivatives: [symbol.derivative, unknown.derivative], coefficient, constant }];
        }),
      );
      if (terms.length > 0)
        blocks.push({ test, trial, recipe: blockWriter.recipe(terms, basisOf(test), basisOf(trial)) });
    }
  }
  return { ...writer.finish({ vectors, blocks: blocks.map(({ recipe }) => recipe) }), vectors, blocks };
}
