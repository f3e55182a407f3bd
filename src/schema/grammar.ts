import { createRequire } from 'node:module';
import type Jsep from 'jsep';
import { InputError } from '../support/errors.js';

// The typings of jsep describe its CommonJS build only.
const jsep = createRequire(import.meta.url)('jsep') as typeof Jsep;

/** The syntax that formulas use; jsep may also give other kinds of node. */
export type Syntax =
  | { type: 'Literal'; value: unknown }
  | { type: 'Identifier'; name: string }
  | { type: 'UnaryExpression'; operator: string; argument: Syntax }
  | { type: 'BinaryExpression'; operator: string; left: Syntax; right: Syntax }
  | { type: 'ConditionalExpression'; test: Syntax; consequent: Syntax; alternate: Syntax }
  | { type: 'CallExpression'; callee: Syntax; arguments: Syntax[] };

// A power binds tighter than a sign, which no binary operator of jsep does. So a token takes its exponent with it.
jsep.removeBinaryOp('^');
jsep.removeBinaryOp('**');
jsep.hooks.add('after-token', function (env) {
  this.gobbleSpaces();
  const operator = ['^', '**'].find((symbol) => this.expr.startsWith(symbol, this.index));
  if (!env.node || !operator) return;
  this.index += operator.length;
  const right = this.gobbleToken() || this.throwError(`Expected an exponent after ${operator}`);
  env.node = { type: 'BinaryExpression', operator: '^', left: env.node, right };
});
// Numbers reach the hook above only when a hook reads them.
jsep.hooks.add('gobble-token', function (env) {
  if (/[\d.]/.test(this.char)) env.node = this.gobbleNumericLiteral();
});
// Left alone, jsep reads `max(2 x)` as two arguments.
jsep.hooks.add('after-expression', function (env) {
  if (env.node && !',):'.includes(this.char)) this.throwError(`Expected an operator such as * before "${this.char}"`);
});
jsep.removeAllLiterals();

/** What text copied from a paper or a word processor has in place of plain symbols. */
const TYPOGRAPHY: [RegExp, string][] = [
  [/\s/g, ' '],
  [/[−–]/g, '-'],
  [/[×·⋅]/g, '*'],
];

/** The syntax tree of a formula. */
export function parseSyntax(text: string): Syntax {
  const plain = TYPOGRAPHY.reduce((result, [pattern, symbol]) => result.replace(pattern, symbol), text.normalize());
  if (plain.trim() === '') throw new InputError('it is empty. Write a number or a formula.');
  if (/(^|\() *,|, *($|\))/.test(plain)) throw new InputError('it has a stray comma. Write decimals with a point.');
  if (plain.includes(';')) throw new InputError('it has a semicolon. Part arguments and list entries with commas.');
  try {
    // In `a?.5:1` the point belongs to the number.
    return jsep(plain.replaceAll('?.', '? .')) as Syntax;
  } catch (error) {
    if (error instanceof RangeError) throw new InputError('it is nested too deeply. Simplify it.');
    const reason = (error as Error).message.replace(
      'Variable names cannot start with a number',
      'Expected * after the number',
    );
    throw new InputError(`it does not parse. ${reason}.`);
  }
}
