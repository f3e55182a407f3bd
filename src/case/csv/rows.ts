import { parse } from 'csv-parse/sync';
import { InputError } from '../../support/errors.js';
import { sampleIndices } from '../../support/sampling.js';
import { isNumber } from './numbers.js';

/** In the order in which they win a tie. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
const SAMPLED_LINES = 200;

/** The cells of a line. A quote that is not closed, as in a title, is an ordinary letter. */
function cellsOf(line: string, delimiter: string): string[] {
  if (/^\s*(#(?![A-Z/\d]+[!?]|N\/A)|%|\/\/)/.test(line)) return [];
  const tidy = delimiter === ' ' ? line.trim().replace(/\s+/g, ' ') : line;
  const split = (): string[] => tidy.split(delimiter);
  const unquoted = (): string[] => {
    try {
      return parse(tidy, { delimiter, relax_quotes: true, ltrim: delimiter.trim() !== '' })[0];
    } catch {
      return split();
    }
  };
  return (tidy.includes('"') ? unquoted() : split()).map((cell) => cell.trim());
}

/** Moves the line breaks within a quoted cell to the end of its row, which keeps the numbers of the later lines. */
function joinBrokenCells(text: string): string {
  return text.replace(/^(?:[^"\n]|"[^"\n]*")*"(?:[^"\n]|"")*\n(?:[^"]|""){0,1000}"(?=[,;|\t\n]).*/gm, (row) =>
    row.replaceAll('\n', ' ').concat(row.replace(/[^\n]/g, '')),
  );
}

/** How well a delimiter parts lines into numbers: their share of the cells, summed over the lines that have two. */
function merit(lines: readonly string[], delimiter: string): number {
  return lines.reduce((sum, line) => {
    const cells = cellsOf(line, delimiter).filter(Boolean);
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
  const first = lines.findIndex((line) => cellsOf(line, delimiter).filter(isNumber).length >= 2);
  const uncommented = (line: string): string => line.replace(/^\s*(#|%|\/\/)\s*(?=[^\d\s.+-])/, '');
  return { rows: lines.map((line, index) => cellsOf(index < first ? uncommented(line) : line, delimiter)), delimiter };
}
