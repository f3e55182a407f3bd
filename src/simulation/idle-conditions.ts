// Finds the conditions that hold nowhere, with no mesh: by exact cuts of a few boxes, which stop at the first find.
import { type Case, conditionsOf } from '../case/case.js';
import type { Cutter } from '../geometry/cut/cutter.js';
import { cutterIn } from '../geometry/cut/periodic-cutter.js';
import { FacetTree } from '../geometry/facet-tree.js';
import { KUHN_AXES } from '../geometry/kuhn.js';
import type { Body } from '../geometry/motion/body.js';
import { FreeBody } from '../geometry/motion/free.js';
import { facetCount, partOfSurface } from '../geometry/patches.js';
import { withImages } from '../geometry/periodic.js';
import { boundaryOfFacet, FACES } from '../mesh/boundaries.js';
import { boundariesUnder } from '../physics/conditions.js';
import { indicesWhere } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import { sampleTimes } from '../support/sampling.js';

const TIMES = 64;
/** A box is halved until it holds fewer facets, or has been halved this often. */
const FEW_FACETS = 32;
const MOST_HALVINGS = 24;

type Box = readonly [low: number[], high: number[]];

/** The bodies where they are at one time. */
class Scene {
  private readonly cutter: Cutter;
  private readonly surfaces: Body['surface'][];

  constructor(
    private readonly mesh: Case['mesh'],
    private readonly bodies: readonly Body[],
    time: number,
  ) {
    this.surfaces = bodies.map((body) => body.surfaceAt(body instanceof FreeBody ? 0 : time));
    const solids = bodies.map(({ domain }, k) => ({ surface: this.surfaces[k], domain }));
    this.cutter = cutterIn(mesh, solids);
  }

  /** Whether some of a boundary bounds the domain. */
  readonly bounds = memoized((boundary: string): boolean => {
    const mayHold = this.boundsTest(boundary);
    const search = ([low, high]: Box, halvings: number): boolean => {
      if (!mayHold([low, high])) return false;
      if (halvings === MOST_HALVINGS || this.cutter.countFacets(low, high, FEW_FACETS) < FEW_FACETS)
        return this.isInCut(boundary, [low, high]);
      const axis = halvings % low.length;
      const middle = (low[axis] + high[axis]) / 2;
      return (
        search([low, high.with(axis, middle)], halvings + 1) || search([low.with(axis, middle), high], halvings + 1)
      );
    };
    return search(this.mesh.box, 0);
  });

  private reachesFace(box: Box, face: number): boolean {
    return face >= 0 && box[face % 2][face >> 1] === this.mesh.box[face % 2][face >> 1];
  }

  private boundsTest(boundary: string): (box: Box) => boolean {
    const face = FACES.indexOf(boundary);
    if (face >= 0) return (box) => this.reachesFace(box, face);
    const trees = this.bodies.flatMap((body, k) => {
      const facets = indicesWhere(facetCount(body.surface), (facet) => boundaryOfFacet(body, facet) === boundary);
      return facets.length > 0
        ? [new FacetTree(withImages(partOfSurface(this.surfaces[k], facets), this.mesh, 0))]
        : [];
    });
    return (box) => trees.some((tree) => tree.touches(...box));
  }

  private isInCut(boundary: string, box: Box): boolean {
    const { dimension } = this.surfaces[0];
    const face = FACES.indexOf(boundary);
    return this.cutter.cut(...box).some((cut, shape) => {
      const hasFace = face >= 0 && KUHN_AXES[dimension][shape].at(face % 2 ? 0 : -1) === face >> 1;
      if (cut === 'whole') return hasFace;
      return cut.some(
        ({ openings, wallSolids, wallFacets }) =>
          (hasFace && openings[face % 2 ? 0 : dimension].length > 0) ||
          wallSolids.some((body, wall) => boundaryOfFacet(this.bodies[body], wallFacets[wall]) === boundary),
      );
    });
  }
}

function adviceFor(name: string, boundaries: readonly string[]): string {
  if (boundaries.length === 0 || name === 'default') return 'the other conditions cover all of the boundary';
  if (FACES.includes(name)) return 'the domain does not reach that face. Check mesh.box and the bodies';
  return 'none of that surface bounds the domain, or other conditions cover it. Check its place and `domain`';
}

/** A sentence for each condition that applies to nothing at any time. Free bodies are taken where they start. */
export function idleConditions(theCase: Case, bodies: readonly Body[]): string[] {
  const { mesh, time, dimension } = theCase;
  const moves = mesh.follow === undefined && bodies.some((body) => body.moves && !(body instanceof FreeBody));
  let idle = conditionsOf(theCase).flatMap(({ key, given }) =>
    [...given.keys()].map((name) => ({ key, name, boundaries: boundariesUnder(given, name, bodies, dimension) })),
  );
  for (const at of [0, ...(time && moves ? sampleTimes(time, TIMES) : [])]) {
    if (idle.length === 0) break;
    const scene = bodies.length > 0 ? new Scene(mesh, bodies, at) : undefined;
    idle = idle.filter(({ boundaries }) => !boundaries.some((boundary) => scene?.bounds(boundary) ?? true));
  }
  return idle.map(({ key, name, boundaries }) => `${key}.${name} applies to nothing: ${adviceFor(name, boundaries)}.`);
}
