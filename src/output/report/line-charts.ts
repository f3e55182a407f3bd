import type { Case } from '../../case/case.js';
import { Groups } from '../../support/groups.js';
import { OUTPUT } from '../folder.js';
import { type Chart, type Curve, formatNumber } from './model.js';
import { evenlySpaced, readLastSamples } from './results.js';

const MOST_POINTS = 2000;
const MOST_CHARTS = 24;

/** Each line's quantities at the last time, beside their averages. The velocity's components share a chart. */
export function lineCharts(folder: string, { dimension, time }: Case): Chart[] {
  const [last, mean] = [OUTPUT.lines, OUTPUT.averageLines].map((file) => readLastSamples(folder, file));
  const when = time && last.time !== undefined ? ` at t = ${formatNumber(last.time, 4)}` : '';
  // After the distance and the coordinates.
  const quantities = [...last.columns.entries()].slice(1 + dimension);
  const charts = [...last.lines].flatMap(([line, rows]) => {
    const columnOf = (of: (number | null)[][], k: number): Curve['values'] =>
      evenlySpaced(of, MOST_POINTS).map((row) => row[k]);
    const means = mean.lines.get(line);
    const curves = new Groups<Curve, string>();
    for (const [k, label] of quantities) {
      const quantity = /^u[xyz]$/.test(label) ? 'Velocity' : label;
      curves.add(quantity, { label, values: columnOf(rows, k) });
      if (means?.length === rows.length) curves.add(quantity, { label: `mean ${label}`, values: columnOf(means, k) });
    }
    const axis = { name: 'distance', values: columnOf(rows, 0) as number[] };
    return [...curves].map(([quantity, own]) => ({ title: `${quantity} along ${line}${when}`, axis, curves: own }));
  });
  return charts.slice(0, MOST_CHARTS);
}
