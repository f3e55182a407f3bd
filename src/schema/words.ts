// How messages about a user's input put it.
import editDistance from 'damerau-levenshtein';

/** A value as a message quotes it. */
export function quoted(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 77)}...` : value);
  return value === null ? 'nothing' : typeof value === 'object' ? 'keys with values' : String(value);
}

/** What to say about an unknown word: the nearest known one, or all of them when none is near. */
export function suggestion(word: string, known: readonly string[]): string {
  const comparable = (text: string): string => text.slice(0, 40).toLowerCase();
  const distances = known.map((other) => editDistance(comparable(word), comparable(other)).steps);
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  if (least < comparable(word).length / 2) return `Did you mean ${quoted(known[distances.indexOf(least)])}?`;
  return `Use one of: ${known.slice(0, 20).join(', ')}${known.length > 20 ? ', ...' : '.'}`;
}
