import { indicesWhere, range } from '../support/arrays.js';

/** The axis along which some points spread the most, and the middle of that spread. */
function longestSide(points: Float64Array, members: Int32Array): { axis: number; middle: number } {
  const spans = range(3).map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const member of members) {
      low = Math.min(low, points[3 * member + axis]);
      high = Math.max(high, points[3 * member + axis]);
    }
    return { axis, middle: (low + high) / 2, width: high - low };
  });
  return spans.reduce((widest, span) => (span.width > widest.width ? span : widest));
}

/** Numbers points, of three coordinates each, by boxes that hold at most so many. The longest sides are halved first. */
export function tilesOf(points: Float64Array, most: number): Int32Array {
  const tiles = new Int32Array(points.length / 3);
  const waiting = [indicesWhere(tiles.length, () => true)];
  let count = 0;
  while (waiting.length > 0) {
    const members = waiting.pop()!;
    if (members.length <= most) {
      for (const member of members) tiles[member] = count;
      count++;
      continue;
    }
    const { axis, middle } = longestSide(points, members);
    const isLower = (member: number): boolean => points[3 * member + axis] <= middle;
    waiting.push(
      members.filter(isLower),
      members.filter((member) => !isLower(member)),
    );
  }
  return tiles;
}
