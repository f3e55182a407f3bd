// sweep.html: each column of the table against a varied key.
import { join } from 'node:path';
import { writeChartPage } from '../output/report/chart-page.js';
import type { Chart } from '../output/report/model.js';
import { Groups } from '../support/groups.js';
import { describeWarning } from '../support/warnings.js';
import type { Variation } from './combinations.js';
import { columnsOf, numberOrText, type Result, tableOf } from './table.js';

/** Positive values get a logarithmic axis if the largest is this many times the least. */
const WIDE_SPAN = 20;
const MOST_CHARTS = 60;
/** What a sweep is usually for comes first. */
const FIRST = [/\.power$/, /\.pressure$/, /\.flow$/, /\.heat$/, /\.f[xyz]$/, /\.m[xyz]$/];

function isWide(values: readonly (number | null)[]): boolean {
  const known = values.filter((value) => value !== null);
  const least = known.reduce((a, b) => Math.min(a, b), Infinity);
  return least > 0 && known.some((value) => value >= WIDE_SPAN * least);
}

/** The place of the variation with the most values among those that are numbers, or −1. */
function axisAmong(variations: readonly Variation[]): number {
  const counts = variations.map(({ values }) =>
    values.every((value) => typeof numberOrText(value) === 'number') ? values.length : 0,
  );
  return Math.max(...counts) > 0 ? counts.indexOf(Math.max(...counts)) : -1;
}

function chartsOf(variations: readonly Variation[], results: readonly Result[]): Chart[] {
  const along = axisAmong(variations);
  const values = along < 0 ? results.map((_, row) => row + 1) : variations[along].values.map(Number);
  const axis = {
    name: variations[along]?.key ?? 'row of the table',
    values,
    isLogarithmic: along >= 0 && isWide(values),
  };
  // Each combination of the other keys is a curve, and has its results in the order of the axis.
  const families = new Groups<Result, string>();
  for (const result of results)
    families.add(along < 0 ? '' : result.member.overrides.toSpliced(along, 1).join(', '), result);

  const rankOf = (column: string): number => [...FIRST, /./].findIndex((pattern) => pattern.test(column));
  return columnsOf(results)
    .filter((column) => column !== 't')
    .sort((a, b) => rankOf(a) - rankOf(b))
    .slice(0, MOST_CHARTS)
    .map((column) => {
      const curves = [...families].map(([label, family]) => ({
        label: label || column,
        values: family.map((result) => result.values.get(column) ?? null),
      }));
      const isLogarithmic = axis.isLogarithmic && isWide(curves.flatMap((curve) => curve.values));
      return { title: column, axis, curves, isLogarithmic, isMarked: true };
    });
}

export function writePage(out: string, variations: readonly Variation[], results: readonly Result[]): string {
  const notes = results.flatMap(({ member: { overrides, message }, warnings }) =>
    [...(message ? [`failed. ${message}`] : []), ...warnings.map(describeWarning)].map(
      (note) => `${overrides.join(', ')}: ${note}`,
    ),
  );
  const path = join(out, 'sweep.html');
  const title = `Sweep of ${variations.map(({ key }) => key).join(' and ')}`;
  writeChartPage(path, { title, notes, charts: chartsOf(variations, results), table: tableOf(variations, results) });
  return path;
}
