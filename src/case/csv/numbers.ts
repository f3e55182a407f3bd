// Numbers as spreadsheets and data loggers write them.

export type DecimalMark = '.' | ',';

const WRITTEN: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, ']\d{3})+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/,
  ',': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/,
};
const GROUPING: Record<DecimalMark, RegExp> = { '.': /[, ']/g, ',': /[. ']/g };

/** A cell with plain signs and spaces, no mark of text before it, and Fortran's exponent as the usual one. */
function plain(cell: string): string {
  if (/^[\d.,e+-]*$/.test(cell)) return cell;
  return cell
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^="(.*)"$|^'/, '$1')
    .replace(/[−–]/g, '-')
    .replace(/\s/g, ' ')
    .replaceAll('’', "'")
    .replace(/[EDd]/, 'e')
    .trim();
}

export const fitsMark = (cell: string, mark: DecimalMark): boolean => WRITTEN[mark].test(plain(cell));

export const isNumber = (cell = ''): boolean => fitsMark(cell, '.') || fitsMark(cell, ',');

/** The cell as JavaScript writes a number. */
export const canonical = (cell: string, mark: DecimalMark): string =>
  plain(cell).replace(GROUPING[mark], '').replace(',', '.');

/**
 * The unit of the last digit to which each of some canonical numbers was rounded. Zeros at the end may have been left
 * out, so the column as a whole tells how many decimals or how many digits were kept.
 */
export function lastDigits(numbers: readonly string[]): Float64Array {
  let finest = Infinity;
  let mostDigits = 0;
  const leading = numbers.map((number) => {
    const [mantissa, exponent = 0] = number.split('e');
    const place = Number(exponent) - (mantissa.split('.')[1]?.length ?? 0);
    const digits = mantissa.replace('.', '').replace(/^[+-]?0*/, '').length;
    if (digits === 0) return -Infinity;
    finest = Math.min(finest, place);
    mostDigits = Math.max(mostDigits, digits);
    return place + digits;
  });
  return new Float64Array(leading.map((place) => 10 ** Math.max(finest, place - mostDigits)));
}
