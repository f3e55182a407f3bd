import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { decodeText } from '../support/text.js';
import type { CaseSource } from './case.js';
import { parseYaml } from './document.js';
import { applyOverride } from './override.js';

/** Reads the text of a case, YAML or JSON, as if it stood in the file `path`. It is not yet validated. */
export function parseCase(text: string, path = 'case.yaml'): CaseSource {
  const parsed = parseYaml(text, (line) => (line ? `${path}, line ${line}` : path));
  return { path, folder: dirname(resolve(path)), ...parsed };
}

function readBytes(path: string): Uint8Array {
  try {
    if (statSync(path).size <= LIMITS.caseBytes) return readFileSync(path);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === 'ENOENT' ? 'there is no such file' : code === 'EISDIR' ? 'this is a folder' : message;
    throw new InputError(`${path}: ${reason}. Give the path of a YAML or JSON case.`);
  }
  throw new InputError(`${path}: a case has at most ${LIMITS.caseBytes} bytes. Surfaces go in files of their own.`);
}

/** Reads a case file and applies overrides of the form `a.b=VALUE`. */
export function readCaseFile(path: string, overrides: readonly string[] = []): CaseSource {
  return overrides.reduce(applyOverride, parseCase(decodeText(readBytes(path)), path));
}
