// How time, memory and iterations go with the size of a case, its surfaces and its ranks.
import { join } from 'node:path';
import { range } from '../../src/support/arrays.js';
import { type Bench, brief, command, cube, type Figure, job, quickest, type Result, runCase } from './runs.js';

const heatOn = (cells: number, ranks: number): Promise<Result> =>
  runCase(job('paper-heat-3d'), { ranks, keys: { 'mesh.cells': cube(cells), time: { end: 0.25, steps: 4 } } });
const microseconds = ({ seconds, summary }: Result): number => (1e6 * seconds) / (summary.unknowns * summary.slabs);
const bytesEach = ({ summary }: Result): number => summary.peakMemoryBytes / summary.unknowns;

function growth(name: string, small: Result, large: Result): Figure {
  const each = (run: Result): string => `${brief(microseconds(run))} µs at ${run.summary.unknowns}`;
  return {
    name: `${name}, per unknown and slab`,
    value: microseconds(large) / microseconds(small),
    unit: '× a tenth the size',
    must: 1.3,
    aim: 1,
    detail: `${each(large)}; ${each(small)}`,
  };
}

const memory = (run: Result, limits: Pick<Figure, 'must' | 'aim'>): Figure => ({
  name: 'its peak memory per unknown',
  value: bytesEach(run),
  unit: 'B',
  ...limits,
  detail: `${run.summary.unknowns} unknowns`,
});

export async function flowSize(): Promise<Figure[]> {
  const flowOn = (cells: number): Promise<Result> =>
    runCase(job('oscillating-sphere'), {
      keys: { mesh: { box: [cube(-1), cube(1)], cells: cube(cells) }, time: { end: 0.05, steps: 2 } },
    });
  const [small, large] = [await flowOn(12), await flowOn(27)];
  return [growth('3D flow', small, large), memory(large, { must: 850, aim: 400 })];
}

/** Flow through a cubic array of spheres, with five cells from one to the next. Nearly every cell is near a wall. */
export async function porous(): Promise<Figure[]> {
  const packOf = (count: number): Promise<Result> => {
    const centerOf = (k: number): number[] => range(3).map((axis) => 0.51 + (Math.floor(k / count ** axis) % count));
    const bodies = range(count ** 3).map((k) => ({
      shape: { type: 'ball', center: centerOf(k), radius: 0.35, segments: 16 },
    }));
    return runCase(job('oscillating-sphere'), {
      keys: {
        mesh: { box: [cube(0), cube(count)], cells: cube(5 * count) },
        bodies,
        boundaries: { xmin: { velocity: ['t', 0, 0] }, xmax: 'outflow' },
        time: { end: 0.2, steps: 2 },
      },
    });
  };
  const [small, large] = [await packOf(2), await packOf(4)];
  return [{ ...growth('64 spheres', small, large), unit: '× 8 spheres' }, memory(large, { must: 3000 })];
}

export async function heatSize(): Promise<Figure[]> {
  const [small, large] = [await heatOn(20, 1), await heatOn(43, 1)];
  return [growth('3D heat', small, large), memory(large, { must: 1500, aim: 400 })];
}

/** The efficiency of two ranks, against two runs of one rank side by side. */
export async function ranks(): Promise<Figure[]> {
  const sideBySide = await Promise.all([heatOn(43, 1), heatOn(43, 1)]);
  const alone = (sideBySide[0].seconds + sideBySide[1].seconds) / 2;
  const { seconds } = await heatOn(43, 2);
  const detail = `3D heat, 43³ cells, 4 steps: ${brief(seconds)} s; two runs side by side ${brief(alone)} s`;
  const value = (50 * alone) / seconds;
  return [{ name: 'efficiency of 2 ranks', value, unit: '%', atLeast: true, must: 80, aim: 95, detail }];
}

export async function iterations(): Promise<Figure[]> {
  const [one, eight] = [await heatOn(20, 1), await heatOn(20, 8)].map(({ summary }) => summary.iterations.mean);
  const detail = `3D heat, 20³ cells: ${brief(eight)} against ${brief(one)}`;
  return [{ name: 'iterations on 8 ranks', value: eight / one, unit: '× one rank', must: 1.3, aim: 1.1, detail }];
}

export async function cut({ data }: Bench): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const model of ['293137', '47076', '550964']) {
    const path = join(data!, `geometry/models/${model}.stl`);
    const { seconds } = await quickest(3, () => command(['cut', path, '--cells', '64']));
    const name = `\`cut\` of Thingi10K's ${model}`;
    figures.push({ name, value: seconds, unit: 's', must: 2, aim: 0.5, detail: '64³ cells' });
  }
  return figures;
}

export async function startUp(): Promise<Figure[]> {
  const { seconds } = await quickest(7, () => runCase(job('paper-heat-2d'), { ranks: 2, keys: { 'time.steps': 1 } }));
  return [
    { name: 'a tiny case on 2 ranks', value: seconds, unit: 's', must: 0.6, aim: 0.3, detail: '8² cells, one step' },
  ];
}
