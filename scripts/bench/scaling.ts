// How time, memory and iterations go with the size of a case and its ranks.
import { join } from 'node:path';
import type { Summary } from '../../src/output/summary.js';
import { brief, command, type Figure, quickest, runJob } from './runs.js';

const cube = (cells: number): number[] => [cells, cells, cells];
const heatOn = (cells: number, ranks: number, steps = 4): ReturnType<typeof runJob> =>
  runJob('paper-heat-3d', ranks, { 'mesh.cells': cube(cells), time: { end: steps / 16, steps } });
const microseconds = ({ seconds, summary }: { seconds: number; summary: Summary }): number =>
  (1e6 * seconds) / (summary.unknowns * summary.slabs);

export async function cut(data: string): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const model of ['293137', '47076', '550964']) {
    const { seconds } = await quickest(3, () =>
      command('cut', join(data, `geometry/models/${model}.stl`), '--cells', '64'),
    );
    figures.push({
      name: `\`cut\` of Thingi10K's ${model}`,
      value: seconds,
      unit: 's',
      must: 2,
      aim: 0.5,
      detail: '64³ cells',
    });
  }
  return figures;
}

export async function geometry(): Promise<Figure[]> {
  const { summary } = await runJob('gear-heat', 1, {
    'mesh.cells': [21, 14, 8],
    physics: { type: 'navier-stokes', viscosity: 0.05 },
    boundaries: { xmin: { velocity: [1, 0, 0] }, xmax: 'outflow', gear: 'wall', default: 'slip' },
    time: { end: 0.1, steps: 8 },
  });
  const { seconds, transfers, slabs } = summary;
  const share =
    (100 * ['cut', 'aggregate', 'map', 'transfer'].reduce((sum, phase) => sum + seconds[phase], 0)) / seconds.total;
  const detail = `a gear that turns 4.5° per step: ${transfers} transfers in ${slabs} slabs`;
  return [
    {
      name: 'cut, aggregation, map and transfer in 3D flow',
      value: share,
      unit: '%',
      must: 25,
      aim: 10,
      detail,
      phases: seconds,
    },
  ];
}

/** The efficiency of two ranks, against two runs of one rank side by side. */
async function efficiency(
  cells: number,
  steps: number,
): Promise<Pick<Figure, 'value' | 'unit' | 'atLeast' | 'detail'>> {
  const sideBySide = await Promise.all([heatOn(cells, 1, steps), heatOn(cells, 1, steps)]);
  const alone = (sideBySide[0].seconds + sideBySide[1].seconds) / 2;
  const { seconds } = await heatOn(cells, 2, steps);
  const detail = `3D heat, ${cells}³ cells, ${steps} steps: ${brief(seconds)} s; two runs side by side ${brief(alone)} s`;
  return { value: (50 * alone) / seconds, unit: '%', atLeast: true, detail };
}

export async function ranks(): Promise<Figure[]> {
  const [one, eight] = [await heatOn(20, 1), await heatOn(20, 8)].map(({ summary }) => summary.iterations.mean);
  return [
    { name: 'efficiency of 2 ranks', ...(await efficiency(48, 8)), must: 80, aim: 95 },
    { name: 'the same on a short run', ...(await efficiency(36, 4)) },
    {
      name: 'iterations on 8 ranks',
      value: eight / one,
      unit: '× one rank',
      must: 1.3,
      aim: 1.1,
      detail: `3D heat, 20³ cells: ${brief(eight)} against ${brief(one)}`,
    },
  ];
}

export async function size(): Promise<Figure[]> {
  const [small, large] = [await heatOn(20, 1), await heatOn(43, 1)];
  const { peakMemoryBytes, unknowns } = large.summary;
  return [
    {
      name: '3D heat per unknown and slab at 43³',
      value: microseconds(large) / microseconds(small),
      unit: '× 20³',
      must: 1.3,
      aim: 1,
      detail: `${brief(microseconds(large))} against ${brief(microseconds(small))} µs`,
    },
    {
      name: 'peak memory per unknown there',
      value: peakMemoryBytes / unknowns,
      unit: 'B',
      must: 1500,
      aim: 400,
      detail: `${unknowns} unknowns`,
    },
  ];
}

export async function flow(): Promise<Figure[]> {
  const flowOn = (cells: number): ReturnType<typeof runJob> =>
    runJob('oscillating-sphere', 2, {
      mesh: { box: [cube(-1), cube(1)], cells: cube(cells) },
      time: { end: 0.05, steps: 2 },
      method: {},
    });
  const [small, large] = [await flowOn(16), await flowOn(35)];
  const { unknowns, peakMemoryBytes, seconds } = large.summary;
  const detail = `${unknowns} unknowns on 2 ranks: ${brief(microseconds(large))} µs and ${brief(peakMemoryBytes / unknowns)} B each; ${small.summary.unknowns}: ${brief(microseconds(small))} µs`;
  return [
    {
      name: '3D Navier-Stokes per unknown and slab',
      value: microseconds(large) / microseconds(small),
      unit: '× a tenth the size',
      must: 1.5,
      detail,
      phases: seconds,
    },
  ];
}

export async function startUp(): Promise<Figure[]> {
  const { seconds } = await quickest(7, () => runJob('paper-heat-2d', 2, { 'time.steps': 1 }));
  return [
    { name: 'a tiny case on 2 ranks', value: seconds, unit: 's', must: 0.6, aim: 0.3, detail: '8² cells, one step' },
  ];
}
