import { Calculus } from '../forms/calculus.js';
import { cellGeometry } from '../forms/cell-geometry.js';
import { fieldOf } from '../forms/field.js';
import { boundaryOf, volumeOf } from '../forms/form.js';
import { boxAround } from '../geometry/cut-grid.js';
import { Cutter } from '../geometry/cut/cutter.js';
import { readSurface } from '../geometry/files/read.js';
import type { Rule } from '../kernels/element.js';
import { Arena } from '../kernels/memory.js';
import { cutMesh } from '../mesh/cut-mesh.js';
import { Grid } from '../mesh/grid.js';
import { buildOctree } from '../mesh/octree.js';
import { Places } from '../mesh/places.js';
import { SolitaryCommunicator } from '../parallel/solitary.js';
import { Assembler } from '../space/assembler.js';
import { Discretization } from '../space/discretization.js';
import { interleaved } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { Stopwatch } from '../support/stopwatch.js';

export interface CutOptions {
  /** Along each axis of a grid around the surface. The default is 16. */
  readonly cells?: number;
  /** Of the polynomials to integrate exactly in each cell, up to 6. The default is 2. */
  readonly degree?: number;
}

/** Points with three coordinates each, and positive weights. */
export interface SurfaceQuadrature {
  readonly inside: { readonly points: Float64Array; readonly weights: Float64Array };
  /** The normals point out of the solid. */
  readonly surface: { readonly points: Float64Array; readonly weights: Float64Array; readonly normals: Float64Array };
  readonly repairs: readonly string[];
}

/** Cuts the solid in a surface file with a grid, and gives quadrature rules for its inside and its surface. */
export async function cutSurface(
  path: string,
  { cells = 16, degree = 2 }: CutOptions = {},
): Promise<SurfaceQuadrature> {
  if (!(Number.isInteger(cells) && cells >= 1))
    throw new InputError(`cells must be a whole number of at least 1, not ${cells}.`);
  if (!(degree >= 0 && degree <= 6)) throw new InputError(`degree must be from 0 to 6, not ${degree}.`);
  const { surface, repairs } = await readSurface(path);
  const { low, high } = boxAround(surface);
  const grading = { exponent: [1, 1, 1], center: [0.5, 0.5, 0.5] };
  const grid = new Grid({ box: [low, high], cells: [cells, cells, cells], grading }, 0);
  const tree = await buildOctree(new SolitaryCommunicator(), grid, {
    splits: () => false,
    alsoSplit: [],
    weigh: () => 1,
  });
  const mesh = await cutMesh(
    tree,
    new Places(grid, new Cutter(3, [{ surface, domain: 'inside' }])),
    () => 0.5,
    new Stopwatch(),
  );
  using arena = new Arena();
  const solid = { name: 'solid' };
  const discretization = new Discretization(mesh, [solid], Math.max(1, Math.ceil(degree / 2)), arena);
  const assembler = await Assembler.create(discretization, [fieldOf('u', 1)], 'aggregation');
  const { position, normal } = new Calculus(3);
  const sample = (rule: Rule, exprs: typeof position): Float64Array =>
    interleaved(assembler.sample(exprs, rule, { configuration: discretization.reference, uniforms: {} }));
  const pointsOf = (rule: Rule): SurfaceQuadrature['inside'] => ({
    points: sample(rule, position),
    weights: sample(rule, [cellGeometry(3)[rule.width === 7 ? 'area' : 'volume']]),
  });
  const walls = discretization.quadrature.get(boundaryOf(solid.name))!;
  return {
    inside: pointsOf(discretization.quadrature.get(volumeOf())!),
    surface: { ...pointsOf(walls), normals: sample(walls, normal) },
    repairs,
  };
}
