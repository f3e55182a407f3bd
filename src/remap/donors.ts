import { componentsOfFields, evolving } from '../forms/field.js';
import { barycentric } from '../geometry/kuhn.js';
import { DONOR_COEFFICIENTS, DONOR_FRAME } from '../kernels/transfer.js';
import type { Partition } from '../mesh/partition.js';
import type { Communicator } from '../parallel/communicator.js';
import type { Assembler, State } from '../space/assembler.js';
import { configurationOf } from '../space/region.js';
import { type Space, valuesAtNodes } from '../space/space.js';
import { Groups } from '../support/groups.js';
import { NumberList } from '../support/number-list.js';

/** The old solution as polynomials on moved simplices, in the transfer kernel's format. It needs the old mesh no more. */
export interface Donors {
  /** Those whose polynomials each record holds, all of one space. */
  readonly components: readonly string[];
  readonly records: Float64Array;
  /** Per donor: 1 if its cell is cut. */
  readonly atWall: Uint8Array;
}

/** With the cell that each came from. */
type FreshDonors = Donors & { readonly cellOf: Int32Array };

/** Donors for one rank, with six numbers each: the lowest and the highest lattice cell that it may serve. */
export interface Delivery {
  readonly records: Float64Array;
  readonly reach: Int32Array;
}

/** The evolving fields of a state, in one set for each space that they lie in. */
export function collectDonors(assembler: Assembler, state: State): FreshDonors[] {
  const bySpace = new Groups<string, Space>();
  for (const component of componentsOfFields(evolving(assembler.fields)))
    bySpace.add(assembler.spaceOf(component), component);
  return [...bySpace.values()].map((components) => donorsOf(assembler, state, components));
}

function donorsOf(assembler: Assembler, { configuration, value }: State, components: readonly string[]): FreshDonors {
  const space = assembler.spaceOf(components[0]);
  const fields = components.length;
  const {
    basis,
    ofCell,
    keys,
    mesh: { cells },
  } = space.nodes;
  const { dimension, cellVertices, positions } = configurationOf(configuration, assembler.regionOf(components[0]));
  const nodal = new Float64Array(fields * keys.length);
  for (const [k, component] of components.entries())
    valuesAtNodes(space, assembler.part(value!, component), nodal.subarray(k), fields);

  const record = new Float64Array(DONOR_COEFFICIENTS + fields * basis.size);
  const [records, atWall] = [record.length, 1].map((length) => new NumberList(2 * length * cells.ownCount));
  const frame = record.subarray(DONOR_FRAME, DONOR_COEFFICIENTS);
  const cellOf = new NumberList(cells.ownCount);
  const keep = (cell: number): void => {
    cellOf.push(cell);
    const at = records.extend(record.length);
    records.data.set(record, at);
  };
  const { termStart, termCoefficient } = basis;
  for (let cell = 0; cell < cells.ownCount; cell++) {
    record.fill(0);
    for (let k = 0; k <= dimension; k++) {
      for (let axis = 0; axis < 3; axis++)
        record[3 * k + axis] = frame[3 * k + axis] = positions[3 * cellVertices[cell * (dimension + 1) + k] + axis];
    }
    for (let field = 0, to = DONOR_COEFFICIENTS; field < fields; field++, to += basis.size) {
      for (let i = 0; i < basis.size; i++) {
        const nodeValue = nodal[fields * ofCell[cell * basis.size + i] + field];
        for (let term = termStart[i]; term < termStart[i + 1]; term++)
          record[to + term - termStart[i]] += termCoefficient[term] * nodeValue;
      }
    }

    if (cells.isAlone(cell)) {
      keep(cell);
      atWall.push(Number(cells.piece[cell] !== undefined));
      continue;
    }
    // Where a thin wall parts a simplex, each piece serves its own side only.
    const { simplices } = cells.piece[cell]!;
    for (let at = 0; at < simplices.length;) {
      for (let k = 0; k <= dimension; k++, at += dimension) {
        const weights = barycentric(cells.axesOf(cell), Array.from(simplices.subarray(at, at + dimension)));
        for (let axis = 0; axis < 3; axis++)
          record[3 * k + axis] = weights.reduce(
            (sum, weight, j) => sum + weight * (frame[3 * j + axis] - frame[axis]),
            frame[axis],
          );
      }
      keep(cell);
      atWall.push(1);
    }
  }
  return {
    components,
    records: records.values,
    atWall: Uint8Array.from(atWall.values),
    cellOf: Int32Array.from(cellOf.values),
  };
}

/** The lattice cells that each donor's cell overlaps. One at a wall serves `margin` times its size beyond itself. */
function reachOf({ grid }: Partition, { records, atWall }: Donors, margin: number): Int32Array {
  const reach = new Int32Array(6 * atWall.length);
  for (let donor = 0, at = DONOR_FRAME; donor < atWall.length; donor++, at += records.length / atWall.length) {
    for (let axis = 0; axis < grid.dimension; axis++) {
      let [low, high] = [Infinity, -Infinity];
      for (let k = 0; k <= grid.dimension; k++) {
        low = Math.min(low, records[at + 3 * k + axis]);
        high = Math.max(high, records[at + 3 * k + axis]);
      }
      // A cell that has not moved is kept from claiming the neighbors that it only touches.
      const pad = (atWall[donor] ? margin : -1e-14) * (high - low);
      reach[6 * donor + axis] = grid.locate(axis, low - pad);
      reach[6 * donor + 3 + axis] = grid.locate(axis, high + pad);
    }
  }
  return reach;
}

/** Sends each donor to the ranks whose new leaves it may serve. */
export async function routeDonors(
  comm: Communicator,
  partition: Partition,
  donors: Donors,
  margin: number,
): Promise<Delivery[]> {
  const { records, atWall } = donors;
  const reach = reachOf(partition, donors, margin);
  const length = records.length / atWall.length;
  const abroad = new Groups<number>();
  for (let donor = 0; donor < atWall.length && comm.size > 1; donor++) {
    const corner = (at: number): number[] => [reach[at], reach[at + 1], reach[at + 2]];
    for (const rank of partition.ownersIn(corner(6 * donor), corner(6 * donor + 3)))
      if (rank !== comm.rank) abroad.add(rank, donor);
  }
  const outgoing = new Map<number, Delivery>();
  for (const [rank, chosen] of abroad) {
    const delivery = { records: new Float64Array(chosen.length * length), reach: new Int32Array(6 * chosen.length) };
    chosen.forEach((donor, k) => {
      delivery.records.set(records.subarray(donor * length, (donor + 1) * length), k * length);
      delivery.reach.set(reach.subarray(6 * donor, 6 * donor + 6), 6 * k);
    });
    outgoing.set(rank, delivery);
  }
  return [...(await comm.deliver(outgoing.set(comm.rank, { records, reach }))).values()];
}
