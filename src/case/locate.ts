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

/** The absolute path of a body's file, which the case may spell as another system does. */
export function locateSurface(source: CaseSource, body: number, file: string, keys: KeyPath = ['file']): string {
  const path = spelledOnDisk(resolve(source.folder, file.replaceAll('\\', '/')));
  if (existsSync(path)) return path;
  const surfaces = entriesOf(dirname(path)).filter((entry) => /\.(stl|obj|ply|step|stp|gz)$/i.test(entry));
  const advice = surfaces.length > 0 ? suggestion(basename(path), surfaces) : 'Give its path from the case file.';
  const shown = /^[a-z]:/i.test(file) ? file : path;
  throw caseError(source, ['bodies', body, ...keys], `there is no file ${shown}. ${advice}`);
}
