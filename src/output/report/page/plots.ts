import uPlot from 'uplot';
import { type Chart, formatNumber } from '../model.js';

const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const SIZE = { width: 400, height: 230 };

export function showChart(parent: HTMLElement, { title, times, curves }: Chart): void {
  const value = (_: uPlot, number: number | null): string => (number === null ? '' : formatNumber(number, 7));
  const values = (_: uPlot, ticks: number[]): string[] => ticks.map((tick) => formatNumber(tick, 7));
  const series = curves.map(({ label }, k) => ({ label, value, stroke: COLORS[k % COLORS.length], width: 1.5 }));
  const options: uPlot.Options = {
    ...SIZE,
    title,
    scales: { x: { time: false } },
    axes: [
      { values, size: 30 },
      { values, size: 80 },
    ],
    cursor: { sync: { key: 'time' } },
    series: [{ label: 't', value }, ...series],
  };
  new uPlot(options, [times, ...curves.map((curve) => curve.values)], parent);
}
