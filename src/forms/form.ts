// A form is a list of integrands over named measures. An integrand is an expression in fields, test functions and the moved
// geometry. The assembler differentiates it for the Jacobian, so an equation is written once, as its residual.
import { memoized } from '../support/memo.js';
import { derivative } from '../symbolic/derivative.js';
import type { Expr } from '../symbolic/expression.js';
import { DOMAIN } from './field.js';
import { fieldSymbolsIn, symbolOf } from './symbols.js';

/** Where to integrate. Equal measures are one object. */
export interface Measure {
  /**
   * `ghostPenalty` is the whole of each cell that is no root, and is empty unless that stabilization is used. `film` is the
   * area of the thin pieces in gaps, with the mean of the integrand across them.
   */
  readonly kind: 'volume' | 'ghostPenalty' | 'boundary' | 'film';
  readonly region: string;
  /** The name of a boundary: a body, or a face of the box. Its normal points out of the region. */
  readonly boundary?: string;
  /**
   * In place of a name: the region beyond, for the interface with it. An integrand there may hold the values of that
   * region's fields, but not their derivatives. Those belong on the interface as seen from the other side.
   */
  readonly across?: string;
}

export interface Integral {
  readonly measure: Measure;
  /** Linear in the test functions, if it holds any. */
  readonly integrand: Expr;
  /** A part of the integrand that is never negative, and zero in many cells. Those are spared the terms that it scales. */
  readonly oftenZero?: Expr;
}

export type Form = readonly Integral[];

const interned = memoized((kind: Measure['kind'], region: string, boundary?: string, across?: string): Measure => ({
  kind,
  region,
  boundary,
  across,
}));
const measureOf = (kind: Measure['kind'], region: string, boundary?: string, across?: string): Measure =>
  interned(kind, region, boundary, across);

export const volumeOf = (region = DOMAIN): Measure => measureOf('volume', region);
export const ghostPenaltyOf = (region = DOMAIN): Measure => measureOf('ghostPenalty', region);
export const filmsOf = (region = DOMAIN): Measure => measureOf('film', region);
export const boundaryOf = (name: string, region = DOMAIN): Measure => measureOf('boundary', region, name);

export const interfaceOf = (region: string, across: string): Measure =>
  measureOf('boundary', region, undefined, across);

/** The like measure of another region. */
export const inRegion = ({ kind, boundary }: Measure, region: string): Measure => measureOf(kind, region, boundary);

export const over = (measure: Measure, integrand: Expr, oftenZero?: Expr): Form =>
  integrand === 0 ? [] : [{ measure, integrand, oftenZero: typeof oftenZero === 'object' ? oftenZero : undefined }];

/** ∫ … dx over the domain. */
export const dx = (integrand: Expr, oftenZero?: Expr): Form => over(volumeOf(), integrand, oftenZero);

/** ∫ … ds over one of its boundaries. */
export const ds = (boundary: string, integrand: Expr): Form => over(boundaryOf(boundary), integrand);

/** The same over several, each with its own integrand. */
export const dsEach = <Boundary extends { readonly name: string }>(
  boundaries: readonly Boundary[],
  integrandOn: (boundary: Boundary) => Expr,
): Form => boundaries.flatMap((boundary) => ds(boundary.name, integrandOn(boundary)));

export const dGhost = (integrand: Expr): Form => over(ghostPenaltyOf(), integrand);

export const dFilm = (integrand: Expr): Form => over(filmsOf(), integrand);

/** Whether a measure is an area, whose points have a normal. */
export const isArea = ({ kind }: Measure): boolean => kind === 'boundary' || kind === 'film';

export const sumOfForms = (...forms: Form[]): Form => forms.flat();

export const mapIntegrands = (form: Form, change: (integrand: Expr) => Expr): Form =>
  form.flatMap(({ measure, integrand }) => over(measure, change(integrand)));

/** Whether a residual's Jacobian is the same for all values of the fields. */
export const isLinear = memoized((form: Form): boolean => {
  const unknownsIn = (expr: Expr): string[] =>
    fieldSymbolsIn(expr)
      .filter(({ role }) => role === 'value' || role === 'rate')
      .map(symbolOf);
  return form.every(({ integrand }) =>
    unknownsIn(integrand).every((unknown) => unknownsIn(derivative(integrand, unknown)).length === 0),
  );
});
