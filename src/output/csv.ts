/** A spreadsheet would run a text that starts like a formula, unless an apostrophe comes first. */
export const inert = (text: string): string => (/^\s*[=+\-@]/.test(text) ? `'${text}` : text);

const quoted = (text: string): string => (/[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

/** A line of a CSV file. A cell with no value stays empty. */
export function csvLine(cells: readonly (string | number | null | undefined)[]): string {
  return `${cells.map((cell) => (typeof cell === 'string' ? quoted(inert(cell)) : cell)).join(',')}\n`;
}
