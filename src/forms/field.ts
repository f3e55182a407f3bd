import { add, AXES, type Expr } from '../symbolic/expression.js';
import { scale, type Vector } from '../symbolic/vector.js';
import { valueOf } from './symbols.js';

/** The region in which the case's `physics` holds: what the bodies leave of the box. */
export const DOMAIN = 'domain';

/** The region that a body takes from the box. */
export const interiorOf = (body: string): string => `inside ${body}`;

/** An unknown of an equation. */
export interface Field {
  /** As the field files call it. */
  readonly name: string;
  /** Its scalar components, as forms and probes call them. */
  readonly components: readonly string[];
  /** Whether they are those of a vector along the axes. */
  readonly isVector?: boolean;
  readonly order: number;
  readonly region: string;
  /** An evolving field has a time derivative, and is carried from slab to slab. A multiplier holds a constraint. */
  readonly kind: 'evolving' | 'multiplier';
  /** The unknowns times this, plus the offset, are in the case's units. */
  readonly scale: number;
  readonly offset?: Expr;
  /** The field that it continues into its own region. Their interface ties them so tightly that they are solved as one. */
  readonly continues?: string;
}

type Options = Partial<Omit<Field, 'name' | 'order'>>;

/** By default an evolving scalar in the domain. */
export function fieldOf(name: string, order: number, options: Options = {}): Field {
  return { name, components: [name], order, region: DOMAIN, kind: 'evolving', scale: 1, ...options };
}

/** `ux`, `uy`, … for the stem `u`. */
export const componentsAlongAxes = (stem: string, dimension: number): string[] =>
  AXES.slice(0, dimension).map((axis) => stem + axis);

export const evolving = (fields: readonly Field[]): Field[] => fields.filter(({ kind }) => kind === 'evolving');
export const multipliers = (fields: readonly Field[]): Field[] => fields.filter(({ kind }) => kind === 'multiplier');
export const componentsOfFields = (fields: readonly Field[]): string[] =>
  fields.flatMap(({ components }) => components);

/** A field's components in the case's units. */
export const inUnits = ({ components, scale: factor, offset = 0 }: Field): Vector =>
  scale(factor, components.map(valueOf)).map((value) => add(value, offset));
