import { InputError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { apply, AXES, type Expr, folder, neg, type Operation, OPERATIONS, TIME } from '../symbolic/expression.js';
import { parseSyntax, type Syntax } from './grammar.js';
import { quoted, suggestion } from './words.js';

export type Parameters = Readonly<Record<string, Expr>>;
/** The functions of one argument that a case adds. */
export type Functions = ReadonlyMap<string, (argument: Expr) => Expr>;

const BUILT_IN = new Map<string, Expr>([
  ...[...AXES, TIME].map((symbol) => [symbol, symbol] as const),
  ['pi', Math.PI],
  ['π', Math.PI],
]);

const FUNCTIONS = 'sin cos tan asin acos atan atan2 sinh cosh tanh exp log sqrt abs min max'.split(' ') as Operation[];

const not = (a: Expr): Expr => apply('equal', a, 0);
const truth = (a: Expr): Expr => not(not(a));

const UNARY: Record<string, ((a: Expr) => Expr) | undefined> = { '-': neg, '+': (a) => a, '!': not };

const BINARY: Record<string, ((a: Expr, b: Expr) => Expr) | undefined> = {
  '+': (a, b) => apply('add', a, b),
  '-': (a, b) => apply('sub', a, b),
  '*': (a, b) => apply('mul', a, b),
  '/': (a, b) => apply('div', a, b),
  '^': (a, b) => apply('pow', a, b),
  '<': (a, b) => apply('less', a, b),
  '>': (a, b) => apply('less', b, a),
  '<=': (a, b) => apply('atMost', a, b),
  '>=': (a, b) => apply('atMost', b, a),
  '==': (a, b) => apply('equal', a, b),
  '!=': (a, b) => not(apply('equal', a, b)),
  '&&': (a, b) => apply('select', a, truth(b), 0),
  '||': (a, b) => apply('select', a, 1, truth(b)),
};

const TOO_DEEP = `it nests more than ${LIMITS.formulaDepth} operations. Group long sums in parentheses, or simplify it.`;

function refuse(reason: string): never {
  throw new InputError(reason);
}

const isInequality = (node: Syntax): boolean => node.type === 'BinaryExpression' && /^[<>]=?$/.test(node.operator);

function valueOf(name: string, parameters: Parameters, added: Functions): Expr {
  const value = BUILT_IN.get(name) ?? (Object.hasOwn(parameters, name) ? parameters[name] : undefined);
  if (value !== undefined) return value;
  if (FUNCTIONS.includes(name as Operation)) refuse(`${name} is a function. Write ${name}(...).`);
  if (added.has(name)) refuse(`${name} is a table. Write ${name}(t).`);
  const known = [...AXES, TIME, 'pi', ...Object.keys(parameters)];
  return refuse(`the name ${quoted(name)} is not among the parameters. ${suggestion(name, known)}`);
}

function call(callee: Syntax, operands: Expr[], added: Functions): Expr {
  if (callee.type !== 'Identifier') refuse('only a function takes arguments. Write sin(x), or (a)*(b) for a product.');
  const table = added.get(callee.name);
  if (table && operands.length !== 1) refuse(`${callee.name} takes one argument, not ${operands.length}.`);
  if (table) return table(operands[0]);
  const name = FUNCTIONS.find((known) => known === callee.name);
  if (!name)
    refuse(`there is no function ${quoted(callee.name)}. ${suggestion(callee.name, [...added.keys(), ...FUNCTIONS])}`);
  if (name === 'min' || name === 'max') {
    if (operands.length < 2) refuse(`${name} takes two or more arguments.`);
    if (operands.length > LIMITS.formulaDepth) refuse(TOO_DEEP);
    return operands.reduce((a, b) => apply(name, a, b));
  }
  const count = OPERATIONS[name].length;
  if (operands.length !== count) {
    refuse(`${name} takes ${count === 1 ? 'one argument' : 'two arguments'}, not ${operands.length}.`);
  }
  return apply(name, ...operands);
}

function convert(node: Syntax, parameters: Parameters, added: Functions, depth = 0): Expr {
  if (depth > LIMITS.formulaDepth) refuse(TOO_DEEP);
  const part = (child: Syntax): Expr => convert(child, parameters, added, depth + 1);
  const noOperator = (operator: string): never =>
    refuse(`there is no operator ${operator}. Use + - * / ^ or a comparison.`);
  switch (node.type) {
    case 'Literal':
      return typeof node.value === 'number' ? node.value : refuse('it has quotes inside. Remove them.');
    case 'Identifier':
      return valueOf(node.name, parameters, added);
    case 'UnaryExpression':
      return (UNARY[node.operator] ?? noOperator(node.operator))(part(node.argument));
    case 'BinaryExpression':
      if (isInequality(node) && isInequality(node.left)) refuse('comparisons do not chain. Write a < b && b < c.');
      return (BINARY[node.operator] ?? noOperator(node.operator))(part(node.left), part(node.right));
    case 'ConditionalExpression':
      return apply('select', part(node.test), part(node.consequent), part(node.alternate));
    case 'CallExpression':
      return call(node.callee, node.arguments.map(part), added);
    default:
      return refuse('it is not one formula. Write decimals with a point, and group with round parentheses.');
  }
}

/** Refuses an expression that is too deep or has a constant part that is no number. */
function checked(expr: Expr): Expr {
  const depth = folder<number>(
    (leaf) =>
      typeof leaf === 'string' || Number.isFinite(leaf)
        ? 0
        : refuse(`it gives ${leaf}. Look for a division by zero, or a function outside its domain.`),
    (_, depths) => 1 + Math.max(...depths),
  )(expr);
  return depth > LIMITS.formulaDepth ? refuse(TOO_DEEP) : expr;
}

/** A formula as an expression of x, y, z and t, with its parameters put in. Nothing in it runs as code. */
export function parseFormula(text: string | number, parameters: Parameters, added: Functions = new Map()): Expr {
  try {
    if (typeof text === 'number') return checked(text);
    if (text.length > LIMITS.formulaLength) {
      refuse(`it has more than ${LIMITS.formulaLength} characters. Move parts of it into parameters.`);
    }
    return checked(convert(parseSyntax(text), parameters, added));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`cannot use ${quoted(text)}: ${error.message}`) : error;
  }
}

/** Whether a formula would read this text as the name of a parameter. */
export function isParameterName(name: string): boolean {
  const reserved = BUILT_IN.has(name) || FUNCTIONS.includes(name as Operation) || name === 'this';
  return !reserved && /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name);
}
