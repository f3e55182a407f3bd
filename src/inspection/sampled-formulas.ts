import { type Case, isExactKey, isInitialKey } from '../case/case.js';
import { cutterIn } from '../geometry/cut/periodic-cutter.js';
import type { Body } from '../geometry/motion/body.js';
import { facetCount, partOfSurface } from '../geometry/patches.js';
import { type Surface, vertexOf } from '../geometry/surface.js';
import { boundaryOfFacet, FACES, partsOf } from '../mesh/boundaries.js';
import { fieldFormulas, refuseFormula } from '../simulation/formula-check.js';
import { indicesWhere, range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import { sampleIndices, sampleTimes, spreadPoint } from '../support/sampling.js';
import { formatPoint } from '../support/wording.js';
import { AXES, evaluate, substitute, TIME } from '../symbolic/expression.js';

const TIMES = 8;
const POINTS = { volume: 600, boundary: 100 };

function facetMiddles(surface: Surface): number[][] {
  const { dimension, facets } = surface;
  return sampleIndices(facets.length / dimension, POINTS.boundary).map((facet) => {
    const corners = range(dimension).map((k) => vertexOf(surface, facets[facet * dimension + k]));
    return range(dimension).map((axis) => corners.reduce((sum, corner) => sum + corner[axis] / dimension, 0));
  });
}

/** Refuses a formula of the equation that is not finite at some sample of the places and times where a run uses it. */
export function checkFieldFormulas(theCase: Case, bodies: readonly Body[]): void {
  const { time } = theCase;
  const [low, high] = theCase.mesh.box;

  const inBox = range(POINTS.volume).map((k) =>
    low.map((from, axis) => from + spreadPoint(k)[axis] * (high[axis] - from)),
  );
  const surfaceAt = memoized((body: number, at: number) => bodies[body].surfaceAt(at));
  const cutterAt = memoized((at: number, without: number) =>
    cutterIn(
      theCase.mesh,
      bodies.flatMap(({ domain }, body) => (body === without ? [] : [{ surface: surfaceAt(body, at), domain }])),
    ),
  );

  const ownerOf = (boundary?: string): number => bodies.findIndex((body) => partsOf(body).includes(boundary!));

  /** The samples of a boundary, or without one of the volume, of which some may lie outside the domain. */
  function pointsOn(boundary: string | undefined, at: number): number[][] {
    if (boundary === undefined) return inBox;
    const face = FACES.indexOf(boundary);
    if (face >= 0)
      return inBox.slice(0, POINTS.boundary).map((point) => point.with(face >> 1, [low, high][face % 2][face >> 1]));
    const owner = ownerOf(boundary);
    const surface = surfaceAt(owner, at);
    const facets = indicesWhere(facetCount(surface), (facet) => boundaryOfFacet(bodies[owner], facet) === boundary);
    return facetMiddles(partOfSurface(surface, facets)).filter((point) =>
      point.every((value, axis) => low[axis] <= value && value <= high[axis]),
    );
  }

  for (const { key, formula, used, on } of fieldFormulas(theCase, bodies)) {
    const isExact = isExactKey(key);
    const places = on ?? [undefined];
    const later = time && !isInitialKey(key) ? sampleTimes(time, TIMES) : [];
    const startsRun = isExact && !key.endsWith('pressure') && theCase.physics.initial === undefined;
    for (const at of later.length === 0 || startsRun ? [0, ...later] : later) {
      const now = substitute(time && at === 0 ? formula : used, { [TIME]: at });
      if (Number.isFinite(now)) continue;
      const fails = (point: number[]): boolean =>
        !Number.isFinite(evaluate(now, Object.fromEntries(point.map((value, axis) => [AXES[axis], value]))));
      for (const place of places) {
        const bad = pointsOn(place, at).find(
          (point) => fails(point) && cutterAt(at, ownerOf(place)).classify(point, point) !== 'outside',
        );
        if (bad) refuseFormula(theCase, key, isExact, `at ${formatPoint(bad)}, t = ${at}`);
      }
    }
  }
}
