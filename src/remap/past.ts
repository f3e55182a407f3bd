// An earlier solution, which can be asked for its values anywhere once its mesh is gone.
import { volumeOf } from '../forms/form.js';
import { monomials } from '../forms/basis.js';
import { DONOR_COEFFICIENTS } from '../kernels/transfer.js';
import type { Assembler, Instant, State } from '../space/assembler.js';
import { collectDonors, type Donors } from './donors.js';

export interface Past {
  readonly uniforms: Instant['uniforms'];
  /** Each record ends with the least and the most that each component may be, by turns. */
  readonly donors: readonly Donors[];
}

/** Evaluates the monomials of a degree at points of the reference simplex. */
export class Monomials {
  readonly values: Float64Array;
  private readonly recipe: Int32Array;

  constructor(dimension: number, degree: number) {
    this.recipe = Int32Array.from(monomials(dimension, degree).recipe);
    this.values = new Float64Array(1 + this.recipe.length / 2).fill(1);
  }

  moveTo(points: Float64Array, at: number): void {
    const { values, recipe } = this;
    for (let m = 1; m < values.length; m++) values[m] = values[recipe[2 * m - 2]] * points[at + recipe[2 * m - 1]];
  }

  /** The polynomial whose coefficients start at `at`. */
  sum(coefficients: Float64Array, at: number): number {
    const { values } = this;
    let sum = 0;
    for (let m = 0; m < values.length; m++) sum += values[m] * coefficients[at + m];
    return sum;
  }
}

/**
 * Beyond a wall, the polynomial of a thin piece soon grows wild. So each is held to its range at the piece's points of
 * quadrature, widened by as much to either side. A whole cell is never asked beyond itself, and is not held.
 */
function withBounds(donors: Donors, cellOf: Int32Array, assembler: Assembler): Donors {
  const { components, atWall } = donors;
  const { basis, mesh } = assembler.spaceOf(components[0]).nodes;
  const region = assembler.regionOf(components[0]);
  const { ranges, points } = region.quadrature.get(volumeOf(region.name))!;
  const rangeOf = new Int32Array(mesh.cells.ownCount).fill(-1);
  for (let at = 0; at < ranges.length; at += 3) rangeOf[ranges[at]] = at;

  const polynomial = new Monomials(basis.dimension, basis.order);
  const length = DONOR_COEFFICIENTS + components.length * basis.size;
  const records = new Float64Array(atWall.length * (length + 2 * components.length));
  for (let donor = 0, to = 0; donor < atWall.length; donor++) {
    const record = donors.records.subarray(donor * length, (donor + 1) * length);
    records.set(record, to);
    to += length;
    const at = atWall[donor] ? rangeOf[cellOf[donor]] : -1;
    for (let field = 0; field < components.length; field++, to += 2) {
      let [least, most] = at < 0 ? [-Infinity, Infinity] : [Infinity, -Infinity];
      for (let point = ranges[at + 1]; at >= 0 && point < ranges[at + 2]; point++) {
        polynomial.moveTo(points, 4 * point);
        const value = polynomial.sum(record, DONOR_COEFFICIENTS + field * basis.size);
        least = Math.min(least, value);
        most = Math.max(most, value);
      }
      records[to] = 2 * least - most;
      records[to + 1] = 2 * most - least;
    }
  }
  return { components, records, atWall };
}

export const pastOf = (assembler: Assembler, state: State): Past => ({
  uniforms: state.uniforms,
  donors: collectDonors(assembler, state).map((donors) => withBounds(donors, donors.cellOf, assembler)),
});
