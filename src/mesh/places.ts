import type { Cutter } from '../geometry/cut/cutter.js';
import { KeyIndex } from '../support/key-index.js';
import type { Grid } from './grid.js';

export type Place = ReturnType<Cutter['classify']>;

/** The edge, in base cells, of the blocks that are looked at before any octant in them. */
const BLOCK = 4;

function remembered(compute: (key: number) => Place): (key: number) => Place {
  const [index, known] = [new KeyIndex(), new Array<Place>()];
  return (key) => (known[index.add(key)] ??= compute(key));
}

/** Where the octants of a grid lie with respect to the domain. */
export class Places {
  constructor(
    private readonly grid: Grid,
    readonly cutter: Cutter,
  ) {}

  of(octant: number): Place {
    const { grid } = this;
    const [i, j, k] = grid.cornerOf(octant);
    const mask = -BLOCK << grid.depth;
    const place = this.ofBlock(grid.octant(i & mask, j & mask, k & mask, 0));
    return place === 'near' ? this.ofOctant(octant) : place;
  }

  private readonly ofBlock = remembered((first) => this.cutter.classify(...this.grid.boundsOf(first, BLOCK)));
  private readonly ofOctant = remembered((octant) => this.cutter.classify(...this.grid.boundsOf(octant)));
}
