import type { Arena } from '../kernels/memory.js';
import { joined, range } from '../support/arrays.js';
import { stackedIndices } from './gathering.js';
import { Layout } from './layout.js';
import type { Level } from './multigrid.js';
import type { SparseMatrix } from './sparse.js';

const repeated = (values: Float64Array, copies: number): Float64Array =>
  joined(
    Float64Array,
    range(copies).map(() => values),
  );

function blockDiagonal({ pattern, values }: SparseMatrix, copies: number, arena: Arena): SparseMatrix {
  const { rows, columns, rowStart, column } = pattern;
  const ends = stackedIndices(rowStart.slice(1), column.length, copies);
  return {
    pattern: {
      rows: copies * rows,
      columns: copies * columns,
      rowStart: arena.int32(joined(Int32Array, [Int32Array.of(0), ends])),
      column: arena.int32(stackedIndices(column, columns, copies)),
    },
    values: arena.float64(repeated(values, copies)),
  };
}

/** The levels of a vector field, whose components follow each other, from those of one component. */
export function stackedLevel(level: Level, copies: number, arena: Arena): Level {
  if (copies === 1) return level;
  const { layout, points, band, sweepsTwice, coarser, gathered } = level;
  return {
    layout: Layout.concatenate(range(copies).map(() => layout)),
    points: repeated(points, copies),
    band: band && stackedIndices(band, layout.size, copies),
    sweepsTwice,
    coarser: coarser && {
      level: stackedLevel(coarser.level, copies, arena),
      prolongation: blockDiagonal(coarser.prolongation, copies, arena),
    },
    gathered: gathered && {
      gathering: gathered.gathering.stacked(copies),
      level: gathered.level && stackedLevel(gathered.level, copies, arena),
    },
  };
}
