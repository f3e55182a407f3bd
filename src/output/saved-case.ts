import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { CASE_VERSION, type CaseSource } from '../case/case.js';
import { locateSurface, locateTable } from '../case/locate.js';
import { onFile, remove, writeWhole } from './files.js';
import { OUTPUT } from './folder.js';

// A copy's name starts with a hash of its content, so that files of one name from two folders stay apart.
const HASH_DIGITS = 12;
const HASH_PREFIX = new RegExp(`^[0-9a-f]{${HASH_DIGITS}}-`);

/** A file's content, and the name of its copy. */
function copyOfFile(path: string): { name: string; bytes: Buffer } {
  const bytes = onFile('read', path, () => readFileSync(path));
  const hash = createHash('sha256').update(bytes).digest('hex').slice(0, HASH_DIGITS);
  return { name: `${hash}-${basename(path).replace(HASH_PREFIX, '')}`, bytes };
}

/** The text of a case that names copies of its files. `nameOfCopy` is given the path of each. */
function caseAsRun(source: CaseSource, nameOfCopy: (path: string) => string): string {
  const data = source.data as {
    bodies?: { file?: string; files?: Record<string, string>; motion?: { frames?: { files: string[] } } }[];
  };
  const copyOf = (path: string): string => `${OUTPUT.surfaces}/${nameOfCopy(path)}`;
  const tables = structuredClone((source.data as { tables?: Record<string, { file?: string }> }).tables);
  for (const [name, table] of Object.entries(tables ?? {})) {
    if (table.file !== undefined) tables![name] = { ...table, file: copyOf(locateTable(source, name, table.file)) };
  }
  const bodies = data.bodies?.map((body, index) => {
    const saved = (file: string): string => copyOf(locateSurface(source, index, file));
    const changed = structuredClone(body);
    const frames = changed.motion?.frames;
    if (changed.file !== undefined) changed.file = saved(changed.file);
    for (const [patch, file] of Object.entries(changed.files ?? {})) changed.files![patch] = saved(file);
    if (frames) frames.files = frames.files.map(saved);
    return changed;
  });
  return stringify({ version: CASE_VERSION, ...data, tables, bodies }, { aliasDuplicateObjects: false, lineWidth: 0 });
}

/** Whether the run in a folder is of this case, with files of the same content. */
export function holdsCase(folder: string, source: CaseSource): boolean {
  const path = join(folder, OUTPUT.case);
  if (!existsSync(path)) return false;
  const saved = onFile('read', path, () => readFileSync(path, 'utf8'));
  return saved === caseAsRun(source, (file) => copyOfFile(file).name);
}

/** Saves a valid case with copies of its surfaces and tables, so that the output folder can be moved and resumed. */
export function saveCase(folder: string, source: CaseSource): void {
  const surfaces = join(folder, OUTPUT.surfaces);
  const copies = new Set<string>();
  const text = caseAsRun(source, (path) => {
    const { name, bytes } = copyOfFile(path);
    if (resolve(surfaces, name) !== path) writeWhole(join(surfaces, name), [bytes], { durable: true });
    copies.add(name);
    return name;
  });
  writeWhole(join(folder, OUTPUT.case), [text], { durable: true });

  const present = existsSync(surfaces) ? onFile('read', surfaces, () => readdirSync(surfaces)) : [];
  for (const name of present) {
    if (HASH_PREFIX.test(name) && !copies.has(name)) remove(join(surfaces, name));
  }
}
