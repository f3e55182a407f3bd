/** The results for the arguments so far, and for longer lists by their next argument. */
interface Node {
  result?: { value: unknown };
  byObject?: WeakMap<object, Node>;
  byValue?: Map<unknown, Node>;
}

function next(node: Node, key: unknown): Node {
  const children = Object(key) === key ? (node.byObject ??= new WeakMap()) : (node.byValue ??= new Map());
  if (!children.has(key as object)) children.set(key as object, {});
  return children.get(key as object)!;
}

/**
 * A function that computes its result once for each list of arguments, which are told apart by identity. A result is
 * kept for as long as the objects among them live.
 */
export function memoized<Arguments extends unknown[], Result>(
  compute: (...args: Arguments) => Result,
): (...args: Arguments) => Result {
  const root: Node = {};
  return (...args) => (args.reduce(next, root).result ??= { value: compute(...args) }).value as Result;
}
