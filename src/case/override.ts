import { quoted } from '../schema/words.js';
import { InputError } from '../support/errors.js';
import type { CaseSource } from './case.js';
import { parseYaml } from './document.js';
import { keyOf } from './messages.js';

/** The case with one `a.b=VALUE` applied. The value is YAML, and `null` removes the key or list entry. */
export function applyOverride(source: CaseSource, override: string): CaseSource {
  const place = `${source.path}: --set ${override}`;
  const [, key = '', text = ''] = /^([^=]*)=(.*)$/s.exec(override) ?? [];
  const steps = key
    .trim()
    .normalize()
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.');
  if (steps.includes('') || steps.includes('__proto__') || text.trim() === '') {
    throw new InputError(`${place}: write KEY=VALUE, such as time.steps=20 or bodies.0.scale=2.`);
  }
  const { data: value } = parseYaml(text, () => place);
  const path: (string | number)[] = [];

  // It copies what it changes, since YAML aliases share their data.
  function set(node: unknown): unknown {
    if (path.length === steps.length) return value;
    const step = steps[path.length];
    const removes = value === null && path.length === steps.length - 1;
    if (Array.isArray(node) || ((node ?? null) === null && step === '0')) {
      const list = (node ?? []) as unknown[];
      const index = Number(step);
      if (!/^\d+$/.test(step) || index > list.length) {
        throw new InputError(`${place}: ${keyOf(path)} is ${quoted(list)}. Name an entry by its index, from 0.`);
      }
      path.push(index);
      return removes ? list.toSpliced(index, 1) : list.toSpliced(index, 1, set(list[index]));
    }
    if (typeof (node ?? {}) !== 'object') {
      throw new InputError(
        `${place}: ${keyOf(path) || 'the case'} is ${quoted(node)} and has no keys. Set it as a whole.`,
      );
    }
    const entries = new Map(Object.entries(node ?? {}));
    path.push(step);
    if (!removes) entries.set(step, set(entries.get(step)));
    else if (!entries.delete(step)) throw new InputError(`${place}: the case has no such key to remove.`);
    return Object.fromEntries(entries);
  }

  const data = set(source.data);
  const changed = keyOf(path);
  const kept = Object.entries(source.lines ?? {}).filter(
    ([other]) => !other.startsWith(`${changed}.`) && !other.startsWith(`${changed}[`),
  );
  return { ...source, data, lines: { ...Object.fromEntries(kept), [changed]: 0 } };
}
