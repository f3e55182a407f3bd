// Times reading, repair and cutting against the number of facets: npx tsx scripts/bench/surfaces.ts
import { cutWithGrid } from '../../src/geometry/cut-grid.js';
import { parseSurface } from '../../src/geometry/files/parse.js';
import { repair } from '../../src/geometry/repair/repair.js';
import { shapeSurface } from '../../src/geometry/shapes.js';
import type { Surface } from '../../src/geometry/surface.js';
import { seededRandom } from '../fuzz/mutate.js';
import { binaryStl } from '../parts/formats.js';

const NOISE = 4e-7;

/** Every corner set apart by rounding, every third facet turned, and one facet missing. */
function damaged({ vertices, facets }: Surface): Surface {
  const random = seededRandom(1);
  const corners = new Float64Array(3 * facets.length).map(
    (_, at) => vertices[3 * facets[Math.floor(at / 3)] + (at % 3)] + (NOISE * random(1000)) / 1000,
  );
  const order = facets.map((_, corner) => (corner % 9 < 3 ? corner + 2 - 2 * (corner % 3) : corner));
  return { dimension: 3, vertices: corners, facets: order.subarray(3) };
}

async function seconds(work: () => unknown): Promise<string> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return ((user + system) / 1e6).toFixed(1);
}

function secondsToRead(surface: Surface): Promise<string> {
  const bytes = binaryStl(surface);
  return seconds(async () => repair(await parseSurface(bytes)));
}

console.log('| facets | clean | every vertex apart, mixed winding, a hole | cut at 64³ |\n| --- | --- | --- | --- |');
for (const segments of [632, 2000]) {
  const ball = shapeSurface({ type: 'ball', center: [0, 0, 0], radius: 1, segments });
  const facets = (ball.facets.length / 3).toLocaleString('en-US');
  const times = [
    await secondsToRead(ball),
    await secondsToRead(damaged(ball)),
    await seconds(() => cutWithGrid(ball, 64)),
  ];
  console.log(`| ${[facets, ...times].join(' | ')} |`);
}
