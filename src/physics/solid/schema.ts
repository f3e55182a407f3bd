import type { z } from 'zod';
import { formula, number, POSITIVE, type Range, type Scope, section } from '../../schema/values.js';
import { type Expr, symbolsOf, TIME } from '../../symbolic/expression.js';

/** The key `motion.elastic` of a body. */
export interface ElasticMaterial {
  readonly density: number;
  readonly young: number;
  readonly poisson: number;
  /** Of the place at rest. */
  readonly held: Expr;
  /** The edge of the solid's own cells. */
  readonly cell?: number;
}

const POISSON: Range = ['above -1 and below 0.5', (value) => value > -1 && value < 0.5];

export function elasticSchema(scope: Scope): z.ZodType<ElasticMaterial> {
  const ofPlace = formula(scope).refine(
    (expr) => !symbolsOf(expr).has(TIME),
    'it may depend only on the place, not on t.',
  );
  return section({
    density: number(scope, POSITIVE),
    young: number(scope, POSITIVE).describe("Young's modulus."),
    poisson: number(scope, POISSON).describe("Poisson's ratio."),
    held: ofPlace.default(0).describe('The facets at whose middle this is not 0 are clamped.'),
    cell: number(scope, POSITIVE)
      .optional()
      .describe("The edge of the solid's own cells. By default it suits the thickness."),
  });
}
