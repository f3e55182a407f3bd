import type { Field } from '../forms/field.js';
import type { FrameTimes } from '../geometry/motion/frames.js';
import type { FreeMotion } from '../geometry/motion/free.js';
import type { RigidMotion } from '../geometry/motion/prescribed.js';
import type { Shape } from '../geometry/shapes.js';
import type { Dimension } from '../geometry/surface.js';
import type { NamedBody } from '../mesh/boundaries.js';
import type { Spline } from '../numerics/spline.js';
import { boundariesUnder, type Condition, type Conditions } from '../physics/conditions.js';
import type { Conductor } from '../physics/conduction/schema.js';
import type { ConditionSection } from '../physics/model.js';
import { modelOf, type PhysicsData } from '../physics/models.js';
import type { Setting } from '../physics/physics.js';
import type { ElasticMaterial } from '../physics/solid/schema.js';
import type { ContactSettings, Method, Nearness, Refinement } from '../problem/problem.js';
import type { Expr } from '../symbolic/expression.js';
import type { PatchSettings } from './schema-patches.js';

/** The version of the case format. */
export const CASE_VERSION = 1;

/** A case as it was written, with overrides applied: plain data that one rank can send to another. */
export interface CaseSource {
  /** The file's name in messages. */
  readonly path: string;
  /** The absolute folder that surface files are relative to. */
  readonly folder: string;
  readonly data: unknown;
  /** The line of each key, such as `bodies[0].scale`; 0 for a key that an override set. */
  readonly lines?: Readonly<Record<string, number>>;
}

/** A valid case, with its defaults filled in. Points and vectors have `dimension` entries. */
export interface Case {
  readonly source: CaseSource;
  readonly dimension: Dimension;
  readonly tables: readonly Table[];
  readonly mesh: MeshSettings;
  readonly bodies: readonly BodySettings[];
  readonly physics: PhysicsData;
  /** The conditions that the case gives, by the name of a body, a patch or a face, or `default`. All fit the physics. */
  readonly boundaries: Conditions;
  /** None for a steady problem. */
  readonly time?: TimeSettings;
  readonly accuracy?: AccuracySettings;
  readonly contact: ContactSettings;
  readonly method: Method;
  readonly output: OutputSettings;
}

/** A measured function. Formulas hold its `id`, which is valid wherever its spline is registered. */
export interface Table {
  readonly name: string;
  readonly id: number;
  readonly spline: Spline;
}

export interface TimeSettings {
  readonly end: number;
  readonly steps: number;
  /** With it, each step is split into slabs whose errors stay within it. */
  readonly tolerance?: number;
  /** Whether the case has left out `steps`, and so has not fixed the times of the history's rows. */
  readonly isFree?: boolean;
}

export interface AccuracySettings {
  readonly tolerance: number;
  /** The history's columns that are judged, if not the usual ones, and the time from which they are. */
  readonly of?: readonly string[];
  readonly from: number;
  /** The most in a slab. */
  readonly unknowns: number;
}

export interface MeshSettings {
  /** The lower and the upper corner. */
  readonly box: readonly [number[], number[]];
  readonly cells: number[];
  /** An exponent of 1 is a uniform axis. The center is in fractions of the box. */
  readonly grading: { readonly exponent: number[]; readonly center: number[] };
  /** Per axis: whether it wraps around. */
  readonly periodic: boolean[];
  /** The name of the body that the mesh is fixed to. */
  readonly follow?: string;
  readonly refine: Nearness & Omit<Refinement, 'bodies'>;
}

/** A body has a `file`, `files` or a `shape`. With frames, it needs none. */
export interface BodySettings extends PatchSettings {
  readonly name: string;
  readonly file?: string;
  readonly shape?: Shape;
  readonly tolerance?: number;
  readonly scale: number;
  readonly offset: number[];
  readonly slice?: number;
  readonly domain: 'outside' | 'inside';
  /** None for a body at rest. */
  readonly motion?: Motion;
  readonly heat?: Conductor;
  readonly markers?: Readonly<Record<string, number[]>>;
  /** The body's own settings, or else the mesh's. */
  readonly refine: Nearness;
}

export interface Motion extends RigidMotion {
  /** At most one of these, in place of turns and a shift. A displacement also depends on the starting position. */
  readonly free?: FreeMotion;
  readonly elastic?: ElasticMaterial;
  readonly displacement?: Expr[];
  readonly frames?: FrameTimes & { readonly files: string[] };
}

