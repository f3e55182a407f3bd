// The package's entry. All that it exports is promised to users, and docs/library.md describes it.
export { InputError, RunError } from '../support/errors.js';
export { type CutOptions, cutSurface, type SurfaceQuadrature } from './cut.js';
export type { Equation } from './equation.js';
export type { Language, Term } from './language.js';
export { type Result, type Slab, solve, type SolveOptions } from './solve.js';
