/** Fronts are stored by columns and padded with zeros to whole tiles of this many rows and columns. */
export const TILE: usize = 4;

export function padded(size: usize): usize {
  return (size + TILE - 1) & ~(TILE - 1);
}
