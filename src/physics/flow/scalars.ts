import { Calculus } from '../../forms/calculus.js';
import { type Field, fieldOf } from '../../forms/field.js';
import { dsEach, dx, type Form, mapIntegrands, sumOfForms } from '../../forms/form.js';
import { testOf, valueOf } from '../../forms/symbols.js';
import type { Body } from '../../geometry/motion/body.js';
import { type Expr, mul, neg, square } from '../../symbolic/expression.js';
import { dot, minus } from '../../symbolic/vector.js';
import type { Balance } from '../bounded.js';
import { compose } from '../compose.js';
import { boundariesWith, type Boundary, type Conditions, patchesAmong } from '../conditions.js';
import { heat } from '../heat/equation.js';
import type { Monitor, Physics, Setting } from '../physics.js';
import type { FlowCondition, FlowData } from './data.js';
import { carrierOf } from './fields.js';
import { carriedIn, requirementsOn } from './variables.js';

/** A concentration, or anything else that a flow carries. */
export interface ScalarData {
  readonly diffusivity: number;
  /** It may depend on the scalars and on the temperature. */
  readonly source?: Expr;
  readonly initial?: Expr;
  readonly boundaries: Conditions;
}

export type Scalars = Readonly<Record<string, ScalarData>>;

/** The flow that carries the scalars, with its own conditions. */
export interface Carrier {
  readonly setting: Setting;
  readonly fluid: FlowData & { readonly scalars: Scalars };
  readonly bodies: readonly Body[];
  readonly boundaries: readonly Boundary<FlowCondition>[];
}

export const scalarField = (name: string, { order }: Setting): Field => fieldOf(name, order);

/** The scalars that some formulas depend on, directly or through the sources of others. */
function reachedFrom(scalars: Scalars, ...formulas: (Expr | undefined)[]): Set<string> {
  const named = (...of: (Expr | undefined)[]): string[] =>
    carriedIn(...of).filter((name) => Object.hasOwn(scalars, name));
  const reached = new Set(named(...formulas));
  for (const name of reached) for (const other of named(scalars[name].source)) reached.add(other);
  return reached;
}

/**
 * The scalars that are solved with the flow, since the `acting` formulas depend on them, and the groups that follow it in
 * turn. The scalars of a group depend on each other, and on none of a later group.
 */
export function scalarStages(
  scalars: Scalars,
  acting: (Expr | undefined)[],
): { active: string[]; passive: string[][] } {
  const names = Object.keys(scalars);
  const active = reachedFrom(scalars, ...acting);
  const needs = new Map(names.map((name) => [name, reachedFrom(scalars, valueOf(name))]));
  const waiting = names.filter((name) => !active.has(name)).sort((a, b) => needs.get(a)!.size - needs.get(b)!.size);
  const groupOf = (name: string): string[] =>
    waiting.filter((other) => needs.get(name)!.has(other) && needs.get(other)!.has(name));
  return {
    active: names.filter((name) => active.has(name)),
    passive: waiting.filter((name) => groupOf(name)[0] === name).map(groupOf),
  };
}

function columnsOf(name: string): Monitor[] {
  const c = valueOf(name);
  const variance = (volume: number, first: number, second: number): number =>
    Math.max(0, second / volume - (first / volume) ** 2);
  return [
    { name: `${name}.integral`, integrals: [dx(c)], isLater: true },
    { name: `${name}.variance`, integrals: [dx(1), dx(c), dx(square(c))], combine: variance, isLater: true },
  ];
}

/** The volume that leaves per time and area. Where the velocity is given, it is that and not the fluid's which counts. */
function leavingThrough(setting: Setting, { condition }: Boundary<FlowCondition>, { exact }: FlowData): Expr {
  const { normal, meshVelocity } = new Calculus(setting.dimension);
  if (condition ? condition.type === 'wall' || condition.type === 'slip' : !exact) return 0;
  return dot(minus(condition?.type === 'velocity' ? condition.velocity : carrierOf(setting), meshVelocity), normal);
}

function balanceOf(name: string, { setting, fluid, boundaries }: Carrier, conducted: Form): Balance {
  const { source = 0 } = fluid.scalars[name];
  const entering = dsEach(boundaries, (boundary) => neg(leavingThrough(setting, boundary, fluid)));
  const carried = mapIntegrands(entering, (volume) => mul(volume, valueOf(name)));
  const tested = (form: Form): Form => mapIntegrands(form, (integrand) => mul(integrand, testOf(name)));
  return { gain: tested(sumOfForms(dx(source), conducted, carried)), swelling: tested(entering) };
}

function carriedScalar(carrier: Carrier, name: string): Physics {
  const { setting, fluid, bodies } = carrier;
  const data = fluid.scalars[name];
  const key = `physics.scalars.${name}`;
  const { inflows, ...physics } = heat(
    setting,
    scalarField(name, setting),
    { ...data, velocity: carrierOf(setting) },
    boundariesWith(data.boundaries, bodies, setting.dimension),
  );
  const error = `the steady scalar ${name} is not determined without a \`value\` in ${key}.boundaries on each piece of the domain`;
  // A reaction that consumes it fixes its level too.
  const reacts = carriedIn(data.source).includes(name);
  const patches = patchesAmong(carrier.boundaries);
  const conducted = [...inflows].flatMap(([boundary, form]) => (patches.includes(boundary) ? [] : form));
  const balance = balanceOf(name, carrier, conducted);
  return {
    ...physics,
    gauges: reacts ? [] : physics.gauges.map((gauge) => ({ ...gauge, otherwise: { error } })),
    probes: physics.probes.map((probe) => ({ ...probe, isLater: true })),
    monitors: columnsOf(name),
    bounded: physics.bounded!.map((bounded) => ({ ...bounded, balance })),
    requirements: requirementsOn(`${key}.source`, data.source),
  };
}

/** The equations of some scalars, to be solved at once. */
export const carriedScalars = (carrier: Carrier, names: readonly string[]): Physics =>
  names.map((name) => carriedScalar(carrier, name)).reduce(compose);
