import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Case } from '../../case/case.js';
import { joined } from '../../support/arrays.js';
import { onFile } from '../files.js';
import { OUTPUT } from '../folder.js';
import { readGrid } from '../vtk.js';
import type { Film, Scale } from './model.js';
import { type Plane, planesOf, sliceOf } from './planes.js';
import { evenlySpaced, readSeries } from './results.js';
import { sample, type Sampled } from './sampling.js';
import { quantize, scaleFor } from './scales.js';
import { filmSolids, fractionsOf, readSurfaces } from './solids.js';

/** By dimension. These bound the size of a report and the time that it takes, whatever the size of the run. */
const BUDGET = { 2: { frames: 25, samples: 120_000 }, 3: { frames: 13, samples: 225_000 } };
const MOST_SAMPLES_OF_A_SLICE = 120_000;
const MOST_BYTES_READ = 200e6;
const FEWEST_FRAMES = 3;
const MOST_TRACERS = 5000;

/** The field files of one time. */
interface Step {
  readonly time: number;
  readonly pieces: readonly string[];
}

const bytesOf = (paths: readonly string[]): number =>
  paths.reduce((sum, path) => sum + onFile('read', path, () => statSync(path).size), 0);

/** The box, and all places that a mesh which follows a body takes. */
function boxAround({ mesh, dimension }: Case, steps: readonly Step[]): Film['box'] {
  const [low, high] = mesh.box.map((corner) => [...corner]);
  for (const piece of mesh.follow === undefined ? [] : steps.flatMap(({ pieces }) => pieces)) {
    readGrid(piece).points.forEach((value, at) => {
      low[at % dimension] = Math.min(low[at % dimension], value);
      high[at % dimension] = Math.max(high[at % dimension], value);
    });
  }
  return [low, high];
}

function levelsOf({ values, turns, domain }: Sampled, scales: readonly Scale[]): Uint8Array {
  const quantized = values.map((raster, k) => {
    const levels = new Uint8Array(raster.length);
    quantize(scales[k], raster, levels);
    return levels;
  });
  return joined<Uint8Array>(Uint8Array, [...quantized, turns, domain]);
}

function filmOf(theCase: Case, steps: readonly Step[], box: Film['box'], planes: readonly Plane[]): Film {
  const most = Math.min(MOST_SAMPLES_OF_A_SLICE, BUDGET[theCase.dimension].samples / planes.length);
  // A small file has little to resolve, and comes from a run too short to wait for its report.
  const samples = Math.max(most / 4, Math.min(most, bytesOf(steps.at(-1)!.pieces)));
  const slices = planes.map((plane) => sliceOf(plane, box, samples));
  const sampled = steps.map(({ pieces }) => sample(theCase, pieces, box, slices));
  const all = sampled.flatMap((frame) => frame.slices);
  const scales = sampled[0].names.map((name, k) =>
    scaleFor(
      name,
      all.map(({ values }) => values[k]),
    ),
  );
  return {
    box,
    times: steps.map(({ time }) => time),
    slices,
    scales,
    hasFlow: all[0].turns.length > 0,
    hasSolids: all[0].domain.length > 0,
    frames: sampled.map((frame) => frame.slices.map((slice) => levelsOf(slice, scales))),
  };
}

/** Samples the field files that a run has written so far, if there are any. `frames` replaces the usual limit. */
export function readFilm(folder: string, theCase: Case, frames?: number): Film | undefined {
  const { dimension } = theCase;
  const series = readSeries(folder, 'solution');
  if (series.length === 0) return undefined;
  const byTime = (name: string): ((time: number) => string[]) => {
    const steps = readSeries(folder, name);
    return (time) => steps.find((step) => step.time === time)?.pieces() ?? [];
  };
  const wallsAt = dimension === 3 ? byTime('bodies') : (): string[] => [];
  const tracersAt = byTime('tracers');

  const last = series.at(-1)!;
  const affordable = Math.floor(MOST_BYTES_READ / bytesOf([...last.pieces(), ...wallsAt(last.time)]));
  const count = frames ?? Math.min(Math.max(FEWEST_FRAMES, affordable), BUDGET[dimension].frames);
  const steps = evenlySpaced(series, count).map(({ time, pieces }) => ({ time, pieces: pieces() }));
  const box = boxAround(theCase, steps);
  const surfaces = readSurfaces(
    theCase,
    steps.map(({ time }) => wallsAt(time)),
  );
  const planes = planesOf(
    theCase,
    box,
    surfaces?.frames.map(({ part }) => part),
  );
  const tracers = steps.map(({ time }) => {
    const [points = new Float64Array()] = tracersAt(time).map((piece) => readGrid(piece).points);
    return fractionsOf(points.subarray(0, dimension * MOST_TRACERS), { low: box[0], high: box[1] });
  });
  const hasTracers = tracers.some(({ length }) => length > 0);
  return {
    ...filmOf(theCase, steps, box, planes),
    solids: surfaces && filmSolids(surfaces),
    tracers: hasTracers ? tracers : undefined,
  };
}

/** The averages up to a time, on those planes of the film that meet their box. */
export function readAverage(folder: string, theCase: Case, time: number, film?: Film): Film | undefined {
  const path = join(folder, OUTPUT.average);
  const box = theCase.output.average?.box;
  if (!box || !existsSync(path)) return undefined;
  const shared = (film?.slices ?? [])
    .map(({ axes, at }) => ({ axis: axes[2], at }))
    .filter(({ axis, at }) => at >= box[0][axis] && at <= box[1][axis]);
  const planes = shared.length > 0 ? shared : planesOf(theCase, box);
  return filmOf(theCase, [{ time, pieces: [path] }], box, planes);
}
