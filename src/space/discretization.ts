import { type MultigridFactory, planMultigrid } from '../algebra/multigrid.js';
import { DOMAIN, interiorOf } from '../forms/field.js';
import { interfaceOf, type Measure } from '../forms/form.js';
import type { ElementMap, Slots } from '../kernels/element.js';
import { Arena } from '../kernels/memory.js';
import { elementPattern, type Pattern } from '../kernels/structure.js';
import type { NamedBody } from '../mesh/boundaries.js';
import type { CutMesh } from '../mesh/cut-mesh.js';
import { memoized } from '../support/memo.js';
import { buildInterfaces, type Interface } from './interface.js';
import { buildLevels } from './levels.js';
import { Region } from './region.js';
import type { Space } from './space.js';

/** The entries that couple two spaces, and where the cells' entries lie, by the map of the test functions' elements. */
interface Sparsity {
  readonly pattern: Pattern;
  readonly slots: ReadonlyMap<ElementMap, Slots>;
}

/** All that holds from one cut of the mesh to the next: the domain, and the other regions with their interfaces. */
export class Discretization extends Region {
  /** By name, the domain first. `quadrature` has the rules of all. */
  readonly regions = new Map<string, Region>([[DOMAIN, this]]);
  /** Those that this rank has a part of. */
  readonly interfaces = new Map<Measure, Interface>();

  readonly sparsity = memoized((test: Space, trial: Space): Sparsity => {
    const pairs: [ElementMap, ElementMap][] = [];
    const add = (tested?: ElementMap, unknown?: ElementMap): void => {
      if (tested && unknown) pairs.push([tested, unknown]);
    };
    if (test.nodes.mesh === trial.nodes.mesh) {
      add(test.elements, trial.elements);
      add(test.defects, trial.defects);
    }
    for (const walls of this.interfaces.values()) add(walls.elementsOf(test), walls.elementsOf(trial));
    const { pattern, slots } = elementPattern(pairs, test.layout.size, trial.layout.size, this.arena);
    return { pattern, slots: new Map(pairs.map(([tested], k) => [tested, slots[k]])) };
  });

  readonly multigrid = memoized(async (space: Space): Promise<MultigridFactory> =>
    planMultigrid(await buildLevels([space], this.arena), this.sparsity(space, space).pattern, this.arena),
  );

  /** `runArena` owns its memory, and that of the compiled forms, which outlast it. */
  constructor(
    mesh: CutMesh,
    readonly bodies: readonly NamedBody[],
    order: number,
    readonly runArena: Arena,
  ) {
    super(DOMAIN, mesh, bodies, order, new Arena(runArena));
    for (const [body, inside] of mesh.interiors ?? []) {
      const region = new Region(interiorOf(bodies[body].name), inside, bodies, order, this.arena);
      this.regions.set(region.name, region);
      for (const [measure, rule] of region.quadrature) this.quadrature.set(measure, rule);
    }
    for (const body of mesh.interiors?.keys() ?? []) {
      const inner = this.regions.get(interiorOf(bodies[body].name))!;
      for (const outer of this.regions.values()) if (outer !== inner) this.join(outer, body, inner);
    }
  }

  private join(outer: Region, body: number, inner: Region): void {
    const sides = buildInterfaces(outer, body, inner, this.arena);
    if (!sides) return;
    this.interfaces.set(interfaceOf(outer.name, inner.name), sides[0]);
    this.interfaces.set(interfaceOf(inner.name, outer.name), sides[1]);
  }
}
