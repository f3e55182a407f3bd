import { convolve } from './convolution.js';
import { type Film, type Slice, TOP_LEVEL } from './model.js';

/** Of a picture that stands alone. Those of several slices are shown smaller. */
const PICTURE_PIXELS = 450_000;
/** How much the streamline texture brightens and darkens a color: in proportion, and in steps of 255. */
const CONTRAST = { share: 0.2, steps: 14 };
const OUTLINE_GRAY = 110;

/** Red, green, blue and opacity, from the top row down. It is clear outside the domain. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray<ArrayBuffer>;
}

const byLevel = (value: (level: number) => number): Float32Array =>
  new Float32Array(TOP_LEVEL + 1).map((_, level) => (level === 0 ? 0 : value(level)));
const INSIDE = byLevel(() => 1);
const LEVEL = byLevel((level) => level);
const RIGHT = byLevel((level) => Math.cos((2 * Math.PI * level) / TOP_LEVEL));
const DOWN = byLevel((level) => -Math.sin((2 * Math.PI * level) / TOP_LEVEL));

/** The values that a table gives a raster's levels, interpolated at the pixels of a picture. */
function enlarged(slice: Slice, levels: Uint8Array, table: Float32Array, { width, height }: Picture): Float32Array {
  const source = (pixel: number, pixels: number, samples: number): number =>
    Math.max(0, Math.min(samples - 1.001, ((pixel + 0.5) * samples) / pixels - 0.5));
  const columns = new Float64Array(width).map((_, i) => source(i, width, slice.width));
  const values = new Float32Array(width * height);
  for (let j = 0; j < height; j++) {
    const row = source(height - 1 - j, height, slice.height);
    const up = row - (row | 0);
    for (let i = 0; i < width; i++) {
      const at = (row | 0) * slice.width + (columns[i] | 0);
      const right = columns[i] - (columns[i] | 0);
      const lower = (1 - right) * table[levels[at]] + right * table[levels[at + 1]];
      const upper = (1 - right) * table[levels[at + slice.width]] + right * table[levels[at + slice.width + 1]];
      values[j * width + i] = (1 - up) * lower + up * upper;
    }
  }
  return values;
}

function streamlines(slice: Slice, turns: Uint8Array, picture: Picture): Float32Array {
  const [x, y] = [RIGHT, DOWN].map((table) => enlarged(slice, turns, table, picture));
  for (let pixel = 0; pixel < x.length; pixel++) {
    const length = Math.sqrt(x[pixel] ** 2 + y[pixel] ** 2) || 1;
    x[pixel] /= length;
    y[pixel] /= length;
  }
  return convolve({ ...picture, x, y });
}

/** Draws the edge of the domain, where the colors go on into a solid. `inDomain` falls from 1 to 0 across it. */
function outline({ data }: Picture, inDomain: Float32Array): void {
  inDomain.forEach((share, pixel) => {
    const ink = 4 * share * (1 - share);
    if (ink === 0) return;
    const clearness = 1 - data[4 * pixel + 3] / 255;
    for (let k = 0; k < 3; k++) data[4 * pixel + k] += Math.max(ink, clearness) * (OUTLINE_GRAY - data[4 * pixel + k]);
    data[4 * pixel + 3] += 255 * ink * clearness;
  });
}

/** One slice at one time, in the colors of one scale, and for flow with the texture of its streamlines. */
export function paint(film: Film<unknown>, slice: Slice, rasters: Uint8Array, scale: number): Picture {
  const { scales, slices, hasFlow, hasSolids } = film;
  const samples = slice.width * slice.height;
  const [width, height] = [slice.width, slice.height].map((side) =>
    Math.round(side * Math.sqrt(PICTURE_PIXELS / Math.sqrt(slices.length) / samples)),
  );
  const picture = { width, height, data: new Uint8ClampedArray(4 * width * height) };
  const [inside, levels] = [INSIDE, LEVEL].map((table) =>
    enlarged(slice, rasters.subarray(scale * samples), table, picture),
  );
  const shades = hasFlow ? streamlines(slice, rasters.subarray(scales.length * samples), picture) : undefined;
  for (let pixel = 0; pixel < inside.length; pixel++) {
    if (inside[pixel] === 0) continue;
    const color = scales[scale].colors[Math.round(levels[pixel] / inside[pixel])];
    const shade = shades?.[pixel] ?? 0;
    for (let k = 0; k < 3; k++)
      picture.data[4 * pixel + k] = color[k] + shade * (CONTRAST.share * color[k] + CONTRAST.steps);
    picture.data[4 * pixel + 3] = 255 * (2 * inside[pixel] - 0.5);
  }
  if (hasSolids) outline(picture, enlarged(slice, rasters.subarray(-samples), INSIDE, picture));
  return picture;
}
