import { type Field, fieldOf } from '../../forms/field.js';
import { dx } from '../../forms/form.js';
import { valueOf } from '../../forms/symbols.js';
import type { Body } from '../../geometry/motion/body.js';
import { type Expr, square } from '../../symbolic/expression.js';
import { compose } from '../compose.js';
import { boundariesWith, type Conditions } from '../conditions.js';
import { heat } from '../heat/equation.js';
import type { Monitor, Physics, Setting } from '../physics.js';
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

function carriedScalar(setting: Setting, name: string, data: ScalarData, bodies: readonly Body[]): Physics {
  const key = `physics.scalars.${name}`;
  const physics = heat(
    setting,
    scalarField(name, setting),
    { ...data, velocity: carrierOf(setting) },
    boundariesWith(data.boundaries, bodies, setting.dimension),
  );
  const error = `the steady scalar ${name} is not determined without a \`value\` in ${key}.boundaries on each piece of the domain`;
  // A reaction that consumes it fixes its level too.
  const reacts = carriedIn(data.source).includes(name);
  return {
    ...physics,
    gauges: reacts ? [] : physics.gauges.map((gauge) => ({ ...gauge, otherwise: { error } })),
    probes: physics.probes.map((probe) => ({ ...probe, isLater: true })),
    monitors: columnsOf(name),
    requirements: requirementsOn(`${key}.source`, data.source),
  };
}

/** The equations of some scalars, to be solved at once. */
export function carriedScalars(setting: Setting, scalars: Scalars, names: string[], bodies: readonly Body[]): Physics {
  return names.map((name) => carriedScalar(setting, name, scalars[name], bodies)).reduce(compose);
}
