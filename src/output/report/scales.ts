import { rgb } from 'd3-color';
import { interpolateInferno, interpolateRdBu, interpolateRdYlBu, interpolateViridis } from 'd3-scale-chromatic';
import { range } from '../../support/arrays.js';
import { type Scale, TOP_LEVEL } from './model.js';

interface Look {
  readonly color: (share: number) => string;
  /** The share of the samples that may lie beyond each end, lest a peak at a corner take up all the colors. */
  readonly beyond: number;
  readonly centered?: boolean;
}

const LOOKS = new Map(
  Object.entries<Look>({
    speed: { color: interpolateViridis, beyond: 0.001 },
    pressure: { color: (share) => interpolateRdYlBu(1 - share), beyond: 0.005 },
    vorticity: { color: (share) => interpolateRdBu(1 - share), beyond: 0.005, centered: true },
    shear: { color: interpolateViridis, beyond: 0 },
    vonMises: { color: interpolateInferno, beyond: 0.005 },
  }),
);
const DEFAULT_LOOK: Look = { color: interpolateInferno, beyond: 0 };
/** Quantiles are taken of about this many samples. */
const MOST_SAMPLES = 30_000;

function spanOf(rasters: readonly Float32Array[], beyond: number): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  if (beyond === 0) {
    for (const raster of rasters) {
      for (let i = 0; i < raster.length; i++) {
        if (raster[i] < low) low = raster[i];
        if (raster[i] > high) high = raster[i];
      }
    }
    return [low, high];
  }
  const samples = rasters.flatMap((raster) => {
    const count = Math.ceil(MOST_SAMPLES / rasters.length);
    return range(count).map((k) => raster[Math.floor(((k * Math.SQRT2) % 1) * raster.length)]);
  });
  const sorted = Float32Array.from(samples.filter(Number.isFinite)).sort();
  const skipped = Math.floor(beyond * sorted.length);
  return [sorted[skipped], sorted[sorted.length - 1 - skipped]];
}

/** One scale for all the rasters of a quantity, so that colors can be compared between times and slices. */
export function scaleFor(name: string, rasters: readonly Float32Array[], givenBeyond?: number): Scale {
  const { color, centered, ...look } = LOOKS.get(name) ?? DEFAULT_LOOK;
  const beyond = givenBeyond ?? look.beyond;
  const [least, most] = spanOf(rasters, beyond).map((end) => (Number.isFinite(end) ? end : 0));
  const largest = Math.max(-least, most);
  const colors = range(TOP_LEVEL + 1).map((level) => {
    const { r, g, b } = rgb(color(Math.max(0, level - 1) / (TOP_LEVEL - 1)));
    return [r, g, b];
  });
  return { name, low: centered ? -largest : least, high: centered ? largest : most, clipped: beyond > 0, colors };
}

/** Sets `levels` to those of a raster's values. NaN is outside the domain. */
export function quantize({ low, high }: Scale, raster: Float32Array, levels: Uint8Array): void {
  const perUnit = high > low ? (TOP_LEVEL - 1) / (high - low) : 0;
  for (let i = 0; i < raster.length; i++)
    levels[i] = Math.max(1, Math.min(TOP_LEVEL, 1.5 + (raster[i] - low) * perUnit));
}
