import { rotate } from '../../src/geometry/motion/rotation.js';
import { shapeSurface } from '../../src/geometry/shapes.js';
import { mapVertices, type Surface } from '../../src/geometry/surface.js';
import { range } from '../../src/support/arrays.js';

const BLADES = 3;
const PITCH = Math.PI / 4;

/** Shells that may overlap, in one surface. */
export function assembled(shells: readonly Surface[]): Surface {
  const vertices: number[] = [];
  const facets: number[] = [];
  for (const shell of shells) {
    facets.push(...shell.facets.map((vertex) => vertex + vertices.length / 3));
    vertices.push(...shell.vertices);
  }
  return { dimension: 3, vertices: Float64Array.from(vertices), facets: Int32Array.from(facets) };
}

/** Pitched blades on a hub and a shaft along z, in millimetres. They sweep about 100. */
export function impeller(): Surface {
  const rod = (from: number, to: number, radius: number): Surface =>
    shapeSurface({ type: 'cylinder', from: [0, 0, from], to: [0, 0, to], radius, segments: 36 });
  const plate = shapeSurface({ type: 'box', min: [7, -13, -2], max: [49, 13, 2] });
  const blades = range(BLADES).map((k) =>
    mapVertices(plate, (point) => rotate([0, 0, (2 * Math.PI * k) / BLADES], rotate([PITCH, 0, 0], point))),
  );
  return assembled([rod(-14, 14, 13), rod(0, 190, 6), ...blades]);
}
