import { Gathering } from '../algebra/gathering.js';
import { Layout } from '../algebra/layout.js';
import type { Level } from '../algebra/multigrid.js';
import type { Arena } from '../kernels/memory.js';
import type { Communicator } from '../parallel/communicator.js';
import { joined, range } from '../support/arrays.js';
import { KeyIndex } from '../support/key-index.js';
import { NumberList } from '../support/number-list.js';
import { bandOf } from './band.js';
import { gridParents, type Parents, vertexParents } from './coarsening.js';
import type { NodeLattice } from './lattice.js';
import type { Space } from './space.js';

/** A level with at most this many unknowns is solved exactly. */
export const COARSEST_UNKNOWNS = 1500;
/** With fewer unknowns on each, the ranks would spend a level's time on messages. */
const FEWEST_PER_RANK = 200;
/** Where a band's unknowns have more copies than this on average, local solves leave much error between them. */
const MOST_COPIES_FOR_ONE_SWEEP = 2;
/** A level that keeps more than this share of the unknowns, as below a small refined region, is passed over. */
const LEAST_COARSENING = 0.6;

/** Whether a coarse level of so many unknowns is handed to fewer ranks. */
export const isGathered = (count: number, ranks: number): boolean =>
  ranks > 1 && count <= Math.max(COARSEST_UNKNOWNS, FEWEST_PER_RANK * ranks);

async function isFinelyDivided(band: Layout): Promise<boolean> {
  const [copies, unknowns] = await band.comm.sum([band.size, band.size - band.borrowed.length]);
  return copies > MOST_COPIES_FOR_ONE_SWEEP * unknowns;
}

function pointsOf(lattice: NodeLattice, { keys }: Layout): Float64Array {
  const points = new Float64Array(3 * keys.length);
  for (let i = 0; i < keys.length; i++) {
    const point = lattice.pointOf(keys[i]);
    for (let axis = 0; axis < 3; axis++) points[3 * i + axis] = point[axis];
  }
  return points;
}

/** The vertices that are the parents of unknowns that are those of several spaces, one after another. */
async function vertexParentsOfAll(spaces: readonly Space[]): Promise<Parents> {
  const parents: Parents[] = [];
  for (const space of spaces) parents.push(await vertexParents(space));
  return (unknown, visit) => {
    let own = unknown;
    let k = 0;
    for (; own >= spaces[k].layout.size; k++) own -= spaces[k].layout.size;
    parents[k](own, visit);
  };
}

async function bandOfAll(spaces: readonly Space[]): Promise<Int32Array> {
  const bands: Int32Array[] = [];
  let first = 0;
  for (const space of spaces) {
    bands.push((await bandOf(space)).map((unknown) => first + unknown));
    first += space.layout.size;
  }
  return joined(Int32Array, bands);
}

/**
 * The levels of multigrid for a space, or for those of one order in several regions: the unknowns themselves, the linear
 * functions, then ever coarser grids.
 */
export async function buildLevels(spaces: readonly Space[], arena: Arena): Promise<Level> {
  const { lattice, mesh } = spaces[0].nodes;

  const { grid } = lattice;
  const axes = range(grid.dimension);
  const longest = Math.max(...axes.map((axis) => grid.coordinate(axis, grid.extent[axis]) - grid.coordinate(axis, 0)));
  const shortest = Math.min(
    ...axes.map((axis) =>
      range(grid.extent[axis]).reduce(
        (least, i) => Math.min(least, grid.coordinate(axis, i + 1) - grid.coordinate(axis, i)),
        Infinity,
      ),
    ),
  );
  // Cells within a factor of 1.5 of each other are joined together.
  const first = 3 * shortest;

  /** `stride` is the number of the job's ranks that each rank of `comm` stands for. */
  const connect = (comm: Communicator, stride: number, keys: Float64Array): Promise<Layout> =>
    Layout.connect(comm, keys, (key) =>
      Math.floor(mesh.cells.tree.partition.ownerNear(lattice.gridPointOf(key)) / stride),
    );

  const coarseLevel = async (layout: Layout, stride: number, count: number, length: number): Promise<Level> => {
    const { comm } = layout;
    const points = pointsOf(lattice, layout);
    if (!isGathered(count, comm.size))
      return {
        layout,
        points,
        coarser: count > COARSEST_UNKNOWNS ? await coarsen(layout, stride, points, length) : undefined,
      };
    const gathering = await Gathering.of(layout);
    if (!gathering.leads) return { layout, points, gathered: { gathering } };
    const wider = stride * gathering.stride;
    const whole = await connect(comm.everyNth(gathering.stride), wider, gathering.keys);
    return { layout, points, gathered: { gathering, level: await coarseLevel(whole, wider, count, length) } };
  };

  const coarsen = async (
    fine: Layout,
    stride: number,
    points: Float64Array,
    length: number,
  ): Promise<Level['coarser']> => {
    const parents = length < first ? await vertexParentsOfAll(spaces) : gridParents(lattice, points, length);
    const index = new KeyIndex();
    const rowStart = new Int32Array(fine.size + 1);
    const [column, weights] = [new NumberList(2 * fine.size), new NumberList(2 * fine.size)];
    let last = -1;
    const visit = (key: number, weight: number): void => {
      if (key === last) {
        weights.data[weights.length - 1] += weight;
        return;
      }
      last = key;
      column.push(index.add(key));
      weights.push(weight);
    };
    for (let unknown = 0; unknown < fine.size; unknown++) {
      last = -1;
      parents(unknown, visit);
      rowStart[unknown + 1] = column.length;
    }
    const layout = await connect(fine.comm, stride, index.keys);
    const count = await layout.count();
    if (count > LEAST_COARSENING * (await fine.count()) && length >= first && length < longest)
      return coarsen(fine, stride, points, 2 * length);
    const pattern = {
      rows: fine.size,
      columns: layout.size,
      rowStart: arena.int32(rowStart),
      column: arena.int32(column.values),
    };
    return {
      level: await coarseLevel(layout, stride, count, 2 * length),
      prolongation: { pattern, values: arena.float64(weights.values) },
    };
  };

  const layout = Layout.concatenate(spaces.map((space) => space.layout));
  const points = joined(
    Float64Array,
    spaces.map((space) => pointsOf(lattice, space.layout)),
  );
  const band = await bandOfAll(spaces);
  return {
    layout,
    points,
    band,
    // Linear functions gain nothing by it.
    sweepsTwice: lattice.order > 1 && (await isFinelyDivided(layout.select(band))),
    coarser: await coarsen(layout, 1, points, lattice.order > 1 ? first / 2 : first),
  };
}
