import { add, apply, div, type Expr, folder, mul, neg, type Operation, sqrt, square, sub } from './expression.js';
import { derivativeOfSpline } from './splines.js';

/** The derivative of `self`, an operation on a and b whose operands have the derivatives da, db and dc. */
function chain(operation: Operation, self: Expr, [a, b]: readonly Expr[], [da, db, dc]: readonly Expr[]): Expr {
  switch (operation) {
    case 'add':
    case 'sub':
      return apply(operation, da, db);
    case 'mul':
      return add(mul(da, b), mul(a, db));
    case 'div':
      return div(sub(da, mul(self, db)), b);
    case 'pow':
      return add(mul(b, apply('pow', a, sub(b, 1)), da), mul(db, self, apply('log', a)));
    case 'min':
      return apply('select', apply('less', a, b), da, db);
    case 'max':
      return apply('select', apply('less', a, b), db, da);
    case 'atan2':
      return div(sub(mul(b, da), mul(a, db)), add(square(a), square(b)));
    case 'select':
      return apply('select', a, db, dc);
    case 'abs':
      return apply('select', apply('less', a, 0), neg(da), da);
    case 'sqrt':
      return div(da, mul(2, self));
    case 'sin':
      return mul(apply('cos', a), da);
    case 'cos':
      return mul(apply('sin', a), neg(da));
    case 'tan':
      return mul(add(1, square(self)), da);
    case 'asin':
      return div(da, sqrt(sub(1, square(a))));
    case 'acos':
      return div(neg(da), sqrt(sub(1, square(a))));
    case 'atan':
      return div(da, add(1, square(a)));
    case 'sinh':
      return mul(apply('cosh', a), da);
    case 'cosh':
      return mul(apply('sinh', a), da);
    case 'tanh':
      return mul(sub(1, square(self)), da);
    case 'exp':
      return mul(self, da);
    case 'log':
      return div(da, a);
    case 'spline':
      return mul(apply('spline', derivativeOfSpline(a as number), b), db);
    case 'floor':
    case 'less':
    case 'atMost':
    case 'equal':
    case 'frozen':
      return 0;
  }
}

/** The exact derivative of `expr`, given that of each symbol. */
export function differentiate(expr: Expr, ofSymbol: (symbol: string) => Expr): Expr {
  return folder<Expr>(
    (leaf) => (typeof leaf === 'string' ? ofSymbol(leaf) : 0),
    (operation, derivatives, self) =>
      derivatives.every((value) => value === 0) ? 0 : chain(operation, self, self.operands, derivatives),
  )(expr);
}

/** The partial derivative by one symbol. */
export function derivative(expr: Expr, symbol: string): Expr {
  return differentiate(expr, (other) => Number(other === symbol));
}
