import { ds, type Form } from '../../forms/form.js';
import { Film, type Resistance } from '../../gaps/film.js';
import { tangentsOf } from '../../geometry/facets.js';
import type { FreeBody } from '../../geometry/motion/free.js';
import { norm, plus, scale, type Vector } from '../../geometry/vector.js';
import { middleOf, nearestImageOf, periodsOf } from '../../geometry/periodic.js';
import type { Cells } from '../../mesh/cells.js';
import type { Problem } from '../../problem/problem.js';
import type { Solution } from '../../slab/solution.js';
import { memoized } from '../../support/memo.js';
import type { Expr } from '../../symbolic/expression.js';
import type { Paths } from '../paths.js';
import { Link, type Row } from './links.js';
import { type Pair, sizeOf } from './pairs.js';
import type { Law } from './relaxation.js';
import { Scene } from './scene.js';
import { Squeeze } from './squeeze-film.js';

/**
 * Elements of order p resist as a film does until its pressure is this many times h / p wide, and no more from there on.
 * docs/contact.md has the measurement.
 */
const RESOLVED_WIDTH = 0.9;
/** Films are known up to this share of the smaller body's size, and as far again as the bodies travel. */
const REACH = 1 / 8;
/** By how many of its walls let the fluid slip: the share of a film's resistance to squeezing that is left. */
const SQUEEZE_WITH_SLIP = [1, 1 / 4, 0];
const BISECTIONS = 12;

function damping(rows: readonly Row[], resistance: number): Law {
  const relax = (speeds: Float64Array): void => {
    for (const row of rows) {
      const excess = row.force + resistance * row.speed(speeds);
      row.setForce(row.force - excess / (1 + resistance * Math.max(0, row.mobility)), speeds);
    }
  };
  return { rows, relax };
}

/** The narrowest gap, from `least` up, at which a film's pressure is as wide as the mesh can hold. */
function resolvedGap(film: Film, least: number, width: number): number {
  const isResolved = (gap: number): boolean => norm(film.resistanceAt(gap)!.axes[0]) >= width;
  if (least >= width || isResolved(least)) return least;
  let [low, high] = [least, width];
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = Math.sqrt(low * high);
    [low, high] = isResolved(middle) ? [low, middle] : [middle, high];
  }
  return high;
}

/** The longest edge of the leaf that holds a point, or 0 if this rank has none. */
function cellSizeAt(cells: Cells, point: Vector): number {
  const [i, j, k = 0] = point.slice(0, cells.dimension).map((coordinate, axis) => cells.grid.locate(axis, coordinate));
  const leaf = cells.leafAt(i, j, k);
  return leaf < 0 ? 0 : Math.max(...cells.edgesOf(leaf));
}

const viscosityForms = memoized((bodies: readonly FreeBody[], viscosity: Expr): Form[] =>
  bodies.flatMap(({ name }) => [ds(name, viscosity), ds(name, 1)]),
);

/** The mean over each body's wall. */
async function viscositiesAt(
  bodies: readonly FreeBody[],
  { epoch, assembler, state }: Solution,
): Promise<Map<FreeBody, number>> {
  const { viscosity } = epoch.problem.physics.medium!;
  if (typeof viscosity === 'number') return new Map(bodies.map((body) => [body, viscosity]));
  const totals = await assembler.totals(viscosityForms(bodies, viscosity), state);
  return new Map(bodies.map((body, k) => [body, totals[2 * k] / totals[2 * k + 1] || 0]));
}

/** A pair's films, each found from its narrowest place. */
function filmsOf(scene: Scene, pair: Pair, reach: number): Film[] {
  const { own, other, roughness } = pair;
  const films: Film[] = [];
  for (const facing of scene.facings(pair, { depth: 0, reach, margin: (gap) => Math.max(gap, roughness) / 2 })) {
    if (films.some((film) => film.holds(facing))) continue;
    films.push(new Film(scene.solidOf(own), scene.solidOf(other), facing, Math.max(facing.gap, roughness) / 2));
  }
  return films.filter((film) => film.resistanceAt(roughness));
}

/** The films between the free bodies and their obstacles, through one slab. The mesh bears a part of each, and laws the rest. */
export class Lubrication {
  readonly laws: Law[] = [];
  /** An estimate of the mesh's part. */
  private readonly resolved: { link: Link; resistance: number }[] = [];

