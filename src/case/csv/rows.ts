import { parse } from 'csv-parse/sync';
import { InputError } from '../../support/errors.js';
import { sampleIndices } from '../../support/sampling.js';
import { isNumber } from './numbers.js';

/** In the order in which they win a tie. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
const SAMPLED_LINES = 200;

/** The cells of lines that have quotes: in one call, which is far faster, or else in halves down to the line at fault. */
function quotedCells(lines: readonly string[], delimiter: string): string[][] {
  try {
    const rows = parse(lines.join('\n'), {
      delimiter,
      relax_quotes: true,
      relax_column_count: true,
      ltrim: delimiter.trim() !== '',
    });
    if (rows.length === lines.length) return rows;
  } catch {
    // A quote that is not closed, as in a title, is an ordinary letter.
  }
  if (lines.length === 1) return [lines[0].split(delimiter)];
  const half = lines.length >> 1;
  return [lines.slice(0, half), lines.slice(half)].flatMap((part) => quotedCells(part, delimiter));
}

/** The cells of each line. A comment has none, though a spreadsheet's error looks like one. */
function cellsOf(lines: readonly string[], delimiter: string): string[][] {
  const tidy = lines.map((line) => {
    if (/^\s*(#(?![A-Z/\d]+[!?]|N\/A)|%|\/\/)/.test(line)) return '';
    return delimiter === ' ' ? line.trim().replace(/\s+/g, ' ') : line;
  });
  const withQuotes = tidy.filter((line) => line.includes('"'));
  const parsed = quotedCells(withQuotes, delimiter).values();
  return tidy.map((line) =>
    (line.includes('"') ? parsed.next().value! : line.split(delimiter)).map((cell) => cell.trim()),
  );
}

/** Moves the line breaks within a quoted cell to the end of its row, which keeps the numbers of the later lines. */
function joinBrokenCells(text: string): string {
  return text.replace(/^(?:[^"\n]|"[^"\n]*")*"(?:[^"\n]|"")*\n(?:[^"]|""){0,1000}"(?=[,;|\t\n]).*/gm, (row) =>
    row.replaceAll('\n', ' ').concat(row.replace(/[^\n]/g, '')),
  );
}

/** How well a delimiter parts lines into numbers: their share of the cells, summed over the lines that have two. */
function merit(lines: readonly string[], delimiter: string): number {
  return cellsOf(lines, delimiter).reduce((sum, row) => {
    const cells = row.filter(Boolean);
    const numbers = cells.filter(isNumber).length;
    return numbers < 2 ? sum : sum + numbers / cells.length;
  }, 0);
}

/** The cells of each line of a text, of which a comment has none, and what parts them. */
export function splitRows(text: string): { rows: string[][]; delimiter: string } {
  if (/^(PK\x03\x04|ÐÏ)/.test(text)) throw new InputError('it is a workbook. Save its sheet as CSV.'); // eslint-disable-line no-control-regex
  const lines = joinBrokenCells(text.replace('\x1a', '')).split('\n');
  const filled = lines.filter((line) => /\d/.test(line));
  const sample = sampleIndices(filled.length, SAMPLED_LINES).map((index) => filled[index]);
  const merits = DELIMITERS.map((delimiter) => merit(sample, delimiter));
  const best = Math.max(...merits);
  if (best === 0)
    throw new InputError('no line has two numbers. Give plain numbers, parted by commas, semicolons, tabs or spaces.');
  const delimiter = DELIMITERS[merits.indexOf(best)];
  // Programs such as NumPy write the header as a comment.
  const first = lines.findIndex((line) => cellsOf([line], delimiter)[0].filter(isNumber).length >= 2);
  const uncommented = (line: string): string => line.replace(/^\s*(#|%|\/\/)\s*(?=[^\d\s.+-])/, '');
  return {
    rows: cellsOf(
      lines.map((line, index) => (index < first ? uncommented(line) : line)),
      delimiter,
    ),
    delimiter,
  };
}
