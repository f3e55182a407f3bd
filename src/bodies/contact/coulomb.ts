import type { Facing } from '../../gaps/facing.js';
import { tangentsOf } from '../../geometry/facets.js';
import { dot } from '../../numerics/dense.js';
import type { Paths } from '../paths.js';
import { Link, type Row } from './links.js';
import type { Pair } from './pairs.js';
import type { Law } from './relaxation.js';
import type { Scene } from './scene.js';

/** Bodies rest within this share of the roughness from it. To close so little, a flat film would bear all their weight. */
const AT_REST = 0.01;

/** Signorini's and Coulomb's laws at one place, all through a slab: the walls push but do not pull, and stick or slide. */
export class Contact implements Law {
  readonly key: string;
  readonly rows: readonly Row[];
  readonly normal: Link;
  /** How far the walls may close in the slab. */
  clearance = 0;
  /** The speed at which they must part at least, after an impact. */
  rebound = 0;
  private hasClosed = false;
  private readonly pressing: Row[];
  /** For each of those, the rows along the wall. */
  private readonly rubbing: Row[][];

  constructor(
    private readonly scene: Scene,
    private readonly paths: Paths,
    readonly pair: Pair,
    readonly facing: Facing,
    private readonly friction: number,
  ) {
    this.key = `${pair.key}:${facing.key}`;
    this.normal = new Link(scene, pair, facing, facing.normal);
    this.pressing = this.normal.rows(paths);
    const tangents = friction > 0 ? tangentsOf(facing.normal, pair.body.surface.dimension) : [];
    const byTangent = tangents.map((tangent) => new Link(scene, pair, facing, tangent).rows(paths));
    this.rubbing = this.pressing.map((_, k) => byTangent.map((rows) => rows[k]));
    this.rows = [...this.pressing, ...this.rubbing.flat()];
  }

  get isPressed(): boolean {
    return this.pressing.some(({ force }) => force > 0);
  }

  private get isApart(): boolean {
    return this.clearance > 0 && !this.hasClosed && !this.rebound && !this.isPressed;
  }

  /** Keeps the gap from ending below `least`. It was found with the bodies moving at these speeds. */
  keepOpen(least: number, speeds: readonly number[]): void {
    const clearance = this.facing.gap - least - (this.scene.time - this.paths.start) * this.meanSpeed(speeds);
    const slack = AT_REST * this.pair.roughness;
    this.clearance = Math.abs(clearance) < slack ? 0 : clearance;
  }

  /** Starts from the forces that it had before, if their number has not changed. */
  assume(forces?: readonly number[]): void {
    if (forces?.length === this.rows.length) this.rows.forEach((row, k) => (row.force = forces[k]));
  }

  /** How much narrower than allowed the gap ends. */
  shortfall(speeds: readonly number[]): number {
    return -this.clearance - this.paths.step * this.meanSpeed(speeds);
  }

  relax(speeds: Float64Array): void {
    const least = this.rebound || -this.clearance / this.paths.step;
    for (let k = 0; k < this.pressing.length; k++) {
      const row = this.pressing[k];
      // Walls that are still apart at the end of the slab may then close at any speed.
      const isFinal = k === this.paths.spanCount;
      if (isFinal && this.isApart) break;
      const lack = least - row.speed(speeds);
      if ((lack > 0 || row.force !== 0) && row.mobility > 0)
        row.setForce(Math.max(0, row.force + lack / row.mobility), speeds);
      this.hasClosed ||= row.force > 0;
      if (this.friction > 0) rub(this.rubbing[k], this.friction * Math.max(0, row.force), speeds);
    }
  }

  private meanSpeed(speeds: readonly number[]): number {
    const spans = this.pressing.slice(0, this.paths.spanCount);
    return spans.reduce((sum, row) => sum + row.speed(speeds), 0) / spans.length;
  }
}

/** Stops the sliding, if a force within the limit does. One mobility serves both rows, so that the force opposes the slip. */
function rub(rows: readonly Row[], limit: number, speeds: Float64Array): void {
  if (limit === 0) return rows.forEach((row) => row.setForce(0, speeds));
  const mobility = Math.max(rows[0].mobility, rows.at(-1)!.mobility);
  if (!(mobility > 0)) return;
  const sticking = rows.map((row) => row.force - row.speed(speeds) / mobility);
  const share = Math.min(1, limit / Math.sqrt(dot(sticking, sticking)));
  rows.forEach((row, k) => row.setForce(share * sticking[k], speeds));
}