export interface OutputSettings {
  /** Slabs between field files; 0 for none. */
  readonly every: number;
  /** Slabs between checkpoints; 0 for none. Left out, the clock decides. */
  readonly checkpointEvery?: number;
  readonly probes: readonly { readonly name: string; readonly point: number[] }[];
  /** The report's planes, each across an axis. Left out, they go through the moving bodies. */
  readonly slices?: readonly { readonly axis: number; readonly at: number }[];
  readonly lines?: readonly Line[];
  readonly average?: AverageSettings;
  readonly tracers?: TracerSettings;
}

export interface Line {
  readonly name: string;
  readonly from: number[];
  readonly to: number[];
  readonly points: number;
}

/** Averages from a time on, at the corners of equal cells that fill a box. */
export interface AverageSettings {
  readonly from: number;
  readonly box: MeshSettings['box'];
  readonly cells: number[];
}

/** Tracers that start at a time: one at each point, and `count` more in the fluid within a box. */
export interface TracerSettings {
  readonly from: number;
  readonly points: number[][];
  readonly count: number;
  readonly box: MeshSettings['box'];
}

export const settingOf = ({ dimension, method, time, mesh }: Case): Setting => ({
  dimension,
  order: method.spaceOrder,
  steady: time === undefined,
  end: time?.end ?? 0,
  box: mesh.box,
  periodic: mesh.periodic,
});

export const fieldsOfCase = (theCase: Case): Field[] =>
  modelOf(theCase.physics).fields(theCase.physics, settingOf(theCase));

/** Each section of the case that holds conditions, with its whole key. */
export function conditionsOf({ physics, boundaries }: Case): ConditionSection[] {
  const model = modelOf(physics);
  const further = model.furtherConditions?.(physics) ?? [];
  return [
    { key: 'boundaries', equation: physics.type, given: boundaries, kinds: model.conditions },
    ...further.map((section) => ({ ...section, key: `physics.${section.key}` })),
  ];
}

export const isExactKey = (key: string): boolean => /^physics\.(heat\.)?exact/.test(key);
export const isInitialKey = (key: string): boolean => /^physics\.(heat\.|scalars\.[^.]+\.)?initial/.test(key);

/** By their keys. Its words are left out, and a section of its own is opened. */
function formulasIn({ type, ...values }: Condition): [string, Expr | Expr[]][] {
  return Object.entries<Expr | Expr[]>(values).flatMap(([key, value]): [string, Expr | Expr[]][] => {
    const isSection = typeof value === 'object' && !Array.isArray(value) && !('operation' in value);
    if (isSection) return Object.entries<Expr>(value).map(([inner, formula]) => [`${key}.${inner}`, formula]);
    return key === type ? [[key, value]] : [];
  });
}

/**
 * Every formula of a case, with its key. That of a condition also lists the boundaries on which it holds, which include
 * patches once the bodies are `loaded`.
 */
export function formulasOf(
  theCase: Case,
  loaded: readonly NamedBody[] = theCase.bodies,
): { key: string; formula: Expr; on?: string[] }[] {
  const { dimension, bodies, physics } = theCase;
  const entries: [string, Expr | readonly Expr[] | undefined, string[]?][] = [];
  for (const [key, value] of Object.entries(modelOf(physics).formulas(physics)))
    entries.push([`physics.${key}`, value]);
  for (const [index, { motion }] of bodies.entries()) {
    const key = `bodies[${index}].motion`;
    entries.push([`${key}.translate`, motion?.translate]);
    for (const [k, { angle }] of [motion?.rotate ?? []].flat().entries())
      entries.push([`${key}.rotate${Array.isArray(motion!.rotate) ? `[${k}]` : ''}.angle`, angle]);
    entries.push([`${key}.displacement`, motion?.displacement]);
    const load = motion?.free?.load;
    entries.push(
      [`${key}.free.force`, load?.slice(0, 3)],
      [`${key}.free.torque`, dimension === 2 ? load?.[5] : load?.slice(3)],
    );
  }
  for (const { key: section, given } of conditionsOf(theCase)) {
    for (const [name, condition] of given) {
      const on = boundariesUnder(given, name, loaded, dimension);
      for (const [key, value] of formulasIn(condition)) entries.push([`${section}.${name}.${key}`, value, on]);
    }
  }
  return entries.flatMap(([key, value, on]) => {
    if (Array.isArray(value)) return value.map((formula, index) => ({ key: `${key}[${index}]`, formula, on }));
    return value === undefined ? [] : [{ key, formula: value as Expr, on }];
  });
}
