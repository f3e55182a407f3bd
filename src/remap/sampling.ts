import type { Basis } from '../forms/basis.js';
import { DONOR_COEFFICIENTS, DONOR_FRAME } from '../kernels/transfer.js';
import type { Cells } from '../mesh/cells.js';
import { indicesWhere, type Lists } from '../support/arrays.js';
import { Groups } from '../support/groups.js';
import { type Delivery, type Donors, routeDonors } from './donors.js';
import { Monomials } from './past.js';
import { donorsInBox } from './periodic-donors.js';
import { donorsByLeaf } from './transfer.js';

/** How far beyond itself a donor at a wall serves, in its own sizes, as one round after another leaves points unserved. */
const MARGINS = [0.25, 2, 12];
/** In barycentric coordinates. A point that lies deeper than this in a donor is in no other. */
const INSIDE = 1e-9;
/** Parts donors that are equally far from a point, by their centers, so that their order does not matter. */
const TIE = 1e-6;

/** The rows of the inverse of a simplex's edges. In 2D the third edge is the third axis. */
function invertEdges(to: Float64Array, first: number, corners: Float64Array, at: number, dimension: number): void {
  const [ax, ay, az] = [
    corners[at + 3] - corners[at],
    corners[at + 4] - corners[at + 1],
    corners[at + 5] - corners[at + 2],
  ];
  const [bx, by, bz] = [
    corners[at + 6] - corners[at],
    corners[at + 7] - corners[at + 1],
    corners[at + 8] - corners[at + 2],
  ];
  const cx = dimension === 3 ? corners[at + 9] - corners[at] : 0;
  const cy = dimension === 3 ? corners[at + 10] - corners[at + 1] : 0;
  const cz = dimension === 3 ? corners[at + 11] - corners[at + 2] : 1;
  // prettier-ignore
  const cofactors = [
    by * cz - bz * cy, bz * cx - bx * cz, bx * cy - by * cx,
    cy * az - cz * ay, cz * ax - cx * az, cx * ay - cy * ax,
    ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx,
  ];
  const determinant = ax * cofactors[0] + ay * cofactors[1] + az * cofactors[2];
  for (let k = 0; k < 9; k++) to[first + k] = cofactors[k] / determinant;
}

/** The donors that have reached this rank, by its leaves. */
class DonorIndex {
  private readonly records: Float64Array;
  private readonly length: number;
  private readonly byLeaf: Lists;
  /** Per donor: the inverse edges of the simplex that it serves, and then of its polynomials' frame. */
  private readonly inverses: Float64Array;
  private readonly polynomial: Monomials;
  private readonly coordinates = new Float64Array(3);
  private readonly nearest = new Float64Array(3);
  private lastFound = -1;

  constructor(
    private readonly cells: Cells,
    batches: readonly Delivery[],
    basis: Basis,
    private readonly fields: number,
  ) {
    this.length = DONOR_COEFFICIENTS + fields * (basis.size + 2);
    this.records = new Float64Array(batches.reduce((sum, { records }) => sum + records.length, 0));
    let filled = 0;
    for (const { records } of batches) {
      this.records.set(records, filled);
      filled += records.length;
    }
    this.byLeaf = donorsByLeaf(cells, batches);
    this.inverses = new Float64Array((18 * filled) / this.length);
    for (let donor = 0; donor * this.length < filled; donor++) {
      invertEdges(this.inverses, 18 * donor, this.records, donor * this.length, cells.dimension);
      invertEdges(this.inverses, 18 * donor + 9, this.records, donor * this.length + DONOR_FRAME, cells.dimension);
    }
    this.polynomial = new Monomials(basis.dimension, basis.order);
  }

  /** The fields at some points in this rank's leaves, point by point. They are NaN where no donor is near. */
  valuesAt(points: Float64Array): Float64Array {
    const { records, fields, polynomial, length } = this;
    const values = new Float64Array((points.length / 3) * fields).fill(NaN);
    for (let at = 0, to = 0; at < points.length; at += 3, to += fields) {
      const donor = this.find(points, at);
      if (donor < 0) continue;
      this.moveInto(donor, points, at);
      this.locate(18 * donor + 9, donor * length + DONOR_FRAME, this.nearest, 0);
      polynomial.moveTo(this.coordinates, 0);
      for (let field = 0, bounds = (donor + 1) * length - 2 * fields; field < fields; field++, bounds += 2) {
        const value = polynomial.sum(records, donor * length + DONOR_COEFFICIENTS + field * polynomial.values.length);
        values[to + field] = Math.max(records[bounds], Math.min(records[bounds + 1], value));
      }
    }
    return values;
  }

