import { apply, type Expr, folder, mul, type Operation, OPERATIONS } from './expression.js';

/** When a value can be computed: once for all cells, once per cell, at each of its points, or after the last of them. */
export enum Stage {
  Run,
  Cell,
  Point,
  Summed,
}

/** What is to be computed on each cell. Symbols that it does not name have one value on all cells. */
export interface Program {
  readonly cellInputs: readonly string[];
  readonly pointInputs: readonly string[];
  /** Symbols that stand for the sum of an expression over the cell's points. Only `cellOutputs` may hold them. */
  readonly sums: ReadonlyMap<string, Expr>;
  readonly cellOutputs: readonly Expr[];
  readonly pointOutputs: readonly Expr[];
}

/** One value of a program: a number or a symbol, or else an operation on earlier steps. */
export interface Step {
  readonly id: number;
  readonly stage: Stage;
  readonly leaf?: number | string;
  readonly operation?: Operation | 'sum';
  readonly operands: readonly Step[];
}

/** A program in which equal parts are one step. */
export interface Tape {
  readonly steps: readonly Step[];
  readonly cellInputs: readonly Step[];
  readonly pointInputs: readonly Step[];
  readonly cellOutputs: readonly Step[];
  readonly pointOutputs: readonly Step[];
}

const LARGEST_EXPANDED_POWER = 16;
const MOST_STEPS = 2 ** 24;

/** Products and square roots are exact to rounding, and far faster than `pow`. */
function expandPower(base: Expr, exponent: number): Expr {
  if (exponent < 0) return apply('div', 1, expandPower(base, -exponent));
  const root = Number.isInteger(exponent) ? 1 : apply('sqrt', base);
  return mul(root, ...new Array<Expr>(Math.floor(exponent)).fill(base));
}

const isExpanded = (exponent: Step['leaf']): exponent is number =>
  typeof exponent === 'number' && Number.isInteger(2 * exponent) && Math.abs(exponent) <= LARGEST_EXPANDED_POWER;

export function compileTape(program: Program): Tape {
  const steps: Step[] = [];
  const leaves = new Map<number | string, Step>();
  const operations = new Map<string, Map<number | string, Step>>();
  const append = (stage: Stage, leaf: Step['leaf'], operation?: Step['operation'], operands: Step[] = []): Step =>
    steps[steps.push({ id: steps.length, stage, leaf, operation, operands }) - 1];
  const leafStep = (leaf: number | string, stage = Stage.Run): Step =>
    leaves.get(leaf) ?? leaves.set(leaf, append(stage, leaf)).get(leaf)!;
  const operationStep = (operation: Operation | 'sum', operands: Step[]): Step => {
    if ((operation === 'add' || operation === 'mul') && operands[0].id > operands[1].id) operands.reverse();
    const [a, b = a, c] = operands;
    const key = c ? `${a.id} ${b.id} ${c.id}` : a.id * MOST_STEPS + b.id;
    const known = operations.get(operation) ?? operations.set(operation, new Map()).get(operation)!;
    const stage = operation === 'sum' ? Stage.Summed : Math.max(a.stage, b.stage, (c ?? a).stage);
    return known.get(key) ?? known.set(key, append(stage, undefined, operation, operands)).get(key)!;
  };
  const stepOf: (expr: Expr) => Step = folder<Step>(
    (leaf) => {
      const term = program.sums.get(leaf as string);
      return term === undefined ? leafStep(leaf) : operationStep('sum', [stepOf(term)]);
    },
    (operation, operands, { operands: [base] }) => {
      if (operation === 'frozen') return operands[0];
      const exponent = operation === 'pow' ? operands[1].leaf : undefined;
      return isExpanded(exponent) ? stepOf(expandPower(base, exponent)) : operationStep(operation, operands);
    },
  );
  return {
    steps,
    cellInputs: program.cellInputs.map((symbol) => leafStep(symbol, Stage.Cell)),
    pointInputs: program.pointInputs.map((symbol) => leafStep(symbol, Stage.Point)),
    cellOutputs: program.cellOutputs.map((expr) => stepOf(expr)),
    pointOutputs: program.pointOutputs.map((expr) => stepOf(expr)),
  };
}

/** The value of a step of the first stage. */
export function valueOfStep(step: Step, symbols: Readonly<Record<string, number>>, known: Map<Step, number>): number {
  const { leaf, operation, operands } = step;
  if (leaf !== undefined) return typeof leaf === 'number' ? leaf : (symbols[leaf] ?? NaN);
  if (!known.has(step)) {
    const compute = OPERATIONS[operation as Operation] as (...values: number[]) => number;
    known.set(step, compute(...operands.map((operand) => valueOfStep(operand, symbols, known))));
  }
  return known.get(step)!;
}
