import type { z } from 'zod';
import { dsEach } from '../../forms/form.js';
import { formula, NOT_NEGATIVE, number, reject, type Scope, section } from '../../schema/values.js';
import { evaluate, TIME } from '../../symbolic/expression.js';
import { dot, type Vector } from '../../symbolic/vector.js';
import type { LumpedModel } from '../physics.js';
import type { Windkessel } from './data.js';
import type { FlowVariables } from './fields.js';
import type { Port } from './ports.js';

export function windkesselSchema(scope: Scope): z.ZodType<Windkessel> {
  const amount = number(scope, NOT_NEGATIVE).optional();
  return section({
    proximal: amount.describe('The resistance before the capacitance: pressure per flow.'),
    capacitance: amount.describe('Volume per pressure.'),
    distal: amount.describe('The resistance behind it.'),
    pressure: formula(scope, TIME).default(0).describe('The pressure behind that, as a formula of t.'),
    initial: number(scope).optional().describe('The pressure of the capacitance at t = 0. By default `pressure`.'),
  }).transform(({ proximal, capacitance = 0, distal, pressure, initial }, context) => {
    if (capacitance > 0 && !distal)
      return reject(context, 'a capacitance drains through it. Give one greater than 0.', 'distal');
    if (proximal === undefined && distal === undefined)
      return reject(context, 'give proximal, or capacitance and distal, or all three.');
    if (initial !== undefined && capacitance === 0)
      return reject(context, 'only a capacitance has a pressure to start from. Give one.', 'initial');
    return {
      proximal: proximal ?? 0,
      capacitance,
      distal: distal ?? 0,
      pressure,
      initial: initial ?? evaluate(pressure, { [TIME]: 0 }),
    };
  });
}

/** What a port's Windkessel adds to the pressure behind it. */
export const windkesselRiseOf = (port: Port): string => port.symbol('rise');

/** `slip` is the velocity relative to the port. */
export function lumpedWindkessel(
  { v, pressure, transport }: FlowVariables,
  port: Port,
  windkessel: Windkessel,
  slip: Vector,
): LumpedModel {
  const { proximal, capacitance, distal, initial } = windkessel;
  const through = (velocity: Vector): LumpedModel['input'] => dsEach(port.parts, () => dot(velocity, transport.normal));
  return {
    input: through(slip),
    gradient: through(v),
    output: windkesselRiseOf(port),
    factor: 1 / pressure.scale,
    state: `windkessel of ${port.name}`,
    initial,
    drive: windkessel.pressure,
    direct: proximal,
    gain: distal,
    timeConstant: distal * capacitance,
  };
}
