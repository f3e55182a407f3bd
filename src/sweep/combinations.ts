// The cases of a sweep: every combination of the values that `--vary` lists.
import { createHash } from 'node:crypto';
import type { CaseSource } from '../case/case.js';
import { suggestion } from '../schema/words.js';
import { InputError } from '../support/errors.js';

/** A key of the case, and its values as YAML. */
export interface Variation {
  readonly key: string;
  readonly values: readonly string[];
}

export interface Combination {
  /** One for each variation. */
  readonly values: readonly string[];
  /** The same as overrides of the form `a.b=VALUE`. */
  readonly overrides: readonly string[];
  /** Of its folder. It depends on nothing else, so a sweep that gains values keeps its results. */
  readonly name: string;
}

const MOST_COMBINATIONS = 10_000;
const LONGEST_NAME = 80;

/** Splits at the commas that are outside brackets and quotes. */
function splitValues(text: string): string[] {
  const values = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:\\.|[^"\\])*"|'[^']*'|./gs)) {
    if ('([{'.includes(token)) depth++;
    if (')]}'.includes(token)) depth--;
    if (token === ',' && depth === 0) values.push('');
    else values[values.length - 1] += token;
  }
  return values.map((value) => value.trim());
}

const firstRepeat = (items: readonly string[]): string | undefined => items.find((item, k) => items.indexOf(item) < k);

/** A new parameter would be used by nothing, and all runs would be the same. */
function requireKnownParameter(key: string, { data }: CaseSource, refuse: (reason: string) => never): void {
  const parameters = Object.keys((data as { parameters?: object } | null)?.parameters ?? {});
  if (parameters.includes(key)) refuse(`it is a parameter. Write parameters.${key}.`);
  const name = /^parameters\.(.*)/.exec(key)?.[1];
  if (name !== undefined && !parameters.includes(name))
    refuse(`the case has no such parameter. ${suggestion(name, parameters)}`);
}

/** Reads options of the form `KEY=A,B,…`. */
export function parseVariations(options: readonly string[], source: CaseSource): Variation[] {
  const variations = options.map((option) => {
    const refuse = (reason: string): never => {
      throw new InputError(`--vary ${option}: ${reason}`);
    };
    const [, key = '', text = ''] = /^\s*([^=]*?)\s*=(.*)$/s.exec(option) ?? [];
    const values = splitValues(text);
    if (key === '' || values.includes('')) refuse('write KEY=A,B,…, such as parameters.speed=1,2,4.');
    if (firstRepeat(values)) refuse(`${firstRepeat(values)} is given twice.`);
    requireKnownParameter(key, source, refuse);
    return { key, values };
  });
  const repeated = firstRepeat(variations.map(({ key }) => key));
  if (repeated) throw new InputError(`--vary names ${repeated} twice. Give all its values at once.`);
  return variations;
}

/** Where the values make no plain name on every file system, a hash keeps the names apart. */
function nameOf(overrides: readonly string[]): string {
  const wanted = overrides.map((override) => override.replace(/^parameters\./, '')).join('+');
  const plain = wanted.replace(/[^a-z\d.=+_-]+|\.$/gi, '_').slice(0, LONGEST_NAME);
  const hasCapitalValue = overrides.some((override) => /=.*[A-Z]/.test(override));
  if (plain === wanted && !hasCapitalValue) return plain;
  return `${plain}-${createHash('sha256').update(wanted).digest('hex').slice(0, 8)}`;
}

/** The last variation changes fastest. */
export function combinationsOf(variations: readonly Variation[]): Combination[] {
  const count = variations.reduce((product, { values }) => product * values.length, 1);
  if (count > MOST_COMBINATIONS)
    throw new InputError(`--vary makes ${count} combinations, and a sweep has at most ${MOST_COMBINATIONS}.`);
  return variations
    .reduce<string[][]>((rows, { values }) => rows.flatMap((row) => values.map((value) => [...row, value])), [[]])
    .map((values) => {
      const overrides = values.map((value, k) => `${variations[k].key}=${value}`);
      return { values, overrides, name: nameOf(overrides) };
    });
}
