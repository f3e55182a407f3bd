// The passes of the analysis that visit every nonzero. Lists are a `start` array and an `items` array; work arrays
// come filled with zeros.
import { setWord, word } from '../shared/access';

/** Lists the nodes that the rows of each node reach, and gives the length of all lists. `items` has one spare place. */
export function contract(
  nodes: usize,
  entryStart: usize,
  entries: usize,
  rowStart: usize,
  columns: usize,
  nodeOf: usize,
  seenBy: usize,
  start: usize,
  items: usize,
): usize {
  for (let node: usize = 0; node < nodes; node++)
    for (let e = word(entryStart, node); e < word(entryStart, node + 1); e++) setWord(nodeOf, word(entries, e), node);
  let count: usize = 0;
  for (let node: usize = 0; node < nodes; node++) {
    for (let e = word(entryStart, node); e < word(entryStart, node + 1); e++) {
      const row = word(entries, e);
      for (let k = word(rowStart, row), end = word(rowStart, row + 1); k < end; k++)
        count = appendOnce(items, count, word(nodeOf, word(columns, k)), seenBy, node + 1);
    }
    setWord(start, node + 1, count);
  }
  return count;
}

/** Writes the item in any case and keeps it if it is new, which is faster than a branch that cannot be predicted. */
function appendOnce(items: usize, count: usize, item: usize, seenBy: usize, mark: usize): usize {
  const isNew = word(seenBy, item) != mark;
  setWord(seenBy, item, mark);
  setWord(items, count, item);
  return count + usize(isNew);
}

/** Lists who lists each node. `toStart` has `nodes` + 2 places. */
export function transpose(nodes: usize, start: usize, items: usize, toStart: usize, toItems: usize): void {
  for (let k: usize = 0, end = word(start, nodes); k < end; k++) advance(toStart, word(items, k) + 2);
  sumUp(toStart, nodes + 2);
  for (let node: usize = 0; node < nodes; node++)
    for (let k = word(start, node), end = word(start, node + 1); k < end; k++)
      setWord(toItems, advance(toStart, word(items, k) + 1), node);
}

/** Joins two lists per node, without repeats. */
export function unite(
  nodes: usize,
  firstStart: usize,
  firstItems: usize,
  secondStart: usize,
  secondItems: usize,
  seenBy: usize,
  start: usize,
  items: usize,
): void {
  let count: usize = 0;
  for (let node: usize = 0; node < nodes; node++) {
    for (let k = word(firstStart, node), end = word(firstStart, node + 1); k < end; k++)
      count = appendOnce(items, count, word(firstItems, k), seenBy, node + 1);
    for (let k = word(secondStart, node), end = word(secondStart, node + 1); k < end; k++)
      count = appendOnce(items, count, word(secondItems, k), seenBy, node + 1);
    setWord(start, node + 1, count);
  }
}

/**
 * Lists each nonzero, as its row and its position, under the earlier of the fronts of its row and its column. `start`
 * has `fronts` + 2 places.
 */
export function sortNonzeros(
  rows: usize,
  rowStart: usize,
  columns: usize,
  fronts: usize,
  frontOf: usize,
  start: usize,
  pairs: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const own = word(frontOf, row);
    for (let k = word(rowStart, row), end = word(rowStart, row + 1); k < end; k++)
      advance(start, min(own, word(frontOf, word(columns, k))) + 2);
  }
  sumUp(start, fronts + 2);
  for (let row: usize = 0; row < rows; row++) {
    const own = word(frontOf, row);
    for (let k = word(rowStart, row), end = word(rowStart, row + 1); k < end; k++) {
      const pair = pairs + advance(start, min(own, word(frontOf, word(columns, k))) + 1) * 8;
      setWord(pair, 0, row);
      setWord(pair, 1, k);
    }
  }
}

function advance(counters: usize, i: usize): usize {
  const count = word(counters, i);
  setWord(counters, i, count + 1);
  return count;
}

function sumUp(counts: usize, length: usize): void {
  for (let i: usize = 1; i < length; i++) setWord(counts, i, word(counts, i) + word(counts, i - 1));
}
