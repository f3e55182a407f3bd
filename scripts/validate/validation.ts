import { readdirSync } from 'node:fs';
import type { Finding } from './findings.js';

interface Validation {
  /** One line, for the list. */
  readonly about: string;
  /** The page of the docs that shows its table, between `<!-- NAME -->` and `<!-- /NAME -->`. */
  readonly page?: string;
  /** Files or folders that do not ship with cutslab, relative to `--data`. `run` is given their paths. */
  readonly data?: readonly string[];
  run(...data: string[]): Finding[] | Promise<Finding[]>;
}

/** What a file of `suites/` exports as its default: validations by their names. */
export type Suite = Readonly<Record<string, Validation>>;

export interface NamedValidation extends Validation {
  readonly name: string;
  readonly suite: string;
}

/** The validations of all files in `suites/`. */
export async function loadValidations(): Promise<NamedValidation[]> {
  const folder = new URL('suites/', import.meta.url);
  const all: NamedValidation[] = [];
  for (const file of readdirSync(folder).sort()) {
    const validations: Suite = (await import(new URL(file, folder).href)).default;
    for (const [name, validation] of Object.entries(validations)) {
      if (all.some((other) => other.name === name)) throw new Error(`Two validations are named ${name}.`);
      all.push({ ...validation, name, suite: file.replace(/\.ts$/, '') });
    }
  }
  return all;
}
