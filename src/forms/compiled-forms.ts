import { memoized } from '../support/memo.js';
import { type Expr, firstEquals, withoutPart } from '../symbolic/expression.js';
import { Basis } from './basis.js';
import type { Field, Form } from './form.js';
import { compileIntegrals, compileResidual, compileSamples, type Elements, type Integrand } from './integrand.js';

/** A form's parts are the volume's integrand, the ghost penalty's, then the boundaries'. */
const FIRST_BOUNDARY = 2;

const partOf = ({ volume, ghost, boundaries }: Form, part: number): Expr =>
  (part < FIRST_BOUNDARY ? [volume, ghost][part] : boundaries?.[part - FIRST_BOUNDARY]) ?? 0;

/** Per boundary, the first that is equal to it. Walls often have one condition, and then need only one program. */
const equalBoundaries = memoized(({ boundaries = [] }: Form) => firstEquals(boundaries));

const firstLike = (form: Form, part: number): number =>
  FIRST_BOUNDARY + (equalBoundaries(form)[part - FIRST_BOUNDARY] ?? part - FIRST_BOUNDARY);

/** Compiles each form once for some fields, and keeps the result for as long as the form lives. */
export class CompiledForms {
  private static readonly known = new Map<string, CompiledForms>();
  private readonly elements: Elements;

  static of(dimension: number, fields: readonly Field[]): CompiledForms {
    const key = JSON.stringify([dimension, fields]);
    if (!this.known.has(key)) this.known.set(key, new CompiledForms(dimension, fields));
    return this.known.get(key)!;
  }

  private constructor(dimension: number, fields: readonly Field[]) {
    this.elements = { dimension, bases: new Map(fields.map(({ name, order }) => [name, Basis.of(dimension, order)])) };
  }

  /** Nothing for a part that is zero. */
  readonly residual: (form: Form, part: number, withJacobian: boolean) => Integrand | undefined = memoized(
    (form, part, withJacobian) => {
      const first = firstLike(form, part);
      if (first < part) return this.residual(form, first, withJacobian);
      const expr = partOf(form, part);
      return expr === 0 ? undefined : compileResidual(expr, this.elements, part >= FIRST_BOUNDARY, withJacobian);
    },
  );

  readonly integrals: (forms: readonly Form[], part: number) => Integrand | undefined = memoized((forms, part) => {
    const exprs = forms.map((form) => partOf(form, part));
    if (exprs.every((expr) => expr === 0)) return undefined;
    const first = firstLike(forms[0], part);
    if (first < part && forms.every((form) => firstLike(form, part) === firstLike(form, first)))
      return this.integrals(forms, first);
    return compileIntegrals(exprs, this.elements, part >= FIRST_BOUNDARY);
  });

  readonly samples = memoized((exprs: readonly Expr[]): Integrand => compileSamples(exprs, this.elements));
}

/** The integral that tells where a form's gate is open, and the form's volume term where it is shut. */
export const gatedForms = memoized(({ volume, gate }: Form): { gates: Form[]; shut: Form } => ({
  gates: [{ volume: gate }],
  shut: { volume: withoutPart(volume!, gate!) },
}));
