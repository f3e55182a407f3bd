import { Cutter } from '../../src/geometry/cut/cutter.js';
import { KUHN_AXES } from '../../src/geometry/kuhn.js';
import { PrescribedBody } from '../../src/geometry/motion/prescribed.js';
import { totalMeasure } from '../../src/geometry/simplex.js';
import { boundsOf, type Surface } from '../../src/geometry/surface.js';
import { range } from '../../src/support/arrays.js';
import { seededRandom } from '../fuzz/mutate.js';

const SMALLEST_POWER = -16;

export interface Measures {
  readonly volume: number;
  readonly area: number;
}

/** An endless grid of cubes. */
export interface Lattice {
  readonly origin: readonly number[];
  readonly edge: number;
}

/** Its planes pass through the surface's lower bounds, so that a small move leaves flat faces nearly on them. */
export function latticeOn(surface: Surface, cells: number): Lattice {
  const { low, high } = boundsOf(surface);
  return { origin: low, edge: Math.max(...low.map((from, axis) => high[axis] - from)) / cells };
}

/** The surface, turned and shifted by a seeded amount that grows from 1e-16 in the first pose to 1 in the last. */
export function posed(surface: Surface, { origin, edge }: Lattice, pose: number, poses: number, seed: number): Surface {
  const random = seededRandom(seed + 7919 * pose);
  const signed = (): number => random(2 ** 30) / 2 ** 29 - 1;
  const size = 10 ** (SMALLEST_POWER * (1 - pose / Math.max(1, poses - 1)));
  const axis = range(3).map(signed);
  return new PrescribedBody(
    { name: '', surface, domain: 'inside' },
    {
      translate: range(3).map(() => size * edge * signed()),
      rotate: {
        center: origin,
        axis: axis.map((value) => value / Math.hypot(...axis)),
        angle: size * Math.PI * signed(),
      },
    },
  ).surfaceAt(0);
}

/** The volume and area of a surface, summed over the pieces that it leaves of each cube. */
export function cutWithLattice(surface: Surface, { origin, edge }: Lattice): Measures {
  const cutter = new Cutter(3, [{ surface, domain: 'inside' }]);
  const { low, high } = boundsOf(surface);
  const [xs, ys, zs] = origin.map((start, axis) => {
    const [first, last] = [low, high].map((end) => Math.floor((end[axis] - start) / edge));
    return range(last - first + 3).map((k) => [start + (first + k - 1) * edge, start + (first + k) * edge]);
  });
  let [volume, area] = [0, 0];
  for (const spans of xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))) {
    const size = Float64Array.from(spans, ([from, to]) => to - from);
    const [from, to] = [0, 1].map((end) => spans.map((span) => span[end]));
    for (const cut of cutter.cut(from, to)) {
      if (cut === 'whole') volume += (size[0] * size[1] * size[2]) / KUHN_AXES[3].length;
      for (const piece of cut === 'whole' ? [] : cut) {
        volume += totalMeasure(piece.simplices, 3, size);
        area += totalMeasure(piece.walls, 2, size);
      }
    }
  }
  return { volume, area };
}
