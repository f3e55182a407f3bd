// Numbers as messages give them.

export const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

export const formatPoint = (point: readonly number[], digits = 4): string =>
  `(${point.map((value) => rounded(value, digits)).join(', ')})`;

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;
