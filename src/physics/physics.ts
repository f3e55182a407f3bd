import { type Field, inUnits } from '../forms/field.js';
import type { Form } from '../forms/form.js';
import type { RigidBody } from '../geometry/motion/body.js';
import type { Gauge } from '../solver/gauge.js';
import type { SchurFactory } from '../solver/linearization.js';
import type { Assembler, Instant } from '../space/assembler.js';
import type { Expr } from '../symbolic/expression.js';
import type { Vector } from '../symbolic/vector.js';
import type { Bounded } from './bounded.js';
import type { Requirement, Rheology } from './rheology.js';

/** A symbol that is 1, except while a steady solve that has failed is approached from an easier problem at 0. */
export const CONTINUATION = 'continuation';

/** A symbol for one over the slab's length. It is 0 in a steady problem. */
export const INVERSE_STEP = 'inverseStep';

/** What forms depend on, beside their data. */
export interface Setting {
  readonly dimension: number;
  readonly order: number;
  readonly steady: boolean;
  /** The time at which the run ends. */
  readonly end: number;
  /** Per axis: whether it wraps around. */
  readonly periodic?: readonly boolean[];
  /** The body that the mesh is fixed to. A steady solution is steady as that sees it. */
  readonly frame?: RigidBody;
  /** The lower and the upper corner. */
  readonly box: readonly [number[], number[]];
}

/** An equation, as spatial forms on the moved mesh. */
export interface Physics {
  readonly fields: readonly Field[];
  /** The residual. */
  readonly equation: Form;
  /** The residual without its source, diffusion and convection: the rates, and the constraints that a start must meet. */
  readonly projection: Form;
  /** By component, for each evolving field. */
  readonly initial: Readonly<Record<string, Expr>>;
  /** By field, for each multiplier: what preconditions it in 3D. */
  readonly schur?: Readonly<Record<string, SchurFactory>>;
  readonly gauges: readonly Gauge[];
  /** The point data of the field files. */
  readonly outputs: readonly Output[];
  /** That of the bodies' surfaces: the fields there, and what passes them per area. */
  readonly wallValues?: readonly Output[];
  readonly wallFluxes?: readonly WallFlux[];
  /** The history's columns: per probe, and for the whole domain. */
  readonly probes: readonly Probed[];
  readonly monitors: readonly Monitor[];
  readonly errors?: ErrorForms;
  /** What tells a sudden start from a smooth one. */
  readonly misses?: readonly Miss[];
  /** If the equation can move bodies. */
  readonly medium?: Medium;
  /** The usual values of the symbols of its own, which a solve may change. */
  readonly uniforms?: Readonly<Record<string, number>>;
  readonly globals?: Globals;
  readonly rheology?: Rheology;
  readonly requirements?: readonly Requirement[];
  /** The fields that obey a maximum principle. */
  readonly bounded?: readonly Bounded[];
  /** If it is not solved at once: its parts in the order of its fields. Each takes the fields of those before as given. */
  readonly stages?: readonly Physics[];
}

/** Symbols that have one value everywhere, which comes from integrals over all ranks. */
export interface Globals {
  /** Those that depend only on where the mesh is. */
  survey(assembler: Assembler, instant: Instant): Promise<Instant['uniforms']>;
  /** Those that turn terms on, from 0 to 1. A slab takes them from the solution before it, and a steady solve from its own. */
  readonly switches: readonly Monitor[];
  /** Those that are solved for together with the fields. */
  readonly lumped: readonly LumpedModel[];
  /** A component whose constant only they fix: with it at 1, the Jacobian gives minus the sum of their gradients. */
  readonly lumpedLevel?: string;
}

/** timeConstant ds/dt + s = gain × input + drive, with the output direct × input + s − drive. */
export interface LumpedModel {
  /** An integral that is linear in the fields, and its derivative by them, as a form in the test functions. */
  readonly input: Form;
  readonly gradient: Form;
  /** The symbol of the output. The residual holds it as `factor` × output × gradient. */
  readonly output: string;
  readonly factor: number;
  /** The name of s among a solution's uniforms, and its value at t = 0. */
  readonly state: string;
  readonly initial: number;
  /** A formula of t. */
  readonly drive: Expr;
  readonly direct: number;
  readonly gain: number;
  readonly timeConstant: number;
}

export interface Output {
  readonly name: string;
  readonly components: Vector;
  /** The same inside bodies, by region. It is drawn as zero in one that is not listed. */
  readonly inside?: ReadonlyMap<string, Vector>;
}

/** Each component is the integrand of a form on the bodies' walls. */
export interface WallFlux {
  readonly name: string;
  readonly components: readonly Form[];
}

export interface Column {
  readonly name: string;
  /** Whether the history's first format lacked it. Such columns go after all others, and yield their names to them. */
  readonly isLater?: boolean;
}

export interface Probed extends Column {
  readonly value: Expr;
  /** The same inside bodies, by region. It has no value in one that is not listed. */
  readonly inside?: ReadonlyMap<string, Expr>;
}

export interface Monitor extends Column {
  readonly integrals: readonly Form[];
  /** The column's value, given theirs. By default that of the first. */
  combine?(...totals: number[]): number | undefined;
}

/** By how much a field misses the value that a boundary holds it to. */
export interface Miss {
  readonly field: Field;
  readonly boundary: string;
  readonly miss: Vector;
  readonly diffusivity: Expr;
}

/** What a free body moves through. */
interface Medium {
  readonly gravity: readonly number[];
  /** By a body's name: the force on it along the three axes, then the moment about its center. */
  readonly loads: ReadonlyMap<string, readonly Form[]>;
  /** The dynamic one. */
  readonly viscosity: Expr;
  readonly density: number;
  readonly velocity: Field;
  /** By name. One that is open holds the fluid to no velocity. */
  readonly boundaries: ReadonlyMap<string, { isWall: boolean; slips?: boolean; velocity?: Vector }>;
  /** A first estimate of the force per acceleration and per speed, on a body of this size. */
  resistance(body: { volume: number; radius: number }): { addedMass: number; drag: number };
}

/** Squared errors against the exact solution. */
export interface ErrorForms {
  /** By their names in the summary, taken at the end time. `l2` is among them. */
  readonly final: Readonly<Record<string, Form>>;
  /** The part of the DG norm that is integrated over time. */
  readonly energy: Form;
}

export const outputOf = (field: Field): Output => ({ name: field.name, components: inUnits(field) });

export const probesOf = (field: Field): Probed[] =>
  inUnits(field).map((value, k) => ({ name: field.components[k], value }));

export const missesOf = (
  field: Field,
  diffusivity: Expr,
  boundaries: readonly { name: string; miss?: Vector }[],
): Miss[] => boundaries.flatMap(({ name, miss }) => (miss ? [{ field, boundary: name, miss, diffusivity }] : []));
