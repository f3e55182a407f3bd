// An external gear pump, in millimetres. Its shafts are at (0, ±14), and its ports lie along x.
import type { Surface } from '../../src/geometry/surface.js';
import { range } from '../../src/support/arrays.js';
import { loft } from './loft.js';

const TEETH = 14;
const MODULE = 2;
const PRESSURE_ANGLE = (25 * Math.PI) / 180;
const WIDTH = 8;
/** Along the pitch circle, at the tips, and at each end. */
const [BACKLASH, TIP_CLEARANCE, END_CLEARANCE] = [0.4, 0.15, 0.15];
const PORT = { halfWidth: 6, reach: 30 };
const [FLANK_SEGMENTS, TIP_SEGMENTS, BORE_SEGMENTS] = [8, 2, 160];

const PITCH_RADIUS = (MODULE * TEETH) / 2;
const TIP_RADIUS = PITCH_RADIUS + MODULE;

const involute = (angle: number): number => Math.tan(angle) - angle;

const prism = (outline: number[][], width: number): Surface =>
  loft([-width / 2, width / 2].map((z) => ({ z, outline })));

/** About the origin, with a tooth along y. */
export function pumpGear(): Surface {
  const baseRadius = PITCH_RADIUS * Math.cos(PRESSURE_ANGLE);
  const halfAngleAtPitch = Math.PI / (2 * TEETH) - BACKLASH / (4 * PITCH_RADIUS);
  const halfAngleAt = (radius: number): number =>
    halfAngleAtPitch + involute(PRESSURE_ANGLE) - involute(Math.acos(Math.min(1, baseRadius / radius)));
  const radii = range(FLANK_SEGMENTS + 1).map((k) => baseRadius + ((TIP_RADIUS - baseRadius) * k) / FLANK_SEGMENTS);
  const flank = [PITCH_RADIUS - 1.25 * MODULE, ...radii].map((radius) => [radius, halfAngleAt(radius)]);
  const tip = range(TIP_SEGMENTS - 1).map((k) => [
    TIP_RADIUS,
    halfAngleAt(TIP_RADIUS) * ((2 * (k + 1)) / TIP_SEGMENTS - 1),
  ]);
  const tooth = [...flank.map(([radius, angle]) => [radius, -angle]), ...tip, ...flank.toReversed()];
  const outline = range(TEETH).flatMap((index) =>
    tooth.map(([radius, offset]) => {
      const angle = Math.PI / 2 + (2 * Math.PI * index) / TEETH + offset;
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    }),
  );
  return prism(outline, WIDTH);
}

/** The cavity: two bores and the ports between them. */
export function pumpCasing(): Surface {
  const radius = TIP_RADIUS + TIP_CLEARANCE;
  const first = Math.asin((PORT.halfWidth - PITCH_RADIUS) / radius);
  const bore = range(BORE_SEGMENTS + 1).map((k) => {
    const angle = first + ((Math.PI - 2 * first) * k) / BORE_SEGMENTS;
    return [radius * Math.cos(angle), PITCH_RADIUS + radius * Math.sin(angle)];
  });
  const upper = [[PORT.reach, PORT.halfWidth], ...bore, [-PORT.reach, PORT.halfWidth]];
  return prism([...upper, ...upper.map(([x, y]) => [-x, -y])], WIDTH + 2 * END_CLEARANCE);
}
