import type { Arena } from '../kernels/memory.js';
import { Groups } from '../support/groups.js';
import { memoized } from '../support/memo.js';
import { add, type Expr, expressionNumbering, withoutPart } from '../symbolic/expression.js';
import { Basis } from './basis.js';
import { blockOf, type Coupling, couplingsIn, twinsIn } from './couplings.js';
import type { Field } from './field.js';
import { type Form, type Integral, isArea, type Measure } from './form.js';
import { compileIntegrals, compileResidual, compileSamples, type Elements, type Integrand } from './integrand.js';

export type ResidualProgram = (withResidual: boolean, withJacobian: boolean) => Integrand;

/** A residual's integrals over one measure, as one program. Each is compiled when it is first called for. */
export interface ResidualPart {
  readonly measure: Measure;
  couplings(): readonly Coupling[];
  readonly whole: ResidualProgram;
  /** If a part of it is often zero: the integral that tells in which cells, and the program for those. */
  readonly shortcut?: { indicator(): Integrand; readonly rest: ResidualProgram };
}

/** The integrals of several forms over one measure. */
export interface FunctionalPart {
  readonly measure: Measure;
  /** The form that each of the program's totals belongs to. */
  readonly forms: readonly number[];
  program(): Integrand;
}

/** Joins the integrals that have one measure, and one part that is often zero. */
function merged(form: Form): Integral[] {
  const integrals: Integral[] = [];
  for (const next of form) {
    const at = integrals.findIndex(
      ({ measure, oftenZero }) => measure === next.measure && oftenZero === next.oftenZero,
    );
    if (at < 0) integrals.push(next);
    else integrals[at] = { ...next, integrand: add(integrals[at].integrand, next.integrand) };
  }
  return integrals;
}

/** Gives all boundaries with equal integrands what was made for the first. Walls often have one condition. */
function sharing<T>(): (measure: Measure, integrands: readonly Expr[], make: () => T) => T {
  const numberOf = expressionNumbering();
  const known = new Map<string, T>();
  return (measure, integrands, make) => {
    if (measure.kind !== 'boundary') return make();
    const key = integrands.map(numberOf).join();
    if (!known.has(key)) known.set(key, make());
    return known.get(key)!;
  };
}

const compilersOf = memoized<[Arena], Map<string, CompiledForms>>(() => new Map());

/** Compiles each form once for some fields, and keeps the result for as long as both the form and an arena live. */
export class CompiledForms {
  private readonly elements: Elements;

  static of(dimension: number, fields: readonly Field[], arena: Arena): CompiledForms {
    const known = compilersOf(arena);
    const key = JSON.stringify([dimension, fields]);
    if (!known.has(key)) known.set(key, new CompiledForms(dimension, fields, arena));
    return known.get(key)!;
  }

  private constructor(
    dimension: number,
    private readonly fields: readonly Field[],
    arena: Arena,
  ) {
    const bases = new Map<string, Basis>();
    for (const { components, order } of fields)
      for (const component of components) bases.set(component, Basis.of(dimension, order));
    this.elements = { dimension, bases, arena };
  }

  readonly residual = memoized((form: Form): ResidualPart[] => {
    const share = sharing<Pick<ResidualPart, 'whole' | 'couplings'>>();
    return merged(form).map(({ measure, integrand, oftenZero }) => {
      const shared = share(measure, [integrand], () => ({
        whole: this.residualProgram(form, measure, integrand),
        couplings: () => couplingsIn(integrand),
      }));
      if (oftenZero === undefined) return { measure, ...shared };
      const indicator = this.integralsProgram(measure, [oftenZero]);
      const rest = this.residualProgram(form, measure, withoutPart(integrand, oftenZero));
      return { measure, ...shared, shortcut: { indicator, rest } };
    });
  });

  /** The blocks of a form's Jacobian that equal others, and are not computed. */
  readonly twins = memoized((form: Form): ReadonlyMap<string, string> => {
    const fieldOf = (component: string): string =>
      this.fields.find(({ components }) => components.includes(component))!.name;
    return twinsIn(
      this.residual(form).map((part) => part.couplings()),
      fieldOf,
    );
  });

  readonly integrals = memoized((forms: readonly Form[]): FunctionalPart[] => {
    const byMeasure = new Groups<{ form: number; integrand: Expr }, Measure>();
    for (const [form, integrals] of forms.entries())
      for (const { measure, integrand } of integrals) byMeasure.add(measure, { form, integrand });
    const share = sharing<FunctionalPart['program']>();
    return [...byMeasure].map(([measure, terms]) => {
      const integrands = terms.map(({ integrand }) => integrand);
      const program = share(measure, integrands, () => this.integralsProgram(measure, integrands));
      return { measure, forms: terms.map(({ form }) => form), program };
    });
  });

  readonly samples = memoized((exprs: readonly Expr[]): Integrand => compileSamples(exprs, this.elements));

  private residualProgram(form: Form, measure: Measure, integrand: Expr): ResidualProgram {
    return memoized((withResidual, withJacobian) => {
      const couplings = withJacobian ? couplingsIn(integrand) : [];
      const computed = couplings.filter((coupling) => !this.twins(form).has(blockOf(coupling)));
      return compileResidual(withResidual ? integrand : 0, computed, this.elements, isArea(measure));
    });
  }

  private integralsProgram(measure: Measure, integrands: readonly Expr[]): FunctionalPart['program'] {
    return memoized(() => compileIntegrals(integrands, this.elements, isArea(measure)));
  }
}
