import { z } from 'zod';
import { expecting, formula, point, reject, type Scope, section } from '../schema/values.js';
import { LIMITS } from '../support/limits.js';
import { type Expr, substitute, TIME } from '../symbolic/expression.js';

/** How a case picks the facets of a patch. It has one of the two. */
interface PatchRule {
  readonly where?: Expr;
  readonly near?: number[];
}

/** The keys of a body that name parts of its surface. */
export interface PatchSettings {
  /** In place of `file`: by a patch's name, an open surface. */
  readonly files?: Readonly<Record<string, string>>;
  readonly patches?: Readonly<Record<string, PatchRule>>;
  readonly caps?: boolean;
}

function byPatch<T>(entry: z.ZodType<T>, what: string): z.ZodType<Record<string, T>> {
  return z.record(z.string(), entry, expecting(`names of patches, each with ${what}`)).transform((entries, context) => {
    const names = Object.keys(entries);
    if (names.length === 0) return reject(context, 'it is empty. Name a patch, or leave it out.');
    if (names.length > LIMITS.patches) return reject(context, `a body has at most ${LIMITS.patches} patches.`);
    if (names.includes('')) return reject(context, 'a patch has an empty name. Give it one.');
    return Object.fromEntries(names.map((name) => [name.normalize(), entries[name]]));
  });
}

export function patchKeys(scope: Scope): {
  [Key in keyof PatchSettings]-?: z.ZodOptional<z.ZodType<NonNullable<PatchSettings[Key]>>>;
} {
  const rule = section({
    where: formula(scope).optional().describe('The facets at whose centroid, at t = 0, this is not 0.'),
    near: point(scope).optional().describe('The face nearest to this point at t = 0, up to its sharp edges.'),
  }).transform(({ where, near }, context): PatchRule => {
    if ((where === undefined) === (near === undefined)) return reject(context, 'give either where or near.');
    return near ? { near } : { where: substitute(where!, { [TIME]: 0 }) };
  });
  return {
    files: byPatch(z.string(expecting('a path')), 'a path')
      .optional()
      .describe('In place of file: open surfaces that are closed together, each a patch.'),
    patches: byPatch(rule, '{where: formula} or {near: point}').optional().describe('Named parts of the surface.'),
    caps: z
      .boolean(expecting('true or false'))
      .optional()
      .describe('Lids on open ends: cap1, cap2, … by falling area.'),
  };
}
