import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { suggestion } from '../schema/words.js';
import type { CaseSource } from './case.js';
import { caseError, type KeyPath } from './messages.js';

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The path as the disk spells it. Windows ignores capitals, and macOS also how an accent is encoded. */
function spelledOnDisk(path: string): string {
  if (existsSync(path) || dirname(path) === path) return path;
  const folder = spelledOnDisk(dirname(path));
  const name = basename(path).normalize();
  const alike = entriesOf(folder).filter((entry) => entry.normalize().toLowerCase() === name.toLowerCase());
  return join(folder, alike.length === 1 ? alike[0] : (alike.find((entry) => entry.normalize() === name) ?? name));
}

/** The absolute path of a file, which the case may spell as another system does. `kind` matches the files to suggest. */
function locate(source: CaseSource, key: KeyPath, file: string, kind: RegExp): string {
  const path = spelledOnDisk(resolve(source.folder, file.replaceAll('\\', '/')));
  if (existsSync(path)) return path;
  const alike = entriesOf(dirname(path)).filter((entry) => kind.test(entry));
  const advice = alike.length > 0 ? suggestion(basename(path), alike) : 'Give its path from the case file.';
  const shown = /^[a-z]:/i.test(file) ? file : path;
  throw caseError(source, key, `there is no file ${shown}. ${advice}`);
}

export const locateSurface = (source: CaseSource, body: number, file: string, keys: KeyPath = ['file']): string =>
  locate(source, ['bodies', body, ...keys], file, /\.(stl|obj|ply|step|stp|gz)$/i);

export const locateTable = (source: CaseSource, name: string, file: string): string =>
  locate(source, ['tables', name, 'file'], file, /\.(csv|tsv|txt|dat)$/i);
