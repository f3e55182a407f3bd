import type { Case } from '../../case/case.js';
import { Groups } from '../../support/groups.js';
import { type Meaning, meaningOf } from './columns.js';
import type { Chart, Curve } from './model.js';
import { evenlySpaced, type Log, type Table } from './results.js';

const MOST_POINTS = 2000;
const MOST_CHARTS = 60;
const DIGITS = 7;

/** The columns of a table over its first one. A single row makes no chart. */
function chartsOf({ columns, rows }: Table, placeOf: (column: string) => Pick<Meaning, 'chart' | 'label'>): Chart[] {
  const shown = evenlySpaced(rows, MOST_POINTS);
  if (shown.length < 2) return [];
  const curves = new Groups<Curve, string>();
  columns.slice(1).forEach((column, k) => {
    const { chart, label } = placeOf(column);
    curves.add(chart, { label, values: shown.map((row) => row[k + 1] && Number(row[k + 1]!.toPrecision(DIGITS))) });
  });
  const axis = { name: columns[0], values: shown.map(([first]) => first!) };
  return [...curves].slice(0, MOST_CHARTS).map(([title, curves]) => ({ title, axis, curves }));
}

/** The history and the solver's work over time. */
export function historyCharts(theCase: Case, history: Table, { slabs }: Log): Chart[] {
  const work = {
    columns: ['t', 'Iterations', 'Seconds'],
    rows: slabs.map((slab) => [slab.t, slab.iterations, slab.seconds]),
  };
  return [
    ...chartsOf(history, (column) => meaningOf(column, theCase)),
    ...chartsOf(work, (name) => ({ chart: `${name} per slab`, label: name.toLowerCase() })),
  ];
}
