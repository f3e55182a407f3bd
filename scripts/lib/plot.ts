import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';

/** A point of a curve, in the panel at a row and a column. */
export interface Sample {
  readonly row: string;
  readonly column: string;
  readonly curve: string;
  readonly x: number;
  readonly y: number;
}

const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];
const PANEL = { width: 250, height: 220 };
const MARGINS = { marginLeft: 50, marginRight: 70, marginTop: 60, marginBottom: 40 };
const LEGEND_ENTRY_WIDTH = 110;

/** An SVG of panels that share two logarithmic axes. Rows, columns and curves are in the order of the samples. */
export function logLogPlot(samples: Sample[], xLabel: string): string {
  const distinct = <Key extends keyof Sample>(key: Key): Sample[Key][] => [...new Set(samples.map((s) => s[key]))];
  const [rows, columns, curves] = [distinct('row'), distinct('column'), distinct('curve')];
  const place = { x: 'x', y: 'y', fx: 'column', fy: 'row' };
  // Plot's own legend is HTML, which an SVG file cannot hold.
  const legend = curves.map((curve, k) =>
    Plot.text([`● ${curve}`], {
      fx: () => columns[0],
      fy: () => rows[0],
      frameAnchor: 'top-left',
      dx: k * LEGEND_ENTRY_WIDTH,
      dy: 10 - MARGINS.marginTop,
      fill: COLORS[k],
    }),
  );
  const svg = Plot.plot({
    document: parseHTML('<html></html>').document,
    ...MARGINS,
    width: PANEL.width * columns.length + MARGINS.marginLeft + MARGINS.marginRight,
    height: PANEL.height * rows.length + MARGINS.marginTop + MARGINS.marginBottom,
    grid: true,
    x: { type: 'log', label: xLabel, ticks: distinct('x'), tickFormat: 'd', inset: 10 },
    y: { type: 'log', label: null, nice: true, ticks: 4, tickFormat: '.0e' },
    fx: { domain: columns, label: null },
    fy: { domain: rows, label: null },
    color: { domain: curves, range: COLORS },
    r: { type: 'identity' },
    marks: [
      Plot.line(samples, { ...place, stroke: 'curve' }),
      // Curves often coincide, so of each pair the earlier has the larger marks.
      Plot.dot(samples, { ...place, fill: 'curve', r: ({ curve }) => (curves.indexOf(curve) % 2 ? 2.5 : 5) }),
      legend,
    ],
  });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.setAttribute('style', 'background: white; color: black; font-size: 12px');
  return `${svg.outerHTML}\n`;
}
