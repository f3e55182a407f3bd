import type { z } from 'zod';
import type { Body } from '../../geometry/motion/body.js';
import { number, POSITIVE, type Scope, section } from '../../schema/values.js';
import type { HeatData } from '../heat/equation.js';
import { scalarKeys } from '../heat/schema.js';

/** The key `heat` of a body. */
export interface Conductor extends Omit<HeatData, 'velocity'> {
  /** Its heat capacity per volume, over the fluid's. */
  readonly capacity: number;
}

/** What a case says of its bodies, as far as conduction goes. */
export interface WithBodies {
  readonly bodies: readonly {
    readonly name: string;
    readonly heat?: Conductor;
    readonly motion?: { readonly displacement?: unknown; readonly frames?: unknown; readonly elastic?: unknown };
  }[];
}

export function conductorSchema(scope: Scope): z.ZodType<Conductor> {
  return section({
    diffusivity: number(scope, POSITIVE),
    capacity: number(scope, POSITIVE).default(1).describe("The heat capacity per volume, over the fluid's."),
    ...scalarKeys(scope),
  });
}

/** The bodies that conduct, in their order. */
export function conductorsOf(statement: WithBodies, bodies: readonly Body[]): Map<Body, Conductor> {
  return new Map(statement.bodies.flatMap(({ heat }, index) => (heat ? [[bodies[index], heat] as const] : [])));
}
