import type { Body } from '../../geometry/motion/body.js';
import type { Boundary } from '../conditions.js';
import type { FlowCondition } from './data.js';

/** Where one condition holds on one body or face: a patch, a face, or all parts of a body that take the body's condition. */
export interface Port {
  /** For messages and checkpoints. */
  readonly name: string;
  readonly body?: Body;
  readonly condition: FlowCondition;
  readonly parts: readonly Boundary<FlowCondition>[];
  /** The symbol of a number that belongs to this port. */
  symbol(quantity: string): string;
}

export function portsOf(boundaries: readonly Boundary<FlowCondition>[], byDefault: FlowCondition): Port[] {
  const ports: (Port & { parts: Boundary<FlowCondition>[] })[] = [];
  for (const boundary of boundaries) {
    const { body, isPatch, condition = byDefault } = boundary;
    const known = body && ports.find((port) => port.body === body && port.condition === condition);
    const index = ports.length;
    const name = body && !isPatch ? body.name : boundary.name;
    if (known) known.parts.push(boundary);
    else ports.push({ name, body, condition, parts: [boundary], symbol: (quantity) => `port${index}.${quantity}` });
  }
  return ports;
}

export const bodiesOf = (ports: readonly Port[]): Body[] => [...new Set(ports.flatMap(({ body }) => body ?? []))];