  /** The bodies have the poses of a first guess. */
  static async of(problem: Problem, pairs: readonly Pair[], paths: Paths, solution: Solution): Promise<Lubrication> {
    // The films are taken as the mesh has them.
    const start = new Scene(problem, paths.looksBack ? paths.end : paths.start);
    const end = new Scene(problem, paths.end);
    const films = start.withImages(pairs).flatMap((pair) => {
      const size = Math.min(sizeOf(pair.own.solid), sizeOf(pair.other.solid));
      const reach = REACH * size + Math.min(size, start.wayTo(end, pair));
      return filmsOf(start, pair, reach).map((film) => ({ pair, film }));
    });
    const lubrication = new Lubrication(problem, paths, start);
    if (films.length === 0) return lubrication;
    const { cells } = solution.assembler.discretization.mesh;
    const viscosities = await viscositiesAt(paths.bodies, solution);
    const [low, high] = problem.grid.box;
    const inBox = (point: Vector): Vector => nearestImageOf(point, middleOf({ low, high }), periodsOf(problem.grid));
    const sizes = await problem.comm.max(films.map(({ film }) => cellSizeAt(cells, inBox(film.facing.point))));
    films.forEach(({ pair, film }, k) => lubrication.add(pair, film, sizes[k], viscosities.get(pair.body)!));
    return lubrication;
  }

  private constructor(
    private readonly problem: Problem,
    private readonly paths: Paths,
    private readonly start: Scene,
  ) {}

  /** Whether the mesh resists a gap far more than the open fluid does. */
  get hasFilms(): boolean {
    return this.resolved.length > 0;
  }

  /** Adds the estimate of how the fluid's loads fall with the speeds. */
  addResistance(matrix: number[][]): void {
    for (const { link, resistance } of this.resolved) {
      for (const node of this.paths.times.keys()) {
        const entries = link.entriesAt(this.paths, node);
        for (const [i, one] of entries) for (const [j, other] of entries) matrix[i][j] += resistance * one * other;
      }
    }
  }

  private add(pair: Pair, film: Film, cellSize: number, viscosity: number): void {
    const { problem, paths } = this;
    const { boundaries } = problem.physics.medium!;
    const { facing } = film;
    const slipping = [pair.own, pair.other].filter(
      (side, k) => boundaries.get(side.boundaryAt(facing.facets[k]))!.slips,
    );
    const [squeezing, shearing] = [viscosity * SQUEEZE_WITH_SLIP[slipping.length], slipping.length > 0 ? 0 : viscosity];
    const linkAt = (point: Vector, direction: Vector): Link => new Link(this.start, pair, facing, direction, point);
    const at = (gap: number): Resistance => film.resistanceAt(gap)!;

    const least = pair.roughness;
    const gap = Math.max(facing.gap, least);
    const resolved = resolvedGap(film, least, (RESOLVED_WIDTH * cellSize) / problem.method.spaceOrder);
    const borne = at(Math.max(gap, resolved));
    const tangents = tangentsOf(facing.normal, pair.body.surface.dimension);
    // Points to both sides of the pressure's center resist tilting as a flat film does.
    const spread = Math.sqrt(tangents.length / 5);
    for (const axis of borne.axes.flatMap((axis) => [scale(spread, axis), scale(-spread, axis)])) {
      const link = linkAt(plus(borne.center, axis), facing.normal);
      this.resolved.push({ link, resistance: (squeezing * borne.squeeze) / (2 * tangents.length) });
    }
    for (const tangent of tangents)
      this.resolved.push({ link: linkAt(borne.center, tangent), resistance: shearing * borne.shear });
    if (resolved === least) return;

    const fitted = Math.max(least, Math.min(gap, resolved / 4));
    const [narrow, limit] = [at(fitted), at(resolved)];
    const power = Math.log(narrow.squeeze / limit.squeeze) / Math.log(resolved / fitted);
    const gaps = { start: gap, resolved, least };
    if (power > 0)
      this.laws.push(
        new Squeeze(
          linkAt(narrow.center, facing.normal).rows(paths),
          paths.looksBack ? 0 : paths.step / paths.spanCount,
          gaps,
          squeezing * limit.squeeze,
          power,
        ),
      );
    if (gap >= resolved) return;
    const lack = shearing * (at(gap).shear - limit.shear);
    for (const tangent of tangents) this.laws.push(damping(linkAt(narrow.center, tangent).rows(paths), lack));
  }
}
