import type { Case } from '../case/case.js';
import { dx, type Form } from '../forms/form.js';
import { componentsOf, FreeBody, spinOf } from '../geometry/motion/free.js';
import type { Problem } from '../problem/problem.js';
import type { Solution } from '../slab/solution.js';
import type { Expr } from '../symbolic/expression.js';
import { probe } from './probes.js';

/** The place and velocity of a free body's centroid, its turn since the start and its angular velocity. */
function poseColumns(body: FreeBody, time: number): [name: string, value: number][] {
  const pose = body.poseAt(time);
  const [place, velocity] = body.centroidOf(pose);
  const columns = (along: string, about: string, values: number[]): [string, number][] =>
    componentsOf(body.surface.dimension, along, about).map(({ name, k }) => [`${body.name}.${name}`, values[k]]);
  return [...columns('', 'r', [...place, ...pose.turn]), ...columns('v', 'w', [...velocity, ...spinOf(pose.velocity)])];
}

/** The numbers that the history keeps of each slab. */
export class Monitors {
  readonly columns: string[];
  private readonly forms: Form[];
  private readonly probed: Expr[];
  private readonly free: FreeBody[];

  constructor(
    { physics: { monitors, probes }, bodies }: Problem,
    private readonly places: Case['output']['probes'],
  ) {
    this.free = bodies.filter((body) => body instanceof FreeBody);
    this.columns = [
      't',
      'volume',
      ...monitors.map(({ name }) => name),
      ...this.free.flatMap((body) => poseColumns(body, 0).map(([name]) => name)),
      ...places.flatMap((place) => probes.map(({ name }) => `${place.name}.${name}`)),
    ];
    this.forms = [dx(1), ...monitors.map(({ form }) => form)];
    this.probed = probes.map(({ value }) => value);
  }

  /** One value per column, on every rank. A probe outside the domain has none. */
  async measure(solution: Solution): Promise<(number | undefined)[]> {
    const { assembler, state, time } = solution;
    const integrals = await assembler.totals(this.forms, state);
    const values = await probe(
      solution,
      this.probed,
      this.places.map(({ point }) => point),
    );
    const poses = this.free.flatMap((body) => poseColumns(body, time).map(([, value]) => value));
    return [time, ...integrals, ...poses, ...values.flatMap((found) => found ?? this.probed.map(() => undefined))];
  }
}
