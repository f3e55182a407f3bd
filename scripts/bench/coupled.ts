// What it costs that the flow moves a body, against the same run with the body's motion prescribed.
import { brief, type Figure, job, type Result, runCase } from './runs.js';

const against = (found: Result, prescribed: Result): Pick<Figure, 'value' | 'detail'> => ({
  value: found.seconds / prescribed.seconds,
  detail: `${brief(found.seconds)} against ${brief(prescribed.seconds)} s`,
});

/** From 0 at the start, through a value at each time. */
const tableOf = (times: readonly number[], values: readonly number[]): object => ({
  points: [[0, 0], ...times.map((time, k) => [time, values[k]])],
});

export async function freeBody(): Promise<Figure[]> {
  const free = await runCase(job('settling-sphere'));
  const { t, 'sphere.z': heights, 'sphere.vz': speeds } = free.history;
  const start = heights[0] - (speeds[0] * t[0]) / 2;
  const falls = heights.map((height) => height - start);
  const prescribed = await runCase(job('settling-sphere'), {
    keys: { tables: { fall: tableOf(t, falls) }, 'bodies.0.motion': { translate: [0, 0, 'fall(t)'] } },
  });
  return [
    { name: 'the settling sphere', unit: '× its path prescribed', must: 1.5, aim: 1.1, ...against(free, prescribed) },
  ];
}

/** Of the leaflets in `jobs/flexible-valve.yaml`: their length, and where their middle line stands. */
const LEAFLET = { length: 0.42, x: 1.02 };

/** Bends a leaflet into an arc whose tip has turned by `turn(t)`. It stands on the wall at `foot`, and points along `sign`. */
function arc(foot: number, sign: number): string[] {
  const [along, across] = [`(${sign}*(y - ${foot}))`, `(x - ${LEAFLET.x})`];
  const radius = `(${LEAFLET.length}/(turn(t) + 1e-6))`;
  const angle = `(${along}/${radius})`;
  return [`(${radius} - ${across})*(1 - cos(${angle}))`, `${sign}*((${radius} - ${across})*sin(${angle}) - ${along})`];
}

/** The prescribed leaflets are arcs, with their tips as far downstream as the elastic ones have them. */
export async function elasticBody(): Promise<Figure[]> {
  const elastic = await runCase(job('flexible-valve'));
  const { t, 'tip.dx': shifts } = elastic.history;
  // An arc's tip lies (1 − cos θ) / θ of its length downstream. This inverts that to the third order.
  const turns = shifts.map((shift) => (2 * shift) / LEAFLET.length).map((first) => first + first ** 3 / 12);
  const prescribed = await runCase(job('flexible-valve'), {
    keys: {
      tables: { turn: tableOf(t, turns) },
      'bodies.0.motion': { displacement: arc(0, 1) },
      'bodies.1.motion': { displacement: arc(1, -1) },
    },
  });
  return [{ name: 'the flexible valve', unit: '× its bending prescribed', must: 3, ...against(elastic, prescribed) }];
}
