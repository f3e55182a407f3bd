/** The faces of the box: 2 × axis for the lower one, and one more for the upper. */
export const FACES = ['xmin', 'xmax', 'ymin', 'ymax', 'zmin', 'zmax'];

/** The names of the domain's boundaries: the bodies, then the faces of the box. */
export function boundaryNames(domain: { bodies: readonly { name: string }[]; dimension: number }): string[] {
  return [...domain.bodies.map(({ name }) => name), ...FACES.slice(0, 2 * domain.dimension)];
}
