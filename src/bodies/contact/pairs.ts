import { Solid } from '../../gaps/solid.js';
import type { Body } from '../../geometry/motion/body.js';
import { FreeBody } from '../../geometry/motion/free.js';
import { shapeSurface } from '../../geometry/shapes.js';
import type { Surface } from '../../geometry/surface.js';
import type { Vector } from '../../geometry/vector.js';
import { boundaryOfFacet, FACES } from '../../mesh/boundaries.js';
import type { Problem } from '../../problem/problem.js';

/** The default roughness, as a share of the smaller body's size. */
const ROUGHNESS = 1e-3;

/** What a free or elastic body may meet: a body, or the solid behind a face of the box. */
export interface Obstacle {
  /** As a message names it. */
  readonly title: string;
  readonly body?: Body;
  /** As it starts. */
  readonly solid: Solid;
  /** In a box that wraps around: from the obstacle to this image of it. */
  readonly shift?: Vector;
  boundaryAt(facet: number): string;
}

export interface Pair<Loose extends Body = FreeBody> {
  readonly key: string;
  readonly body: Loose;
  readonly own: Obstacle;
  readonly other: Obstacle;
  readonly roughness: number;
}

/** The longest side of its bounds. */
export const sizeOf = ({ bounds: { low, high } }: Solid): number => Math.max(...high.map((to, axis) => to - low[axis]));

function behindFace([low, high]: Problem['grid']['box'], face: number): Surface {
  const depth = 2 * Math.max(...high.map((to, axis) => to - low[axis]));
  const [min, max] = [low.map((from) => from - depth), high.map((to) => to + depth)];
  const axis = face >> 1;
  return face % 2
    ? shapeSurface({ type: 'box', min: min.with(axis, high[axis]), max })
    : shapeSurface({ type: 'box', min, max: max.with(axis, low[axis]) });
}

/** Each body that can give way, with each obstacle. Two such bodies are one pair. */
export function pairsAmong<Loose extends Body>(
  { bodies, grid: { box, periodic }, contact }: Problem,
  isLoose: (body?: Body) => body is Loose,
): Pair<Loose>[] {
  const obstacles: Obstacle[] = [
    ...bodies.map((body) => ({
      title: `body "${body.name}"`,
      body,
      solid: new Solid(body.surface, body.domain),
      boundaryAt: (facet: number) => boundaryOfFacet(body, facet),
    })),
    ...FACES.slice(0, 2 * box[0].length)
      .map((name, face) => ({
        title: `the box's face ${name}`,
        solid: new Solid(behindFace(box, face)),
        boundaryAt: () => name,
      }))
      .filter((_, face) => !periodic?.[face >> 1]),
  ];
  return bodies.flatMap((body, i) => {
    if (!isLoose(body)) return [];
    const own = obstacles[i];
    return obstacles.flatMap((other, j) => {
      if (j <= i && isLoose(other.body)) return [];
      const roughness = contact.roughness ?? ROUGHNESS * Math.min(sizeOf(own.solid), sizeOf(other.solid));
      return [{ key: `${i}+${j}`, body, own, other, roughness }];
    });
  });
}

/** Those of the free bodies that can move. */
export function pairsOf(problem: Problem): Pair[] {
  // To a body that the mesh follows, no wall ever comes nearer.
  if (problem.steady || problem.frame) return [];
  return pairsAmong(problem, (body): body is FreeBody => body instanceof FreeBody && body.moves);
}
