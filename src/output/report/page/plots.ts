import uPlot from 'uplot';
import { type Chart, formatNumber } from '../model.js';

const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const SIZE = { width: 400, height: 230 };

const value = (_: uPlot, number: number | null): string => (number === null ? '' : formatNumber(number, 7));
const values = (plot: uPlot, ticks: (number | null)[]): string[] => ticks.map((tick) => value(plot, tick));

function scaleOf(numbers: readonly (number | null)[], isLogarithmic?: boolean): uPlot.Scale {
  const isPositive = numbers.every((number) => number === null || number > 0);
  return isLogarithmic && isPositive ? { time: false, distr: 3, log: 10 } : { time: false };
}

export function showChart(parent: HTMLElement, { title, axis, curves, isLogarithmic, isMarked }: Chart): void {
  const order = [...axis.values.keys()].sort((a, b) => axis.values[a] - axis.values[b]);
  const [along, ...upright] = [axis, ...curves].map((list) => order.map((k) => list.values[k]));
  const series = curves.map(({ label }, k): uPlot.Series => {
    const stroke = COLORS[k % COLORS.length];
    const marks = isMarked ? { spanGaps: true, points: { show: true, size: 7, fill: stroke } } : {};
    return { label, value, stroke, width: 1.5, ...marks };
  });
  const options: uPlot.Options = {
    width: Math.min(SIZE.width, parent.clientWidth),
    height: SIZE.height,
    title,
    scales: { x: scaleOf(along, axis.isLogarithmic), y: scaleOf(upright.flat(), isLogarithmic) },
    axes: [
      { values, size: 30, label: axis.name, labelSize: 16, labelFont: '12px system-ui', space: 60 },
      { values, size: 70 },
    ],
    cursor: { sync: { key: axis.name } },
    series: [{ label: axis.name, value }, ...series],
  };
  new uPlot(options, [along as number[], ...upright], parent);
}
