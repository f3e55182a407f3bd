import { z } from 'zod';
import { componentsOf, type FreeMotion } from '../geometry/motion/free.js';
import {
  choice,
  direction,
  expecting,
  filled,
  formula,
  NOT_NEGATIVE,
  number,
  perAxis,
  point,
  POSITIVE,
  type Range,
  reject,
  type Scope,
  section,
  vector,
} from '../schema/values.js';
import type { ContactSettings } from '../problem/problem.js';
import { range } from '../support/arrays.js';
import { TIME } from '../symbolic/expression.js';

const FREEDOMS = ['x', 'y', 'z', 'rx', 'ry', 'rz'] as const;

/** Parts along the axes and about them, as six. In 2D, those that the plane lacks are zero. */
const six = <T>(along: T[], about: T[]): (T | 0)[] =>
  along.length === 3 ? [...along, ...about] : [...along, 0, 0, 0, ...about];

export function freeSchema(scope: Scope): z.ZodType<FreeMotion> {
  const flat = scope.dimension === 2;
  const ofTime = formula(scope, TIME);
  const noTurn = flat ? [0] : [0, 0, 0];
  const inPlane = <T>(entry: z.ZodType<T>): z.ZodType<T[]> =>
    z.union([entry.transform((value) => [value]), z.tuple([entry])], expecting('one value, since the case is 2D'));
  const about = <T>(entry: z.ZodType<T>): z.ZodType<T[]> => (flat ? inPlane(entry) : vector(scope, entry));
  const constants = section({
    translation: perAxis(scope, NOT_NEGATIVE).default(filled(scope, 0)),
    rotation: (flat ? inPlane(number(scope, NOT_NEGATIVE)) : perAxis(scope, NOT_NEGATIVE)).default(noTurn),
  })
    .transform(({ translation, rotation }) => six(translation, rotation))
    .prefault({});

  return section({
    density: number(scope, POSITIVE).describe("The body's own density."),
    force: vector(scope, ofTime).default(filled(scope, 0)).describe("Formulas of t, added to the fluid's force."),
    torque: about(ofTime).default(noTurn).describe("Formulas of t, added to the fluid's moment."),
    lock: z
      .array(choice(...FREEDOMS), expecting('a list such as [x, rz]'))
      .default([])
      .describe('The held freedoms.'),
    hinge: point(scope).optional().describe('A point of the body that is held in place.'),
    axis: direction(scope).optional().describe('The one direction that the body can turn about. Not in 2D.'),
    spring: constants.describe('The force per shift, and the torque per angle, back to the start.'),
    damper: constants.describe('The force per velocity, and the torque per angular velocity.'),
    velocity: point(scope).default(filled(scope, 0)).describe('At t = 0.'),
    spin: about(number(scope)).default(noTurn).describe('The angular velocity at t = 0.'),
  }).transform(({ density, force, torque, lock, hinge, axis, spring, damper, velocity, spin }, context) => {
    if (axis && lock.some((name) => name.startsWith('r')))
      return reject(context, 'the axis already holds the other rotations. Leave rx, ry and rz out.', 'lock');
    const units = componentsOf(scope.dimension, '', 'r')
      .filter(({ k }) => !lock.includes(FREEDOMS[k]) && !(k < 3 ? hinge : axis))
      .map(({ k }) => range(6).map((j) => Number(j === k)));
    const freedoms = axis ? [...units, [0, 0, 0, ...axis]] : units;
    const start = six(velocity, spin);
    const held = freedoms.reduce((left, unit) => {
      const along = unit.reduce((sum, part, k) => sum + part * left[k], 0);
      return left.map((value, k) => value - along * unit[k]);
    }, start);
    const moving = held.findIndex((value) => Math.abs(value) > 1e-6 * Math.hypot(...start));
    if (moving >= 0)
      return reject(context, 'it moves the body in a way that is held.', moving < 3 ? 'velocity' : 'spin');
    return { density, hinge, freedoms, load: six(force, torque), spring, damper, velocity: start };
  });
}

export function contactSchema(scope: Scope): z.ZodType<ContactSettings> {
  const share: Range = ['from 0 to 1', (value) => value >= 0 && value <= 1];
  return section({
    roughness: number(scope, POSITIVE)
      .optional()
      .describe("The distance at which free bodies touch. By default 1/1000 of the smaller body's size."),
    friction: number(scope, NOT_NEGATIVE).default(0).describe("Coulomb's coefficient."),
    restitution: number(scope, share).default(0).describe('The dry coefficient of restitution.'),
  });
}