  /** The donor that holds a point, or else the nearest. */
  private find(points: Float64Array, at: number): number {
    const holds = (donor: number): boolean => this.locate(18 * donor, donor * this.length, points, at) > INSIDE;
    if (this.lastFound >= 0 && holds(this.lastFound)) return this.lastFound;
    const { start, items } = this.byLeaf;
    const leaf = this.cells.leafAt(...latticeCellOf(this.cells, points, at));
    for (let k = start[leaf]; k < start[leaf + 1]; k++) {
      if (!holds(items[k])) continue;
      this.lastFound = items[k];
      return items[k];
    }
    let [best, least] = [-1, Infinity];
    for (let k = start[leaf]; k < start[leaf + 1]; k++) {
      const remoteness = this.moveInto(items[k], points, at);
      if (remoteness < least) [best, least] = [items[k], remoteness];
    }
    return best;
  }

  /** Sets `coordinates` to those of a point in a simplex, and gives the least of its barycentric ones. */
  private locate(inverse: number, origin: number, points: Float64Array, at: number): number {
    const { inverses, records, coordinates } = this;
    const x = points[at] - records[origin];
    const y = points[at + 1] - records[origin + 1];
    const z = points[at + 2] - records[origin + 2];
    let [least, rest] = [Infinity, 1];
    for (let k = 0, row = inverse; k < this.cells.dimension; k++, row += 3) {
      coordinates[k] = inverses[row] * x + inverses[row + 1] * y + inverses[row + 2] * z;
      least = Math.min(least, coordinates[k]);
      rest -= coordinates[k];
    }
    return Math.min(least, rest);
  }

  /** Sets `nearest` to a point, or if that lies outside a donor to one of the donor's near it. Tells how far that is. */
  private moveInto(donor: number, points: Float64Array, at: number): number {
    const { records, coordinates, nearest } = this;
    const { dimension } = this.cells;
    const first = donor * this.length;
    this.locate(18 * donor, first, points, at);
    let total = Math.max(0, 1 - coordinates[0] - coordinates[1] - coordinates[2]);
    for (let k = 0; k < dimension; k++) total += Math.max(0, coordinates[k]);
    let [toNearest, toCenter] = [0, 0];
    for (let axis = 0; axis < dimension; axis++) {
      const origin = records[first + axis];
      let [offset, center] = [0, 0];
      for (let k = 0; k < dimension; k++) {
        const edge = records[first + 3 * k + 3 + axis] - origin;
        offset += (Math.max(0, coordinates[k]) / total) * edge;
        center += edge / (dimension + 1);
      }
      nearest[axis] = origin + offset;
      toNearest += (nearest[axis] - points[at + axis]) ** 2;
      toCenter += (origin + center - points[at + axis]) ** 2;
    }
    return Math.sqrt(toNearest) + TIE * Math.sqrt(toCenter);
  }
}

const latticeCellOf = ({ grid, dimension }: Cells, points: Float64Array, at: number): [number, number, number] => [
  grid.locate(0, points[at]),
  grid.locate(1, points[at + 1]),
  dimension === 3 ? grid.locate(2, points[at + 2]) : 0,
];

/**
 * The values of an earlier solution at this rank's points, which have three coordinates each and may lie anywhere. Donors and
 * points meet at the owners of the leaves of `cells`. Gives nothing if a point is far from all donors.
 */
export async function sampleDonors(
  donors: Donors,
  basis: Basis,
  cells: Cells,
  points: Float64Array,
): Promise<Float64Array | undefined> {
  const { comm, partition, grid } = cells.tree;
  const fields = donors.components.length;
  const values = new Float64Array((points.length / 3) * fields);
  for (const [axis, period] of grid.periods.entries())
    for (let at = axis; period > 0 && at < points.length; at += 3) points[at] = grid.imageInBox(axis, points[at]);

  let wanted = indicesWhere(points.length / 3, () => true);
  for (const margin of MARGINS) {
    const batches = await routeDonors(comm, partition, donorsInBox(donors, grid, margin), margin);
    const index = new DonorIndex(cells, batches, basis, fields);
    const byOwner = new Groups<number>();
    for (const point of wanted)
      byOwner.add(comm.size === 1 ? 0 : partition.ownerNear(latticeCellOf(cells, points, 3 * point)), point);
    const questions = new Map<number, Float64Array>();
    for (const [rank, theirs] of byOwner) {
      const places = new Float64Array(3 * theirs.length);
      for (let k = 0; k < places.length; k++) places[k] = points[3 * theirs[Math.floor(k / 3)] + (k % 3)];
      questions.set(rank, places);
    }
    for (const [rank, answer] of await comm.ask(questions, (theirs) => index.valuesAt(theirs))) {
      const theirs = byOwner.get(rank)!;
      for (let k = 0; k < answer.length; k++)
        values[fields * theirs[Math.floor(k / fields)] + (k % fields)] = answer[k];
    }
    wanted = wanted.filter((point) => Number.isNaN(values[fields * point]));
    if (!(await comm.any(wanted.length > 0))) return values;
  }
  return undefined;
}
