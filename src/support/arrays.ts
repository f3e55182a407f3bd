/** 0, 1, … count − 1. */
export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** The indices below `count` that pass the test. */
export function indicesWhere(count: number, test: (index: number) => boolean): Int32Array {
  const found = new Int32Array(count);
  let length = 0;
  for (let i = 0; i < count; i++) if (test(i)) found[length++] = i;
  return found.slice(0, length);
}

/** Lists by index: those of `i` are `items[start[i]]` up to `items[start[i + 1]]`. */
export interface Lists {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

export const listAt = ({ start, items }: Lists, index: number): Int32Array =>
  items.subarray(start[index], start[index + 1]);

/** For each value below `count`, the positions at which `values` holds it, rising or in the given `order`. */
export function positionsByValue(values: ArrayLike<number>, count: number, order?: Int32Array): Lists {
  const start = new Int32Array(count + 2);
  for (let i = 0; i < values.length; i++) start[values[i] + 2]++;
  for (let i = 0; i < count; i++) start[i + 2] += start[i + 1];
  const items = new Int32Array(values.length);
  for (let at = 0; at < values.length; at++) {
    const i = order ? order[at] : at;
    items[start[values[i] + 1]++] = i;
  }
  return { start: start.subarray(0, count + 1), items };
}

/** The first value of each row, then the second of each, and so on. */
export function interleaved(rows: readonly Float64Array[]): Float64Array {
  const values = new Float64Array(rows.length * rows[0].length);
  for (const [k, row] of rows.entries()) for (let i = 0; i < row.length; i++) values[i * rows.length + k] = row[i];
  return values;
}

/** Typed arrays one after another. A lone one is not copied. */
export function joined<T extends ArrayLike<number> & { set(values: ArrayLike<number>, at: number): void }>(
  Kind: new (length: number) => T,
  parts: readonly T[],
): T {
  if (parts.length === 1) return parts[0];
  const whole = new Kind(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
