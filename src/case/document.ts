import { LineCounter, isMap, isScalar, isSeq, parseDocument, type Scalar, type YAMLError } from 'yaml';
import { quoted } from '../schema/words.js';
import { InputError } from '../support/errors.js';
import { keyOf, type KeyPath } from './messages.js';
import { quoteSplitFormulas } from './split-formulas.js';

const ADVICE: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Keep one case in a file.',
  BAD_DQ_ESCAPE: 'Put text with backslashes in single quotes.',
};
const GENERAL_ADVICE = 'Check the indentation and brackets, and put formulas in quotes.';

/** A Windows path in double quotes, whose backslashes were not meant as escapes. */
function windowsPath(text: string, { type, range }: Scalar): string | undefined {
  if (type !== 'QUOTE_DOUBLE' || !range) return undefined;
  const written = text.slice(range[0] + 1, range[1] - 1);
  return written.replace(/\\([\\/"\n]|u[\da-f]{4})/gi, '').includes('\\') ? written : undefined;
}

/** The data of a YAML or JSON text, and the line of each key. `place` names a line of it in messages. */
export function parseYaml(
  original: string,
  place: (line?: number) => string,
): { data: unknown; lines: Record<string, number> } {
  // Text pasted from a web page is often indented with no-break spaces.
  const text = original.replaceAll('\u00a0', ' ');
  const counter = new LineCounter();
  const lines: Record<string, number> = {};
  const lineAt = (offset = 0): number => counter.linePos(offset).line;
  const literalPaths: Scalar[] = [];

  function visit(node: unknown, path: KeyPath): void {
    if (isSeq(node)) {
      node.items.forEach((item, index) => {
        if (isMap(item)) lines[keyOf([...path, index])] = lineAt(item.range?.[0]);
        visit(item, [...path, index]);
      });
    } else if (isMap(node)) {
      const seen = new Set<string>();
      for (const { key, value } of node.items) {
        if (!isScalar(key) || typeof key.value !== 'string') continue;
        const name = (key.value = key.value.normalize());
        const line = lineAt(key.range?.[0]);
        if (seen.has(name)) throw new InputError(`${place(line)}: the key ${quoted(name)} comes twice. Keep one.`);
        if (name === '__proto__') throw new InputError(`${place(line)}: "__proto__" cannot be a key. Rename it.`);
        seen.add(name);
        lines[keyOf([...path, name])] = line;
        visit(value, [...path, name]);
      }
    } else if (isScalar(node) && path.at(-1) === 'file') {
      const written = windowsPath(text, node);
      if (written !== undefined) literalPaths.push(Object.assign(node, { value: written }));
    }
  }

  try {
    // The library's own search for repeated keys takes quadratic time.
    const options = { lineCounter: counter, merge: true, stringKeys: true, uniqueKeys: false, prettyErrors: false };
    const document = parseDocument(text, options);
    const mended = quoteSplitFormulas(text, document);
    if (mended !== text) return parseYaml(mended, place);
    visit(document.contents, []);
    const inPath = ({ code, pos: [at] }: YAMLError): boolean =>
      code === 'BAD_DQ_ESCAPE' && literalPaths.some(({ range }) => range && range[0] <= at && at < range[1]);
    // An unknown tag is only a warning to the library, which would read `!a ? 1 : 0` without its `!a`.
    const ignoredTags = document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED');
    const fault = [...document.errors, ...ignoredTags].find((error) => !inPath(error));
    if (!fault) return { data: document.toJS(), lines };
    const reason = fault.message.replace(/;.*/s, '').slice(0, 200);
    throw new InputError(`${place(lineAt(fault.pos[0]))}: ${reason}. ${ADVICE[fault.code] ?? GENERAL_ADVICE}`);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${place()}: ${(error as Error).message}. ${GENERAL_ADVICE}`);
  }
}
