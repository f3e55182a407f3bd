// What the history's columns are to a reader.
import type { Case } from '../../case/case.js';

export interface Meaning {
  /** The body, patch, face, probe, marker or scalar that it is of. Empty for the whole domain. */
  readonly owner: string;
  /** Such as `force`, with the component `x`. */
  readonly quantity: string;
  readonly component: string;
  /** The chart that it belongs in, and its label there. */
  readonly chart: string;
  readonly label: string;
}

/** By the letter before the axis. Each has a chart for each owner. */
const VECTORS = new Map([
  ['f', ['force', 'Force on']],
  ['m', ['torque', 'Torque on']],
  ['', ['place', 'Place of']],
  ['r', ['turn', 'Turn of']],
  ['v', ['velocity', 'Velocity of']],
  ['w', ['spin', 'Spin of']],
  ['d', ['displacement', 'Displacement of']],
]);
/** Each has one chart for all owners. */
const SCALARS = new Map([
  ['heat', 'Heat into the fluid'],
  ['flow', 'Flow out of the domain'],
  ['pressure', 'Mean pressure'],
  ['power', 'Power given to the fluid'],
]);
const OF_DOMAIN = new Map([
  ['volume', 'Volume of the domain'],
  ['integral', 'Integral over the domain'],
  ['energy', 'Kinetic energy'],
  ['dissipation', 'Dissipation'],
]);

export function meaningOf(column: string, { output, physics, bodies }: Case): Meaning {
  const [, owner, ending] = /^(.*)\.([^.]*)$/s.exec(column) ?? [];
  if (owner === undefined)
    return { owner: '', quantity: column, component: '', chart: OF_DOMAIN.get(column) ?? column, label: column };
  const scalar = { owner, quantity: ending, component: '', label: owner };

  const isField = /^(u[xyz]?|p|T)$/.test(ending) || ('scalars' in physics && Object.hasOwn(physics.scalars, ending));
  if (isField && output.probes.some(({ name }) => name === owner))
    return { ...scalar, chart: `${ending} at the probes` };
  if (SCALARS.has(ending)) return { ...scalar, chart: SCALARS.get(ending)! };

  const [, letter, component] = /^(.?)([xyz])$/.exec(ending) ?? [];
  if (!VECTORS.has(letter)) return { ...scalar, chart: `${ending} of ${owner}` };
  const vector = { component, label: ending };
  const isFree = (body: string): boolean => bodies.some(({ name, motion }) => name === body && motion?.free);
  if (letter === '' && owner === 'momentum' && !isFree(owner))
    return { ...vector, owner: '', quantity: owner, chart: 'Momentum of the fluid' };
  const [quantity, title] = VECTORS.get(letter)!;
  const [, body, kind] = /^(.*)\.(contact|lubrication)$/s.exec(owner) ?? [];
  if (isFree(body))
    return { ...vector, owner: body, quantity: `${kind} ${quantity}`, chart: `${title} ${body} by ${kind}` };
  return { ...vector, owner, quantity, chart: `${title} ${owner}` };
}
