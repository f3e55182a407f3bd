import type { Surface } from '../../src/geometry/surface.js';
import { range } from '../../src/support/arrays.js';

const SEGMENTS = 32;
const RADIUS = 0.5;

/** The three arms, counterclockwise about z: their directions, and their radii at distances from the junction. */
const ARMS = [
  {
    degrees: -40,
    stations: [
      [1.2, RADIUS],
      [1.8, 0.35],
      [3, 0.35],
    ],
  },
  {
    degrees: 35,
    stations: [
      [1.2, RADIUS],
      [1.8, 0.42],
      [3, 0.42],
    ],
  },
  { degrees: 180, stations: [[2, RADIUS]] },
];

/** The wall of a pipe that forks into two unlike ones, with open ends. The arms meet in mitres. */
export function fork(): Surface {
  const points: number[][] = [];
  const facets: number[] = [];
  const angles = ARMS.map(({ degrees }) => (degrees * Math.PI) / 180);
  for (const [arm, { stations }] of ARMS.entries()) {
    const angle = angles[arm];
    const ring = (radius: number, distanceAt: (side: number) => number): number[][] =>
      range(SEGMENTS).map((k) => {
        const [side, z] = [Math.cos, Math.sin].map((wave) => radius * wave((2 * Math.PI * k) / SEGMENTS));
        const along = distanceAt(side);
        const point = [
          along * Math.cos(angle) - side * Math.sin(angle),
          along * Math.sin(angle) + side * Math.cos(angle),
          z,
        ];
        // So that the points of a mitre are the same for both of its arms.
        return point.map((value) => Number(value.toFixed(9)));
      });
    const mitre = (side: number): number => side / Math.tan((angles[(arm + (side > 0 ? 1 : 2)) % 3] - angle) / 2);
    const rings = [ring(RADIUS, mitre), ...stations.map(([distance, radius]) => ring(radius, () => distance))];
    for (const first of range(stations.length).map((level) => points.length + level * SEGMENTS)) {
      for (const k of range(SEGMENTS)) {
        const [a, b] = [first + k, first + ((k + 1) % SEGMENTS)];
        facets.push(a, b, b + SEGMENTS, a, b + SEGMENTS, a + SEGMENTS);
      }
    }
    points.push(...rings.flat());
  }
  return { dimension: 3, vertices: Float64Array.from(points.flat()), facets: Int32Array.from(facets) };
}
