import type { TracerSettings } from '../case/case.js';
import { Calculus } from '../forms/calculus.js';
import { componentsAlongAxes } from '../forms/field.js';
import { valueOf } from '../forms/symbols.js';
import { Arena } from '../kernels/memory.js';
import { addScaled } from '../kernels/sparse.js';
import { summed } from '../numerics/dense.js';
import { lagrange } from '../numerics/lagrange.js';
import type { Epoch } from '../slab/epoch.js';
import type { Solution } from '../slab/solution.js';
import type { State } from '../space/assembler.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import { type Expr, TIME } from '../symbolic/expression.js';
import { PointSet } from './point-set.js';
import { readDomain } from './probes.js';
import { shoresOf } from './shore.js';

/** A point that moves with the fluid. Every rank has them all. */
export interface Tracer {
  readonly id: number;
  /** It is not wrapped along a periodic axis. */
  readonly point: number[];
  readonly velocity: number[];
  /** The cells that it passes per time. */
  readonly rate: number;
}

type Place = Pick<Tracer, 'id' | 'point'>;

/** The share of a cell that the fastest tracer passes in one step, unless that takes more steps to a slab than the other. */
const COURANT = 0.5;
const MOST_STEPS = 100;
/** So many points are tried for each tracer, in a box that holds little fluid. */
const MOST_TRIES = 200;
/** By the dimension d: the root of x^(d + 1) = x + 1. Strides of its inverse powers leave no two points close together. */
const EVEN_RATIOS: Record<number, number> = { 2: 1.324717957244746, 3: 1.2207440846057596 };

const exprsOf = memoized((dimension: number): Expr[] => {
  const velocity = componentsAlongAxes('u', dimension).map(valueOf);
  return [new Calculus(dimension).overLength(velocity), ...velocity];
});

/** The tracer at each place, if that is in the fluid. */
async function tracersAt(epoch: Epoch, state: State, places: readonly Place[]): Promise<(Tracer | undefined)[]> {
  if (places.length === 0) return [];
  const points = new PointSet(
    places.flatMap(({ point }) => point),
    epoch.problem.grid,
  );
  const [rates, ...velocity] = await readDomain(epoch.assembler, state, exprsOf(points.dimension), points);
  return places.map(({ id, point }, k) =>
    Number.isNaN(rates[k]) ? undefined : { id, point, rate: rates[k], velocity: velocity.map((row) => row[k]) },
  );
}

/**
 * The tracers at some places, but for those that have left with the fluid. The discrete flow meets a wall only weakly, so one
 * may have passed through. It is mirrored back, since on the wall itself it would stick.
 */
async function keptInFluid(epoch: Epoch, state: State, places: readonly Place[]): Promise<Tracer[]> {
  const tracers = await tracersAt(epoch, state, places);
  const strays = range(places.length).filter((k) => !tracers[k]);
  if (strays.length === 0) return tracers as Tracer[];
  const shores = await shoresOf(
    epoch,
    state,
    strays.map((k) => places[k].point),
  );
  const choices = strays.flatMap((k, j) => {
    const { id, point } = places[k];
    const shore = shores[j].point;
    return [summed(shore, 1, summed(shore, -1, point)), shore].map((choice) => ({ id, point: choice }));
  });
  const found = await tracersAt(epoch, state, choices);
  for (const [j, k] of strays.entries()) if (!shores[j].isExit) tracers[k] = found[2 * j] ?? found[2 * j + 1];
  return tracers.filter((tracer) => tracer !== undefined);
}

/** The mesh and the fields at a share of a slab, on the polynomial through its start and its nodes. */
function stateWithin({ slab, epoch, state, time }: Solution, share: number, arena: Arena): State {
  if (share === 1) return state;
  const { before, nodes, step } = slab!;
  const known = [before, ...nodes];
  const positions = arena.float64(state.configuration.positions.length);
  const value = arena.float64(state.value.length);
  for (const [k, weight] of lagrange([0, ...epoch.system.operator.time.nodes], share).entries()) {
    addScaled(positions, known[k].configuration.positions, weight);
    addScaled(value, known[k].value, weight);
  }
  const uniforms = { ...state.uniforms, [TIME]: time - (1 - share) * step };
  return { configuration: { ...state.configuration, positions }, uniforms, value };
}

/** A step of Heun's method, to the time of a state. */
async function stepTo(epoch: Epoch, state: State, tracers: readonly Tracer[], step: number): Promise<Tracer[]> {
  const starts = new Map(tracers.map((tracer) => [tracer.id, tracer]));
  const guesses = tracers.map(({ id, point, velocity }) => ({ id, point: summed(point, step, velocity) }));
  const ends = (await keptInFluid(epoch, state, guesses)).map(({ id, velocity }) => {
    const start = starts.get(id)!;
    return { id, point: summed(start.point, step / 2, summed(start.velocity, 1, velocity)) };
  });
  return keptInFluid(epoch, state, ends);
}

/** Carries tracers through the slab that ends with a solution. */
export async function advanceTracers(given: readonly Tracer[], solution: Solution): Promise<Tracer[]> {
  const { epoch, state } = solution;
  const { step, before } = solution.slab!;
  // Such a slab knows its walls and its flow at its end alone.
  if (epoch.looksBack) return stepTo(epoch, state, given, step);
  let tracers = await keptInFluid(epoch, before, given);
  const atEnd = await tracersAt(epoch, state, tracers);
  const rate = [...tracers, ...atEnd].reduce((most, tracer) => Math.max(most, tracer?.rate ?? 0), 0);
  const steps = Math.max(1, Math.min(MOST_STEPS, Math.ceil((rate * step) / COURANT)));
  for (let k = 1; k <= steps; k++) {
    using arena = new Arena();
    tracers = await stepTo(epoch, stateWithin(solution, k / steps, arena), tracers, step / steps);
  }
  return tracers;
}

/** Those of the given points that lie in the fluid, and then up to `count` more that are spread evenly through it. */
export async function releaseTracers(settings: TracerSettings, { epoch, state }: Solution): Promise<Tracer[]> {
  const { points, count, box } = settings;
  const inFluid = async (places: Place[]): Promise<Tracer[]> =>
    (await tracersAt(epoch, state, places)).filter((tracer) => tracer !== undefined);
  const given = await inFluid(points.map((point, id) => ({ id, point })));
  const candidate = (index: number): Place => {
    const shares = box[0].map((_, axis) => (0.5 + index / EVEN_RATIOS[box[0].length] ** (axis + 1)) % 1);
    return { id: -1, point: box[0].map((low, axis) => low + shares[axis] * (box[1][axis] - low)) };
  };
  let spread: Tracer[] = [];
  for (let round = 0; round < MOST_TRIES && spread.length < count; round++)
    spread = spread.concat(await inFluid(range(count).map((k) => candidate(round * count + k))));
  return [...given, ...spread.slice(0, count).map((tracer, k) => ({ ...tracer, id: points.length + k }))];
}
