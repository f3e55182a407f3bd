import type { Case } from '../case/case.js';
import { dx, type Form } from '../forms/form.js';
import { asFound, componentsOf, FreeBody, spinOf } from '../geometry/motion/free.js';
import type { Column, Monitor, Probed } from '../physics/physics.js';
import type { Problem } from '../problem/problem.js';
import type { Solution } from '../slab/solution.js';
import { range } from '../support/arrays.js';
import { AXES } from '../symbolic/expression.js';
import { probe } from './probes.js';

/** The place and velocity of a free body's centroid, its turn since the start and its angular velocity. */
function poseColumns(body: FreeBody, time: number): [name: string, value: number][] {
  const pose = asFound(body.poseAt(time));
  const [place, velocity] = body.centroidOf(pose);
  const columns = (along: string, about: string, values: number[]): [string, number][] =>
    componentsOf(body.surface.dimension, along, about).map(({ name, k }) => [`${body.name}.${name}`, values[k]]);
  return [...columns('', 'r', [...place, ...pose.turn]), ...columns('v', 'w', [...velocity, ...spinOf(pose.velocity)])];
}

/** The loads on a free body that the mesh does not carry, as means over the slab. */
function gapColumns(body: FreeBody, time: number): [name: string, value: number][] {
  const pose = body.poseAt(time);
  return (['contact', 'lubrication'] as const).flatMap((kind) =>
    componentsOf(body.surface.dimension, 'f', 'm').map(({ name, k }): [string, number] => [
      `${body.name}.${kind}.${name}`,
      pose[kind]?.[k] ?? 0,
    ]),
  );
}

/** The places of some columns in the history's order: the later ones last, and without those whose names are taken. */
function orderOf(columns: readonly Column[]): number[] {
  const first = range(columns.length).filter((k) => !columns[k].isLater);
  const taken = new Set(first.map((k) => columns[k].name));
  return [...first, ...range(columns.length).filter((k) => columns[k].isLater && !taken.has(columns[k].name))];
}

/** The numbers that the history keeps of each slab. */
export class Monitors {
  readonly columns: string[];
  private readonly monitors: readonly Monitor[];
  private readonly forms: Form[];
  private readonly probed: readonly Probed[];
  private readonly free: FreeBody[];
  private readonly order: number[];

  constructor(
    { physics: { monitors, probes }, bodies, markers, grid }: Problem,
    private readonly places: Case['output']['probes'],
  ) {
    this.monitors = [{ name: 'volume', integrals: [dx(1)] }, ...monitors];
    this.forms = this.monitors.flatMap(({ integrals }) => integrals);
    this.probed = probes;
    this.free = bodies.filter((body) => body instanceof FreeBody);
    const measured: Column[] = [
      { name: 't' },
      ...this.monitors,
      ...this.free.flatMap((body) => poseColumns(body, 0).map(([name]) => ({ name }))),
      ...this.free.flatMap((body) => gapColumns(body, 0).map(([name]) => ({ name, isLater: true }))),
      ...places.flatMap((place) => probes.map(({ name, isLater }) => ({ name: `${place.name}.${name}`, isLater }))),
      ...markers.flatMap(({ name }) =>
        grid.cells.map((_, axis) => ({ name: `${name}.d${AXES[axis]}`, isLater: true })),
      ),
    ];
    this.order = orderOf(measured);
    this.columns = this.order.map((k) => measured[k].name);
  }

  /** One value per column, on every rank. A probe outside the domain has none. */
  async measure(solution: Solution): Promise<(number | undefined)[]> {
    const { assembler, state, time } = solution;
    // Fluxes balance the equations only as they were solved, before any limiting.
    const totals = await assembler.totals(this.forms, solution.slab?.nodes.at(-1) ?? state);
    const monitored = this.monitors.map(({ integrals, combine = (first) => first }) =>
      combine(...totals.splice(0, integrals.length)),
    );
    const poses = [poseColumns, gapColumns].flatMap((columnsOf) =>
      this.free.flatMap((body) => columnsOf(body, time).map(([, value]) => value)),
    );
    const points = this.places.map(({ point }) => point);
    const found = await probe(solution, this.probed, points);
    const marked = solution.epoch.problem.markers.flatMap((marker) => marker.displacementAt(time));
    const measured = [
      time,
      ...monitored,
      ...poses,
      ...found.flatMap((at) => at ?? this.probed.map(() => undefined)),
      ...marked,
    ];
    return this.order.map((k) => measured[k]);
  }
}
