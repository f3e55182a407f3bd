import { compileCase } from '../case/compile.js';
import { parseCase } from '../case/load.js';
import { readSurface } from '../geometry/files/read.js';
import { boundsOf } from '../geometry/surface.js';
import { unknownsFor } from '../inspection/estimate.js';
import { list, type Part, type Starter } from './starter.js';

/** In a slab: few enough for a first run of under a minute. */
const UNKNOWNS = 180_000;
/** The room around the part, in its lengths: before it, behind it, and on each side. */
const ROOM = { before: 0.7, behind: 1.3, beside: 0.55 };

const rounded = (value: number): number => Number(value.toFixed(2));

/** A case in which a part sways in a stream. */
export async function stream({ path, file }: Part): Promise<Starter> {
  const { surface, repairs } = await readSurface(path);
  const { low, high } = boundsOf(surface);
  const scale = Number((1 / Math.max(...low.map((from, axis) => high[axis] - from))).toPrecision(4));
  const offset = low.map((from, axis) => Number(((-scale * (from + high[axis])) / 2).toFixed(4)));
  const half = low.map((from, axis) => (scale * (high[axis] - from)) / 2);
  const box = [
    half.map((reach, axis) => rounded(-reach - (axis === 0 ? ROOM.before : ROOM.beside))),
    half.map((reach, axis) => rounded(reach + (axis === 0 ? ROOM.behind : ROOM.beside))),
  ];

  const textWith = (cells: number[]): string => `\
# A part sways in a stream along x. Lengths are in those of the part, and speeds in that of the stream.
# Try: cutslab check case.yaml --draw mesh.svg, then: cutslab run case.yaml
parameters:
  reynolds: 40 # a higher one needs more cells
  sway: 0.1 # how far the part moves along y
  turn: 0.15 # how far it turns about z, in radians

mesh:
  box: [${box.map(list).join(', ')}] # the lower and the upper corner
  cells: ${list(cells)} # a coarse first look: refine it before you trust the forces
  # refine: { levels: 1, distance: 0.1 } # halves the cells this near the part

bodies:
  - name: part
    file: ${JSON.stringify(file)}
    scale: ${scale} # makes its longest side 1
    offset: ${list(offset)} # brings its middle to the origin
    motion: # formulas of the time t
      translate: [0, sway * (1 - cos(pi*t)) / 2, 0]
      rotate: { center: [0, 0, 0], axis: [0, 0, 1], angle: turn * (1 - cos(pi*t)) / 2 }

physics:
  type: navier-stokes
  viscosity: 1 / reynolds
  initial: [1, 0, 0]

boundaries:
  part: wall # the fluid sticks to it
  xmin: { velocity: [1, 0, 0] }
  xmax: outflow
  default: slip # the other faces of the box

time: { end: 1, steps: 10 }

method:
  tolerance: 1e-6 # of the solver, far below the error of this mesh

output:
  probes: { wake: ${list([rounded(half[0] + ROOM.behind / 2), 0, 0])} } # columns of history.csv
`;

  // The finest mesh of nearly cubic cells that keeps to the budget.
  const sides = box[0].map((from, axis) => box[1][axis] - from);
  const cellsFor = (alongX: number): number[] => sides.map((side) => Math.round((alongX * side) / sides[0]));
  const unknownsOf = (cells: number[]): number =>
    unknownsFor(
      compileCase(parseCase(textWith(cells))),
      cells.reduce((a, b) => a * b),
    );
  let alongX = 8;
  while (unknownsOf(cellsFor(alongX + 1)) <= UNKNOWNS) alongX++;
  const notes = [
    'Assumed: a stream along x at a Reynolds number of 40, in which the part sways. Its length is scaled to 1.',
  ];
  return { text: textWith(cellsFor(alongX)), notes, repairs };
}
