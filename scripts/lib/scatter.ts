import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';

const COLORS = ['#0072b2', '#d55e00', '#009e73'];
const DOMAIN = [1e-6, 1e-1];

/** An SVG of shares on two equal logarithmic axes, with the line on which they agree. Smaller ones lie on the axes. */
export function scatterAgainstDiagonal(
  points: { x: number; y: number; group: string }[],
  xLabel: string,
  yLabel: string,
): string {
  const groups = [...new Set(points.map(({ group }) => group))];
  const axis = { type: 'log', domain: DOMAIN, clamp: true, ticks: 5, tickFormat: '.0e' } as const;
  const svg = Plot.plot({
    document: parseHTML('<html></html>').document,
    width: 440,
    height: 420,
    margin: 45,
    grid: true,
    x: { ...axis, label: xLabel },
    y: { ...axis, label: yLabel },
    color: { domain: groups, range: COLORS },
    marks: [
      Plot.line(
        DOMAIN.map((share) => [share, share]),
        { stroke: 'gray' },
      ),
      Plot.dot(points, { x: 'x', y: 'y', fill: 'group', r: 4, fillOpacity: 0.7 }),
      groups.map((group, k) =>
        Plot.text([`● ${group}`], { frameAnchor: 'top-left', dx: 10, dy: 10 + 16 * k, fill: COLORS[k] }),
      ),
    ],
  });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.setAttribute('style', 'background: white; color: black; font-size: 12px');
  return `${svg.outerHTML}\n`;
}
