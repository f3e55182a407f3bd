import type { Case } from '../../case/case.js';
import { describeWarning } from '../../support/warnings.js';
import type { Summary } from '../summary.js';
import { answerTables } from './answer-tables.js';
import { answersOf } from './answers.js';
import { documentOf, escaped, paragraph } from './markup.js';
import { formatNumber, type PageData } from './model.js';
import type { Log, Table } from './results.js';

export interface Content {
  readonly title: string;
  readonly theCase: Case;
  readonly summary?: Summary;
  readonly history: Table;
  readonly log: Log;
  readonly data: PageData;
}

/** A table of names with their text, and perhaps a bar for a share of some whole. */
function table(title: string, rows: readonly (readonly [name: string, text: unknown, share?: number])[]): string {
  const lines = rows.map(([name, text, share]) => {
    const bar = share === undefined ? '' : `<td><meter value="${share.toFixed(3)}"></meter></td>`;
    return `<tr><th>${escaped(name)}</th><td>${escaped(text)}</td>${bar}</tr>`;
  });
  return rows.length === 0 ? '' : `<section><h2>${escaped(title)}</h2><table>${lines.join('\n')}</table></section>`;
}

function caseTable({ physics, dimension, mesh, bodies, time, method }: Case): string {
  return table('Case', [
    ['equation', `${physics.type} in ${dimension}D`],
    ['box', mesh.box.map((corner) => `(${corner.map((value) => formatNumber(value, 5)).join(', ')})`).join(' to ')],
    ['base cells', mesh.cells.join(' × ')],
    ['bodies', bodies.map(({ name }) => name).join(', ') || 'none'],
    ['time', time ? `${time.steps} steps to t = ${formatNumber(time.end, 5)}` : 'steady'],
    ['orders', `${method.spaceOrder} in space${time ? `, ${method.timeOrder} in time` : ''}`],
  ]);
}

function summaryTables({
  ranks,
  slabs,
  transfers,
  unknowns,
  iterations,
  peakMemoryBytes,
  errors,
  seconds,
}: Summary): string[] {
  const phases = Object.entries(seconds).sort(([, a], [, b]) => b - a);
  return [
    table('Run', [
      ...Object.entries({ ranks, slabs, transfers, unknowns: unknowns.toLocaleString('en-US') }),
      ['iterations per solve', `${formatNumber(iterations.mean)}, at most ${iterations.max}`],
      ['peak memory', `${Math.round(peakMemoryBytes / 2 ** 20)} MiB`],
      ...Object.entries(errors ?? {}).map(([name, error]) => [`${name} error`, error?.toExponential(3)] as const),
    ]),
    table(
      'Seconds per phase',
      phases.map(([phase, spent]) => [phase, spent.toFixed(2), spent / seconds.total]),
    ),
  ];
}

const averageTitle = ({ from, t }: NonNullable<Log['average']>): string =>
  `Average from t = ${formatNumber(from, 5)} to ${formatNumber(t, 5)}`;

export function pageOf({ title, theCase, summary, history, log, data }: Content): string {
  const last = history.rows.at(-1) ?? [];
  const status = summary
    ? (summary.message ?? `The run has ${summary.status}.`)
    : `The run is in progress, or was killed. It has reached t = ${formatNumber(last[0] ?? 0, 5)}.`;
  const noFilm =
    theCase.output.every === 0 ? 'No fields were written, since output.every is 0.' : 'No fields were written.';
  const tables = [
    caseTable(theCase),
    ...(summary ? summaryTables(summary) : []),
    table(
      'Last values',
      last.map((value, k) => [history.columns[k], value === null ? 'outside' : formatNumber(value, 7)]),
    ),
  ];
  const warnings = summary?.warnings?.map(describeWarning) ?? log.warnings;
  const parts = [
    paragraph(summary?.status ?? 'running', status),
    ...warnings.map((warning) => paragraph('warning', warning)),
    answerTables(answersOf(theCase, history, summary?.accuracy), !theCase.time),
    ...log.notes.map((note) => paragraph('note', note)),
    `<div id="film">${data.film ? '' : paragraph('note', noFilm)}</div>`,
    data.average ? `<h2>${averageTitle(log.average!)}</h2><div id="average"></div>` : '',
    '<div id="lines"></div>',
    '<div id="charts"></div>',
    `<div id="tables">${tables.join('\n')}</div>`,
  ];
  return documentOf(title, parts, data);
}
