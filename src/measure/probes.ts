// The solution at points in space.
import { DOMAIN } from '../forms/field.js';
import { Arena } from '../kernels/memory.js';
import type { Probed } from '../physics/physics.js';
import type { Solution } from '../slab/solution.js';
import type { Assembler, State } from '../space/assembler.js';
import { configurationOf } from '../space/region.js';
import { RuleBuilder } from '../space/rule-builder.js';
import { positionsByValue, range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import type { Expr } from '../symbolic/expression.js';
import { locate, type Places } from './locate.js';
import { PointSet } from './point-set.js';

/** A point this far outside, as a share of its cell, is on the boundary but for rounding. */
const ON_BOUNDARY = 1e-6;

/** By expression: its values at some places in a region. They are NaN at points that this rank does not hold. */
export function valuesAt(
  assembler: Assembler,
  state: State,
  exprs: readonly Expr[],
  places: Places,
  region = DOMAIN,
): Float64Array[] {
  const { ownCount } = assembler.discretization.regions.get(region)!.mesh.cells;
  const { start, items } = positionsByValue(
    places.cells.map((cell) => (cell < 0 ? ownCount : cell)),
    ownCount + 1,
  );
  const builder = new RuleBuilder(4);
  for (let cell = 0; cell < ownCount; cell++) {
    if (start[cell] === start[cell + 1]) continue;
    for (let k = start[cell]; k < start[cell + 1]; k++) {
      const at = builder.points.extend(4);
      for (let axis = 0; axis < 3; axis++) builder.points.data[at + axis] = places.coordinates[3 * items[k] + axis];
    }
    builder.assign(cell, builder.close());
  }
  using arena = new Arena();
  return assembler.sample(exprs, builder.build(arena), state, region).map((samples) => {
    const values = new Float64Array(items.length).fill(NaN);
    for (let k = 0; k < samples.length; k++) values[items[k]] = samples[k];
    return values;
  });
}

/** Values by expression and point, and how deep each point lies in the cell that gave them. */
interface Reading {
  readonly depths: Float64Array;
  readonly values: Float64Array[];
}

function readIn(assembler: Assembler, state: State, exprs: readonly Expr[], points: PointSet, name: string): Reading {
  const region = assembler.discretization.regions.get(name)!;
  const places = locate(region.mesh.cells, configurationOf(state.configuration, region), points, ON_BOUNDARY);
  return { depths: places.depths, values: valuesAt(assembler, state, exprs, places, name) };
}

function deeper(one: Reading, other: Reading): Reading {
  const choose = (own: Float64Array, others: Float64Array): Float64Array =>
    own.map((value, point) => (other.depths[point] > one.depths[point] ? others[point] : value));
  return { depths: choose(one.depths, other.depths), values: one.values.map((own, k) => choose(own, other.values[k])) };
}

/** By expression: its values at points in the domain, on every rank. They are NaN outside. */
export async function readDomain(
  assembler: Assembler,
  state: State,
  exprs: readonly Expr[],
  points: PointSet,
): Promise<Float64Array[]> {
  return (await assembler.layout.comm.reduce(readIn(assembler, state, exprs, points, DOMAIN), deeper)).values;
}

/** Those of some quantities that a region has, by their places in the list, and their expressions there. */
const readableIn = memoized((probed: readonly Probed[], region: string): { places: number[]; exprs: Expr[] } => {
  const all = probed.map(({ value, inside }) => (region === DOMAIN ? value : inside?.get(region)));
  const places = range(all.length).filter((k) => all[k] !== undefined);
  return { places, exprs: places.map((k) => all[k]!) };
});

/** The values of quantities at points in space, on every rank. A point outside all regions has none. */
export async function probe(
  { assembler, state, epoch }: Solution,
  probed: readonly Probed[],
  points: readonly (readonly number[])[],
): Promise<((number | undefined)[] | undefined)[]> {
  if (points.length === 0) return [];
  const set = new PointSet(points.flat(), epoch.problem.grid);
  const own = [...assembler.discretization.regions.keys()].map((region): Reading => {
    const { places, exprs } = readableIn(probed, region);
    const { depths, values } = readIn(assembler, state, exprs, set, region);
    return { depths, values: probed.map((_, k) => values[places.indexOf(k)] ?? depths.map(() => NaN)) };
  });
  const { depths, values } = await assembler.layout.comm.reduce(own.reduce(deeper), deeper);
  return points.map((_, point) =>
    depths[point] > -ON_BOUNDARY ? values.map((row) => (Number.isNaN(row[point]) ? undefined : row[point])) : undefined,
  );
}
