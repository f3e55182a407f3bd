import { type Document, isCollection, isPair, isScalar, visit } from 'yaml';

/** Under these keys a parenthesis is part of a name. */
const NAMING_KEYS: unknown[] = ['name', 'file', 'files', 'columns'];

/** Where a formula that starts within brackets ends, if a comma stands between its parentheses. */
function endOfSplitFormula(text: string, start: number): number | undefined {
  let depth = 0;
  let isSplit = false;
  for (let at = start; at < text.length; at++) {
    const letter = text[at];
    if (letter === '(') depth++;
    else if (letter === ')') depth--;
    else if (letter === ',' && depth > 0) isSplit = true;
    else if (',[]{}#\'"'.includes(letter))
      return isSplit && depth === 0 ? start + text.slice(start, at).trimEnd().length : undefined;
  }
  return undefined;
}

/** Within brackets YAML ends a value at each comma, as in `[min(1, t), 0]`. This puts such formulas in quotes. */
export function quoteSplitFormulas(text: string, document: Document): string {
  let quoted = '';
  let copied = 0;
  visit(document, {
    Scalar(role, { type, range, source }, ancestors) {
      if (type !== 'PLAIN' || !range || range[0] < copied || !source?.includes('(')) return;
      const isInBrackets = ancestors.some((node) => isCollection(node) && node.flow);
      const pair = ancestors.findLast(isPair);
      if (!isInBrackets || role === 'key' || (isScalar(pair?.key) && NAMING_KEYS.includes(pair.key.value))) return;
      const end = endOfSplitFormula(text, range[0]);
      if (end === undefined) return;
      quoted += `${text.slice(copied, range[0])}'${text.slice(range[0], end)}'`;
      copied = end;
    },
  });
  return quoted + text.slice(copied);
}
