import { createHash } from 'node:crypto';
import { splineValue } from '../numerics/spline.js';
import { splineNamed } from './splines.js';

/** What each operation computes. A comparison gives 1 or 0. */
export const OPERATIONS = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
  pow: Math.pow,
  min: Math.min,
  max: Math.max,
  atan2: Math.atan2,
  less: (a: number, b: number): number => Number(a < b),
  atMost: (a: number, b: number): number => Number(a <= b),
  equal: (a: number, b: number): number => Number(a === b),
  select: (test: number, a: number, b: number): number => (test !== 0 ? a : b),
  abs: Math.abs,
  floor: Math.floor,
  sqrt: Math.sqrt,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  exp: Math.exp,
  log: Math.log,
  spline: (name: number, a: number): number => splineValue(splineNamed(name), a),
  /** Its argument, treated as a constant by derivatives. */
  frozen: (a: number): number => a,
};

export type Operation = keyof typeof OPERATIONS;

/** A scalar expression, as immutable data: a number, the name of a symbol, or an operation on expressions. */
export type Expr = number | string | { readonly operation: Operation; readonly operands: readonly Expr[] };

/** The symbols of space and time. */
export const AXES = ['x', 'y', 'z'] as const;
export const TIME = 't';

function simplified(operation: Operation, [a, b, c]: readonly Expr[]): Expr | undefined {
  switch (operation) {
    case 'add':
      return a === 0 ? b : b === 0 ? a : undefined;
    case 'sub':
      return b === 0 ? a : undefined;
    case 'mul':
      return a === 0 || b === 0 ? 0 : a === 1 ? b : b === 1 ? a : undefined;
    case 'div':
      return a === 0 || b === 1 ? a : undefined;
    case 'pow':
      return b === 0 ? 1 : b === 1 ? a : undefined;
    case 'select':
      return typeof a === 'number' ? (a !== 0 ? b : c) : b === c ? b : undefined;
    default:
      return undefined;
  }
}

/** An operation on expressions, with constants folded and zeros and ones dropped. */
export function apply(operation: Operation, ...operands: Expr[]): Expr {
  if (operands.every((operand) => typeof operand === 'number')) {
    return (OPERATIONS[operation] as (...values: number[]) => number)(...operands);
  }
  return simplified(operation, operands) ?? { operation, operands };
}

export const add = (...terms: Expr[]): Expr => terms.reduce((a, b) => apply('add', a, b), 0);
export const mul = (...factors: Expr[]): Expr => factors.reduce((a, b) => apply('mul', a, b), 1);
export const sub = (a: Expr, b: Expr): Expr => apply('sub', a, b);
export const div = (a: Expr, b: Expr): Expr => apply('div', a, b);
export const neg = (a: Expr): Expr => mul(-1, a);
export const square = (a: Expr): Expr => mul(a, a);
export const sqrt = (a: Expr): Expr => apply('sqrt', a);
export const max = (a: Expr, b: Expr): Expr => apply('max', a, b);
export const frozen = (a: Expr): Expr => apply('frozen', a);

/** A function that folds expressions from their leaves up, and visits a shared part once over all its calls. */
export function folder<T>(
  leaf: (value: number | string) => T,
  node: (operation: Operation, operands: T[], original: Exclude<Expr, number | string>) => T,
): (expr: Expr) => T {
  const done = new Map<Expr, T>();
  return function fold(expr: Expr): T {
    if (typeof expr !== 'object') return leaf(expr);
    if (!done.has(expr)) done.set(expr, node(expr.operation, expr.operands.map(fold), expr));
    return done.get(expr)!;
  };
}

/** Replaces the symbols that `values` names. */
export function substitute(expr: Expr, values: Readonly<Record<string, Expr>>): Expr {
  return folder<Expr>(
    (leaf) => (typeof leaf === 'string' && Object.hasOwn(values, leaf) ? values[leaf] : leaf),
    (operation, operands) => apply(operation, ...operands),
  )(expr);
}

/** Sets to zero each occurrence of `part`, the very object. */
export function withoutPart(expr: Expr, part: Expr): Expr {
  return folder<Expr>(
    (leaf) => leaf,
    (operation, operands, self) => (self === part ? 0 : apply(operation, ...operands)),
  )(expr);
}

/** The value at one point; NaN if a symbol has no value. Forms are evaluated in batches instead, by the kernels. */
export function evaluate(expr: Expr, values: Readonly<Record<string, number>>): number {
  const result = substitute(expr, values);
  return typeof result === 'number' ? result : NaN;
}

/** The values at `count` points, where each symbol has one value for all or one for each. */
export function evaluateMany(
  exprs: readonly Expr[],
  values: Readonly<Record<string, number | Float64Array>>,
  count: number,
): Float64Array[] {
  const spread = (value: number | Float64Array): Float64Array =>
    typeof value === 'number' ? new Float64Array(count).fill(value) : value;
  const fold = folder<number | Float64Array>(
    (leaf) => (typeof leaf === 'number' ? leaf : values[leaf]),
    (operation, operands) => {
      const compute = OPERATIONS[operation] as (...values: number[]) => number;
      if (operands.every((operand) => typeof operand === 'number')) return compute(...operands);
      const [a, b = a, c] = operands.map(spread);
      return a.map((value, i) => (c ? compute(value, b[i], c[i]) : compute(value, b[i])));
    },
  );
  return exprs.map((expr) => spread(fold(expr)));
}

/** A function that gives equal expressions, and only those, the same number. */
export function expressionNumbering(): (expr: Expr) => number {
  const known = new Map<string, number>();
  const numberFor = (key: string): number => {
    if (!known.has(key)) known.set(key, known.size);
    return known.get(key)!;
  };
  return folder<number>(
    (leaf) => numberFor(`${typeof leaf} ${leaf}`),
    (operation, operands) => numberFor(`${operation}(${operands})`),
  );
}

/** A short text that is the same for equal expressions, however many parts they share. */
export function digestOf(exprs: readonly Expr[]): string {
  const digest = folder<string>(
    (leaf) => `${typeof leaf} ${leaf}`,
    (operation, operands) => createHash('sha256').update(`${operation}(${operands})`).digest('base64'),
  );
  return exprs.map(digest).join();
}

export function symbolsOf(...exprs: Expr[]): Set<string> {
  const symbols = new Set<string>();
  exprs.forEach(
    folder<unknown>(
      (leaf) => typeof leaf === 'string' && symbols.add(leaf),
      () => undefined,
    ),
  );
  return symbols;
}
