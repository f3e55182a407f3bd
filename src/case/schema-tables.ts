import { z } from 'zod';
import { choice, expecting, number, POSITIVE, reject, type Scope, section } from '../schema/values.js';
import type { Column } from './csv/columns.js';

/** A table has either `points` or a `file`. */
export interface TableEntry {
  readonly points?: [number, number][];
  readonly file?: string;
  readonly columns?: [Column, Column];
  readonly decimal?: 'point' | 'comma';
  readonly period?: number;
}

function tableSchema(scope: Scope): z.ZodType<TableEntry> {
  const row = z.tuple([number(scope), number(scope)], expecting('a time and a value, such as [0.5, 2]'));
  const column = z.union(
    [z.string(), z.int().min(1, 'columns count from 1.')],
    expecting("a column's name, or its number from 1"),
  );
  return section({
    points: z.array(row, expecting('a list of [time, value]')).optional().describe('Times that increase, with values.'),
    file: z.string(expecting('a path')).optional().describe('A CSV file, relative to the case.'),
    columns: z
      .tuple([column, column], expecting('two columns, such as [time, height] or [1, 3]'))
      .optional()
      .describe("The file's columns of times and of values. By default the first two."),
    decimal: choice('point', 'comma').optional().describe("The file's decimal mark, where its numbers leave a doubt."),
    period: number(scope, POSITIVE).optional().describe('The time after which the table repeats.'),
  }).transform((table, context) => {
    if ((table.points === undefined) === (table.file === undefined))
      return reject(context, 'give either points or a file.');
    const idle = table.points && (['columns', 'decimal'] as const).find((key) => table[key]);
    return idle ? reject(context, 'it is for a file. Leave it out.', idle) : table;
  });
}

export function tablesSchema(scope: Scope): z.ZodType<Record<string, TableEntry>> {
  return z
    .record(z.string(), tableSchema(scope), expecting('names with tables, such as {lift: {file: lift.csv}}'))
    .default({})
    .describe('Measured functions, which any formula may call.');
}
