// A steady solution in a moving frame needs data that are steady there.
import { Calculus } from '../forms/calculus.js';
import type { Body, RigidBody } from '../geometry/motion/body.js';
import { FreeBody } from '../geometry/motion/free.js';
import { freeTwists, type Twist, twistOf } from '../geometry/motion/relative.js';
import { vertexOf } from '../geometry/surface.js';
import { FACES } from '../mesh/boundaries.js';
import { boundariesUnder } from '../physics/conditions.js';
import { quoted } from '../schema/words.js';
import { range } from '../support/arrays.js';
import { Groups } from '../support/groups.js';
import { sampleIndices, spreadPoint } from '../support/sampling.js';
import { derivative } from '../symbolic/derivative.js';
import { AXES, evaluate, type Expr, mul, neg, TIME } from '../symbolic/expression.js';
import { cross, minus, plus, type Vector } from '../symbolic/vector.js';
import { type Case, formulasOf, isExactKey, isInitialKey } from './case.js';

const SAMPLES = 40;
/** The terms of a rate cancel to this share of their largest. */
const CANCELLED = 1e-6;

function pointsOn({ mesh: { box }, dimension }: Case, bodies: readonly Body[], boundary?: string): number[][] {
  const inBox = range(SAMPLES).map((k) =>
    box[0].map((from, axis) => from + spreadPoint(k)[axis] * (box[1][axis] - from)),
  );
  const face = FACES.indexOf(boundary ?? '');
  if (face >= 0) return inBox.map((point) => point.with(face >> 1, box[face % 2][face >> 1]));
  const surface = bodies.find(({ name }) => boundary === name || boundary?.startsWith(`${name}/`))?.surfaceAt(0);
  return surface
    ? sampleIndices(surface.vertices.length / dimension, SAMPLES).map((vertex) => vertexOf(surface, vertex))
    : inBox;
}

/** Whether a scalar or a vector changes at some points, as a frame sees it that has a twist: ∂f/∂t + w · ∇f − ω × f. */
function changes(
  components: Vector,
  { origin, velocity, spin }: Twist,
  points: readonly number[][],
  inTime: boolean,
): boolean {
  const dimension = points[0].length;
  const { grad, position } = new Calculus(dimension);
  const turned = (vector: Vector): Vector => cross(spin, [...vector, 0].slice(0, 3)).slice(0, dimension);
  const carrier = plus(velocity.slice(0, dimension), turned(minus(position, origin)));
  const terms = components.map((component, axis): Expr[] => [
    inTime ? derivative(component, TIME) : 0,
    ...grad(component).map((slope, k) => mul(slope, carrier[k])),
    components.length > 1 ? neg(turned(components)[axis]) : 0,
  ]);
  const values = points.flatMap((point) => {
    const place = { [TIME]: 0, ...Object.fromEntries(point.map((value, axis) => [AXES[axis], value])) };
    return terms.map((own) => own.map((term) => evaluate(term, place))).filter((own) => own.every(Number.isFinite));
  });
  const largest = Math.max(0, ...values.flat().map(Math.abs));
  return values.some((own) => Math.abs(own.reduce((a, b) => a + b)) > CANCELLED * largest);
}

/** Whether gravity drives a flow between open boundaries. Outflows share the pressure of fluid at rest. */
function hasHeads({ boundaries, dimension }: Case, bodies: readonly Body[]): boolean {
  const open = [...boundaries].filter(([, { type }]) =>
    ['outflow', 'pressure', 'windkessel', 'traction'].includes(type),
  );
  const places = open.flatMap(([name]) => boundariesUnder(boundaries, name, bodies, dimension));
  return places.length > 1 && open.some(([, { type }]) => type !== 'outflow');
}

/** Names a source or a condition that is not steady as a body sees it. An exact solution counts as turning with the body. */
export function unsteadyData(theCase: Case, frame: RigidBody, bodies: readonly Body[]): string | undefined {
  const { physics } = theCase;
  const data = new Groups<{ formula: Expr; on?: string[] }, string>();
  for (const entry of formulasOf(theCase)) {
    const { key } = entry;
    if (!key.startsWith('bodies') && !isExactKey(key) && !isInitialKey(key))
      data.add(key.replace(/\[\d\]$/, ''), entry);
  }
  // Alone, gravity adds only to the pressure.
  if ('gravity' in physics && (physics.heat?.expansion || hasHeads(theCase, bodies)))
    data.add('physics.gravity', ...physics.gravity.map((formula) => ({ formula })));
  const isFree = frame instanceof FreeBody;
  const twists = isFree ? freeTwists(frame) : [twistOf(frame)];
  for (const [key, entries] of data) {
    const points = (entries[0].on ?? [undefined]).flatMap((boundary) => pointsOn(theCase, bodies, boundary));
    const components = entries.map(({ formula }) => formula);
    if (points.length > 0 && twists.some((twist) => changes(components, twist, points, !isFree)))
      return `${key} is given in the fixed frame, and changes as ${quoted(frame.name)} sees it, so nothing is steady. Add \`time\`.`;
  }
  return undefined;
}
