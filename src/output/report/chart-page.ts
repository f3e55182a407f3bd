import { writeWhole } from '../files.js';
import { documentOf, figureTable, paragraph } from './markup.js';
import { type Chart, formatNumber } from './model.js';

const DIGITS = 6;

type Cell = string | number | null | undefined;

export interface ChartPage {
  readonly title: string;
  /** Sentences under the title. */
  readonly notes?: readonly string[];
  readonly charts: readonly Chart[];
  readonly table: { readonly columns: readonly string[]; readonly rows: readonly (readonly Cell[])[] };
}

const textOf = (cell: Cell): string => (typeof cell === 'number' ? formatNumber(cell, DIGITS) : (cell ?? ''));

/** Writes a page in the report's style that holds only charts and a table. */
export function writeChartPage(path: string, { title, notes = [], charts, table }: ChartPage): void {
  const rows = table.rows.map((row) => row.map(textOf));
  const parts = [
    ...notes.map((note) => paragraph('note', note)),
    '<div id="charts"></div>',
    figureTable(table.columns, rows),
  ];
  writeWhole(path, [documentOf(title, parts, { charts })]);
}
